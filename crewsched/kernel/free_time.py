"""Where the days off go.

All free time at home is declared off, from the end of the rest until the member sets out, because that is never
worse for any rule or request. Only single days off are a choice: they must qualify, and a month allows few.

The exception is a horizon that ends on a month's first day. Days off count from a period's start, so the last period
must start a whole number of days before the end, or none would fall on that day.
"""

from typing import NamedTuple

from crewsched.kernel.days_off import days_off_penalty, start_tallies, tally_off_period, weekend_penalty
from crewsched.kernel.jit import inline
from crewsched.kernel.layout import (
    MAY_BE_SINGLE,
    NO_LIMIT,
    NONE,
    NOT_OFF,
    OFF,
    PAD_DAYS,
    CalendarRow,
    MemberRow,
    Problem,
    WorkRow,
)
from crewsched.kernel.leaves import leave_between
from crewsched.kernel.single_days import choose_singles, given_single_penalty, is_single, qualifies
from crewsched.kernel.span import ends_span, last_chance_of, span_penalty
from crewsched.model.horizon import DAY


class Pause(NamedTuple):
    """The time between one work and the next."""

    released: int
    rested: int
    home_from: int  # -NO_LIMIT if it is all at home, NO_LIMIT if none of it is
    follows_history: bool
    may_be_single: bool  # that rule is on, and there is known work on both sides


@inline
def declare_free_time(problem: Problem, member: MemberRow, count: int, start_city: int, rested_at_base: int) -> float:
    """Set the off period before each work and before the horizon's end, and return the penalty of all their rules."""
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
        penalty += days_off_penalty(problem, member, month)
        penalty += weekend_penalty(problem, month)
    return penalty


@inline
def _place_off_periods(problem: Problem, member: MemberRow, count: int, start_city: int) -> tuple[float, bool]:
    """Join the given ones to the free time around them. Returns their penalty, and whether a single day is on offer."""
    calendar = problem.calendar
    penalty = 0.0
    has_choice = False
    next_given = int(member.free_from)
    for index in range(count + 1):
        work = problem.works[index]
        pause = _pause_before(problem, member, index, count, start_city)
        at_home = pause.home_from != NO_LIMIT
        work.off_start = max(pause.rested, problem.terms.frozen_until, pause.home_from if at_home else 0)
        work.off_end = min(work.sets_out, calendar.end)
        work.off_state = NOT_OFF
        work.closed_break = NO_LIMIT
        is_in_whole_days = index == count and _ends_on_a_due_day(calendar, member)
        if is_in_whole_days:
            work.off_start = _whole_days_from(calendar, work.off_start)
        holds_given_day = False
        while next_given < member.vacation_from and (index == count or problem.fixed[next_given].end <= work.start):
            given = problem.fixed[next_given]
            next_given += 1
            penalty += _misplacement_penalty(given, pause) + (index < count and at_home and given.end > work.sets_out)
            opens = max(given.start, calendar.counts_from)
            closes = min(given.end, calendar.end)
            if is_in_whole_days and opens < work.off_start <= given.end and _whole_days_from(calendar, opens) != opens:
                work.off_start = _whole_days_from(calendar, given.end + 1)
            if work.off_start < work.off_end and given.end >= work.off_start:
                work.off_start = min(work.off_start, opens)
                holds_given_day |= closes - opens >= DAY
            else:  # it lies in the history or the frozen days, so it cannot grow and counts as it stands
                if ends_span(calendar, given.start, given.end):
                    work.closed_break = min(work.closed_break, given.start)
                if pause.may_be_single and is_single(problem, member, opens, closes):
                    penalty += given_single_penalty(problem, member, pause.released, opens, work)
                tally_off_period(problem, member, opens, closes)
        if at_home and work.off_start < work.off_end and ends_span(calendar, work.off_start, work.off_end):
            penalty += _declare(problem, member, pause, work, holds_given_day)
            has_choice |= work.off_state == MAY_BE_SINGLE
        if member.leaves_from < member.leaves_to:
            _break_at_leave(problem, member, pause.released, work.start if index < count else NO_LIMIT, work)
    return penalty, has_choice


@inline
def _ends_on_a_due_day(calendar: CalendarRow, member: MemberRow) -> bool:
    """Is the horizon's last day all that it holds of a month, and owed as a day off?"""
    last = calendar.months - 1
    return last > 0 and calendar.month[PAD_DAYS + calendar.days - 2] != last and member.days_off_due[last] > 0


@inline
def _whole_days_from(calendar: CalendarRow, minute: int) -> int:
    """The first minute from this one that lies a whole number of days from the horizon's end."""
    return minute + (calendar.end - minute) % DAY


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
        return Pause(member.released, member.rested, home_from, has_history, is_judged and has_history)
    before = problem.works[index - 1]
    return Pause(before.end, before.rested, home_from, False, is_judged)


@inline
def _misplacement_penalty(given: WorkRow, pause: Pause) -> float:
    """The rules off_away_from_base, off_before_rest_ends and work_in_leave."""
    is_rested = given.sets_out >= pause.rested or (pause.follows_history and given.sets_out < 0)
    holds_work = given.start < pause.released and not pause.follows_history
    if given.sets_out >= pause.home_from and is_rested and not holds_work:
        return 0.0
    return 1 + max(0, min(pause.rested, given.end) - given.start) / DAY


@inline
def _declare(problem: Problem, member: MemberRow, pause: Pause, work: WorkRow, holds_given_day: bool) -> int:
    """A single day off is only offered, unless it was given: then it is taken, at a penalty if it may not be."""
    work.off_state = OFF
    if not pause.may_be_single or not is_single(problem, member, work.off_start, work.off_end):
        return 0
    if holds_given_day:
        return given_single_penalty(problem, member, pause.released, work.off_start, work)
    work.off_state = MAY_BE_SINGLE if qualifies(problem, member, pause.released, work) else NOT_OFF
    return 0
