"""The rules within one duty, and between one work and the next."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise

from crewsched.checker.roster.timeline import Timeline, Work, hours, once, once_a_work
from crewsched.checker.rules.rulebook import Finding, Reading, RuleBook, Scale
from crewsched.model.instance import Flight
from crewsched.model.rules import DUTY_TABLE_LEGS, NIGHT_GROUND_STARTS, NIGHT_MINUTES_PER_EXTRA, strictest

RULES = RuleBook()


@RULES.rule
def continuity(timeline: Timeline) -> Iterator[Finding]:
    for work, stay in zip(timeline.own_works, timeline.stays):
        place = stay.sets_out_from
        steps = [
            (leg.flight.departure, leg.flight.origin, leg.flight.destination) for leg in work.legs if not leg.is_past
        ]
        may_transfer = len(steps) == len(work.legs)  # but not within a duty, though it began in the history
        for start, origin, destination in steps or [(work.start, work.origin, work.destination)]:
            if origin != place and not (may_transfer and timeline.instance.in_one_city(origin, place)):
                yield Finding(start, f"a start from {place}", f"from {origin}", {"place": place, "origin": origin})
            place = destination
            may_transfer = False


@RULES.rule
def ends_away(timeline: Timeline) -> Iterator[Finding]:
    base = timeline.member.base
    place = timeline.final_airport
    if not timeline.is_home(place) and not timeline.instance.open_end:
        yield Finding(timeline.horizon.end, f"an end at {base}", f"at {place}", {"place": place})


@RULES.rule
def min_connection(timeline: Timeline) -> Iterator[Finding]:
    return Scale(is_least=True).findings(ground_times(timeline))


def ground_times(timeline: Timeline) -> Iterator[Reading]:
    """The ground time of each connection, with its minimum as the limit."""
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
    return (_duty_length(timeline, duty, start) for duty in timeline.duties for start in _starts(duty))


def _starts(duty: Work) -> tuple[int, ...]:
    """The starts from which a duty's limits apply: its report and, after a call-out from reserve, the reserve's."""
    return (duty.start,) if duty.called_from is None else tuple(sorted({duty.length_from, duty.report}))


@once_a_work
def _duty_length(timeline: Timeline, duty: Work, start: int) -> Reading:
    rules = timeline.rules
    night = _night_minutes(timeline, duty, start)
    most = rules.max_duty
    if rules.max_duty_all_night is not None and night == duty.end - start:
        night = 0
        most = rules.max_duty_all_night
    length = duty.end - start + math.ceil(night / NIGHT_MINUTES_PER_EXTRA)
    remark = " with the reserve" * (start < duty.report) + " with the night weighted" * (night > 0)
    most = strictest([most, _table_limits(timeline, duty, start)[0]])
    return Reading(start, length, most, remark, case="night" if night else "")


@RULES.rule
def max_standby_and_duty(timeline: Timeline) -> Iterator[Finding]:
    most = timeline.rules.max_standby_and_duty
    for duty in timeline.duties if most else ():
        if most and duty.length_from > duty.start and duty.end - duty.start > most:
            yield Finding(duty.start, hours(most), hours(duty.end - duty.start))


@RULES.limit("Flying in a duty", "Voo na jornada")
def max_duty_block(timeline: Timeline) -> Iterator[Reading]:
    return (_duty_block(timeline, duty, start) for duty in timeline.duties for start in _starts(duty))


@once_a_work
def _duty_block(timeline: Timeline, duty: Work, start: int) -> Reading:
    most = strictest([timeline.rules.max_duty_block, _table_limits(timeline, duty, start)[1]])
    return Reading(start, duty.block, most)


@RULES.limit("Landings", "Pousos", is_count=True)
def max_landings(timeline: Timeline) -> Iterator[Reading]:
    rules = timeline.rules
    if rules.max_landings is None:
        return
    rested_at = -math.inf
    for earlier, work, least_rest in zip([None, *timeline.works], timeline.works, timeline.rests):
        well_rested = _sets_out(timeline, earlier, work) - rested_at >= rules.extra_landing_rest
        most = _most_landings(timeline, work)
        if work.legs and not work.is_past and most is not None:
            yield Reading(work.start, work.landings, most + (rules.extra_landing and well_rested))
        rested_at = work.end + least_rest


def _sets_out(timeline: Timeline, earlier: Work | None, work: Work) -> int:
    if timeline.leaves:
        return timeline.sets_out(work, timeline.stay_after(earlier, work.start).sets_out_from)
    return timeline.sets_out(work, earlier.destination if earlier else timeline.member.start_airport)


@once_a_work
def _most_landings(timeline: Timeline, work: Work) -> int | None:
    classes = {timeline.instance.class_of(leg.flight.fleet) for leg in work.legs if leg.operated}
    return timeline.rules.limit_for("max_landings", classes)


@RULES.limit("Rest", "Repouso", is_least=True)
def rest(timeline: Timeline) -> Iterator[Reading]:
    for (earlier, later), least in zip(pairwise(timeline.works), timeline.rests):
        if not later.is_past:
            transfer = later.start - _sets_out(timeline, earlier, later)
            remark = f" with a transfer to {later.origin}" if transfer else ""
            yield Reading(later.start, later.start - earlier.end, least + transfer, remark)
    yield from _transfers_from_days_off(timeline)


def _transfers_from_days_off(timeline: Timeline) -> Iterator[Reading]:
    """Transfers to the city's other airport that overlap an off period: travelling there is not free time."""
    for work in timeline.duties:
        transfer = work.start - timeline.sets_out(work, work.origin)
        for period in timeline.off_periods if transfer else ():
            if 0 <= work.start - period.end < transfer:
                remark = f" from free time to {work.origin}"
                yield Reading(work.start, work.start - period.end, transfer, remark, case="transfer")


@once
def _connections(timeline: Timeline) -> list[tuple[Flight, Flight]]:
    pairs = (pair for duty in timeline.duties for pair in pairwise(duty.legs))
    return [(one.flight, other.flight) for one, other in pairs if not other.is_past]


def _night_minutes(timeline: Timeline, duty: Work, start: int) -> int:
    """Night in the air is read on the base's clock, and night on the ground on the airport's. Each has its window."""
    rules = timeline.rules
    night = 0
    landed = start
    for flight in (leg.flight for leg in duty.legs):
        night += timeline.clock_at(flight.origin).minutes_inside(landed, flight.departure, rules.night_ground)
        night += timeline.base_clock.minutes_inside(flight.departure, flight.arrival, rules.night_flight)
        landed = flight.arrival
    return night + timeline.clock_at(duty.destination).minutes_inside(landed, duty.end, rules.night_ground)


@once_a_work
def _table_limits(timeline: Timeline, duty: Work, start: int) -> tuple[int | None, int | None]:
    table = timeline.rules.duty_table
    if not table:
        return None, None
    report = timeline.clock_at(duty.origin).clock(start)
    row = table[max(opens for opens in table if opens <= report)]
    return row[bisect_left(DUTY_TABLE_LEGS, duty.landings)]
