"""Where the days off go.

All free time at home is declared off, from the end of the rest until the member sets out. Two things are a choice:

- A single day off must qualify, and a month allows few. It is taken where a whole day would otherwise be undefined,
  and is optional elsewhere.
- Days off count in steps of 24 h from a period's start, so a step that straddles the edge of a vacation or a month is
  lost. A line that is short of days off gets a later start there, if that gains one.
"""

from typing import NamedTuple

from crewsched.kernel.data.layout import (
    MAY_BE_SINGLE,
    NO_LIMIT,
    NONE,
    NOT_OFF,
    OFF,
    MemberRow,
    Problem,
    WorkRow,
)
from crewsched.kernel.data.leaves import leave_between
from crewsched.kernel.data.lines import is_ground_work
from crewsched.kernel.evaluator.day_sets import day_of, days_touched, whole_days
from crewsched.kernel.evaluator.days_off import (
    days_off_missing,
    start_tallies,
    tally_off_period,
    weekend_penalty,
)
from crewsched.kernel.evaluator.single_days import choose_singles, given_single_penalty, is_single, qualifies
from crewsched.kernel.evaluator.span import ends_span, last_chance_of, span_penalty
from crewsched.kernel.jit import inline, kernel
from crewsched.model.horizon import DAY


class Pause(NamedTuple):
    """The time between one work and the next."""

    released: int
    rested: int
    home_from: int  # when the member is home: -NO_LIMIT if all the time, NO_LIMIT if never
    follows_history: bool
    follows_ground_work: bool
    may_be_single: bool  # the rules on single days off are on, and there is known work on both sides


@inline
def declare_free_time(problem: Problem, member: MemberRow, count: int, start_city: int, rested_at_base: int) -> float:
    """Set the off period before each work and before the horizon's end, and return the penalty of all their rules."""
    penalty = _declare_all(problem, member, count, start_city, rested_at_base)
    if penalty > 0 and penalty == days_off_missing(problem, member):
        return _try_later_starts(problem, member, count, start_city, rested_at_base, penalty)
    return penalty


@kernel
def _declare_all(problem: Problem, member: MemberRow, count: int, start_city: int, rested_at_base: int) -> float:
    works = problem.works
    start_tallies(problem, member)
    penalty, has_choice = _place_off_periods(problem, member, count, start_city)
    span_start = member.span_start if start_city == member.start_city else NO_LIMIT
    last_chance = max(last_chance_of(problem, member, count, start_city), rested_at_base)
    if has_choice:
        choose_singles(problem, member, count, span_start, last_chance)
    penalty += span_penalty(problem, count, span_start, last_chance)
    for index in range(count + 1):
        if works[index].off_state == OFF:
            tally_off_period(problem, member, works[index].off_start, works[index].off_end)
    for month in range(problem.calendar.months):
        penalty += weekend_penalty(problem, month)
    return penalty + days_off_missing(problem, member)


@inline
def _try_later_starts(
    problem: Problem, member: MemberRow, count: int, start_city: int, rested_at_base: int, penalty: float
) -> float:
    """Try to gain days off by starting an off period later: whole days from its `_edge_in`, or from its own end."""
    for index in range(count + 1):
        work = problem.works[index]
        edge = _edge_in(problem, member, work) if work.off_state == OFF and penalty > 0 else NO_LIMIT
        if edge == NO_LIMIT:
            continue
        start = work.off_start
        best = NO_LIMIT
        for attempt in range(2):
            anchor = work.off_end if attempt else edge
            if _in_step(anchor, start) != start and penalty > 0:
                work.off_anchor = anchor
                trial = _declare_all(problem, member, count, start_city, rested_at_base)
                if trial < penalty:
                    best = anchor
                    penalty = trial
        if work.off_anchor != best:
            work.off_anchor = best
            _declare_all(problem, member, count, start_city, rested_at_base)
    return penalty


@inline
def _edge_in(problem: Problem, member: MemberRow, work: WorkRow) -> int:
    """A minute of the off period before this work from which days off are best counted, or NO_LIMIT if from its start.

    That is the end of its last absence, a midnight in its last month or, if the history began it, the horizon's start.
    """
    calendar = problem.calendar
    for index in range(member.fixed_to - 1, member.vacation_from - 1, -1):
        if work.off_start < problem.fixed[index].end <= work.off_end - DAY:
            return problem.fixed[index].end
    last_day = day_of(calendar, work.off_end - 1)
    if calendar.month[last_day] != calendar.month[day_of(calendar, max(work.off_start, 0))]:
        return calendar.midnight[last_day]
    return 1 if work.off_start < 0 else NO_LIMIT  # off periods that touch are one, so a minute must part them


@inline
def _in_step(anchor: int, minute: int) -> int:
    """The first minute from this one that lies a whole number of days from the anchor, if there is one."""
    return minute if anchor == NO_LIMIT else minute + (anchor - minute) % DAY


