"""The limits on what adds up over days: work, block time and standby."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from crewsched.checker.roster.timeline import LONG_AGO, Timeline, once, once_a_work
from crewsched.checker.roster.works import Work
from crewsched.checker.rules.rulebook import Finding, Reading, RuleBook
from crewsched.model.horizon import HOUR, Period, hours, month_of, overlap, quarter_of, year_of
from crewsched.model.instance import AIRCRAFT_CLASSES
from crewsched.model.rules import ROLLING_YEAR_DAYS, STANDBY_MINUTES_PER_WORK, MixedRules

RULES = RuleBook()
ON_CALL_RULES = RuleBook()  # the rules that an on-call shift can break by itself

Booked = Callable[[Timeline, Work], Iterator[tuple[int, float]]]  # a work's amounts, each with its day
Most = Callable[[Collection[int], bool], float | None]  # a total's limit, given its days and if it has past hours


class Daily(NamedTuple):
    """Amounts by day. The history's count toward a limit, but break none unless the roster adds to them."""

    total: Mapping[int, float]
    own: Mapping[int, float]


@RULES.limit("Work, 7 days", "Trabalho, 7 dias")
def max_work_7_days(timeline: Timeline) -> Iterator[Reading]:
    return _rolling(timeline, booked_work, 7, fixed(timeline.rules.max_work_7_days))


@RULES.limit("Work, 14 days", "Trabalho, 14 dias")
def max_work_14_days(timeline: Timeline) -> Iterator[Reading]:
    return _rolling(timeline, booked_work, 14, fixed(timeline.rules.max_work_14_days))


@RULES.limit("Work, month", "Trabalho, mês")
def max_work_month(timeline: Timeline) -> Iterator[Reading]:
    return by_calendar(timeline, booked_work, month_of, fixed(timeline.rules.max_work_month))


@RULES.limit("Flying, 28 days", "Voo, 28 dias")
def max_block_28_days(timeline: Timeline) -> Iterator[Reading]:
    return _rolling(timeline, booked_block, 28, _by_class(timeline, "max_block_28_days"))


@RULES.limit("Flying, month", "Voo, mês")
def max_block_month(timeline: Timeline) -> Iterator[Reading]:
    return by_calendar(timeline, booked_block, month_of, _by_class(timeline, "max_block_month"))


@RULES.limit("Flying, quarter", "Voo, trimestre")
def max_block_quarter(timeline: Timeline) -> Iterator[Reading]:
    stated = timeline.member.hours_quarter * HOUR
    return by_calendar(timeline, booked_block, quarter_of, _by_class(timeline, "max_block_quarter"), stated)


@RULES.limit("Flying, year", "Voo, ano")
def max_block_year(timeline: Timeline) -> Iterator[Reading]:
    stated = timeline.member.hours_year * HOUR
    most = _by_class(timeline, "max_block_year")
    yield from by_calendar(timeline, booked_block, year_of, most, stated)
    if most and timeline.rules.rolling_year and (own := sum(work.block for work in timeline.own_works)):
        begun_before = sum(
            leg.flight.block for duty in timeline.duties for leg in duty.legs if leg.operated and leg.is_past
        )
        before = flown_in_365_days(timeline)
        limit = most(by_day(timeline, booked_block).own, before > 0)
        yield Reading(0, before + own - begun_before, limit, " with the 365 days before")


@ON_CALL_RULES.rule
def standby_length(timeline: Timeline) -> Iterator[Finding]:
    return _wrong_lengths(timeline, "standby", timeline.rules.standby_length)


@ON_CALL_RULES.rule
def reserve_length(timeline: Timeline) -> Iterator[Finding]:
    return _wrong_lengths(timeline, "reserve", timeline.rules.reserve_length)


@ON_CALL_RULES.limit("Standby, 7 days", "Sobreaviso, 7 dias", is_count=True)
def max_standby_7_days(timeline: Timeline) -> Iterator[Reading]:
    return _rolling(timeline, _booked_standby, 7, fixed(timeline.rules.max_standby_7_days))


@ON_CALL_RULES.limit("Standby, month", "Sobreaviso, mês", is_count=True)
def max_standby_month(timeline: Timeline) -> Iterator[Reading]:
    return by_calendar(timeline, _booked_standby, month_of, fixed(timeline.rules.max_standby_month))


def work_minutes(work: Work) -> float:
    standby = _standby_ends(work) - work.start
    return standby / STANDBY_MINUTES_PER_WORK + work.end - work.start - standby


def _standby_ends(work: Work) -> int:
    return work.end if work.kind == "standby" else work.length_from


def booked_work(timeline: Timeline, work: Work) -> Iterator[tuple[int, float]]:
    standby_ends = _standby_ends(work)
    if work.start < standby_ends:
        for day, minutes in _minutes_by_day(timeline, work, work.start, standby_ends):
            yield day, minutes / STANDBY_MINUTES_PER_WORK
    if standby_ends < work.end:
        yield from _minutes_by_day(timeline, work, standby_ends, work.end)


