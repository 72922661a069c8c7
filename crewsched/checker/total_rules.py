"""The limits on what adds up over days: work, block time and standby."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from crewsched.checker.rule import Finding, Reading, RuleBook
from crewsched.checker.timeline import Timeline, Work, hours
from crewsched.model.horizon import HOUR, Period, month_of, quarter_of, year_of
from crewsched.model.rules import STANDBY_MINUTES_PER_WORK

RULES = RuleBook()
ON_CALL_RULES = RuleBook()  # the evaluator lacks these: shifts are staffed under the checker's eye


class Daily(NamedTuple):
    """Amounts by day. The history's count toward a limit, but break none unless the roster adds to them."""

    total: Mapping[int, float]
    own: Mapping[int, float]


@RULES.limit("Work, 7 days", "Trabalho, 7 dias")
def max_work_7_days(timeline: Timeline) -> Iterator[Reading]:
    return _rolling(timeline, work_minutes, 7, timeline.rules.max_work_7_days)


@RULES.limit("Work, 14 days", "Trabalho, 14 dias")
def max_work_14_days(timeline: Timeline) -> Iterator[Reading]:
    return _rolling(timeline, work_minutes, 14, timeline.rules.max_work_14_days)


@RULES.limit("Work, month", "Trabalho, mês")
def max_work_month(timeline: Timeline) -> Iterator[Reading]:
    return _by_calendar(timeline, work_minutes, month_of, timeline.rules.max_work_month)


@RULES.limit("Flying, 28 days", "Voo, 28 dias")
def max_block_28_days(timeline: Timeline) -> Iterator[Reading]:
    return _rolling(timeline, block_minutes, 28, timeline.rules.max_block_28_days)


@RULES.limit("Flying, month", "Voo, mês")
def max_block_month(timeline: Timeline) -> Iterator[Reading]:
    return _by_calendar(timeline, block_minutes, month_of, timeline.rules.max_block_month)


@RULES.limit("Flying, quarter", "Voo, trimestre")
def max_block_quarter(timeline: Timeline) -> Iterator[Reading]:
    stated = timeline.member.hours_quarter * HOUR
    return _by_calendar(timeline, block_minutes, quarter_of, timeline.rules.max_block_quarter, stated)


@RULES.limit("Flying, year", "Voo, ano")
def max_block_year(timeline: Timeline) -> Iterator[Reading]:
    stated = timeline.member.hours_year * HOUR
    return _by_calendar(timeline, block_minutes, year_of, timeline.rules.max_block_year, stated)


@ON_CALL_RULES.rule
def standby_length(timeline: Timeline) -> Iterator[Finding]:
    return _wrong_lengths(timeline, "standby", timeline.rules.standby_length)


@ON_CALL_RULES.rule
def reserve_length(timeline: Timeline) -> Iterator[Finding]:
    return _wrong_lengths(timeline, "reserve", timeline.rules.reserve_length)


@ON_CALL_RULES.limit("Standby, 7 days", "Sobreaviso, 7 dias", is_count=True)
def max_standby_7_days(timeline: Timeline) -> Iterator[Reading]:
    return _rolling(timeline, _is_standby, 7, timeline.rules.max_standby_7_days)


@ON_CALL_RULES.limit("Standby, month", "Sobreaviso, mês", is_count=True)
def max_standby_month(timeline: Timeline) -> Iterator[Reading]:
    return _by_calendar(timeline, _is_standby, month_of, timeline.rules.max_standby_month)


def work_minutes(work: Work) -> float:
    return work.length / STANDBY_MINUTES_PER_WORK if work.kind == "standby" else work.length


def block_minutes(work: Work) -> float:
    return work.block


def by_day(timeline: Timeline, amount: Callable[[Work], float]) -> Daily:
    """Work is booked on the day it starts; without a history, on the horizon's nearest."""
    horizon = timeline.horizon
    total = defaultdict[int, float](float)
    own = defaultdict[int, float](float)
    for work in timeline.works:
        if value := amount(work):
            is_exact = work.is_past or (timeline.instance.has_history and work.start < 0)
            day = horizon.day(work.start) if is_exact else horizon.booking_day(work.start)
            total[day] += value
            if not work.is_past:
                own[day] += value
    return Daily(dict(total), dict(own))


def _is_standby(work: Work) -> bool:
    return work.kind == "standby"


def _wrong_lengths(timeline: Timeline, kind: str, bounds: tuple[int, int] | None) -> Iterator[Finding]:
    if bounds is None:
        return
    least, most = bounds
    for work in timeline.own_works:
        if work.kind == kind and not least <= work.length <= most:
            yield Finding(work.start, f"{hours(least)} to {hours(most)}", hours(work.length))


def _rolling(timeline: Timeline, amount: Callable[[Work], float], days: int, most: int | None) -> Iterator[Reading]:
    """The total of each window that the roster adds to."""
    if most is None:
        return
    daily = by_day(timeline, amount)
    at = timeline.horizon.at
    for first in sorted(daily.total):
        window = range(first, first + days)
        if any(day in window for day in daily.own):
            total = sum(value for day, value in daily.total.items() if day in window)
            yield Reading(at(first), total, most, until=at(window.stop))


def _by_calendar(
    timeline: Timeline, amount: Callable[[Work], float], period_of: Period, most: int | None, stated: float = 0.0
) -> Iterator[Reading]:
    """The total of each period that the roster adds to.

    `stated` is what the crew list says was flown in the first period, the history's part included.
    """
    if most is None:
        return
    horizon = timeline.horizon
    daily = by_day(timeline, amount)
    periods = {day: period_of(horizon.date(day)) for day in daily.total}
    for period in dict.fromkeys(periods[day] for day in daily.own):
        days = [day for day in daily.total if periods[day] == period]
        own = sum(daily.own.get(day, 0) for day in days)
        past = sum(daily.total[day] for day in days) - own
        flown_before = max(past, stated if period == period_of(horizon.first) else 0)
        yield Reading(horizon.at(min(days)), own + flown_before, most)
