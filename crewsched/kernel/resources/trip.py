"""The resource extension function of a trip: where each duty leaves its member, and when they may report again.

The evaluator and the router go forward in time, and carry a `TripState` from duty to duty. Pricing and homecomings
go backward, so they do not know the duties before. They use `soonest_rested`, a lower bound on the end of the rest.
"""

from crewsched.kernel.data.layout import (
    NO_LIMIT,
    NONE,
    QUICKEST,
    UNSETTLED,
    BodyState,
    FlightRow,
    MemberRow,
    Problem,
    RulesRow,
)
from crewsched.kernel.data.records import Record, copy_record
from crewsched.kernel.jit import inline
from crewsched.kernel.resources.body import release_at, report_at
from crewsched.kernel.resources.duty import DutyState, are_far_apart, rest_after, zones_between
from crewsched.model.rules import FAR_ZONES, UNACCLIMATISED_REST


class TripState(Record):
    """A member between two duties."""

    city: int  # where they are
    airport: int  # within that city, or NONE if it is not known
    released: int  # the end of the last duty
    rested: int  # when the least rest after it ends
    east: int  # the trip's easternmost standard time so far, or -NO_LIMIT
    west: int  # and its westernmost, or NO_LIMIT
    body: BodyState  # their body's clock


@inline
def start_trip(trip: TripState, member: MemberRow) -> None:
    """Start where the history leaves the member."""
    trip.city = member.start_city
    trip.airport = member.start_airport
    trip.released = max(0, member.released)
    trip.rested = member.rested
    trip.east = member.east
    trip.west = member.west
    copy_record(trip.body, member.body)


@inline
def report_for(rules: RulesRow, member: MemberRow, trip: TripState, first: FlightRow, start: int) -> None:
    """Begin a duty with this flight, before `limit_by_body`. `start` is its report, or that of a call-out's shift."""
    if first.origin == member.base:
        trip.east = -NO_LIMIT
        trip.west = NO_LIMIT
    report_at(rules, trip.body, first.origin_zone, first.origin_clock, start, first.report)


@inline
def extend_trip(rules: RulesRow, member: MemberRow, trip: TripState, duty: DutyState, last: FlightRow) -> None:
    """Add the whole duty that was reported for, whose last flight is `last`."""
    release_at(rules, trip.body, last.destination_zone, last.destination_clock, duty.release)
    trip.city = last.destination
    trip.airport = last.to_airport
    trip.released = duty.release
    trip.rested = duty.release + rest_after(rules, duty, trip.body.is_acclimatised)
    trip.east = max(trip.east, duty.east)
    trip.west = min(trip.west, duty.west)
    if trip.city == member.base:
        trip.rested += rest_for_the_trip(rules, trip.east, trip.west) + transfer_after(rules, member, last)


@inline
def rest_for_the_trip(rules: RulesRow, east: int, west: int) -> int:
    """What a trip that reaches these standard times adds to the rest at home."""
    if rules.rests_by_zones or not are_far_apart(west, east):
        return 0
    return rules.time_zone_rest * zones_between(west, east)


@inline
def sets_out(rules: RulesRow, member: MemberRow, released_at: int, first: FlightRow) -> int:
    """When the rest must be over, for a member who was last released at this airport of the flight's city."""
    stays_near = member.base_airport if first.origin == member.base else released_at
    return first.report - transfer_before(rules, stays_near, first.from_airport)


@inline
def transfer_before(rules: RulesRow, stays_near: int, reports_at: int) -> int:
    """What is added to a rest near one airport of a city, before a duty that starts at another."""
    return rules.transfer_rest * ((reports_at != stays_near) & (stays_near != NONE))


@inline
def soonest_rested(rules: RulesRow, member: MemberRow, last: FlightRow) -> int:
    """A lower bound on when the rest ends, after any duty that ends with this flight."""
    if last.destination != member.base:
        return last.rested
    east = max(last.origin_zone, last.destination_zone)
    west = min(last.origin_zone, last.destination_zone)
    return last.rested + rest_for_the_trip(rules, east, west) + transfer_after(rules, member, last)


@inline
def rested_if_unsettled(rules: RulesRow, member: MemberRow, last: FlightRow) -> int:
    """`FlightRow.rested`, taking a member whom the flight brings back from far away to land unacclimatised."""
    is_back = are_far_apart(last.origin_zone, member.zone) and not are_far_apart(last.destination_zone, member.zone)
    if not (rules.follows_body and is_back):
        return last.rested
    zones = zones_between(last.origin_zone, last.destination_zone)
    return last.rested + UNACCLIMATISED_REST + rules.time_zone_rest * min(zones, FAR_ZONES - 1)


@inline
def may_rest_between(rules: RulesRow, member: MemberRow, last: FlightRow, first: FlightRow) -> bool:
    """Could a rest fit between a duty that ends with `last` and one that starts with `first`? False is certain."""
    return sets_out(rules, member, last.to_airport, first) >= soonest_rested(rules, member, last)


@inline
def soonest_rested_at_home(problem: Problem, member: MemberRow, last_flight: int) -> int:
    """When the quickest homecoming's rest ends: 0 without a look-ahead, and past every deadline if there is none."""
    if len(problem.homecomings) == 0:
        return 0
    ways = problem.homecomings[member.home_row, last_flight]
    rested = ways[QUICKEST].rested
    if rested == NO_LIMIT and len(ways) > UNSETTLED:
        rested = ways[UNSETTLED + QUICKEST].rested
    return 4 * NO_LIMIT if rested == NO_LIMIT else rested


@inline
def transfer_after(rules: RulesRow, member: MemberRow, last: FlightRow) -> int:
    """What is added to the rest after a duty that ends at home, but not at the base."""
    return rules.transfer_rest * ((last.destination == member.base) & (last.to_airport != member.base_airport))
