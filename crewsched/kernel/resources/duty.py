"""The resource extension function of a duty: start it with one leg, extend it by each further one, ask if it fits.

The evaluator, the enumeration of duties, pricing, the router and the way home all call these, and none adds up a
duty by itself. A rule on one duty is written here, and they all obey it.
"""

import numpy as np

from crewsched.kernel.data.layout import MOST_TABLE_LEGS, NO_LIMIT, SEVENTHS, SIMPLE_CREW, FlightRow, RulesRow, WorkRow
from crewsched.kernel.data.records import Array, Record
from crewsched.kernel.jit import inline, kernel
from crewsched.model.horizon import HOUR
from crewsched.model.rules import (
    FAR_ZONES,
    LONG_WORK,
    NIGHT_MINUTES_PER_EXTRA,
    REST_PER_LONG_MINUTE,
    UNACCLIMATISED_REST,
)

ANY_REST = NO_LIMIT  # the spare rest to assume where the work before is not known; it is the most permissive
WIDEST_NEAR = (FAR_ZONES - 1) * HOUR  # the most between two standard times that are not FAR_ZONES apart


class DutyState(Record):
    """All that the rules need to know of a duty's legs so far. Its flights must be on the clock of the base."""

    report: int  # for its first leg
    release: int  # if the duty ends with its latest leg
    band: int  # its report's row in the tables of limits, on the body's clock
    cut: int  # minutes off those limits, for a member who is not acclimatised
    is_pilot: bool  # the member's rank, as far as those limits go
    crew: int  # `FlightRow.crew` while it has one leg, and then SIMPLE_CREW
    operates_added_crew: bool  # it has an operated leg that must be a duty of its own
    block: int  # operated minutes
    landings: int  # operated legs
    most_landings: int  # the most landings that the aircraft of those legs allow
    extra_landings: int  # 1 if the rest before the duty has earned an extra landing
    night: int  # its night minutes, up to the release
    night_carried: int  # `night` without the last flight's `night_by_release`: what a further leg adds to
    east: int  # its easternmost standard time, in minutes from UTC
    west: int  # and its westernmost


@inline
def connects(inbound: FlightRow, outbound: FlightRow) -> bool:
    """May one duty hold these two flights in a row?"""
    ground = outbound.departure - inbound.arrival
    if inbound.to_airport != outbound.from_airport or ground > inbound.max_ground:
        return False
    if ground >= outbound.min_change and ground >= outbound.min_same_aircraft:
        return True
    is_in_doubt = inbound.has_estimated_tail or outbound.has_estimated_tail
    stays_aboard = shares_aircraft(inbound, outbound) and (not is_in_doubt or inbound.number == outbound.number)
    return ground >= (outbound.min_same_aircraft if stays_aboard else outbound.min_change)


@inline
def shares_aircraft(inbound: FlightRow, outbound: FlightRow) -> bool:
    has_tails = inbound.tail != 0 and outbound.tail != 0
    return inbound.tail == outbound.tail if has_tails else inbound.number == outbound.number


@inline
def start_duty(
    rules: RulesRow, duty: DutyState, first: FlightRow, operated: bool, is_pilot: bool, spare_rest: int
) -> None:
    """Start a duty with its first leg, for a member who is acclimatised there: `body.py` changes it for any other.

    `spare_rest` is the minutes by which the rest before it exceeded the least.
    """
    duty.report = first.report
    duty.band = first.duty_band
    duty.cut = 0
    duty.is_pilot = is_pilot
    duty.operates_added_crew = False
    duty.block = 0
    duty.landings = 0
    duty.most_landings = NO_LIMIT
    duty.extra_landings = rules.extra_landing and spare_rest >= rules.extra_landing_rest
    duty.night_carried = -first.night_by_report
    duty.east = duty.west = first.origin_zone
    extend_duty(rules, duty, first, operated)
    duty.crew = first.crew


@inline
def extend_duty(rules: RulesRow, duty: DutyState, flight: FlightRow, operated: bool) -> None:
    """Add a leg to the duty. The flight must be one that `connects` with the duty's last."""
    duty.release = flight.release
    duty.crew = SIMPLE_CREW
    duty.night_carried += flight.night_flown
    duty.night = duty.night_carried + flight.night_by_release
    duty.east = max(duty.east, flight.destination_zone)
    duty.west = min(duty.west, flight.destination_zone)
    if operated:
        duty.block += flight.block
        duty.landings += 1
        duty.most_landings = min(duty.most_landings, rules.max_landings[flight.aircraft_class])
        duty.operates_added_crew |= flight.crew != SIMPLE_CREW


