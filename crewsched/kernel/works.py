"""The evaluator's first step: cut a line into duties, and merge the member's ground work in."""

from typing import NamedTuple

from crewsched.kernel.duty import connects, duty_fits, landings_fit, leg_cost, opening_cost, rest_after
from crewsched.kernel.jit import inline
from crewsched.kernel.layout import NONE, REFUSED, THIRDS, FlightRow, Line, Problem, WorkRow
from crewsched.kernel.lines import flight_of, is_operated, may_sit, starts_duty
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
    place = member.start_airport
    rested = member.earliest_report
    zones_owed = int(member.zones_owed)
    while position < line.count:
        first = flight_of(problem, line.legs[position])
        if first.origin != place or first.report < rested:
            return REFUSED
        while ground < member.free_from and problem.fixed[ground].start < first.report:
            _set_ground_work(works[count], problem.fixed[ground])
            count += 1
            ground += 1

        duty = _duty_at(problem, who, line, position)
        if duty.stop == REFUSED:
            return REFUSED
        last = flight_of(problem, line.legs[duty.stop - 1])
        spare_rest = first.report - (works[count - 1].rested if count else member.rested)
        if not landings_fit(rules, duty.landings, spare_rest):
            return REFUSED
        if not duty_fits(rules, first, last, duty.block, duty.landings, duty.night_flown):
            return REFUSED

        place = last.destination
        rested = last.release + rest_after(rules, last.release - first.report)
        zones_owed = max(zones_owed, duty.zones)
        if place == member.base:
            rested += zones_owed * rules.time_zone_rest
            zones_owed = 0
        _set_duty(works[count], first, last, duty.block, rested)
        line.cost += duty.cost
        line.block += duty.block
        count += 1
        position = duty.stop
    for index in range(ground, member.free_from):
        _set_ground_work(works[count], problem.fixed[index])
        count += 1
    return count


@inline
def _duty_at(problem: Problem, who: int, line: Line, position: int) -> Duty:
    """The one that starts at this position. It is refused for a seat or a connection that the member may not take."""
    rules = problem.rules
    member = problem.members[who]
    flight = flight_of(problem, line.legs[position])
    cost = opening_cost(member, flight)
    block = landings = night_flown = 0
    east = flight.east
    west = flight.west
    while may_sit(problem, who, line.legs[position]):
        operated = is_operated(line.legs[position])
        cost += leg_cost(rules, member, flight, operated)
        block += operated * flight.block
        landings += operated
        night_flown += flight.night_flown
        east = max(east, flight.east)
        west = min(west, flight.west)
        position += 1
        if starts_duty(problem, line, position):
            zones = (east - west) // HOUR if east - west >= ZONES_THAT_ADD_REST * HOUR else 0
            return Duty(position, cost, block, landings, night_flown, zones)
        following = flight_of(problem, line.legs[position])
        if not connects(flight, following):
            break
        flight = following
    return Duty(REFUSED, 0.0, 0, 0, 0, 0)


@inline
def _set_duty(work: WorkRow, first: FlightRow, last: FlightRow, block: int, rested: int) -> None:
    length = last.release - first.report
    work.start = first.report
    work.end = last.release
    work.rested = rested
    work.destination = last.destination
    work.day = first.day
    work.block = block
    work.thirds = THIRDS * length
    work.first_early = first.first_early
    work.last_early = last.last_early
    work.late_night = last.late_night if length >= LATE_DUTY else NONE
    work.may_follow_single = first.may_follow_single


@inline
def _set_ground_work(work: WorkRow, given: WorkRow) -> None:
    work.start = given.start
    work.end = given.end
    work.rested = given.rested
    work.destination = given.destination
    work.day = given.day
    work.block = given.block
    work.thirds = given.thirds
    work.first_early = given.first_early
    work.last_early = given.last_early
    work.late_night = given.late_night
    work.may_follow_single = given.may_follow_single
