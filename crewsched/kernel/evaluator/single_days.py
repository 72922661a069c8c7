"""The evaluator's rules single_day_off and max_single_days_off, and its choice among optional single days off."""

from crewsched.kernel.data.clocks import holds_two_nights
from crewsched.kernel.data.layout import (
    LAST_MONTH,
    MAY_BE_SINGLE,
    NO_LIMIT,
    NONE,
    NOT_OFF,
    OFF,
    MemberRow,
    Problem,
    RulesRow,
    ScratchRow,
    WorkRow,
)
from crewsched.kernel.evaluator.day_sets import day_of, whole_days
from crewsched.kernel.evaluator.days_off import touches_vacation
from crewsched.kernel.jit import inline, kernel
from crewsched.model.horizon import DAY
from crewsched.model.rules import SINGLES_WINDOW


@inline
def is_single(problem: Problem, member: MemberRow, start: int, end: int) -> bool:
    return DAY <= end - start < 2 * DAY and not touches_vacation(problem, member, start, end)


@inline
def qualifies(problem: Problem, member: MemberRow, released: int, work: WorkRow) -> bool:
    """May a single day off precede this work? The work must start late enough, and after two nights of sleep."""
    clock = problem.clocks[member.clock]
    return work.may_follow_single and holds_two_nights(clock, released, work.start)


@inline
def given_single_penalty(problem: Problem, member: MemberRow, released: int, start: int, work: WorkRow) -> int:
    """Count a single day off that must be taken, and return the penalty of the rules that it breaks."""
    return (not qualifies(problem, member, released, work)) + (not _take(problem, start))


@inline
def choose_singles(problem: Problem, member: MemberRow, count: int, span_start: int, last_chance: int) -> None:
    """Take optional single days off: first those that max_span needs, then those that grant a request, then any."""
    _break_long_spans(problem, count, span_start, last_chance)
    for any_will_do in range(2):
        for index in range(count):
            work = problem.works[index]
            if work.off_state != MAY_BE_SINGLE:
                continue
            if any_will_do or whole_days(problem.calendar, work.off_start, work.off_end) & member.wanted_off:
                _declare_if_room(problem, work)


@inline
def _break_long_spans(problem: Problem, count: int, span_start: int, last_chance: int) -> None:
    """Break each span that is too long with an optional single day off, as late as possible."""
    works = problem.works
    candidate = NONE
    for index in range(count + 1):
        work = works[index]
        if work.closed_break != NO_LIMIT:
            span_start = NO_LIMIT
            candidate = NONE
        if work.off_state != NOT_OFF or index == count:
            span_end = last_chance if work.off_state == NOT_OFF else work.off_start
            is_too_long = span_end - span_start > problem.rules.max_span
            if is_too_long and candidate != NONE and _declare_if_room(problem, works[candidate]):
                span_start = works[candidate].start
            candidate = index if work.off_state == MAY_BE_SINGLE else NONE
        span_start = work.start if work.off_state == OFF else min(span_start, work.start)


@inline
def _declare_if_room(problem: Problem, work: WorkRow) -> bool:
    if _take(problem, work.off_start):
        work.off_state = OFF
    return work.off_state == OFF


@inline
def _take(problem: Problem, start: int) -> bool:
    """Count a single day off at `start`. False if its month, or any 30 days around it, would have too many."""
    calendar = problem.calendar
    scratch = problem.scratch
    month = LAST_MONTH if start < calendar.month_opens else calendar.month[day_of(calendar, max(start, 0))]
    if scratch.singles_taken[month] >= problem.rules.max_single_days_off:
        return False
    scratch.single_starts[scratch.singles] = start
    may_be_crowded = problem.rules.singles_in_30_days and scratch.singles >= problem.rules.max_single_days_off
    if may_be_crowded and _is_crowded(problem.rules, scratch, start):
        return False
    scratch.singles_taken[month] += 1
    scratch.singles += 1
    return True


@kernel
def _is_crowded(rules: RulesRow, scratch: ScratchRow, start: int) -> bool:
    """Do any 30 days around `start`, which is the last entry of `single_starts`, hold too many single days off?"""
    starts = scratch.single_starts
    count = scratch.singles + 1
    for first in range(count):
        if 0 <= start - starts[first] < SINGLES_WINDOW:
            inside = 0
            for other in range(count):
                inside += 0 <= starts[other] - starts[first] < SINGLES_WINDOW
            if inside > rules.max_single_days_off:
                return True
    return False
