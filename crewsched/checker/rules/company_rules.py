"""An airline's own limits, all off unless it sets them. What breaks the law is reported under the law's rule alone."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

from crewsched.checker.roster.layovers import nights_in
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.roster.works import Work
from crewsched.checker.rules import day_off_rules, duty_rules
from crewsched.checker.rules.early_rules import early_days
from crewsched.checker.rules.rulebook import Finding, Reading, RuleBook
from crewsched.checker.rules.total_rules import booked_block, by_calendar, fixed
from crewsched.model.horizon import HOUR, hours, month_of
from crewsched.model.instance import Member

RULES = RuleBook()
# The rules that a member may break merely by being left away.
GROW_WHILE_AWAY = ("rest_buffer", "max_layover", "max_trip", "min_calendar_days_off", "max_nights_away_month")
READ_THE_REST = (duty_rules.rest, duty_rules.max_landings, day_off_rules.off_before_rest_ends, day_off_rules.max_span)


@RULES.rule
def duty_buffer(timeline: Timeline) -> Iterator[Finding]:
    buffer = timeline.rules.duty_buffer or 0
    for minute, length, most, remark, *_ in duty_rules.max_duty.read(timeline) if buffer else ():
        if most is not None and most - buffer < length <= most:
            facts = {"limit": hours(most - buffer), "actual": hours(length)}
            yield Finding(minute, f"{hours(most)} less {hours(buffer)}", f"{hours(length)}{remark}", facts)


@RULES.rule
def rest_buffer(timeline: Timeline) -> Iterator[Finding]:
    """The buffer lengthens the rest after each duty, for every rule that counts from the end of that rest."""
    buffered = replace(timeline, is_buffered=True)
    for rule in READ_THE_REST if timeline.rules.rest_buffer else ():
        unlawful = {found.minute for found in rule.find(timeline)}
        for found in rule.find(buffered):
            if found.minute not in unlawful:
                facts = {"broken": rule.violation(buffered, found).sentence}
                yield Finding(found.minute, f"{found.limit} ({rule.name} with the buffer)", found.actual, facts)


@RULES.rule
def connection_buffer(timeline: Timeline) -> Iterator[Finding]:
    buffer = timeline.rules.connection_buffer or 0
    for minute, ground, least, *_ in duty_rules.ground_times(timeline) if buffer else ():
        if least is not None and least <= ground < least + buffer:
            yield Finding(
                minute, f"{hours(least)} plus {hours(buffer)}", hours(ground), {"limit": hours(least + buffer)}
            )


@RULES.limit("Layover", "Pernoite")
def max_layover(timeline: Timeline) -> Iterator[Reading]:
    """If the member begins away, the first wait counts too: from the history's last release, or the horizon's start."""
    most = timeline.rules.max_layover
    works = timeline.own_works
    if most is None:
        return
    first, *later = timeline.stays
    released = max((work.end for work in timeline.works if work.is_past), default=0)
    goes_on = any(leg.is_past for work in works[:1] for leg in work.legs)
    for stay in later if goes_on else [first._replace(start=released), *later]:
        if not timeline.is_home(stay.airport):
            yield Reading(stay.start, stay.end - stay.start, most, f" at {stay.airport}")


@RULES.limit("Trip", "Viagem")
def max_trip(timeline: Timeline) -> Iterator[Reading]:
    """From the report that leaves home to the release there or, for one who ends away, to the horizon's end.

    Leave ends a trip when it begins.
    """
    most = timeline.rules.max_trip
    if most is None:
        return
    start = trip_under_way(timeline)
    for stay, work in zip_longest(timeline.stays, timeline.own_works):
        if start is not None and stay.sets_out_from != stay.airport:
            yield Reading(start, stay.end - start, most)
            start = None
        if work and work.legs:
            start = work.start if start is None else min(start, work.start)
            if timeline.is_home(work.destination):
                yield Reading(start, work.end - start, most)
                start = None
    if start is not None:
        yield Reading(start, max([timeline.horizon.end, *(duty.end for duty in timeline.duties)]) - start, most)


@RULES.limit("Whole days off", "Dias inteiros de folga", is_count=True, is_least=True)
def min_calendar_days_off(timeline: Timeline) -> Iterator[Reading]:
    instance = timeline.instance
    least = timeline.rules.min_calendar_days_off
    for month in timeline.horizon.months if least else ():
        taken = sum(map(timeline.is_off, set(month.days) - instance.absent_days(timeline.member)))
        due = day_off_rules.pro_rata(instance, timeline.member, month, least)
        yield Reading(timeline.horizon.at(month.days.start), taken, due)


@RULES.limit("Early duties, month", "Madrugadas, mês", is_count=True)
def max_early_duties_month(timeline: Timeline) -> Iterator[Reading]:
    return by_calendar(timeline, booked_early_duty, month_of, fixed(timeline.rules.max_early_duties_month))


@RULES.limit("Nights away, month", "Noites fora, mês", is_count=True)
def max_nights_away_month(timeline: Timeline) -> Iterator[Reading]:
    return by_calendar(timeline, booked_nights, month_of, fixed(timeline.rules.max_nights_away_month))


@RULES.limit("Own cap on flying", "Voo, teto individual")
def max_hours_month(timeline: Timeline) -> Iterator[Reading]:
    return by_calendar(timeline, booked_block, month_of, fixed(own_block_limit(timeline.member)))


def own_block_limit(member: Member) -> int | None:
    """The member's own cap on block minutes in a calendar month, if any."""
    return None if member.max_hours_month is None else round(member.max_hours_month * HOUR)


def trip_under_way(timeline: Timeline) -> int | None:
    """When a member who begins away left home, as far as the history shows."""
    if timeline.is_home(timeline.member.start_airport):
        return None
    start = 0
    for duty in reversed([work for work in timeline.works if work.is_past and work.legs]):
        if timeline.is_home(duty.destination):
            break
        start = duty.start
    return start


def booked_early_duty(timeline: Timeline, work: Work) -> Iterator[tuple[int, float]]:
    if work.legs and early_days(timeline, work):
        yield timeline.horizon.day(work.start), 1


def booked_nights(timeline: Timeline, work: Work) -> Iterator[tuple[int, float]]:
    """The nights of the layover after this work, as the cost counts them. A history's layover is cut at minute 0."""
    if not timeline.is_home(work.destination):
        until = min((each.start for each in timeline.works if each.start > work.start), default=timeline.horizon.end)
        until = min(until, 0) if work.is_past else until
        taken_home = timeline.taken_home_at(work.end, until)
        yield timeline.horizon.day(work.start), nights_in((until if taken_home is None else taken_home) - work.end)
