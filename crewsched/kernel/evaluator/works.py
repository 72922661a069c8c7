"""The evaluator's first step: cut a line into duties, and merge the member's ground work and shifts in."""

from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.layout import (
    NO_LIMIT,
    NONE,
    REFUSED,
    STRICTEST,
    THIRDS,
    FlightRow,
    Line,
    MemberRow,
    Problem,
    WorkRow,
)
from crewsched.kernel.data.leaves import leave_between
from crewsched.kernel.data.lines import copy_work, flight_for, flight_of, is_operated, may_sit
from crewsched.kernel.evaluator.call_outs import call_out_fits, called_from, join_to_call_out
from crewsched.kernel.evaluator.early import add_early_days
from crewsched.kernel.evaluator.shifts import is_standby, shift_work
from crewsched.kernel.jit import inline
from crewsched.kernel.resources.duty import (
    connects,
    duty_fits,
    leg_cost,
    most_landings,
    opening_cost,
    rest_after,
    sets_out,
    transfer_after,
)
from crewsched.model.horizon import HOUR
from crewsched.model.rules import LATE_DUTY, ZONES_THAT_ADD_REST


class Duty(NamedTuple):
    stop: int  # the position after its last leg, or REFUSED
    cost: float
    block: int
    landings: int
    night_flown: int
    zones: int  # whole hours between its farthest clocks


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
    place = member.start_city
    airport = member.start_airport
    released = max(0, member.released)
    rested = member.rested
    zones_owed = int(member.zones_owed)
    may_call_out = len(problem.initial) > 0
    while position < line.count:
        first = flight_for(problem, member, line.legs[position])
        leaves = sets_out(rules, member, airport, first)
        if place != member.base and leave_between(problem, member, released, first.report) != NONE:
            place = member.base
        is_in_place = first.origin == place and leaves >= rested and first.report >= member.earliest_report
        if not is_in_place and line.legs[position] >= member.flown_legs:
            return REFUSED
        while next_ground < first.report + may_call_out:  # a duty may be called as the standby starts
            ground, shift = _copy_ground_work(problem, member, line, ground, shift, works[count])
            next_ground = _next_ground_start(problem, member, line, ground, shift)
            count += 1
        on_call = called_from(problem, who, line, works[count - 1], shift, first) if may_call_out and count else NONE
        if on_call != NONE:
            count -= 1
            leaves = min(leaves, problem.fixed[on_call].start)

        duty = _duty_at(problem, who, line, position)
        if duty.stop == REFUSED:
            return REFUSED
        last = flight_for(problem, member, line.legs[duty.stop - 1])
        spare_rest = leaves - (works[count - 1].rested if count else member.rested)
        fits = _landings_fit(problem, line, position, duty, spare_rest) and _fits(problem, first, last, duty, on_call)
        if not fits and line.legs[duty.stop - 1] >= member.flown_legs:
            return REFUSED

        place = last.destination
        airport = last.to_airport
        released = last.release
        after_reserve = on_call != NONE and not is_standby(problem.fixed[on_call])
        length = last.release - (problem.fixed[on_call].start if after_reserve else first.report)
        rested = last.release + rest_after(rules, length)
        zones_owed = max(zones_owed, duty.zones)
        if place == member.base:
            rested += zones_owed * rules.time_zone_rest + transfer_after(rules, member, last)
            zones_owed = 0
        work = works[count]
        _set_duty(work, first, last, duty, length, rested)
        if on_call != NONE:
            join_to_call_out(problem, member, work, on_call)
        work.sets_out = leaves
        work.legs_from = position
        goes_home = first.origin != member.base and place == member.base
        work.may_be_third = rules.early_ride_home and duty.landings == 0 and goes_home
        if rules.early_duties and first.origin_clock != member.clock:
            add_early_days(work, problem.clocks[first.origin_clock])
        line.cost += duty.cost
        line.block += duty.block
        count += 1
        position = duty.stop
    while ground < member.free_from or shift < line.shift_count:
        ground, shift = _copy_ground_work(problem, member, line, ground, shift, works[count])
        count += 1
    return count


