"""The rules on free time: where it may lie, how much is due, and how long work may last without it."""

import math
from collections.abc import Iterator

from crewsched.checker.timeline import Block, Timeline, Work, hours
from crewsched.model.horizon import DAY, SATURDAY, Month, overlap
from crewsched.model.instance import ON_CALL_KINDS, Instance, Member
from crewsched.model.roster import Violation
from crewsched.model.rules import (
    LOCAL_NIGHT,
    NIGHT_SLEEP,
    START_AFTER_SINGLE_DAY_OFF,
    WEEKEND,
    WEEKEND_MONTH_DAYS,
    Rules,
)


def off_before_rest_ends(timeline: Timeline) -> Iterator[Violation]:
    """Work inside a block breaks this rule too: its rest cannot have ended when the block began."""
    for block in timeline.blocks:
        if before := _works_before(timeline, block):
            work, least = before[-1], timeline.rests[len(before) - 1]
            if work.is_past and block.start < 0:
                continue
            if block.start - work.end < least:
                limit = f"{hours(least)} after the work that ends {timeline.horizon.text(work.end)}"
                yield timeline.violation("off_before_rest_ends", block.start, limit, hours(block.start - work.end))


def off_away_from_base(timeline: Timeline) -> Iterator[Violation]:
    member = timeline.member
    for block in timeline.blocks:
        before = [work for work in _works_before(timeline, block) if not work.is_past]
        place = before[-1].destination if before else member.start_airport
        if place != member.base and not (timeline.instance.has_history and block.end <= 0 and not before):
            yield timeline.violation("off_away_from_base", block.start, f"at {member.base}", f"at {place}")


def days_off_due(instance: Instance, rules: Rules, member: Member, month: Month) -> int:
    days = len(set(month.days) - instance.vacation_days(member))
    return math.ceil((rules.days_off or 0) * days / month.calendar_days)


def days_off(timeline: Timeline) -> Iterator[Violation]:
    for month, taken in days_off_taken(timeline).items():
        if taken < (due := days_off_due(timeline.instance, timeline.rules, timeline.member, month)):
            yield timeline.violation("days_off", timeline.horizon.at(month.days.start), f"at least {due}", taken)


def days_off_taken(timeline: Timeline) -> dict[Month, int]:
    days = [timeline.horizon.day(start) for block in timeline.blocks for start in _days_off_in(timeline, block)]
    return {month: sum(day in month.days for day in days) for month in timeline.horizon.months}


def max_span(timeline: Timeline) -> Iterator[Violation]:
    most = timeline.rules.max_span
    for start, end in spans(timeline):
        if most is not None and end - start > most:
            yield timeline.violation("max_span", start, hours(most), hours(end - start))


def spans(timeline: Timeline) -> list[tuple[int, int]]:
    """From each first report to the next break, for the spans that reach into the horizon."""
    horizon, member = timeline.horizon, timeline.member
    breaks = [block.start for block in timeline.blocks if block.end - block.start >= DAY or block.end >= horizon.end]
    # Without a last break the span runs to the first moment at which next month could give one.
    last_chance = max(horizon.end, timeline.works[-1].end + timeline.rests[-1]) if timeline.works else horizon.end
    last_chance += DAY * (timeline.final_airport != member.base)
    starts = [work.start for work in timeline.works] + ([0] if member.start_airport != member.base else [])
    first_before: dict[int, int] = {}
    for start in sorted(starts):
        first_before.setdefault(min([last_chance, *(moment for moment in breaks if moment >= start)]), start)
    return [(start, end) for end, start in first_before.items() if end > 0]


def weekend_off(timeline: Timeline) -> Iterator[Violation]:
    latest, horizon = timeline.rules.weekend_latest_start, timeline.horizon
    for month in horizon.months:
        if latest is None or len(month.days) < WEEKEND_MONTH_DAYS:
            continue
        saturdays = [day for day in month.days if horizon.date(day).weekday() == SATURDAY]
        if (longest := max(longest_break_from(timeline, day, latest) for day in saturdays)) < WEEKEND:
            limit = f"{hours(WEEKEND)} off from a Saturday"
            yield timeline.violation("weekend_off", horizon.at(month.days.start), limit, hours(longest))


def longest_break_from(timeline: Timeline, day: int, latest_start: int) -> int:
    horizon = timeline.horizon
    begun = [block for block in timeline.blocks if block.start <= horizon.at(day, latest_start)]
    return max([0, *(min(block.end, horizon.end) - max(block.start, horizon.at(day)) for block in begun)])


def single_days_off(timeline: Timeline) -> Iterator[Violation]:
    most, horizon = timeline.rules.max_single_days_off, timeline.horizon
    if most is None:
        return
    singles = list(single_blocks(timeline))
    for block, before, after in singles:
        if not after.is_past:
            yield from _single_day_off(timeline, block, before, after)
    by_month: dict[tuple[int, int], list[tuple[Block, Work]]] = {}
    for block, _, after in singles:
        day = horizon.date(horizon.day(max(block.start, timeline.counts_from)))
        by_month.setdefault((day.year, day.month), []).append((block, after))
    for taken in by_month.values():
        if len(taken) > most and not taken[-1][1].is_past:
            yield timeline.violation("max_single_days_off", taken[-1][0].start, most, len(taken))


def single_blocks(timeline: Timeline) -> Iterator[tuple[Block, Work, Work]]:
    """Each block with one day off and no vacation, with the known work on either side."""
    horizon = timeline.horizon
    for block in timeline.blocks:
        before = _works_before(timeline, block)
        after = timeline.works[len(before) :]
        on_vacation = _touches_vacation(timeline, max(block.start, timeline.counts_from), min(block.end, horizon.end))
        if before and after and not on_vacation and len(_days_off_in(timeline, block)) == 1:
            yield block, before[-1], after[0]


def _single_day_off(timeline: Timeline, block: Block, before: Work, after: Work) -> Iterator[Violation]:
    horizon = timeline.horizon
    nights = sum(
        overlap(before.end, after.start, *horizon.window(day, LOCAL_NIGHT)) >= NIGHT_SLEEP
        for day in range(horizon.day(before.end) - 1, horizon.day(after.start) + 1)
    )
    if nights < 2:
        yield timeline.violation("single_day_off", block.start, "2 nights", nights)
    elif after.kind in ("duty", *ON_CALL_KINDS) and horizon.clock(after.start) < START_AFTER_SINGLE_DAY_OFF:
        actual = f"{horizon.moment(after.start):%H:%M}"
        yield timeline.violation("single_day_off", block.start, "a next start from 10:00", actual)


def _works_before(timeline: Timeline, block: Block) -> list[Work]:
    return [work for work in timeline.works if work.start < block.end]


def _days_off_in(timeline: Timeline, block: Block) -> list[int]:
    """The start of each day off."""
    starts = range(max(block.start, timeline.counts_from), min(block.end, timeline.horizon.end) - DAY + 1, DAY)
    return [start for start in starts if not _touches_vacation(timeline, start, start + DAY)]


def _touches_vacation(timeline: Timeline, start: int, end: int) -> bool:
    given = (*timeline.member.past_activities, *timeline.member.activities)
    return any(each.kind == "vacation" and overlap(start, end, each.start, each.end) for each in given)