def booked_block(timeline: Timeline, work: Work, only: str = "") -> Iterator[tuple[int, float]]:
    """The work's block minutes by day, on every class of aircraft or on `only` one."""
    for flight in (leg.flight for leg in work.legs if leg.operated):
        if only in ("", timeline.instance.class_of(flight.fleet)):
            yield from _minutes_by_day(timeline, work, flight.departure, flight.arrival)


_BLOCK_BY_CLASS = {each: partial(booked_block, only=each) for each in AIRCRAFT_CLASSES}


@once
def by_day(timeline: Timeline, booked: Booked) -> Daily:
    total = defaultdict[int, float](float)
    own = defaultdict[int, float](float)
    for work in timeline.works:
        for counted_on, amount in _counted(timeline, work, booked):
            total[counted_on] += amount
            if not work.is_past:
                own[counted_on] += amount
    return Daily(dict(total), dict(own))


@once_a_work
def _counted(timeline: Timeline, work: Work, booked: Booked) -> list[tuple[int, float]]:
    """Amounts by day. Days after the horizon count as its last and, without a history, earlier days as its first."""
    first = LONG_AGO if timeline.instance.has_history else 0
    last = timeline.horizon.days - 1
    return [(day if work.is_past else min(max(day, first), last), amount) for day, amount in booked(timeline, work)]


def flown_in_365_days(timeline: Timeline) -> float:
    """Block minutes in the 365 days before the horizon: the crew list's figure or the history's, whichever is more."""
    since = timeline.horizon.at(-ROLLING_YEAR_DAYS)
    flights = (leg.flight for leg in timeline.member.past_legs if leg.operated)
    return max(timeline.member.hours_365_days * HOUR, sum(each.block for each in flights if each.arrival > since))


def fixed(limit: float | None) -> Most | None:
    return None if limit is None else lambda days, holds_past: limit


def _by_class(timeline: Timeline, name: str) -> Most | None:
    """The limit on a total: the strictest among the classes of aircraft flown in it."""
    instance = timeline.instance
    rules = timeline.rules
    if not isinstance(rules, MixedRules) or getattr(rules, name) is None:
        return fixed(getattr(rules, name))
    flown = {each: by_day(timeline, booked).own for each, booked in _BLOCK_BY_CLASS.items()}

    def most(days: Collection[int], holds_past: bool) -> int | None:
        classes = {each for each, own in flown.items() if any(day in own for day in days)}
        return rules.limit_for(name, classes | (instance.classes_of(timeline.member) if holds_past else set()))

    return most


def _booked_standby(timeline: Timeline, work: Work) -> Iterator[tuple[int, float]]:
    if work.holds_standby:
        yield timeline.horizon.day(work.start), 1


def _minutes_by_day(timeline: Timeline, work: Work, start: int, end: int) -> Iterator[tuple[int, int]]:
    """The minutes of start..end by day. Without `split_at_midnight`, all belong to the day on which the work starts."""
    horizon = timeline.horizon
    if not timeline.rules.split_at_midnight:
        yield horizon.day(work.start), end - start
        return
    for day in range(horizon.day(start), horizon.day(end - 1) + 1):
        yield day, overlap(start, end, horizon.at(day), horizon.at(day + 1))


def _wrong_lengths(timeline: Timeline, kind: str, bounds: tuple[int, int] | None) -> Iterator[Finding]:
    if bounds is None:
        return
    least, most = bounds
    for work in timeline.own_works:
        if lengths := [shift.end - shift.start for shift in work.shifts if shift.kind == kind]:
            length = sum(lengths)
            if length > most or (length < least and not work.called_from):
                facts = {"least": hours(least), "most": hours(most)}
                yield Finding(work.start, f"{hours(least)} to {hours(most)}", hours(length), facts)


def _rolling(timeline: Timeline, booked: Booked, days: int, most: Most | None) -> Iterator[Reading]:
    """The total of each window that the roster adds to."""
    if most is None:
        return
    daily = by_day(timeline, booked)
    at = timeline.horizon.at
    booked_days = sorted(daily.total)
    totals = [daily.total[day] for day in booked_days]
    own_days = sorted(daily.own)
    owns = [daily.own[day] for day in own_days]
    for place, first in enumerate(booked_days):
        own = slice(bisect_left(own_days, first), bisect_left(own_days, first + days))
        if own.stop > own.start:
            total = sum(totals[place : bisect_left(booked_days, first + days)])
            yield Reading(at(first), total, most(own_days[own], total > sum(owns[own])), "", at(first + days))


def by_calendar(
    timeline: Timeline, booked: Booked, period_of: Period, most: Most | None, stated: float = 0.0
) -> Iterator[Reading]:
    """The total of each period that the roster adds to.

    `stated` is what the crew list says was flown in the first period, the history's part included.
    """
    if most is None:
        return
    horizon = timeline.horizon
    daily = by_day(timeline, booked)
    periods = {day: period_of(horizon.date(day)) for day in daily.total}
    for period in dict.fromkeys(periods[day] for day in daily.own):
        days = [day for day in daily.total if periods[day] == period]
        own = sum(daily.own.get(day, 0) for day in days)
        past = sum(daily.total[day] for day in days) - own
        flown_before = max(past, stated if period == period_of(horizon.first) else 0)
        yield Reading(horizon.at(min(days)), own + flown_before, most(days, flown_before > 0))
