"""A line must end so that next month can begin: with the way home and the later activities, within span and totals.

No rule asks this of the horizon itself, so the checker has no twin of it.
"""

from crewsched.kernel.bookings import book, book_works
from crewsched.kernel.company_limits import trips_penalty
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.layout import NO_LIMIT, OFF, PAD_DAYS, SEATS, THIRDS, HomecomingRow, Line, MemberRow, Problem
from crewsched.kernel.span import overrun_penalty
from crewsched.kernel.sums import EVERY_DAY
from crewsched.kernel.totals import rolling_work_penalty, work_penalty
from crewsched.model.horizon import DAY


@kernel
def next_month_penalty(problem: Problem, member: MemberRow, line: Line, count: int, is_away: bool) -> float:
    """Of a line just evaluated. Where no way home is known, it takes the day that the rule max_span allows."""
    rested = max(problem.calendar.end, problem.works[count - 1].rested if count else member.rested)
    penalty = 0.0
    sets_out = work = 0
    if is_away and line.count > 0 and len(problem.homecomings) > 0:
        way: HomecomingRow = problem.homecomings[member.home_row, line.legs[line.count - 1] // SEATS]
        rested = max(rested, way.rested)
        sets_out = way.report
        work = way.work
        trip_start = trips_penalty(problem, member, count, member.start_city)[1]
        penalty += overrun_penalty(way.release - trip_start, problem.rules.max_trip)
        penalty += overrun_penalty(way.longest_layover, problem.rules.max_layover)
    elif is_away:
        rested += DAY
    penalty += overrun_penalty(rested, member.due_home) + _span_penalty(problem, member, count, rested)
    if work > 0 or member.later_to > member.later_from:
        penalty += _totals_penalty(problem, member, book_works(problem, line, count)[0], sets_out, work)
    return penalty


@inline
def _span_penalty(problem: Problem, member: MemberRow, count: int, rested: int) -> float:
    """The last span runs on through later ground work, until a break that is sure to be one."""
    sure_break = DAY if problem.rules.max_single_days_off == NO_LIMIT else 2 * DAY
    first_later = problem.outer_works[member.later_from].start if member.later_to > member.later_from else NO_LIMIT
    span_start = member.span_start
    for index in range(count + 1):
        work = problem.works[index]
        resumes = work.start if index < count else first_later
        # Free time that reaches the horizon's end is a break to this month, however soon work follows.
        is_long = work.off_end - work.off_start >= DAY or resumes - work.off_start >= sure_break
        if work.closed_break != NO_LIMIT or (work.off_state == OFF and is_long):
            span_start = NO_LIMIT
        if index < count:
            span_start = min(span_start, work.start)
    for index in range(member.later_from, member.later_to):
        later = problem.outer_works[index]
        if later.start - rested >= sure_break:
            break
        span_start = min(span_start, later.start)
        rested = later.rested
    return overrun_penalty(rested - span_start, problem.rules.max_span)


@inline
def _totals_penalty(problem: Problem, member: MemberRow, booked: int, sets_out: int, way_home: int) -> float:
    """With the minutes of the way home, and each later work, booked whole on the day they start."""
    calendar = problem.calendar
    scratch = problem.scratch
    in_last_month = member.month_thirds if calendar.months == 1 else 0
    for index in range(booked):
        in_last_month += scratch.booked_thirds[index] * (
            calendar.month[scratch.booked_day[index]] == calendar.months - 1
        )
    added_to_it = THIRDS * way_home * (sets_out < calendar.month_closes)
    if way_home > 0:
        booked = book(scratch, booked, PAD_DAYS + sets_out // DAY, THIRDS * way_home, 0)
    for index in range(member.later_from, member.later_to):
        later = problem.outer_works[index]
        thirds = later.thirds_a_minute * (later.end - later.start)
        booked = book(scratch, booked, PAD_DAYS + later.start // DAY, thirds, 0)
        added_to_it += thirds * (later.start < calendar.month_closes)
    penalty = rolling_work_penalty(problem, member, booked, THIRDS * NO_LIMIT, EVERY_DAY)
    return penalty + (work_penalty(in_last_month + added_to_it, problem.rules.max_work_month) if added_to_it else 0.0)
