"""A member's block hours in the quarter, the year and the 365 days before the next horizon."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from pydantic import BaseModel, ValidationError

from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.total_rules import booked_block
from crewsched.instances.carried import LOGBOOKS
from crewsched.model.errors import InputError
from crewsched.model.horizon import HOUR, Period, quarter_of, year_of
from crewsched.model.rules import ROLLING_YEAR_DAYS

FORMAT_VERSION = 1
ROLLING_YEAR = timedelta(ROLLING_YEAR_DAYS)
ROUNDING = 0.5  # minutes, which hours written with decimals may be off by


class Logbook(BaseModel):
    """One member's block time in the 365 days before a horizon, so that each day's can be rolled off."""

    minutes: dict[date, int] = {}  # by the day of landing
    undated: float = 0.0  # further minutes that the crew list states, whose days are not known
    undated_before: date | None = None


class Logbooks(BaseModel):
    format_version: int = FORMAT_VERSION
    members: dict[str, Logbook] = {}


class Hours(NamedTuple):
    quarter: float
    year: float
    in_365_days: float
    logbook: Logbook


def logbooks_in(text: str) -> dict[str, Logbook]:
    try:
        logbooks = Logbooks.model_validate_json(text or "{}")
    except ValidationError:
        raise InputError(f"{LOGBOOKS} of the instance is damaged; without it, no old hours are rolled off") from None
    if logbooks.format_version != FORMAT_VERSION:
        raise InputError(f"{LOGBOOKS} of the instance was written by a later crewsched; upgrade it")
    return logbooks.members


def hours_after(timeline: Timeline, earlier: Logbook) -> Hours:
    member = timeline.member
    logbook = _logbook_after(timeline, earlier)
    return Hours(
        _in_period(timeline, quarter_of, member.hours_quarter),
        _in_period(timeline, year_of, member.hours_year),
        (sum(logbook.minutes.values()) + logbook.undated) / HOUR,
        logbook,
    )


def _in_period(timeline: Timeline, period_of: Period, stated: float) -> float:
    """The hours that the checker books in the period in which the next horizon starts."""
    horizon = timeline.horizon
    period = period_of(horizon.date(horizon.days))
    past = 0.0
    own = 0.0
    for work in timeline.works:
        for leg in work.legs:
            booked = booked_block(timeline, replace(work, legs=(leg,)))
            days = ((max(day, horizon.day(timeline.counts_from)), minutes) for day, minutes in booked)
            inside = sum(minutes for day, minutes in days if period_of(horizon.date(day)) == period)
            past += inside * leg.is_past
            own += inside * (not leg.is_past)
    return (max(past, stated * HOUR * (period == period_of(horizon.first))) + own) / HOUR


def _logbook_after(timeline: Timeline, earlier: Logbook) -> Logbook:
    """The logbook for the next horizon. Undated hours count in full until all their possible days are 365 days old."""
    horizon = timeline.horizon
    member = timeline.member
    past = Counter[date]()
    own = Counter[date]()
    for leg in (*member.past_legs, *timeline.legs):
        landed = horizon.date(horizon.day(leg.flight.arrival - 1))
        (past if leg.is_past else own)[landed] += leg.flight.block * leg.operated
    past |= Counter(earlier.minutes)  # the larger of the two, since the history repeats the logbook's last weeks
    dated = sum(minutes for day, minutes in past.items() if day >= horizon.first - ROLLING_YEAR)
    # The hours of this year and quarter lie within the 365 days too.
    undated = HOUR * max(member.hours_365_days, member.hours_year, member.hours_quarter) - dated
    was_known = undated <= earlier.undated + ROUNDING
    undated_before = (earlier.undated_before if was_known else None) or horizon.first
    since = horizon.date(horizon.days) - ROLLING_YEAR
    minutes = {day: each for day, each in sorted((past + own).items()) if day >= since}
    if undated < ROUNDING or undated_before <= since:
        return Logbook(minutes=minutes)
    return Logbook(minutes=minutes, undated=undated, undated_before=undated_before)
