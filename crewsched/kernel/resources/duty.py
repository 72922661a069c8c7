"""The rules and cost of one duty. Enumeration, routing and the evaluator all go through these."""

from crewsched.kernel.data.layout import MOST_TABLE_LEGS, NO_LIMIT, QUICKEST, FlightRow, MemberRow, Problem, RulesRow
from crewsched.kernel.jit import inline
from crewsched.model.horizon import DAY
from crewsched.model.rules import NIGHT_MINUTES_PER_EXTRA


@inline
def connects(inbound: FlightRow, outbound: FlightRow) -> bool:
    """May one duty hold these two flights in a row?"""
    ground = outbound.departure - inbound.arrival
    if inbound.to_airport != outbound.from_airport or ground > inbound.max_ground:
        return False
    if ground >= outbound.min_change and ground >= outbound.min_same_aircraft:
        return True
    has_tails = inbound.tail != 0 and outbound.tail != 0
    same_aircraft = inbound.tail == outbound.tail if has_tails else inbound.number == outbound.number
    return ground >= (outbound.min_same_aircraft if same_aircraft else outbound.min_change)


@inline
def duty_fits(rules: RulesRow, first: FlightRow, last: FlightRow, block: int, landings: int, night_flown: int) -> bool:
    """The limits on length and block time. Landings have their own, which depends on the rest before."""
    night = night_in(first, last, night_flown)
    return length_fits(rules, last.release - first.report, night, first.duty_band, block, landings)


@inline
def night_in(first: FlightRow, last: FlightRow, night_flown: int) -> int:
    return last.night_by_release - first.night_by_report + night_flown


@inline
def length_fits(rules: RulesRow, length: int, night: int, band: int, block: int, landings: int) -> bool:
    most = rules.max_duty
    if night == length and rules.max_duty_all_night != NO_LIMIT:
        night = 0
        most = rules.max_duty_all_night
    column = min(landings, MOST_TABLE_LEGS)
    most = min(most, rules.table_duty[band, column])
    is_short_enough = night <= NIGHT_MINUTES_PER_EXTRA * (most - length)
    return is_short_enough and block <= rules.table_block[band, column]


@inline
def most_landings(rules: RulesRow, flight: FlightRow, operated: bool) -> int:
    """In a duty with this leg. The lowest among its legs holds."""
    return rules.max_landings[flight.aircraft_class] if operated else NO_LIMIT


@inline
def rest_after(rules: RulesRow, length: int) -> int:
    band = 0
    while length > rules.rest_up_to[band]:
        band += 1
    return rules.rest[band]


@inline
def transfer_after(rules: RulesRow, member: MemberRow, last: FlightRow) -> int:
    """What is added to the rest after a duty that ends at home, but not at the base."""
    return rules.transfer_rest * ((last.destination == member.base) & (last.to_airport != member.base_airport))


@inline
def sets_out(rules: RulesRow, member: MemberRow, released_at: int, first: FlightRow) -> int:
    """When the rest must be over, for a member who was last released at this airport of the flight's city."""
    stays_near = member.base_airport if first.origin == member.base else released_at
    return first.report - rules.transfer_rest * (first.from_airport != stays_near)


@inline
def opening_cost(member: MemberRow, first: FlightRow) -> float:
    """What a duty costs before any of it is flown."""
    return member.duty_minute * (member.reference_duty - (first.departure - first.report))


@inline
def leg_cost(rules: RulesRow, member: MemberRow, flight: FlightRow, operated: bool) -> float:
    if operated:
        return -member.duty_minute * (flight.block + rules.min_connection)
    return member.deadhead_minute * flight.block


@inline
def layover_cost(problem: Problem, member: MemberRow, place: int, minutes: int) -> float:
    """In a city or, more exactly, at an airport away from home."""
    if place == member.base:
        return 0.0
    return problem.overnight[member.seat, place] * nights_in(minutes)


@inline
def nights_in(layover_minutes: int) -> int:
    return max(1, (layover_minutes + DAY - 1) // DAY)


@inline
def rested_at_home_by(problem: Problem, member: MemberRow, last_flight: int) -> int:
    """At the soonest, for one who ends the horizon away. 0 without a look ahead; after every deadline if never."""
    if len(problem.homecomings) == 0:
        return 0
    rested = problem.homecomings[member.home_row, last_flight, QUICKEST].rested
    return 4 * NO_LIMIT if rested == NO_LIMIT else rested
