"""The evaluator's first step: cut a line into duties, and merge the member's ground work and shifts in."""

import numpy as np

from crewsched.kernel.data.clocks import is_in_the_morning
from crewsched.kernel.data.layout import (
    COST,
    NO_LIMIT,
    NONE,
    REFUSED,
    THIRDS,
    BodyState,
    FlightRow,
    Line,
    MemberRow,
    Problem,
    RulesRow,
    WorkRow,
)
from crewsched.kernel.data.leaves import leave_between
from crewsched.kernel.data.lines import flight_for, is_operated, may_sit
from crewsched.kernel.data.records import copy_record
from crewsched.kernel.evaluator.call_outs import call_out, called_from, join_to_call_out
from crewsched.kernel.evaluator.early import add_early_days
from crewsched.kernel.evaluator.shifts import shift_work
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.resources.body import is_settled, limit_by_body, release_at, report_at
from crewsched.kernel.resources.costs import leg_cost, opening_cost
from crewsched.kernel.resources.duty import (
    DutyState,
    connects,
    duty_fits,
    extend_duty,
    has_added_crew,
    length_to_spare,
    start_duty,
)
from crewsched.kernel.resources.trip import TripState, extend_trip, report_for, sets_out, start_trip
from crewsched.model.rules import LATE_DUTY, UNACCLIMATISED_REST, UNACCLIMATISED_WORKS_IN_A_ROW


@inline
def lay_out(problem: Problem, who: int, line: Line) -> int:
    """Fill in `problem.works` and add the duties to the line's figures. Returns the number of works, or REFUSED."""
    rules = problem.rules
    member = problem.members[who]
    works = problem.works
    count = 0
    position = 0
    ground = int(member.ground_from)
    shift = 0
    next_ground = _next_ground_start(problem, member, line, ground, shift)
    duty = DutyState()
    trip = TripState()
    start_trip(trip, member)
    body = trip.body
    before_ground_work = BodyState()  # a call-out takes the place of that work
    may_call_out = len(problem.initial) > 0
    while position < line.count:
        first = flight_for(problem, member, line.legs[position])
        leaves = sets_out(rules, member, trip.airport, first)
        if not _may_report(problem, member, trip, first, leaves) and line.legs[position] >= member.flown_legs:
            return REFUSED
        while next_ground < first.report + may_call_out:  # a duty may be called as the standby starts
            ground, shift = _copy_ground_work(problem, member, line, ground, shift, works[count])
            next_ground = _next_ground_start(problem, member, line, ground, shift)
            copy_record(before_ground_work, body)
            _follow_on_the_ground(problem, member, line, body, works[count])
            count += 1
        on_call = called_from(problem, who, line, works[count - 1], shift, first) if may_call_out and count else NONE
        start = first.report
        if on_call != NONE:
            count -= 1
            start = problem.fixed[on_call].start
            leaves = min(leaves, start)
            line.violation_penalty -= _is_one_too_many(body)
            copy_record(body, before_ground_work)
        spare_rest = leaves - (works[count - 1].rested if count else member.rested)
        stop = _add_up_duty(problem, who, line, position, spare_rest, duty)
        if stop == REFUSED:
            return REFUSED
        report_for(rules, member, trip, first, start)
        limit_by_body(problem, duty, body)
        line.violation_penalty += _is_one_too_many(body)
        fits = duty_fits(rules, duty)
        margin = length_to_spare(rules, duty)
        if on_call != NONE:
            fits &= call_out(problem, duty, first, problem.fixed[on_call], body.clock)
            margin = min(margin, length_to_spare(rules, duty))
        if not fits and line.legs[stop - 1] >= member.flown_legs:
            return REFUSED
        last = flight_for(problem, member, line.legs[stop - 1])
        work = works[count]
        _set_duty(rules, work, first, last, duty)
        work.sets_out = leaves
        work.margin = margin
        work.legs_from = position
        work.legs_to = stop
        if not is_settled(body):
            work.reports_in_morning = is_in_the_morning(problem.clocks[body.clock], first.report)
        if on_call != NONE:
            join_to_call_out(problem, member, work, on_call, body.clock)
        if rules.early_duties and body.clock != member.clock:
            add_early_days(work, problem.clocks[body.clock])
        extend_trip(rules, member, trip, duty, last)
        work.rested = trip.rested
        goes_home = first.origin != member.base and trip.city == member.base
        work.may_be_third = rules.early_ride_home and duty.landings == 0 and goes_home
        line.block += duty.block
        count += 1
        position = stop
    while ground < member.free_from or shift < line.shift_count:
        ground, shift = _copy_ground_work(problem, member, line, ground, shift, works[count])
        _follow_on_the_ground(problem, member, line, body, works[count])
        count += 1
    copy_record(problem.scratch.body, body)
    problem.scratch.east = trip.east
    problem.scratch.west = trip.west
    return count


