"""The evaluator: the compiled twin of `checker/` for one line.

A line whose duties, continuity, qualification or rest between duties are wrong is refused outright. Any other
broken rule adds to `line.breach`: 1, and more the further the limit is passed, so that a search can cross
illegal ground and find its way back. A line is legal when it is not refused and its breach is 0.
"""

from crewsched.kernel.duty import connects, duty_fits, home_by, layover_cost, leg_cost, opening_cost, rest_after
from crewsched.kernel.free_time import declare_free_time
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.kernel.layout import NONE, RIDE, SEATS, Array, Problem, Record
from crewsched.kernel.lines import flight_of, may_sit
from crewsched.kernel.totals import night_breach, totals_breach, wages
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.rules import LATE_DUTY, ZONES_THAT_ADD_REST

REFUSED = -1


@kernel
def evaluate(problem: Problem, who: int, line: Record, unfinished: bool) -> int:
    """Fill in the line's figures and `problem.works`, and return the number of works or REFUSED.

    An `unfinished` line is judged as if the member were at base after its last leg.
    """
    rules, member, works = problem.rules[0], problem.members[who], problem.works
    line.cost = line.breach = line.waiting = line.change = 0.0
    line.block = 0
    if len(problem.initial) > 0 and not _price_changes(rules, line, problem.initial[who, 0], problem.initial[who, 1]):
        return REFUSED
    count = _lay_out(problem, who, line)
    if count == REFUSED:
        return REFUSED
    works[count].start = rules.end
    start_airport = member.base if unfinished and line.count == 0 else member.start_airport
    place = start_airport
    if count > 0 and works[0].start < member.rested:
        line.breach += 1 + (member.rested - works[0].start) / DAY
    for index in range(count):
        work = works[index]
        if unfinished and line.count > 0 and work.end >= flight_of(problem, line.legs[line.count - 1]).release:
            work.destination = member.base
        if work.destination == NONE:  # ground work
            work.destination = place
            line.breach += place != member.base
        place = work.destination
        if index + 1 < count and works[index + 1].start < work.rested:
            line.breach += 1 + (work.rested - works[index + 1].start) / DAY
        if place != member.base:
            layover = layover_cost(problem, member, place, works[index + 1].start - work.end)
            line.cost += layover
            line.waiting += layover - problem.overnight[member.seat, place]
    if place != member.base and not rules.open_end:
        line.breach += 2
    if line.count > 0:
        line.cost += wages(rules, member, works, count)
    line.breach += totals_breach(rules, member, works, count) + night_breach(rules, member, works, count)
    ends_away = place != member.base and line.count > 0
    home = home_by(problem, member, line.legs[line.count - 1] // SEATS) if ends_away else 0
    declare_free_time(rules, member, problem.fixed, works, count, start_airport, home, line)
    return count


@entry
def evaluate_line(problem: Problem, lines: Array, who: int) -> int:
    return evaluate(problem, who, lines[who], False)


def is_legal(problem: Problem, lines: Array, who: int) -> bool:
    return evaluate_line(problem, lines, who) != REFUSED and lines[who]["breach"] == 0


@entry
def evaluate_roster(problem: Problem, lines: Array) -> bool:
    """Is every line legal?"""
    legal = True
    for who in range(len(lines)):
        legal &= evaluate(problem, who, lines[who], False) != REFUSED and lines[who].breach == 0
    return legal


@inline
def _price_changes(rules: Record, line: Record, initial: Record, pins: Record) -> bool:
    """False if the line lacks a pinned leg, or has a new one in the frozen days."""
    shared = pinned = old = 0
    for position in range(line.count):
        leg = line.legs[position]
        if pinned < pins.count and pins.legs[pinned] == leg:
            pinned += 1
        elif leg < rules.frozen_legs:
            return False
        while old < initial.count and initial.legs[old] < leg:
            old += 1
        shared += old < initial.count and initial.legs[old] == leg
    changed = line.count + initial.count - 2 * shared
    line.change = rules.changed_leg * changed + rules.changed_member * (changed > 0)
    return pinned == pins.count


@inline
def _lay_out(problem: Problem, who: int, line: Record) -> int:
    """Cut the legs into duties, and merge the member's ground work in."""
    rules, member, works = problem.rules[0], problem.members[who], problem.works
    count, position, ground = 0, 0, int(member.ground_from)
    place, rested, zones_owed = member.start_airport, member.earliest_report, int(member.zones_owed)
    while position < line.count:
        first = flight_of(problem, line.legs[position])
        if first.origin != place or first.report < rested:
            return REFUSED
        while ground < member.free_from and problem.fixed[ground].start < first.report:
            _copy_ground_work(works[count], problem.fixed[ground])
            count, ground = count + 1, ground + 1

        last, cost = first, opening_cost(member, first)
        block = landings = night = 0
        east, west = first.east, first.west
        while True:
            leg = line.legs[position]
            operated = leg % SEATS != RIDE
            if not may_sit(problem, who, leg):
                return REFUSED
            block, landings, night = block + operated * last.block, landings + operated, night + last.night_flown
            east, west = max(east, last.east), min(west, last.west)
            cost += leg_cost(rules, member, last, operated)
            position += 1
            if position == line.count:
                break
            following = flight_of(problem, line.legs[position])
            if following.departure - last.arrival > rules.max_connection:
                break
            if not connects(last, following):
                return REFUSED
            last = following
        well_rested = first.report - (works[count - 1].rested if count else member.rested) >= rules.extra_landing_rest
        if landings > rules.max_landings + (rules.extra_landing if well_rested else 0):
            return REFUSED
        if not duty_fits(rules, first, last, block, landings, night):
            return REFUSED

        length, place = last.release - first.report, last.destination
        rested = last.release + rest_after(rules, length)
        if east - west >= ZONES_THAT_ADD_REST * HOUR:
            zones_owed = max(zones_owed, (east - west) // HOUR)
        if place == member.base:
            rested, zones_owed = rested + zones_owed * rules.time_zone_rest, 0
        work = works[count]
        work.start, work.end, work.rested, work.destination = first.report, last.release, rested, place
        work.day, work.block, work.thirds = first.day, block, 3 * length
        work.first_early, work.last_early = first.first_early, last.last_early
        work.late_night = last.late_night if length >= LATE_DUTY else NONE
        work.may_follow_single = first.may_follow_single
        line.cost, line.block, count = line.cost + cost, line.block + block, count + 1
    for index in range(ground, member.free_from):
        _copy_ground_work(works[count], problem.fixed[index])
        count += 1
    return count


@inline
def _copy_ground_work(work: Record, given: Record) -> None:
    work.start, work.end, work.rested, work.destination = given.start, given.end, given.rested, NONE
    work.day, work.block, work.thirds = given.day, given.block, given.thirds
    work.first_early, work.last_early, work.late_night = given.first_early, given.last_early, given.late_night
    work.may_follow_single = given.may_follow_single
