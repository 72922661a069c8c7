"""The stretch of a line that lies in a window of time, and the query that routes its member through it anew."""

from typing import NamedTuple

from crewsched.kernel.data.layout import NO_LIMIT, NONE, Line, MemberRow, Problem
from crewsched.kernel.data.lines import (
    duty_from,
    first_flight_from,
    flight_for,
    flight_of,
    is_operated,
    place_before,
    starts_duty,
)
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.resources.duty import DutyState, extend_duty, start_duty
from crewsched.kernel.resources.trip import TripState, extend_trip, report_for, start_trip
from crewsched.model.horizon import DAY, HOUR
from crewsched.search.routes.router import PathQuery

EARLIER_REPORT = 3 * HOUR  # how long before the window opens a duty may report


class Window(NamedTuple):
    opens: int
    centre: int
    closes: int


@inline
def stretch(problem: Problem, line: Line, window: Window) -> tuple[int, int]:
    """The legs of the duties that start in this window."""
    low = duty_from(problem, line, first_flight_from(problem, window.opens))
    return low, max(low, duty_from(problem, line, first_flight_from(problem, window.closes)))


@inline
def set_start(problem: Problem, query: PathQuery, who: int, line: Line, low: int, window: Window) -> None:
    """Start the query after the last duty that stays before the window."""
    member = problem.members[who]
    trip = query.before
    _follow_duties(problem, member, line, low, trip)
    query.origin = place_before(problem, who, line, low)
    query.since = NO_LIMIT
    query.earliest = window.opens - EARLIER_REPORT
    if low > 0:
        query.since = trip.released
        query.earliest = trip.rested if query.origin != member.base else max(trip.rested, query.earliest)


@kernel
def _follow_duties(problem: Problem, member: MemberRow, line: Line, stop: int, trip: TripState) -> None:
    """Set `trip` to its state after the line's legs before `stop`. Ground work is left out."""
    rules = problem.rules
    duty = DutyState()
    start_trip(trip, member)
    for position in range(stop):
        leg = line.legs[position]
        flight = flight_for(problem, member, leg)
        if starts_duty(problem, line, position):
            start_duty(rules, duty, flight, is_operated(leg), member.is_pilot, 0)
            report_for(rules, member, trip, flight, flight.report)
        else:
            extend_duty(rules, duty, flight, is_operated(leg))
        if starts_duty(problem, line, position + 1):
            extend_trip(rules, member, trip, duty, flight)


@inline
def set_end(problem: Problem, query: PathQuery, who: int, line: Line, high: int, window: Window) -> None:
    """End the query before the first duty that stays after the window."""
    horizon_end = problem.calendar.end
    query.latest = window.closes + DAY + problem.rules.least_rest
    query.destination = problem.members[who].base
    query.until = horizon_end
    if high < line.count:
        following = flight_of(problem, line.legs[high])
        query.destination = following.origin
        query.until = following.report
        query.latest = min(query.latest, following.report)
    elif problem.run.open_end and query.latest > horizon_end:
        query.destination = NONE


@inline
def keep_clear_of_activities(problem: Problem, query: PathQuery, member: MemberRow, centre: int) -> None:
    """Narrow the query to the time between the pre-assigned activities on either side of `centre`."""
    for index in range(member.ground_from, member.vacation_from):
        given = problem.fixed[index]
        if given.start <= centre:
            query.earliest = max(query.earliest, given.rested if index < member.free_from else given.end)
        elif given.start < query.latest:
            query.latest = given.start
            query.destination = member.base if query.destination == NONE else query.destination
