"""The rules on free time: where it may lie, how much is due, and how long work may last without it."""

import math
from collections import defaultdict
from collections.abc import Iterator

from crewsched.checker.rule import Finding, Reading, RuleBook
from crewsched.checker.timeline import OffPeriod, Timeline, Work, hours
from crewsched.model.horizon import DAY, SATURDAY, Month, month_of, overlap
from crewsched.model.instance import ON_CALL_KINDS, Instance, Member
from crewsched.model.rules import (
    LOCAL_NIGHT,
    NIGHT_SLEEP,
    NIGHTS_IN_SINGLE_DAY_OFF,
    START_AFTER_SINGLE_DAY_OFF,
    WEEKEND,
    WEEKEND_MONTH_DAYS,
    Rules,
)

RULES = RuleBook()


@RULES.rule
def off_before_rest_ends(timeline: Timeline) -> Iterator[Finding]:
    """Work inside an off period breaks this rule too: its rest cannot have ended when the period began."""
    for period in timeline.off_periods:
        if before := _works_before(timeline, period):
            work = before[-1]
            least = timeline.rests[len(before) - 1]
            if work.is_past and period.start < 0:
                continue
            if period.start - work.end < least:
                limit = f"{hours(least)} after the work that ends {timeline.horizon.text(work.end)}"
                yield Finding(period.start, limit, hours(period.start - work.end))


@RULES.rule
def off_away_from_base(timeline: Timeline) -> Iterator[Finding]:
    member = timeline.member
    for period in timeline.off_periods:
        before = [work for work in _works_before(timeline, period) if not work.is_past]
        place = before[-1].destination if before else member.start_airport
        if place != member.base and not (timeline.instance.has_history and period.end <= 0 and not before):
            yield Finding(period.start, f"at {member.base}", f"at {place}")


def days_off_due(instance: Instance, rules: Rules, member: Member, month: Month) -> int:
    days = len(set(month.days) - instance.vacation_days(member))
    return math.ceil((rules.days_off or 0) * days / month.calendar_days)


@RULES.limit("Days off", "Folgas", is_count=True, is_least=True)
def days_off(timeline: Timeline) -> Iterator[Reading]:
    for month, taken in days_off_taken(timeline).items():
        due = days_off_due(timeline.instance, timeline.rules, timeline.member, month)
        yield Reading(timeline.horizon.at(month.days.start), taken, due)


def days_off_taken(timeline: Timeline) -> dict[Month, int]:
    days = [timeline.horizon.day(start) for period in timeline.off_periods for start in _days_off_in(timeline, period)]
    return {month: sum(day in month.days for day in days) for month in timeline.horizon.months}


@RULES.limit("Time without a day off", "Tempo sem folga")
def max_span(timeline: Timeline) -> Iterator[Reading]:
    for start, end in spans(timeline):
        yield Reading(start, end - start, timeline.rules.max_span)


def spans(timeline: Timeline) -> list[tuple[int, int]]:
    """From each first report to the next break, for the spans that reach into the horizon."""
    horizon = timeline.horizon
    member = timeline.member
    breaks = [
        period.start for period in timeline.off_periods if period.end - period.start >= DAY or period.end >= horizon.end
    ]
    # Without a last break the span runs to the first moment at which next month could give one.
    last_chance = max(horizon.end, timeline.works[-1].end + timeline.rests[-1]) if timeline.works else horizon.end
    last_chance += DAY * (timeline.final_airport != member.base)
    starts = [work.start for work in timeline.works] + ([0] if member.start_airport != member.base else [])
    first_before: dict[int, int] = {}
    for start in sorted(starts):
        first_before.setdefault(min([last_chance, *(moment for moment in breaks if moment >= start)]), start)
    return [(start, end) for end, start in first_before.items() if end > 0]


@RULES.rule
def weekend_off(timeline: Timeline) -> Iterator[Finding]:
    latest = timeline.rules.weekend_latest_start
    horizon = timeline.horizon
    for month in horizon.months:
        if latest is None or len(month.days) < WEEKEND_MONTH_DAYS:
            continue
        saturdays = [day for day in month.days if horizon.date(day).weekday() == SATURDAY]
        if (longest := max(longest_break_from(timeline, day, latest) for day in saturdays)) < WEEKEND:
            limit = f"{hours(WEEKEND)} off from a Saturday"
            yield Finding(horizon.at(month.days.start), limit, hours(longest))


def longest_break_from(timeline: Timeline, day: int, latest_start: int) -> int:
    horizon = timeline.horizon
    begun = [period for period in timeline.off_periods if period.start <= horizon.at(day, latest_start)]
    return max([0, *(min(period.end, horizon.end) - max(period.start, horizon.at(day)) for period in begun)])


@RULES.rule
def single_day_off(timeline: Timeline) -> Iterator[Finding]:
    horizon = timeline.horizon
    if timeline.rules.max_single_days_off is None:
        return
    for period, before, after in single_days_off(timeline):
        if after.is_past:
            continue
        nights = sum(
            overlap(before.end, after.start, *horizon.window(day, LOCAL_NIGHT)) >= NIGHT_SLEEP
            for day in range(horizon.day(before.end) - 1, horizon.day(after.start) + 1)
        )
        if nights < NIGHTS_IN_SINGLE_DAY_OFF:
            yield Finding(period.start, f"{NIGHTS_IN_SINGLE_DAY_OFF} nights", nights)
        elif after.kind in ("duty", *ON_CALL_KINDS) and horizon.clock(after.start) < START_AFTER_SINGLE_DAY_OFF:
            yield Finding(period.start, "a next start from 10:00", f"{horizon.moment(after.start):%H:%M}")


@RULES.rule
def max_single_days_off(timeline: Timeline) -> Iterator[Finding]:
    horizon = timeline.horizon
    most = timeline.rules.max_single_days_off
    if most is None:
        return
    by_month = defaultdict(list)
    for period, _, after in single_days_off(timeline):
        day = horizon.date(horizon.day(max(period.start, timeline.counts_from)))
        by_month[month_of(day)].append((period, after))
    for taken in by_month.values():
        last, after = taken[-1]
        if len(taken) > most and not after.is_past:
            yield Finding(last.start, most, len(taken))


def single_days_off(timeline: Timeline) -> Iterator[tuple[OffPeriod, Work, Work]]:
    """Each off period with one day off and no vacation, with the known work on either side."""
    horizon = timeline.horizon
    for period in timeline.off_periods:
        before = _works_before(timeline, period)
        after = timeline.works[len(before) :]
        on_vacation = _touches_vacation(timeline, max(period.start, timeline.counts_from), min(period.end, horizon.end))
        if before and after and not on_vacation and len(_days_off_in(timeline, period)) == 1:
            yield period, before[-1], after[0]


def _works_before(timeline: Timeline, period: OffPeriod) -> list[Work]:
    return [work for work in timeline.works if work.start < period.end]


def _days_off_in(timeline: Timeline, period: OffPeriod) -> list[int]:
    """The start of each day off."""
    starts = range(max(period.start, timeline.counts_from), min(period.end, timeline.horizon.end) - DAY + 1, DAY)
    return [start for start in starts if not _touches_vacation(timeline, start, start + DAY)]


def _touches_vacation(timeline: Timeline, start: int, end: int) -> bool:
    given = (*timeline.member.past_activities, *timeline.member.activities)
    return any(each.kind == "vacation" and overlap(start, end, each.start, each.end) for each in given)