@inline
def _next_ground_start(problem: Problem, member: MemberRow, line: Line, ground: int, shift: int) -> int:
    """`ground` is the member's next pre-assigned work, and `shift` the place of the line's next shift."""
    given = problem.fixed[ground].start if ground < member.free_from else NO_LIMIT
    return min(given, shift_work(problem, line.shifts[shift]).start) if shift < line.shift_count else given


@inline
def _copy_ground_work(
    problem: Problem, member: MemberRow, line: Line, ground: int, shift: int, work: WorkRow
) -> tuple[int, int]:
    """Whichever of the two is earlier. Returns them again, with that one passed."""
    start = _next_ground_start(problem, member, line, ground, shift)
    is_given = ground < member.free_from and problem.fixed[ground].start == start
    copy_work(work, problem.fixed[ground] if is_given else shift_work(problem, line.shifts[shift]))
    return ground + is_given, shift + (not is_given)


@inline
def _duty_at(problem: Problem, who: int, line: Line, position: int) -> Duty:
    """The one that starts at this position. It is refused for a seat or a connection that the member may not take."""
    rules = problem.rules
    member = problem.members[who]
    leg = line.legs[position]
    flight = flight_for(problem, member, leg)
    cost = opening_cost(member, flight)
    block = landings = night_flown = 0
    east = flight.east
    west = flight.west
    while may_sit(problem, who, leg) or leg < member.flown_legs:
        operated = is_operated(leg)
        cost += leg_cost(rules, member, flight, operated)
        block += operated * flight.block
        landings += operated
        night_flown += flight.night_flown
        east = max(east, flight.east)
        west = min(west, flight.west)
        position += 1
        leg = line.legs[np.uint64(min(position, line.count - 1))]
        following = flight_for(problem, member, leg)
        if position == line.count or following.departure - flight.arrival > rules.max_connection:
            zones = (east - west) // HOUR if east - west >= ZONES_THAT_ADD_REST * HOUR else 0
            return Duty(position, cost, block, landings, night_flown, zones)
        if not connects(flight, following) and leg >= member.flown_legs:
            break
        flight = following
    return Duty(REFUSED, 0.0, 0, 0, 0, 0)


@inline
def _fits(problem: Problem, first: FlightRow, last: FlightRow, duty: Duty, on_call: int) -> bool:
    if not duty_fits(problem.rules, first, last, duty.block, duty.landings, duty.night_flown):
        return False
    return on_call == NONE or call_out_fits(
        problem, problem.fixed[on_call], first, last, duty.block, duty.landings, duty.night_flown
    )


@inline
def _landings_fit(problem: Problem, line: Line, start: int, duty: Duty, spare_rest: int) -> bool:
    """`spare_rest` is what the member had beyond the least."""
    rules = problem.rules
    if duty.landings <= rules.max_landings[STRICTEST]:
        return True
    most = NO_LIMIT
    for position in range(start, duty.stop):
        leg = line.legs[position]
        most = min(most, most_landings(rules, flight_of(problem, leg), is_operated(leg)))
    return duty.landings <= most + (rules.extra_landing and spare_rest >= rules.extra_landing_rest)


@inline
def _set_duty(work: WorkRow, first: FlightRow, last: FlightRow, duty: Duty, length: int, rested: int) -> None:
    work.start = first.report
    work.end = last.release
    work.rested = rested
    work.destination = last.destination
    work.to_airport = last.to_airport
    work.end_clock = last.destination_clock
    work.day = first.day
    work.block = duty.block
    work.landings = duty.landings
    work.legs_to = duty.stop
    work.thirds_a_minute = THIRDS
    work.late_night = last.late_night if length >= LATE_DUTY else NONE
    work.first_early = first.first_early
    work.last_early = last.last_early
    work.may_follow_single = first.may_follow_single
    work.is_on_line = duty.landings > 0
    work.reports_in_morning = first.reports_in_morning
    work.holds_standby = False
    work.on_call = NONE
