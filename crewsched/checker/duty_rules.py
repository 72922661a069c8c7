"""The rules within one duty, and between one work and the next."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise

from crewsched.checker.rule import Finding, Reading, RuleBook, Scale
from crewsched.checker.timeline import Timeline, Work, hours, once, once_a_work
from crewsched.model.instance import Flight
from crewsched.model.rules import DUTY_TABLE_LEGS, NIGHT_GROUND_STARTS, NIGHT_MINUTES_PER_EXTRA, strictest

RULES = RuleBook()


@RULES.rule
def continuity(timeline: Timeline) -> Iterator[Finding]:
    place = timeline.member.start_airport
    for work in timeline.own_works:
        steps = [
            (leg.flight.departure, leg.flight.origin, leg.flight.destination) for leg in work.legs if not leg.is_past
        ]
        may_transfer = len(steps) == len(work.legs)  # but not within a duty, though it began in the history
        for start, origin, destination in steps or [(work.start, work.origin, work.destination)]:
            if origin != place and not (may_transfer and timeline.instance.in_one_city(origin, place)):
                yield Finding(start, f"a start from {place}", f"from {origin}")
            place = destination
            may_transfer = False


@RULES.rule
def ends_away(timeline: Timeline) -> Iterator[Finding]:
    base = timeline.member.base
    place = timeline.final_airport
    if not timeline.is_home(place) and not timeline.instance.open_end:
        yield Finding(timeline.horizon.end, f"an end at {base}", f"at {place}")


@RULES.rule
def min_connection(timeline: Timeline) -> Iterator[Finding]:
    return Scale(is_least=True).findings(ground_times(timeline))


def ground_times(timeline: Timeline) -> Iterator[Reading]:
    """Of each connection, with the least that it may be."""
    rules = timeline.rules
    for inbound, outbound in _connections(timeline):
        if inbound.aircraft and outbound.aircraft:
            same_aircraft = inbound.aircraft == outbound.aircraft
        else:
            same_aircraft = inbound.number == outbound.number
        least = rules.min_connection if same_aircraft else rules.min_connection_change
        least = max(least, timeline.instance.airport(outbound.origin).min_connection)
        yield Reading(outbound.departure, outbound.departure - inbound.arrival, least)


@RULES.rule
def max_connection(timeline: Timeline) -> Iterator[Finding]:
    """Ground time past the daytime limit ends the duty, so only the night's shorter limit can be broken."""
    most = timeline.rules.max_connection_night
    for inbound, outbound in _connections(timeline):
        ground = outbound.departure - inbound.arrival
        if most is None or ground <= most:
            continue
        if timeline.base_clock.minutes_inside(inbound.arrival, inbound.arrival + 1, NIGHT_GROUND_STARTS):
            yield Finding(outbound.departure, hours(most), hours(ground))


@RULES.limit("Duty", "Jornada")
def max_duty(timeline: Timeline) -> Iterator[Reading]:
    """The duty's minutes are rounded up, with each at night weighing 8/7."""
    return (_duty_length(timeline, duty) for duty in timeline.duties)


@once_a_work
def _duty_length(timeline: Timeline, duty: Work) -> Reading:
    rules = timeline.rules
    night = _night_minutes(timeline, duty)
    most = rules.max_duty
    if rules.max_duty_all_night is not None and night == duty.length:
        night = 0
        most = rules.max_duty_all_night
    length = duty.length + math.ceil(night / NIGHT_MINUTES_PER_EXTRA)
    remark = " with the night weighted" if night else ""
    return Reading(duty.start, length, strictest([most, _table_limits(timeline, duty)[0]]), remark)


@RULES.limit("Flying in a duty", "Voo na jornada")
def max_duty_block(timeline: Timeline) -> Iterator[Reading]:
    return (_duty_block(timeline, duty) for duty in timeline.duties)


@once_a_work
def _duty_block(timeline: Timeline, duty: Work) -> Reading:
    return Reading(duty.start, duty.block, strictest([timeline.rules.max_duty_block, _table_limits(timeline, duty)[1]]))


@RULES.limit("Landings", "Pousos", is_count=True)
def max_landings(timeline: Timeline) -> Iterator[Reading]:
    rules = timeline.rules
    if rules.max_landings is None:
        return
    rested_at = -math.inf
    place = timeline.member.start_airport
    for work, least_rest in zip(timeline.works, timeline.rests):
        well_rested = timeline.sets_out(work, place) - rested_at >= rules.extra_landing_rest
        most = _most_landings(timeline, work)
        if work.legs and not work.is_past and most is not None:
            yield Reading(work.start, work.landings, most + (rules.extra_landing and well_rested))
        rested_at = work.end + least_rest
        place = work.destination


@once_a_work
def _most_landings(timeline: Timeline, work: Work) -> int | None:
    classes = {timeline.instance.class_of(leg.flight.fleet) for leg in work.legs if leg.operated}
    return timeline.rules.limit_for("max_landings", classes)


@RULES.limit("Rest", "Repouso", is_least=True)
def rest(timeline: Timeline) -> Iterator[Reading]:
    for (earlier, later), least in zip(pairwise(timeline.works), timeline.rests):
        if not later.is_past:
            transfer = later.start - timeline.sets_out(later, earlier.destination)
            remark = f" with a transfer to {later.origin}" if transfer else ""
            yield Reading(later.start, later.start - earlier.end, least + transfer, remark)
    yield from _transfers_from_days_off(timeline)


def _transfers_from_days_off(timeline: Timeline) -> Iterator[Reading]:
    """Those that are cut short: the way to the city's other airport is no free time."""
    for work in timeline.duties:
        transfer = work.start - timeline.sets_out(work, work.origin)
        for period in timeline.off_periods if transfer else ():
            if 0 <= work.start - period.end < transfer:
                yield Reading(work.start, work.start - period.end, transfer, f" from free time to {work.origin}")


@once
def _connections(timeline: Timeline) -> list[tuple[Flight, Flight]]:
    pairs = (pair for duty in timeline.duties for pair in pairwise(duty.legs))
    return [(one.flight, other.flight) for one, other in pairs if not other.is_past]


def _night_minutes(timeline: Timeline, duty: Work) -> int:
    """Flying has its night window on the base's clock, and ground time its own on the airport's."""
    rules = timeline.rules
    night = 0
    landed = duty.start
    for flight in (leg.flight for leg in duty.legs):
        night += timeline.clock_at(flight.origin).minutes_inside(landed, flight.departure, rules.night_ground)
        night += timeline.base_clock.minutes_inside(flight.departure, flight.arrival, rules.night_flight)
        landed = flight.arrival
    return night + timeline.clock_at(duty.destination).minutes_inside(landed, duty.end, rules.night_ground)


@once_a_work
def _table_limits(timeline: Timeline, duty: Work) -> tuple[int | None, int | None]:
    table = timeline.rules.duty_table
    if not table:
        return None, None
    report = timeline.clock_at(duty.origin).clock(duty.start)
    row = table[max(opens for opens in table if opens <= report)]
    return row[bisect_left(DUTY_TABLE_LEGS, duty.landings)]
