"""A line must end so that next month can begin: the homecoming and later activities must fit the span and totals.

No rule asks this of the horizon itself, so the checker has no twin of it.
"""

from crewsched.kernel.data.layout import (
    BY_DAY,
    NO_LIMIT,
    NONE,
    OFF,
    PAD_DAYS,
    QUICKEST,
    SEATS,
    THIRDS,
    UNSETTLED,
    HomecomingRow,
    Line,
    MemberRow,
    Problem,
)
from crewsched.kernel.data.lines import is_ground_work
from crewsched.kernel.evaluator.bookings import book, book_works
from crewsched.kernel.evaluator.company_limits import trips_penalty
from crewsched.kernel.evaluator.early import add_early_days
from crewsched.kernel.evaluator.headroom import has_headroom_for
from crewsched.kernel.evaluator.nights import night_penalty
from crewsched.kernel.evaluator.single_days import qualifies
from crewsched.kernel.evaluator.span import overrun_penalty
from crewsched.kernel.evaluator.sums import EVERY_DAY
from crewsched.kernel.evaluator.totals import rolling_work_penalty, work_penalty
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.resources.body import adapted_at, is_settled
from crewsched.kernel.resources.duty import zones_between
from crewsched.kernel.resources.trip import rest_for_the_trip
from crewsched.model.horizon import DAY
from crewsched.model.rules import MOST_ZONES, UNACCLIMATISED_WORKS_IN_A_ROW