@inline
def _is_one_too_many(body: BodyState) -> bool:
    """Does the work just begun break `unacclimatised_duties`?"""
    return body.unacclimatised_works > UNACCLIMATISED_WORKS_IN_A_ROW


@kernel
def _follow_on_the_ground(problem: Problem, member: MemberRow, line: Line, body: BodyState, work: WorkRow) -> None:
    """Take the body's clock through ground work, whose row was made for a member who is acclimatised at base."""
    rules = problem.rules
    report_at(rules, body, member.zone, member.clock, work.start, work.start)
    line.violation_penalty += _is_one_too_many(body)
    if rules.early_duties and body.clock != member.clock:
        add_early_days(work, problem.clocks[body.clock])
    release_at(rules, body, member.zone, member.clock, work.end)
    work.rested += UNACCLIMATISED_REST * (not body.is_acclimatised)


@inline
def _may_report(problem: Problem, member: MemberRow, trip: TripState, first: FlightRow, leaves: int) -> bool:
    """Is the member in the flight's city, and rested by `leaves`, when they must set out for it?"""
    city = trip.city
    if city != member.base and leave_between(problem, member, trip.released, first.report) != NONE:
        city = member.base
    return first.origin == city and leaves >= trip.rested and first.report >= member.earliest_report


@inline
def _next_ground_start(problem: Problem, member: MemberRow, line: Line, ground: int, shift: int) -> int:
    """When the next ground work starts. `ground` indexes the next pre-assigned work, and `shift` the next shift."""
    given = problem.fixed[ground].start if ground < member.free_from else NO_LIMIT
    return min(given, shift_work(problem, line.shifts[shift]).start) if shift < line.shift_count else given


@inline
def _copy_ground_work(
    problem: Problem, member: MemberRow, line: Line, ground: int, shift: int, work: WorkRow
) -> tuple[int, int]:
    """Copy the earlier of the next pre-assigned work and the next shift into `work`. Returns both indices, updated."""
    start = _next_ground_start(problem, member, line, ground, shift)
    is_given = ground < member.free_from and problem.fixed[ground].start == start
    copy_record(work, problem.fixed[ground] if is_given else shift_work(problem, line.shifts[shift]))
    return ground + is_given, shift + (not is_given)


@inline
def _add_up_duty(problem: Problem, who: int, line: Line, position: int, spare_rest: int, duty: DutyState) -> int:
    """Add up the duty that starts at this position, and add its cost to the line. Returns the position after it.

    Returns REFUSED for a seat or a connection that the member may not take.
    """
    rules = problem.rules
    member = problem.members[who]
    leg = line.legs[position]
    flight = flight_for(problem, member, leg)
    cost = opening_cost(member, flight)
    start_duty(rules, duty, flight, is_operated(leg), member.is_pilot, spare_rest)
    while may_sit(problem, who, leg) or leg < member.flown_legs:
        cost += leg_cost(rules, member, flight, is_operated(leg))
        position += 1
        leg = line.legs[np.uint64(min(position, line.count - 1))]
        following = flight_for(problem, member, leg)
        if position == line.count or following.departure - flight.arrival > rules.max_connection:
            line.terms[COST] += cost
            return position
        if not connects(flight, following) and leg >= member.flown_legs:
            break
        flight = following
        extend_duty(rules, duty, flight, is_operated(leg))
    return REFUSED


@inline
def _set_duty(rules: RulesRow, work: WorkRow, first: FlightRow, last: FlightRow, duty: DutyState) -> None:
    work.start = first.report
    work.end = last.release
    work.destination = last.destination
    work.to_airport = last.to_airport
    work.end_clock = last.destination_clock
    work.day = first.day
    work.block = duty.block
    work.landings = duty.landings
    work.thirds_a_minute = THIRDS
    may_finish_late = duty.release - duty.report >= LATE_DUTY and (rules.added_crew_nights or not has_added_crew(duty))
    work.late_night = last.late_night if may_finish_late else NONE
    work.first_early = first.first_early
    work.last_early = last.last_early
    work.may_follow_single = first.may_follow_single
    work.is_on_line = duty.landings > 0
    work.reports_in_morning = first.reports_in_morning
    work.holds_standby = False
    work.on_call = NONE
