"""What the evaluator must know of a member's history, as fields of the member's record."""

import math
from dataclasses import replace

from crewsched.checker.day_off_rules import single_blocks
from crewsched.checker.night_rules import early_reports
from crewsched.checker.timeline import Block, Timeline
from crewsched.checker.total_rules import Period, by_day, month_of, quarter_of, work_minutes, year_of
from crewsched.kernel.layout import NO_LIMIT, NONE, PAD_DAYS, PAST_DAYS, Record
from crewsched.model import rules as law
from crewsched.model.horizon import DAY, HOUR


def carry_in(row: Record, timeline: Timeline) -> None:
    member, horizon = timeline.member, timeline.horizon
    past = replace(timeline, member=replace(member, activities=()), rows=())
    works = past.works
    row["released"], row["rested"] = (
        (works[-1].end, works[-1].end + past.rests[-1]) if works else (-NO_LIMIT, -NO_LIMIT)
    )
    away = works[next((n + 1 for n in reversed(range(len(works))) if works[n].destination == member.base), 0) :]
    row["zones_owed"] = max(map(past.zones_crossed, away), default=0)
    last_break = max((block.start for block in past.blocks if block.end - block.start >= DAY), default=-NO_LIMIT)
    begins_away = [0] if member.start_airport != member.base else []
    row["span_start"] = min([work.start for work in works if work.start > last_break] + begins_away, default=NO_LIMIT)
    _carry_totals(row, past)
    _carry_nights(row, past)
    months = [month_of(horizon.date(horizon.day(block.start))) for block, _, _ in single_blocks(past)]
    row["singles_this_month"] = months.count(month_of(horizon.first))
    row["singles_last_month"] = months.count(month_of(horizon.date(-horizon.first.day)))
    # A duty cannot go on from the history's last; and one that reports before the horizon adds to last month's totals.
    row["earliest_report"] = row["rested"]
    if works and works[-1].legs:
        row["earliest_report"] = max(row["rested"], works[-1].end + past.rules.max_connection + 1)
    if timeline.instance.has_history and not _has_room_for_a_duty(past):
        row["earliest_report"] = max(row["earliest_report"], 0)
    if past.blocks:
        row["earliest_report"] = max(row["earliest_report"], min(0, past.blocks[-1].end))


def blocks_that_matter(timeline: Timeline) -> list[Block]:
    """Of the history's, only those after its last work can still grow or turn out to be a single day off."""
    last_work = max((work.start for work in timeline.works if work.is_past), default=-math.inf)
    is_away = timeline.instance.has_history and timeline.member.start_airport != timeline.member.base
    return [block for block in timeline.blocks if block.end > (max(last_work, 0) if is_away else last_work)]


def _carry_totals(row: Record, past: Timeline) -> None:
    horizon, member = past.horizon, past.member
    thirds, block = by_day(past, lambda work: 3 * work_minutes(work)).total, by_day(past, lambda work: work.block).total

    def block_in(period_of: Period) -> float:
        return sum(amount for day, amount in block.items() if period_of(horizon.date(day)) == period_of(horizon.first))

    for name, daily in (("thirds_from", thirds), ("block_from", block)):
        for day, amount in daily.items():
            row[name][: max(0, day + PAST_DAYS + 1)] += round(amount)
    this_month = [day for day in thirds if month_of(horizon.date(day)) == month_of(horizon.first)]
    row["month_thirds"], row["month_block"] = round(sum(thirds[day] for day in this_month)), block_in(month_of)
    row["quarter_flown"] = math.ceil(max(member.hours_quarter * HOUR, block_in(quarter_of)) - 1e-6)
    row["year_flown"] = math.ceil(max(member.hours_year * HOUR, block_in(year_of)) - 1e-6)


def _carry_nights(row: Record, past: Timeline) -> None:
    horizon, row["late_night"] = past.horizon, NONE
    for work in (work for work in past.works if work.end > -7 * DAY):
        for day in range(horizon.day(work.start) - 1, horizon.day(work.end) + 1):
            opens, closes = horizon.window(day, law.LATE_HOURS)
            if work.legs and work.length >= law.LATE_DUTY and opens <= work.end <= closes:
                row["late_night"] = max(day + PAD_DAYS, 0)
    latest = sorted(early_reports(past).items())[-law.EARLY_DAYS_IN_168_HOURS :]
    row["early_count"] = len(latest)
    for number, (day, report) in enumerate(latest):
        row["early_days"][number], row["early_reports"][number] = day + PAD_DAYS, report


def _has_room_for_a_duty(past: Timeline) -> bool:
    """Would the longest duty, booked on the day before the horizon, keep within every total that ends there?"""
    rules, longest = past.rules, past.rules.max_duty or DAY
    work, block = by_day(past, work_minutes).total, by_day(past, lambda work: work.block).total
    limits = (
        (work, 7, rules.max_work_7_days),
        (work, 14, rules.max_work_14_days),
        (work, 31, rules.max_work_month),
        (block, 28, rules.max_block_28_days),
        (block, 31, rules.max_block_month),
        (block, 92, rules.max_block_quarter),
        (block, 366, rules.max_block_year),
    )
    return all(
        most is None or sum(a for day, a in daily.items() if day >= -days) + longest <= most
        for daily, days, most in limits
    )
