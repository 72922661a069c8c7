"""How near a member comes to each limit, and the figures by which rosters feel different."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from crewsched.checker import objectives
from crewsched.checker.day_off_rules import days_off_due, days_off_taken, longest_break_from, spans
from crewsched.checker.duty_rules import block_limit, weighted_length
from crewsched.checker.night_rules import early_reports
from crewsched.checker.timeline import Timeline
from crewsched.checker.total_rules import by_day, calendar_totals, month_of, quarter_of, work_minutes, year_of
from crewsched.model.horizon import HOUR, SATURDAY
from crewsched.model.rules import WEEKEND


class Margin(NamedTuple):
    rule: str
    actual: float  # at its nearest to the limit
    limit: float

    @property
    def share(self) -> float:
        """1 at the limit. Rest and days off have a least and not a most."""
        low, high = (self.limit, self.actual) if self.rule in ("rest", "days_off") else (self.actual, self.limit)
        return low / high if high > 0 else 1.0 + (low > 0)


class Totals(NamedTuple):
    block_hours: float
    work_hours: float
    duties: int
    deadheads: int
    nights_away: int
    early_starts: int
    days_off: int
    weekends_off: int
    requests_denied: float


def margins(timeline: Timeline) -> list[Margin]:
    nearest: dict[str, Margin] = {}
    for rule, actual, limit in _measures(timeline):
        margin = Margin(rule, actual, limit or 0)
        if limit and (rule not in nearest or margin.share > nearest[rule].share):
            nearest[rule] = margin
    return list(nearest.values())


def totals(timeline: Timeline) -> Totals:
    horizon = timeline.horizon
    saturdays = [day for day in range(horizon.days) if horizon.date(day).weekday() == SATURDAY]
    latest = timeline.rules.weekend_latest_start or 0
    return Totals(
        block_hours=round(objectives.hours_flown(timeline), 2),
        work_hours=round(sum(map(work_minutes, timeline.own_works)) / HOUR, 2),
        duties=len(timeline.duties),
        deadheads=sum(not leg.operated for leg in timeline.legs),
        nights_away=sum(nights for _, nights in objectives.layovers(timeline)),
        early_starts=sum(day >= 0 for day in early_reports(timeline)),
        days_off=sum(days_off_taken(timeline).values()),
        weekends_off=sum(longest_break_from(timeline, day, latest) >= WEEKEND for day in saturdays),
        requests_denied=objectives.requests_denied(timeline),
    )


def _measures(timeline: Timeline) -> Iterator[tuple[str, float, float | None]]:
    rules, member, works = timeline.rules, timeline.member, timeline.works
    for duty in timeline.duties:
        yield "max_duty", *weighted_length(timeline, duty)
        yield "max_duty_block", duty.block, block_limit(timeline, duty)
        yield "max_landings", duty.landings, rules.max_landings
    for earlier, later, least in zip(works, works[1:], timeline.rests):
        if not later.is_past:
            yield "rest", later.start - earlier.end, least
    work, block = by_day(timeline, work_minutes), by_day(timeline, lambda each: each.block)
    yield "max_work_7_days", _busiest(work.total, 7), rules.max_work_7_days
    yield "max_work_14_days", _busiest(work.total, 14), rules.max_work_14_days
    yield "max_block_28_days", _busiest(block.total, 28), rules.max_block_28_days
    for rule, daily, period, stated in (
        ("max_work_month", work, month_of, 0.0),
        ("max_block_month", block, month_of, 0.0),
        ("max_block_quarter", block, quarter_of, member.hours_quarter * HOUR),
        ("max_block_year", block, year_of, member.hours_year * HOUR),
    ):
        yield from (
            (rule, total, getattr(rules, rule)) for _, total in calendar_totals(timeline, daily, period, stated)
        )
    yield from (("max_span", end - start, rules.max_span) for start, end in spans(timeline))
    for month, taken in days_off_taken(timeline).items():
        yield "days_off", taken, days_off_due(timeline.instance, rules, member, month)


def _busiest(daily: Mapping[int, float], days: int) -> float:
    windows = (range(first, first + days) for first in daily if first + days > 0)
    return max((sum(amount for day, amount in daily.items() if day in window) for window in windows), default=0)
