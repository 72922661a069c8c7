"""The quickest homecomings: deadheads home on the flights that follow the horizon.

They are found backwards in time, so that each duty can continue with the best homecoming from where it lands.
"""

from typing import Annotated, NamedTuple

from crewsched.kernel.data.clocks import is_in_the_morning
from crewsched.kernel.data.layout import (
    BY_DAY,
    NO_LIMIT,
    NONE,
    QUICKEST,
    SEATS,
    FlightRow,
    HomecomingRow,
    MemberRow,
    Problem,
)
from crewsched.kernel.data.lines import flight_for
from crewsched.kernel.data.records import Array, Longs, Records, copy_record, table
from crewsched.kernel.evaluator.day_sets import day_of
from crewsched.kernel.evaluator.early import early_after
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.kernel.resources.body import limit_by_clock
from crewsched.kernel.resources.duty import (
    DutyState,
    are_far_apart,
    connects,
    duty_fits,
    extend_duty,
    rest_after,
    start_duty,
)
from crewsched.kernel.resources.trip import (
    rested_if_unsettled,
    sets_out,
    transfer_after,
)
from crewsched.model.rules import UNACCLIMATISED_WORKS_IN_A_ROW

STARTING_WITH, AFTER = range(2)

WaysByFlight = Annotated[Array, table(HomecomingRow)]
Ways = Annotated[Array, table(HomecomingRow, 3)]


class _Search(NamedTuple):
    later: Problem
    member: MemberRow
    scratch: Array
    is_unsettled: bool  # the homecomings must be legal whether or not the member is acclimatised


@entry
def find_homecomings(
    later: Problem,
    who: int,
    is_unsettled: bool,
    scratch: Ways,
    first_slots: Longs,
    landings: Records[FlightRow],
    found: WaysByFlight,
) -> None:
    """Fill in `found`, by each of the `landings` and by QUICKEST or BY_DAY, for the base of this member.

    `later` has next month's flights for its timetable, and `first_slots` says where each city's departures begin in
    it. `scratch` gets the homecomings STARTING_WITH and AFTER each of those flights.
    """
    member = later.members[who]
    search = _Search(later, member, scratch, is_unsettled)
    for number in range(len(later.flights) - 1, -1, -1):
        first = flight_for(later, member, number * SEATS)
        _set_best_after(search, first, first.rested, first.onward, BY_DAY, scratch[AFTER, number, BY_DAY])
        for way in (QUICKEST, BY_DAY):
            scratch[STARTING_WITH, number, way].rested = NO_LIMIT
        _try_duty(search, number, number)
        slot = first.onward
        while later.departures[slot] != NONE:
            second = flight_for(later, member, later.departures[slot] * SEATS)
            if second.departure - first.arrival > first.max_ground:
                break
            if connects(first, second):
                _try_duty(search, number, later.departures[slot])
            slot += 1
    for number in range(len(landings)):
        last = landings[number]
        rested = rested_if_unsettled(later.rules, member, last) if is_unsettled else last.rested
        for way in (QUICKEST, BY_DAY):
            _set_best_after(search, last, rested, first_slots[last.destination], way, found[number, way])


@kernel
def _set_best_after(search: _Search, last: FlightRow, rested: int, slot: int, way: int, best: HomecomingRow) -> None:
    """Set `best` to the best homecoming after a duty that ends with `last`, among the departures from `slot` on."""
    later, member, scratch, _ = search
    rules = later.rules
    if last.destination == member.base:
        best.rested = rested + transfer_after(rules, member, last)
        best.report = best.release = last.release
        best.work = best.longest_layover = best.duties = 0
        best.east = best.west = last.destination_zone
        return
    best.rested = NO_LIMIT
    while later.departures[slot] != NONE:
        first = later.flights[later.departures[slot]]
        if first.departure + rules.least_rest > best.rested:
            break
        other: HomecomingRow = scratch[STARTING_WITH, later.departures[slot], way]
        is_in_time = sets_out(rules, member, last.to_airport, first) >= rested and first.report >= later.calendar.end
        if is_in_time and _is_better(other.rested, other.work, best):
            copy_record(best, other)
            best.longest_layover = max(other.longest_layover, other.report - last.release)
        slot += 1


@kernel
def _try_duty(search: _Search, opening: int, closing: int) -> None:
    """Try a duty from flight `opening` to `closing` as a homecoming's first. Only that duty may be at night."""
    later, member, scratch, is_unsettled = search
    rules = later.rules
    first = flight_for(later, member, opening * SEATS)
    last = flight_for(later, member, closing * SEATS)
    duty = DutyState()
    start_duty(rules, duty, first, False, True, 0)  # a base's homecomings serve its pilots too
    if closing != opening:
        extend_duty(rules, duty, last, False)
    if not _fits(search, duty, first, last):
        return
    onward = HomecomingRow()
    copy_record(onward, scratch[AFTER, closing, BY_DAY])
    rested = duty.release + rest_after(rules, duty, not is_unsettled)
    if rested != last.rested:
        _set_best_after(search, last, rested, last.onward, BY_DAY, onward)
    if onward.rested == NO_LIMIT or (is_unsettled and onward.duties == UNACCLIMATISED_WORKS_IN_A_ROW):
        return
    length = duty.release - duty.report
    in_morning = first.reports_in_morning or (
        is_unsettled and is_in_the_morning(later.clocks[member.clock], duty.report)
    )
    is_at_night = _is_at_night(later, member, first, last, in_morning)
    for way in (QUICKEST, BY_DAY):
        best: HomecomingRow = scratch[STARTING_WITH, opening, way]
        if (way == QUICKEST or not is_at_night) and _is_better(onward.rested, length + onward.work, best):
            copy_record(best, onward)
            best.work += length
            best.duties += 1
            best.east = max(best.east, duty.east)
            best.west = min(best.west, duty.west)
            best.report = first.report
            best.first_release = last.release
            best.first_early = first.first_early
            best.last_early = last.last_early
            best.origin_clock = first.origin_clock
            best.reports_in_morning = in_morning
            best.is_at_night = is_at_night


@inline
def _fits(search: _Search, duty: DutyState, first: FlightRow, last: FlightRow) -> bool:
    """An unsettled member's body may keep the base's clock while far away, and any clock once they are back."""
    later, member, _, is_unsettled = search
    if not duty_fits(later.rules, duty):
        return False
    if not is_unsettled:
        return not (later.rules.follows_body and are_far_apart(first.origin_zone, last.destination_zone))
    for clock in range(len(later.clocks)):
        if clock == member.clock or not are_far_apart(member.zone, first.origin_zone):
            limit_by_clock(later, duty, clock, False)
            if not duty_fits(later.rules, duty):
                return False
    return True


@inline
def _is_at_night(later: Problem, member: MemberRow, first: FlightRow, last: FlightRow, in_morning: bool) -> bool:
    """Could a rule on nights forbid this duty, depending on the works before it?"""
    rules = later.rules
    is_early = last.release > early_after(later, member, first)
    is_late = last.release > later.calendar.late_opens[day_of(later.calendar, first.report)]
    if rules.late_finish and (is_early or is_late):
        return True
    return rules.early_hours and (is_early or (rules.early_duties and in_morning))


@inline
def _is_better(rested: int, work: int, best: HomecomingRow) -> bool:
    return rested < best.rested or (rested == best.rested != NO_LIMIT and work < best.work)
