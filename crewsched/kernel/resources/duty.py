"""The resource extension function of a duty: start it with one leg, extend it by each further one, ask if it fits.

The evaluator, the enumeration of duties, pricing, the router and the way home all call these, and none adds up a
duty by itself. A rule on one duty is written here, and they all obey it.
"""

from crewsched.kernel.data.layout import MOST_TABLE_LEGS, NO_LIMIT, FlightRow, RulesRow, WorkRow
from crewsched.kernel.data.records import Record
from crewsched.kernel.jit import inline
from crewsched.model.horizon import HOUR
from crewsched.model.rules import NIGHT_MINUTES_PER_EXTRA, ZONES_THAT_ADD_REST

ANY_REST = NO_LIMIT  # the spare rest to assume where the work before is not known; it is the most permissive


class DutyState(Record):
    """All that the rules need to know of a duty's legs so far. Its flights must be on the clock of the base."""

    report: int  # for its first leg
    release: int  # if the duty ends with its latest leg
    band: int  # its report's row in the duty table
    block: int  # operated minutes
    landings: int  # operated legs
    most_landings: int  # the most landings that the aircraft of those legs allow
    extra_landings: int  # 1 if the rest before the duty has earned an extra landing
    night: int  # its night minutes, up to the release
    night_carried: int  # `night` without the last flight's `night_by_release`: what a further leg adds to
    east: int  # its easternmost clock, in minutes from UTC
    west: int  # and its westernmost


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
def start_duty(rules: RulesRow, duty: DutyState, first: FlightRow, operated: bool, spare_rest: int) -> None:
    """Start a duty with its first leg. `spare_rest` is the minutes by which the rest before it exceeded the least."""
    duty.report = first.report
    duty.band = first.duty_band
    duty.block = 0
    duty.landings = 0
    duty.most_landings = NO_LIMIT
    duty.extra_landings = rules.extra_landing and spare_rest >= rules.extra_landing_rest
    duty.night_carried = -first.night_by_report
    duty.east = first.east
    duty.west = first.west
    extend_duty(rules, duty, first, operated)


@inline
def extend_duty(rules: RulesRow, duty: DutyState, flight: FlightRow, operated: bool) -> None:
    """Add a leg to the duty. The flight must be one that `connects` with the duty's last."""
    duty.release = flight.release
    duty.night_carried += flight.night_flown
    duty.night = duty.night_carried + flight.night_by_release
    duty.east = max(duty.east, flight.east)
    duty.west = min(duty.west, flight.west)
    if operated:
        duty.block += flight.block
        duty.landings += 1
        duty.most_landings = min(duty.most_landings, rules.max_landings[flight.aircraft_class])


@inline
def include_reserve(duty: DutyState, first: FlightRow, reserve: WorkRow) -> None:
    """Make a duty that is called out of reserve count from the start of the reserve."""
    duty.report = reserve.start
    duty.band = reserve.duty_band
    duty.night += first.night_by_report - reserve.night_by_start


@inline
def duty_fits(rules: RulesRow, duty: DutyState) -> bool:
    """Is the duty legal if it ends here? This checks the limits on length, block time and landings."""
    length = duty.release - duty.report
    night = duty.night
    longest = rules.max_duty
    if night == length and rules.max_duty_all_night != NO_LIMIT:
        night = 0
        longest = rules.max_duty_all_night
    column = min(duty.landings, MOST_TABLE_LEGS)
    longest = min(longest, rules.table_duty[duty.band, column])
    return (
        night <= NIGHT_MINUTES_PER_EXTRA * (longest - length)
        and duty.block <= rules.table_block[duty.band, column]
        and duty.landings <= duty.most_landings + duty.extra_landings
    )


@inline
def rest_after(rules: RulesRow, duty: DutyState) -> int:
    """The least rest after the duty, by its length alone. `extend_trip` adds what depends on the trip and the base."""
    band = 0
    while duty.release - duty.report > rules.rest_up_to[band]:
        band += 1
    return rules.rest[band]


@inline
def zones_crossed(duty: DutyState) -> int:
    """Whole hours between the duty's easternmost and westernmost time zones, or 0 if too few to add to a rest."""
    zones = (duty.east - duty.west) // HOUR
    return zones if zones >= ZONES_THAT_ADD_REST else 0
