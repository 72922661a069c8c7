"""The rules within one duty, and between one work and the next."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise

from crewsched.checker.timeline import Timeline, Work, hours
from crewsched.model.instance import Flight
from crewsched.model.roster import Violation
from crewsched.model.rules import DUTY_TABLE_LEGS, NIGHT_GROUND_STARTS


def continuity(timeline: Timeline) -> Iterator[Violation]:
    place = timeline.member.start_airport
    for work in timeline.own_works:
        flights = [leg.flight for leg in work.legs if not leg.is_past]
        steps = [(flight.departure, flight.origin, flight.destination) for flight in flights]
        for start, origin, destination in steps or [(work.start, work.origin, work.destination)]:
            if origin != place:
                yield timeline.violation("continuity", start, f"a start from {place}", f"from {origin}")
            place = destination


def ends_away(timeline: Timeline) -> Iterator[Violation]:
    base, place = timeline.member.base, timeline.final_airport
    if place != base and not timeline.instance.open_end:
        yield timeline.violation("ends_away", timeline.horizon.end, f"an end at {base}", f"at {place}")


def min_connection(timeline: Timeline) -> Iterator[Violation]:
    rules = timeline.rules
    for inbound, outbound in _connections(timeline):
        if inbound.aircraft and outbound.aircraft:
            same_aircraft = inbound.aircraft == outbound.aircraft
        else:
            same_aircraft = inbound.number == outbound.number
        least = rules.min_connection if same_aircraft else rules.min_connection_change
        least = max(least, timeline.instance.airport(outbound.origin).min_connection)
        ground = outbound.departure - inbound.arrival
        if ground < least:
            yield timeline.violation("min_connection", outbound.departure, hours(least), hours(ground))


def max_connection(timeline: Timeline) -> Iterator[Violation]:
    """Ground time past the daytime limit ends the duty, so only the night's shorter limit can be broken."""
    most = timeline.rules.max_connection_night
    for inbound, outbound in _connections(timeline):
        ground = outbound.departure - inbound.arrival
        if most is None or ground <= most:
            continue
        if timeline.horizon.minutes_inside(inbound.arrival, inbound.arrival + 1, NIGHT_GROUND_STARTS):
            yield timeline.violation("max_connection", outbound.departure, hours(most), hours(ground))


def max_duty(timeline: Timeline) -> Iterator[Violation]:
    for duty in timeline.duties:
        length, most = weighted_length(timeline, duty)
        if most is not None and length > most:
            actual = hours(length) + (" with the night weighted" if length > duty.length else "")
            yield timeline.violation("max_duty", duty.start, hours(most), actual)


def weighted_length(timeline: Timeline, duty: Work) -> tuple[int, int | None]:
    """The duty's minutes, rounded up, with each at night weighing 8/7; and their limit."""
    rules = timeline.rules
    night, most = _night_minutes(timeline, duty), rules.max_duty
    if rules.max_duty_all_night is not None and night == duty.length:
        night, most = 0, rules.max_duty_all_night
    return duty.length + math.ceil(night / 7), _lower(most, _table_limits(timeline, duty)[0])


def max_duty_block(timeline: Timeline) -> Iterator[Violation]:
    for duty in timeline.duties:
        most = block_limit(timeline, duty)
        if most is not None and duty.block > most:
            yield timeline.violation("max_duty_block", duty.start, hours(most), hours(duty.block))


def block_limit(timeline: Timeline, duty: Work) -> int | None:
    return _lower(timeline.rules.max_duty_block, _table_limits(timeline, duty)[1])


def max_landings(timeline: Timeline) -> Iterator[Violation]:
    rules = timeline.rules
    if rules.max_landings is None:
        return
    rested_at = None
    for work, least_rest in zip(timeline.works, timeline.rests):
        well_rested = rested_at is None or work.start - rested_at >= rules.extra_landing_rest
        most = rules.max_landings + (rules.extra_landing and well_rested)
        if work.landings > most and not work.is_past:
            yield timeline.violation("max_landings", work.start, most, work.landings)
        rested_at = work.end + least_rest


def rest(timeline: Timeline) -> Iterator[Violation]:
    for (earlier, later), least in zip(pairwise(timeline.works), timeline.rests):
        if later.start - earlier.end < least and not later.is_past:
            yield timeline.violation("rest", later.start, hours(least), hours(later.start - earlier.end))


def _connections(timeline: Timeline) -> Iterator[tuple[Flight, Flight]]:
    for duty in timeline.duties:
        yield from ((one.flight, other.flight) for one, other in pairwise(duty.legs) if not other.is_past)


def _night_minutes(timeline: Timeline, duty: Work) -> int:
    """Flying and ground time each have their own night window."""
    inside, rules = timeline.horizon.minutes_inside, timeline.rules
    night = inside(duty.start, duty.end, rules.night_ground)
    for flight in (leg.flight for leg in duty.legs):
        night -= inside(flight.departure, flight.arrival, rules.night_ground)
        night += inside(flight.departure, flight.arrival, rules.night_flight)
    return night


def _table_limits(timeline: Timeline, duty: Work) -> tuple[int | None, int | None]:
    table = timeline.rules.duty_table
    if not table:
        return None, None
    report = timeline.horizon.clock(duty.start)
    row = table[max(opens for opens in table if opens <= report)]
    return row[bisect_left(DUTY_TABLE_LEGS, duty.landings)]


def _lower(limit: int | None, other: int | None) -> int | None:
    return min((figure for figure in (limit, other) if figure is not None), default=None)
