"""The limits on what adds up over days: work, block time and standby."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping
from datetime import date
from typing import NamedTuple

from crewsched.checker.timeline import Timeline, Work, hours
from crewsched.model.horizon import HOUR
from crewsched.model.roster import Violation

ROUNDING = 1e-6
Period = Callable[[date], Hashable]
Show = Callable[[float], object]


class Daily(NamedTuple):
    """Amounts by day. The history's count toward a limit, but break none unless the roster adds to them."""

    total: Mapping[int, float]
    own: Mapping[int, float]


def month_of(day: date) -> Hashable:
    return day.year, day.month


def quarter_of(day: date) -> Hashable:
    return day.year, (day.month - 1) // 3


def year_of(day: date) -> Hashable:
    return day.year


def work_minutes(work: Work) -> float:
    return work.length / 3 if work.kind == "standby" else work.length


def max_work(timeline: Timeline) -> Iterator[Violation]:
    rules, daily = timeline.rules, by_day(timeline, work_minutes)
    yield from _rolling(timeline, "max_work_7_days", daily, 7, rules.max_work_7_days, hours)
    yield from _rolling(timeline, "max_work_14_days", daily, 14, rules.max_work_14_days, hours)
    yield from _calendar(timeline, "max_work_month", daily, month_of, rules.max_work_month, hours)


def max_block(timeline: Timeline) -> Iterator[Violation]:
    rules, member, daily = timeline.rules, timeline.member, by_day(timeline, lambda work: work.block)
    yield from _rolling(timeline, "max_block_28_days", daily, 28, rules.max_block_28_days, hours)
    yield from _calendar(timeline, "max_block_month", daily, month_of, rules.max_block_month, hours)
    quarter, year = member.hours_quarter * HOUR, member.hours_year * HOUR
    yield from _calendar(timeline, "max_block_quarter", daily, quarter_of, rules.max_block_quarter, hours, quarter)
    yield from _calendar(timeline, "max_block_year", daily, year_of, rules.max_block_year, hours, year)


def on_call(timeline: Timeline) -> Iterator[Violation]:
    rules = timeline.rules
    for work in timeline.own_works:
        bounds = {"standby": rules.standby_length, "reserve": rules.reserve_length}.get(work.kind)
        if bounds and not bounds[0] <= work.length <= bounds[1]:
            limit = f"{hours(bounds[0])} to {hours(bounds[1])}"
            yield timeline.violation(f"{work.kind}_length", work.start, limit, hours(work.length))
    daily = by_day(timeline, lambda work: work.kind == "standby")
    yield from _rolling(timeline, "max_standby_7_days", daily, 7, rules.max_standby_7_days, round)
    yield from _calendar(timeline, "max_standby_month", daily, month_of, rules.max_standby_month, round)


def by_day(timeline: Timeline, amount: Callable[[Work], float]) -> Daily:
    """Work is booked on the day it starts; without a history, on the horizon's nearest."""
    horizon, total, own = timeline.horizon, defaultdict[int, float](float), defaultdict[int, float](float)
    for work in timeline.works:
        if value := amount(work):
            is_exact = work.is_past or (timeline.instance.has_history and work.start < 0)
            day = horizon.day(work.start) if is_exact else horizon.booking_day(work.start)
            total[day] += value
            if not work.is_past:
                own[day] += value
    return Daily(dict(total), dict(own))


def _rolling(
    timeline: Timeline, rule: str, daily: Daily, days: int, most: int | None, show: Show
) -> Iterator[Violation]:
    """Windows that overlap one already reported are the same breach."""
    reported_until = None
    for first in sorted(daily.total) if most is not None else ():
        window = range(first, first + days)
        total = sum(amount for day, amount in daily.total.items() if day in window)
        is_new = reported_until is None or first >= reported_until
        if most is not None and total > most + ROUNDING and is_new and any(day in window for day in daily.own):
            yield timeline.violation(rule, timeline.horizon.at(first), show(most), show(total))
            reported_until = window.stop


def _calendar(
    timeline: Timeline, rule: str, daily: Daily, period_of: Period, most: int | None, show: Show, stated: float = 0.0
) -> Iterator[Violation]:
    for first_day, total in calendar_totals(timeline, daily, period_of, stated):
        if most is not None and total > most + ROUNDING:
            yield timeline.violation(rule, timeline.horizon.at(first_day), show(most), show(total))


def calendar_totals(timeline: Timeline, daily: Daily, period_of: Period, stated: float) -> Iterator[tuple[int, float]]:
    """The first day and the total of each period that the roster adds to.

    `stated` is what the crew list says was flown in the first period, the history's part included.
    """
    horizon = timeline.horizon
    periods = {day: period_of(horizon.date(day)) for day in daily.total}
    for period in dict.fromkeys(periods[day] for day in daily.own):
        days = [day for day in daily.total if periods[day] == period]
        own = sum(daily.own.get(day, 0) for day in days)
        past = sum(daily.total[day] for day in days) - own
        yield min(days), own + max(past, stated if period == period_of(horizon.first) else 0)
