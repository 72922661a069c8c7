"""The rules within one duty, and between one work and the next."""

import math
from collections.abc import Iterator
from itertools import pairwise

from crewsched.checker.roster.body_clock import Body
from crewsched.checker.roster.timeline import Timeline, once, once_a_work
from crewsched.checker.roster.works import Work, night_minutes
from crewsched.checker.rules.duty_limits import crew_type_fault, has_added_crew, table_limits
from crewsched.checker.rules.rulebook import Finding, Reading, RuleBook, Scale
from crewsched.model.horizon import hours
from crewsched.model.instance import PILOT_RANKS, Flight
from crewsched.model.phrase import Phrase
from crewsched.model.rules import (
    FREE_STANDBY,
    NIGHT_GROUND_STARTS,
    NIGHT_MINUTES_PER_EXTRA,
    UNACCLIMATISED_WORKS_IN_A_ROW,
    strictest,
)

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
        least = rules.min_connection if inbound.surely_shares_aircraft(outbound) else rules.min_connection_change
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


@RULES.rule
def crew_type(timeline: Timeline) -> Iterator[Finding]:
    for duty in timeline.duties:
        if fault := _crew_type_fault(timeline, duty):
            flight, why = fault
            yield Finding(duty.start, why.english, f"{flight.crew_type} on {flight.id}", {"why": why})


@once_a_work
def _crew_type_fault(timeline: Timeline, duty: Work) -> tuple[Flight, Phrase] | None:
    return crew_type_fault(timeline.instance, timeline.rules, duty)


@once
def _limited_duties(timeline: Timeline) -> list[tuple[Work, int, Body, bool]]:
    """What the limits of each duty depend on. A duty that breaks `crew_type` has no limits to be judged by."""
    is_pilot = timeline.member.rank in PILOT_RANKS
    return [
        (duty, start, timeline.body_in(duty), is_pilot)
        for duty in timeline.duties
        if not _crew_type_fault(timeline, duty)
        for start in _starts(duty)
    ]


@RULES.limit("Duty", "Jornada")
def max_duty(timeline: Timeline) -> Iterator[Reading]:
    """The duty's minutes are rounded up, with each at night weighing 8/7."""
    return (_duty_length(timeline, *each) for each in _limited_duties(timeline))


def _starts(duty: Work) -> tuple[int, ...]:
    """The starts from which a duty's limits apply: its report and, after a call-out from reserve, the reserve's."""
    return (duty.start,) if duty.called_from is None else tuple(sorted({duty.length_from, duty.report}))


def duty_margin(timeline: Timeline, duty: Work, body: Body) -> float:
    """The minutes by which the duty could be released later. Infinite if it has no limit to be judged by."""
    return _duty_margin(timeline, duty, body, timeline.member.rank in PILOT_RANKS)


@once_a_work
def _duty_margin(timeline: Timeline, duty: Work, body: Body, is_pilot: bool) -> float:
    margin = math.inf
    for start in () if _crew_type_fault(timeline, duty) else _starts(duty):
        night, most = _night_and_limit(timeline, duty, start, body, is_pilot)
        if most is not None:
            margin = min(margin, most - (duty.end - start) - night / NIGHT_MINUTES_PER_EXTRA)
    return margin


@once_a_work
def _night_and_limit(timeline: Timeline, duty: Work, start: int, body: Body, is_pilot: bool) -> tuple[int, int | None]:
    """The minutes of the duty that weigh as night, and the limit on its length."""
    rules = timeline.rules
    night = night_minutes(timeline.instance, rules, timeline.member.base, duty, start)
    most = table_limits(timeline.instance, rules, duty, start, body, is_pilot).duty
    if has_added_crew(timeline.instance, rules, duty):
        night *= rules.added_crew_nights
        if most is not None and rules.max_standby_and_duty:
            most -= max(0, duty.length_from - duty.start - FREE_STANDBY)
    elif rules.max_duty_all_night is not None and night == duty.end - start:
        night = 0
        most = strictest([most, rules.max_duty_all_night])
    else:
        most = strictest([most, rules.max_duty])
    return night, most


@once_a_work
def _duty_length(timeline: Timeline, duty: Work, start: int, body: Body, is_pilot: bool) -> Reading:
    night, most = _night_and_limit(timeline, duty, start, body, is_pilot)
    length = duty.end - start + math.ceil(night / NIGHT_MINUTES_PER_EXTRA)
    remark = " with the reserve" * (start < duty.report) + " with the night weighted" * (night > 0)
    if not body.is_acclimatised:
        return Reading(start, length, most, f"{remark} while unacclimatised", case="unacclimatised")
    return Reading(start, length, most, remark, case="night" if night else "")


@RULES.rule
def max_standby_and_duty(timeline: Timeline) -> Iterator[Finding]:
    """An added crew is exempt: a long standby shortens its `max_duty` instead."""
    most = timeline.rules.max_standby_and_duty
    for duty in timeline.duties if most else ():
        is_too_long = most and duty.length_from > duty.start and duty.end - duty.start > most
        if most and is_too_long and not has_added_crew(timeline.instance, timeline.rules, duty):
            yield Finding(duty.start, hours(most), hours(duty.end - duty.start))


@RULES.limit("Flying in a duty", "Voo na jornada")
def max_duty_block(timeline: Timeline) -> Iterator[Reading]:
    return (_duty_block(timeline, *each) for each in _limited_duties(timeline))


@once_a_work
def _duty_block(timeline: Timeline, duty: Work, start: int, body: Body, is_pilot: bool) -> Reading:
    rules = timeline.rules
    most = table_limits(timeline.instance, rules, duty, start, body, is_pilot).block
    if not has_added_crew(timeline.instance, rules, duty):
        most = strictest([most, rules.max_duty_block])
    if not body.is_acclimatised:
        return Reading(start, duty.block, most, " while unacclimatised", case="unacclimatised")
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
        if work.legs and not work.is_past and most is not None and not _crew_type_fault(timeline, work):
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
            case = "" if timeline.body_in(earlier).ends_acclimatised else "unacclimatised"
            yield Reading(later.start, later.start - earlier.end, least + transfer, remark, case=case)
    yield from _transfers_from_days_off(timeline)


def spare_rests(timeline: Timeline) -> Iterator[tuple[Work, Work, int]]:
    """Each two works in a row, and the minutes by which the rest between them exceeds the least."""
    for (earlier, later), least in zip(pairwise(timeline.works), timeline.rests):
        if not later.is_past:
            yield earlier, later, _sets_out(timeline, earlier, later) - earlier.end - least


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


@RULES.rule
def unacclimatised_duties(timeline: Timeline) -> Iterator[Finding]:
    in_a_row = 0
    for work in timeline.works if timeline.rules.adaptation else ():
        in_a_row = 0 if timeline.body_in(work).is_acclimatised else in_a_row + 1
        if in_a_row > UNACCLIMATISED_WORKS_IN_A_ROW and not work.is_past:
            yield Finding(work.start, f"{UNACCLIMATISED_WORKS_IN_A_ROW} works in a row", in_a_row)