@inline
def _place_off_periods(problem: Problem, member: MemberRow, count: int, start_city: int) -> tuple[float, bool]:
    """Set each work's off period, joined with the given ones. Returns the penalty, and if a single day is optional."""
    calendar = problem.calendar
    penalty = 0.0
    has_choice = False
    next_given = int(member.free_from)
    for index in range(count + 1):
        work = problem.works[index]
        pause = _pause_before(problem, member, index, count, start_city)
        at_home = pause.home_from != NO_LIMIT
        anchor = work.off_anchor
        work.off_start = _in_step(
            anchor, max(pause.rested, problem.run.frozen_until, pause.home_from if at_home else 0)
        )
        work.off_end = min(work.sets_out, calendar.end)
        work.off_state = NOT_OFF
        work.is_undefined = False
        work.closed_break = work.prolonged_from = NO_LIMIT
        blank_days = _days_to_define(problem, pause, work, index == count)
        holds_given_day = False
        while next_given < member.vacation_from and (index == count or problem.fixed[next_given].end <= work.start):
            given = problem.fixed[next_given]
            next_given += 1
            penalty += _misplacement_penalty(given, pause) + (index < count and at_home and given.end > work.sets_out)
            opens = max(given.start, calendar.counts_from)
            given_end = given.end
            if opens < work.off_start <= given.end and _in_step(anchor, opens) != opens:
                work.off_start = _in_step(anchor, given.end + 1)
                is_clear = next_given == member.vacation_from or problem.fixed[next_given].start > work.off_start
                if at_home and is_clear and work.off_start < work.off_end:
                    work.prolonged_from = given.end
                    given_end = work.off_start - 1
            closes = min(given_end, calendar.end)
            blank_days &= ~_days_defined_by(problem, given.start, given_end)
            if work.off_start < work.off_end and given.end >= work.off_start:
                work.off_start = min(work.off_start, opens)
                holds_given_day |= closes - opens >= DAY
            else:  # the given period is in the history or the frozen days, or off the anchor's steps: count it alone
                if ends_span(calendar, given.start, given_end):
                    work.closed_break = min(work.closed_break, given.start)
                if pause.may_be_single and is_single(problem, member, opens, closes):
                    penalty += given_single_penalty(problem, member, pause.released, opens, work)
                tally_off_period(problem, member, opens, closes)
        if blank_days and problem.run.frozen_until > 0:  # a frozen day that no off period can reach is past mending
            blank_days &= days_touched(calendar, min(problem.run.frozen_until, work.off_start), calendar.end)
        if at_home and work.off_start < work.off_end and ends_span(calendar, work.off_start, work.off_end):
            defined = _defined_by_off_period(problem, pause, work, blank_days)
            blank_days -= defined
            penalty += _declare(problem, member, pause, work, holds_given_day, defined != 0)
            has_choice |= work.off_state == MAY_BE_SINGLE
        penalty += blank_days != 0
        if member.leaves_from < member.leaves_to:
            _break_at_leave(problem, member, pause.released, work.start if index < count else NO_LIMIT, work)
    return penalty, has_choice


@inline
def _days_to_define(problem: Problem, pause: Pause, work: WorkRow, is_last: bool) -> int:
    """The whole days at home that the rule undefined_day applies to."""
    if not problem.rules.undefined_day or (pause.follows_ground_work and not is_last and is_ground_work(work)):
        return 0
    rested = pause.rested - (0 if pause.follows_ground_work else problem.rules.rest_buffer)
    return whole_days(problem.calendar, max(rested, pause.home_from), work.off_end)


@inline
def _defined_by_off_period(problem: Problem, pause: Pause, work: WorkRow, blank_days: int) -> int:
    """Which of `blank_days` the off period before this work covers. One that starts as the rest ends covers all."""
    starts_in_time = work.off_start <= pause.rested - problem.rules.rest_buffer
    if blank_days == 0 or (starts_in_time and work.off_end - work.off_start >= DAY):
        return blank_days
    return blank_days & _days_defined_by(problem, work.off_start, work.off_end)


@inline
def _days_defined_by(problem: Problem, off_start: int, off_end: int) -> int:
    return days_touched(problem.calendar, off_start, off_end) if off_end - off_start >= DAY else 0


@inline
def _break_at_leave(problem: Problem, member: MemberRow, since: int, until: int, work: WorkRow) -> None:
    """Leave ends a span, however short it is."""
    leave = leave_between(problem, member, since, until)
    if leave != NONE and not (work.off_state == OFF and work.off_start <= problem.periods[leave].start):
        work.closed_break = min(work.closed_break, problem.periods[leave].start)


@inline
def _pause_before(problem: Problem, member: MemberRow, index: int, count: int, start_city: int) -> Pause:
    is_judged = problem.rules.max_single_days_off != NO_LIMIT and index < count
    place = start_city if index == 0 else problem.works[index - 1].destination
    leave = problem.works[index].taken_home
    home_from = -NO_LIMIT if place == member.base else NO_LIMIT if leave == NONE else problem.periods[leave].start
    if index == 0:
        has_history = member.released != -NO_LIMIT
        may_be_single = is_judged and has_history
        return Pause(member.released, member.rested, home_from, has_history, member.follows_ground_work, may_be_single)
    before = problem.works[index - 1]
    return Pause(before.end, before.rested, home_from, False, is_ground_work(before), is_judged)


@inline
def _misplacement_penalty(given: WorkRow, pause: Pause) -> float:
    """The rules off_away_from_base, off_before_rest_ends and work_in_leave."""
    is_rested = given.sets_out >= pause.rested or (pause.follows_history and given.sets_out < 0)
    holds_work = given.start < pause.released and not pause.follows_history
    if given.sets_out >= pause.home_from and is_rested and not holds_work:
        return 0.0
    return 1 + max(0, min(pause.rested, given.end) - given.start) / DAY


@inline
def _declare(
    problem: Problem, member: MemberRow, pause: Pause, work: WorkRow, holds_given_day: bool, defines_a_day: bool
) -> int:
    """Set `off_state` and return the penalty.

    A single day off is optional, unless it was given or defines a day: then it is taken, at a penalty if barred.
    """
    work.off_state = OFF
    if not pause.may_be_single or not is_single(problem, member, work.off_start, work.off_end):
        return 0
    if holds_given_day or defines_a_day:
        penalty = given_single_penalty(problem, member, pause.released, work.off_start, work)
        work.is_undefined = penalty > 0 and not holds_given_day
        return penalty
    work.off_state = MAY_BE_SINGLE if qualifies(problem, member, pause.released, work) else NOT_OFF
    return 0
