"""The resource extension function of a trip: where each duty leaves its member, and when they may report again.

The evaluator and the router go forward in time, and carry a `TripState` from duty to duty. Pricing and homecomings
go backward, so they do not know the duties before. They use `soonest_rested`, a lower bound on the end of the rest.
"""

from crewsched.kernel.data.layout import NO_LIMIT, NONE, QUICKEST, FlightRow, MemberRow, Problem, RulesRow
from crewsched.kernel.data.records import Record
from crewsched.kernel.jit import inline
from crewsched.kernel.resources.duty import DutyState, rest_after, zones_crossed


class TripState(Record):
    """A member between two duties."""

    city: int  # where they are
    airport: int  # within that city, or NONE if it is not known
    released: int  # the end of the last duty
    rested: int  # when the least rest after it ends
    zones_owed: int  # time zones crossed whose extra rest is still owed at home


@inline
def start_trip(trip: TripState, city: int, airport: int, released: int, rested: int, zones_owed: int) -> None:
    trip.city = city
    trip.airport = airport
    trip.released = released
    trip.rested = rested
    trip.zones_owed = zones_owed


@inline
def extend_trip(rules: RulesRow, member: MemberRow, trip: TripState, duty: DutyState, last: FlightRow) -> None:
    """Add a whole duty, whose last flight is `last`. A duty that ends at home closes the trip."""
    trip.city = last.destination
    trip.airport = last.to_airport
    trip.released = duty.release
    trip.rested = duty.release + rest_after(rules, duty)
    trip.zones_owed = max(trip.zones_owed, zones_crossed(duty))
    if trip.city == member.base:
        _close_trip(rules, member, trip, last)


@inline
def _close_trip(rules: RulesRow, member: MemberRow, trip: TripState, last: FlightRow) -> None:
    trip.rested += trip.zones_owed * rules.time_zone_rest + _transfer_after(rules, member, last)
    trip.zones_owed = 0


@inline
def sets_out(rules: RulesRow, member: MemberRow, released_at: int, first: FlightRow) -> int:
    """When the rest must be over, for a member who was last released at this airport of the flight's city."""
    stays_near = member.base_airport if first.origin == member.base else released_at
    return first.report - rules.transfer_rest * (first.from_airport != stays_near and stays_near != NONE)


@inline
def soonest_rested(rules: RulesRow, member: MemberRow, last: FlightRow) -> int:
    """A lower bound on when the rest ends, after any duty that ends with this flight."""
    return last.rested + _transfer_after(rules, member, last)


@inline
def may_rest_between(rules: RulesRow, member: MemberRow, last: FlightRow, first: FlightRow) -> bool:
    """Could a rest fit between a duty that ends with `last` and one that starts with `first`? False is certain."""
    return sets_out(rules, member, last.to_airport, first) >= soonest_rested(rules, member, last)


@inline
def soonest_rested_at_home(problem: Problem, member: MemberRow, last_flight: int) -> int:
    """When the quickest homecoming's rest ends: 0 without a look-ahead, and past every deadline if there is none."""
    if len(problem.homecomings) == 0:
        return 0
    rested = problem.homecomings[member.home_row, last_flight, QUICKEST].rested
    return 4 * NO_LIMIT if rested == NO_LIMIT else rested


@inline
def _transfer_after(rules: RulesRow, member: MemberRow, last: FlightRow) -> int:
    """What is added to the rest after a duty that ends at home, but not at the base."""
    return rules.transfer_rest * ((last.destination == member.base) & (last.to_airport != member.base_airport))