@inline
def include_reserve(duty: DutyState, first: FlightRow, reserve: WorkRow, band: int) -> None:
    """Make a duty that is called out of reserve count from the start of the reserve, which lies in `band`."""
    duty.report = reserve.start
    duty.band = band
    duty.night += first.night_by_report - reserve.night_by_start


@inline
def has_added_crew(duty: DutyState) -> bool:
    """Do an added crew's limits apply?"""
    return duty.crew >= 0


@inline
def length_to_spare(rules: RulesRow, duty: DutyState) -> int:
    """By how many SEVENTHS of a minute the duty, with its night weighted, is shorter than its limit."""
    length = duty.release - duty.report
    if has_added_crew(duty):
        longest = rules.added_duty[duty.band, duty.crew, int(duty.is_pilot)] - duty.cut
        return SEVENTHS * (longest - length) - duty.night * rules.added_crew_nights
    night = duty.night
    longest = rules.max_duty
    if night == length and rules.max_duty_all_night != NO_LIMIT:
        night = 0
        longest = rules.max_duty_all_night
    longest = min(longest, rules.table_duty[duty.band, min(duty.landings, MOST_TABLE_LEGS)] - duty.cut)
    return SEVENTHS * (longest - length) - night


@inline
def duty_fits(rules: RulesRow, duty: DutyState) -> bool:
    """Is the duty legal if it ends here? This checks its crew type, and the limits on length, block and landings."""
    if has_added_crew(duty):
        return added_crew_fits(rules, duty, 0)
    column = min(duty.landings, MOST_TABLE_LEGS)
    return (
        length_to_spare(rules, duty) >= 0
        and duty.block <= min(rules.max_duty_block, rules.table_block[duty.band, column] - duty.cut)
        and duty.landings <= duty.most_landings + duty.extra_landings
        and not duty.operates_added_crew
    )


@kernel
def added_crew_fits(rules: RulesRow, duty: DutyState, shortened_by: int) -> bool:
    """`duty_fits` for an added crew, with so many more minutes off the limit on its length."""
    return (
        length_to_spare(rules, duty) >= SEVENTHS * shortened_by
        and duty.block <= rules.added_block[duty.band, duty.crew, int(duty.is_pilot)] - duty.cut
        and duty.landings <= duty.most_landings + duty.extra_landings
    )


@inline
def rest_after(rules: RulesRow, duty: DutyState, is_acclimatised: bool) -> int:
    """The least rest after the duty by itself. `extend_trip` adds what depends on the trip and the base."""
    length = duty.release - duty.report
    if not rules.rests_by_zones:
        if duty.crew != SIMPLE_CREW and rules.added_crew_nights:
            length += (duty.night + NIGHT_MINUTES_PER_EXTRA - 1) // NIGHT_MINUTES_PER_EXTRA
        return _rest_by_steps(rules, length)
    rest = _rest_by_steps(rules, min(length, LONG_WORK)) + REST_PER_LONG_MINUTE * max(0, length - LONG_WORK)
    zones = zones_between(duty.west, duty.east)
    if is_acclimatised:
        return rest + rules.time_zone_rest * max(0, zones - FAR_ZONES + 1)
    return rest + UNACCLIMATISED_REST + rules.time_zone_rest * zones


@inline
def _rest_by_steps(rules: RulesRow, length: int) -> int:
    band = 0
    while length > rules.rest_up_to[band]:
        band += 1
    return rules.rest[band]


@inline
def zones_between(zone: int, other: int) -> int:
    """The time zones between two standard times. A part of an hour counts as one."""
    return (abs(other - zone) + HOUR - 1) // HOUR


@inline
def are_far_apart(zone: int, other: int) -> bool:
    return abs(other - zone) > WIDEST_NEAR


def is_far(differences: Array) -> Array:
    """`are_far_apart`, for a column of differences."""
    return np.abs(differences) > WIDEST_NEAR