@inline
def way_home(problem: Problem, member: MemberRow, line: Line, way: int) -> HomecomingRow:
    return problem.homecomings[member.home_row, line.legs[line.count - 1] // SEATS, way]


@inline
def rested_at_home(problem: Problem, home: HomecomingRow) -> int:
    """When the rest after this homecoming ends, with what the zones of the whole trip add."""
    scratch = problem.scratch
    return home.rested + rest_for_the_trip(problem.rules, max(scratch.east, home.east), min(scratch.west, home.west))


@kernel
def choose_way_home(problem: Problem, member: MemberRow, line: Line, count: int) -> int:
    """The homecoming for a laid-out line that ends away: QUICKEST if the night rules allow it, else BY_DAY, or NONE."""
    body = problem.scratch.body
    is_usual = is_settled(body) and way_home(problem, member, line, QUICKEST).rested != NO_LIMIT
    if not is_usual and problem.homecomings.shape[2] <= UNSETTLED:
        return NONE
    for kind in (QUICKEST, BY_DAY):
        way = kind if is_usual else UNSETTLED + kind
        home = way_home(problem, member, line, way)
        if home.rested == NO_LIMIT:
            continue
        unacclimatised = 0 if home.report >= adapted_at(problem.rules, body) else body.unacclimatised_works
        if not is_usual and unacclimatised + home.duties > UNACCLIMATISED_WORKS_IN_A_ROW:
            continue
        if not home.is_at_night or _nights_allow(problem, member, line, count, home):
            return way
    return NONE


@inline
def _nights_allow(problem: Problem, member: MemberRow, line: Line, count: int, way: HomecomingRow) -> bool:
    """Do the night rules allow this homecoming? Its first duty is judged as one more work, in `works[count]`."""
    work = problem.works[count]
    work.start = way.report
    work.end = way.first_release
    work.first_early = way.first_early
    work.last_early = way.last_early
    work.late_night = NONE
    work.reports_in_morning = way.reports_in_morning
    work.may_be_third = problem.rules.early_ride_home and way.first_release == way.release
    work.is_on_line = False
    if problem.rules.early_duties:
        add_early_days(work, problem.clocks[way.origin_clock])
    penalty = night_penalty(problem, member, line, count + 1)
    work.start = problem.calendar.end
    return penalty == 0


@kernel
def next_month_penalty(problem: Problem, member: MemberRow, line: Line, count: int, is_away: bool, way: int) -> float:
    """The look-ahead penalty of a line just evaluated. With no homecoming, getting home takes a day, as in max_span."""
    rested = max(problem.calendar.end, problem.works[count - 1].rested if count else member.rested)
    penalty = 0.0
    sets_out = work = 0
    if way != NONE:
        home = way_home(problem, member, line, way)
        penalty += overrun_penalty(rested, home.report)
        rested = max(rested, rested_at_home(problem, home))
        sets_out = home.report
        work = home.work
        if problem.rules.max_trip != NO_LIMIT:
            trip_start = trips_penalty(problem, member, count, member.start_city)[1]
            penalty += overrun_penalty(home.release - trip_start, problem.rules.max_trip)
        penalty += overrun_penalty(home.longest_layover, problem.rules.max_layover)
    elif is_away:
        rested += DAY
    penalty += overrun_penalty(rested, member.due_home) + _span_penalty(problem, member, count, rested)
    if problem.rules.undefined_day:
        penalty += _leaves_a_day_undefined(problem, member, line, count, way)
    if member.later_to > member.later_from and problem.rules.follows_body:
        penalty += overrun_penalty(
            _adapted_at(problem, member, line, way), problem.outer_works[member.later_from].start
        )
    # Most lines have no later work, and room for their homecoming. Booking by day is slow.
    has_later_work = member.later_to > member.later_from
    if has_later_work or (work > 0 and not has_headroom_for(problem, member, count, sets_out, work)):
        penalty += _totals_penalty(problem, member, book_works(problem, line, count)[0], sets_out, work)
    return penalty


@inline
def _adapted_at(problem: Problem, member: MemberRow, line: Line, way: int) -> int:
    """When the member is surely acclimatised at home. Next month's ground work is packed for one who is."""
    body = problem.scratch.body
    if way == NONE:
        return -NO_LIMIT if is_settled(body) else adapted_at(problem.rules, body)
    if way < UNSETTLED:
        return -NO_LIMIT
    home = way_home(problem, member, line, way)
    zones = min(max(abs(body.farthest), zones_between(home.west, home.east)), MOST_ZONES)
    return home.release + max(problem.rules.time_to_adapt[zones, 0], problem.rules.time_to_adapt[zones, 1])


@inline
def _leaves_a_day_undefined(problem: Problem, member: MemberRow, line: Line, count: int, way: int) -> bool:
    """Is there a whole day between the last duty and next month's first ground work that cannot be a day off?"""
    works = problem.works
    end = problem.calendar.end
    index = count
    while index > 0 and is_ground_work(works[index - 1]) and works[index - 1].start >= end:
        index -= 1
    if index == 0 or is_ground_work(works[index - 1]) or (index == count and member.later_from == member.later_to):
        return False
    following = works[index] if index < count else problem.outer_works[member.later_from]
    released = works[index - 1].end if way == NONE else way_home(problem, member, line, way).release
    rested = works[index - 1].rested if way == NONE else rested_at_home(problem, way_home(problem, member, line, way))
    free_from = max(end, rested - problem.rules.rest_buffer)
    midnight = free_from + (end - free_from) % DAY
    free = following.start - rested
    if midnight + DAY > following.start or free >= 2 * DAY:
        return False
    if free < DAY or problem.rules.max_single_days_off == NO_LIMIT:
        return free < DAY
    has_room = problem.scratch.singles < problem.rules.max_single_days_off
    return not (has_room and qualifies(problem, member, released, following))


@inline
def _span_penalty(problem: Problem, member: MemberRow, count: int, rested: int) -> float:
    """The max_span penalty of the last span, which runs on through next month's ground work until a certain day off."""
    sure_break = DAY if problem.rules.max_single_days_off == NO_LIMIT else 2 * DAY
    span_start = _last_span_start(problem, member, count, sure_break)
    for index in range(member.later_from, member.later_to):
        later = problem.outer_works[index]
        if later.start - rested >= sure_break:
            break
        span_start = min(span_start, later.start)
        rested = later.rested
    return overrun_penalty(rested - span_start, problem.rules.max_span)


@inline
def _last_span_start(problem: Problem, member: MemberRow, count: int, sure_break: int) -> int:
    """The first report after the line's last break, or NO_LIMIT if no work follows that break."""
    resumes = problem.outer_works[member.later_from].start if member.later_to > member.later_from else NO_LIMIT
    span_start = NO_LIMIT
    for index in range(count, -1, -1):
        work = problem.works[index]
        if index < count:
            resumes = work.start
            span_start = min(span_start, resumes)
        # This month's rules count free time up to the horizon's end as a break; here it must really be long enough.
        is_long = work.off_end - work.off_start >= DAY or resumes - work.off_start >= sure_break
        if work.closed_break != NO_LIMIT or (work.off_state == OFF and is_long):
            return span_start
    return min(span_start, member.span_start)


@inline
def _totals_penalty(problem: Problem, member: MemberRow, booked: int, sets_out: int, way_home: int) -> float:
    """The penalty on work totals, with the homecoming and each later work booked whole on the day that it starts."""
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
