"""The limits on what adds up over days: work, block time and standby."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence

from crewsched.checker.timeline import Timeline, Work, hours
from crewsched.model.horizon import HOUR, Month
from crewsched.model.roster import Violation

ROUNDING = 1e-6


def max_work(timeline: Timeline) -> Iterator[Violation]:
    rules = timeline.rules
    daily = by_day(timeline, lambda work: work.length / 3 if work.kind == "standby" else work.length)
    yield from _rolling(timeline, "max_work_7_days", daily, 7, rules.max_work_7_days, hours)
    yield from _rolling(timeline, "max_work_14_days", daily, 14, rules.max_work_14_days, hours)
    yield from _calendar(timeline, "max_work_month", daily, rules.max_work_month, hours)


def max_block(timeline: Timeline) -> Iterator[Violation]:
    rules, member = timeline.rules, timeline.member
    daily = by_day(timeline, lambda work: work.block)
    yield from _rolling(timeline, "max_block_28_days", daily, 28, rules.max_block_28_days, hours)
    yield from _calendar(timeline, "max_block_month", daily, rules.max_block_month, hours)
    quarter, year = member.hours_quarter * HOUR, member.hours_year * HOUR
    yield from _calendar(
        timeline, "max_block_quarter", daily, rules.max_block_quarter, hours, lambda month: month.quarter, quarter
    )
    yield from _calendar(timeline, "max_block_year", daily, rules.max_block_year, hours, lambda month: month.year, year)


def on_call(timeline: Timeline) -> Iterator[Violation]:
    rules = timeline.rules
    for work in timeline.works:
        bounds = {"standby": rules.standby_length, "reserve": rules.reserve_length}.get(work.kind)
        if bounds and not bounds[0] <= work.length <= bounds[1]:
            limit = f"{hours(bounds[0])} to {hours(bounds[1])}"
            yield timeline.violation(f"{work.kind}_length", work.start, limit, hours(work.length))
    daily = by_day(timeline, lambda work: work.kind == "standby")
    yield from _rolling(timeline, "max_standby_7_days", daily, 7, rules.max_standby_7_days, round)
    yield from _calendar(timeline, "max_standby_month", daily, rules.max_standby_month, round)


def by_day(timeline: Timeline, amount: Callable[[Work], float]) -> list[float]:
    daily = [0.0] * timeline.horizon.days
    for work in timeline.works:
        daily[timeline.horizon.booking_day(work.start)] += amount(work)
    return daily


def _rolling(
    timeline: Timeline, rule: str, daily: Sequence[float], days: int, most: int | None, show: Callable[[float], object]
) -> Iterator[Violation]:
    """Windows that overlap one already reported are the same breach."""
    if most is None:
        return
    reported_until = 0
    for first, amount in enumerate(daily):
        if amount and first >= reported_until and (total := sum(daily[first : first + days])) > most + ROUNDING:
            yield timeline.violation(rule, timeline.horizon.at(first), show(most), show(total))
            reported_until = first + days


def _calendar(
    timeline: Timeline,
    rule: str,
    daily: Sequence[float],
    most: int | None,
    show: Callable[[float], object],
    period_of: Callable[[Month], Hashable] = lambda month: month,
    carried: float = 0.0,
) -> Iterator[Violation]:
    """What is carried belongs to the first period, and breaks nothing unless the roster adds to it."""
    if most is None:
        return
    totals: Counter[Hashable] = Counter()
    first_days: dict[Hashable, int] = {}
    for month in timeline.horizon.months:
        totals.update({period_of(month): sum(daily[day] for day in month.days)})
        first_days.setdefault(period_of(month), month.days.start)
    for period, first_day in first_days.items():
        total = totals[period] + (carried if first_day == 0 else 0)
        if totals[period] and total > most + ROUNDING:
            yield timeline.violation(rule, timeline.horizon.at(first_day), show(most), show(total))
