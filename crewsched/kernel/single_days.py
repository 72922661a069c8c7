"""The evaluator's rules single_day_off and max_single_days_off, and its choice among the single days on offer."""

from crewsched.kernel.days_off import day_of, requests_inside, touches_vacation
from crewsched.kernel.jit import inline
from crewsched.kernel.layout import (
    LAST_MONTH,
    MAY_BE_SINGLE,
    NO_LIMIT,
    NONE,
    NOT_OFF,
    OFF,
    CalendarRow,
    MemberRow,
    Problem,
    WorkRow,
)
from crewsched.model.horizon import DAY
from crewsched.model.rules import NIGHT_SLEEP, NIGHTS_IN_SINGLE_DAY_OFF

LOOK_BACK = 4 * DAY  # holds two nights for certain, so no more are looked at


@inline
def is_single(problem: Problem, member: MemberRow, start: int, end: int) -> bool:
    return DAY <= end - start < 2 * DAY and not touches_vacation(problem, member, start, end)


@inline
def qualifies(calendar: CalendarRow, released: int, work: WorkRow) -> bool:
    """Two nights before this work, and a late start."""
    start = max(released, work.start - LOOK_BACK)
    nights = 0
    for day in range(day_of(calendar, start) - 1, day_of(calendar, work.start) + 1):
        nights += min(work.start, calendar.night_closes[day]) - max(start, calendar.night_opens[day]) >= NIGHT_SLEEP
    return nights >= NIGHTS_IN_SINGLE_DAY_OFF and work.may_follow_single


@inline
def given_single_penalty(problem: Problem, released: int, start: int, work: WorkRow) -> int:
    """Of one that cannot be left undeclared."""
    return (not qualifies(problem.calendar, released, work)) + (not _take(problem, start))


@inline
def choose_singles(problem: Problem, member: MemberRow, count: int, span_start: int, last_chance: int) -> None:
    """First those that a span needs, then those that grant a request, then any."""
    _break_long_spans(problem, count, span_start, last_chance)
    for any_will_do in range(2):
        for index in range(count):
            work = problem.works[index]
            if work.off_state != MAY_BE_SINGLE:
                continue
            if any_will_do or requests_inside(problem.calendar, member, max(work.off_start, 0), work.off_end) > 0:
                _declare_if_room(problem, work)


@inline
def _break_long_spans(problem: Problem, count: int, span_start: int, last_chance: int) -> None:
    """Each as late as possible."""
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
    """Count one more for its month, unless the month has had all that it may."""
    calendar = problem.calendar
    taken = problem.scratch.singles_taken
    month = LAST_MONTH if start < calendar.month_opens else calendar.month[day_of(calendar, max(start, 0))]
    has_room = taken[month] < problem.rules.max_single_days_off
    taken[month] += has_room
    return has_room
