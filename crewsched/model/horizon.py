"""The planning period and its clock.

Every time in the model is a number of elapsed minutes since the horizon's first midnight, and every day a number
of calendar days since its first. Only this module knows that a day may have 23 or 25 hours.
"""

import calendar
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from datetime import UTC, date, datetime, time, timedelta
from functools import cache, cached_property
from types import MethodType
from typing import Any, TypeVar, cast
from zoneinfo import ZoneInfo

HOUR = 60
DAY = 24 * HOUR
WEEK_DAYS = 7
WEEK = WEEK_DAYS * DAY
SATURDAY = 5
SUNDAY = 6

Window = tuple[int, int]  # daily opening and closing, in minutes past midnight; ends next day if closing <= opening
Period = Callable[[date], int]
Method = TypeVar("Method", bound=Callable[..., Any])


def remembered(method: Method) -> Method:
    """Cache a method's results per object: checking an airline's month asks for the same times millions of times."""
    return cast(Method, cached_property(lambda self: cache(MethodType(method, self))))


def overlap(start: int, end: int, other_start: int, other_end: int) -> int:
    if other_end <= start or end <= other_start:  # most pairs do not overlap, and this test is quicker
        return 0
    return max(0, min(end, other_end) - max(start, other_start))


def hours(minutes: float) -> str:
    """Minutes as 9h30. A negative value can only be the time between two things, so it is shown as an overlap."""
    whole, part = divmod(round(abs(minutes)), HOUR)
    return f"0h00 (an overlap of {whole}h{part:02})" if minutes < 0 else f"{whole}h{part:02}"


def month_of(day: date) -> int:
    """A running number for the month. `quarter_of` and `year_of` number their periods too."""
    return day.year * 12 + day.month - 1


def quarter_of(day: date) -> int:
    return month_of(day) // 3


def year_of(day: date) -> int:
    return day.year


@dataclass(frozen=True)
class Month:
    """The part of a calendar month that lies in the horizon."""

    year: int
    number: int
    days: range

    @property
    def calendar_days(self) -> int:
        return calendar.monthrange(self.year, self.number)[1]


@dataclass(frozen=True)
class Horizon:
    first: date
    last: date
    timezone: str
    anchor: datetime | None = field(default=None, repr=False)  # minute 0, if that is midnight in another zone

    def __getstate__(self) -> dict[str, object]:
        """Pickle the fields only, without the cached results."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @cached_property
    def _zero(self) -> datetime:
        return self.anchor or datetime.combine(self.first, time(), self.zone).astimezone(UTC)

    @cached_property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @cached_property
    def end(self) -> int:
        return self.at(self.days)

    @cached_property
    def months(self) -> tuple[Month, ...]:
        firsts = [day for day in range(self.days) if day == 0 or self.date(day).day == 1]
        return tuple(
            Month(self.date(first).year, self.date(first).month, range(first, stop))
            for first, stop in zip(firsts, [*firsts[1:], self.days])
        )

    @remembered
    def on_clock(self, timezone: str) -> "Horizon":
        """The same dates and the same minutes, read on another zone's clock."""
        return self if timezone == self.timezone else Horizon(self.first, self.last, timezone, self._zero)

    @remembered
    def hours_from_utc(self, minute: int) -> float:
        return (self.moment(minute).utcoffset() or timedelta()) / timedelta(hours=1)

    @remembered
    def date(self, day: int) -> date:
        return self.first + timedelta(days=day)

    def minute(self, moment: datetime) -> int:
        """A moment without an offset is read on the horizon's clock."""
        aware = moment if moment.tzinfo else moment.replace(tzinfo=self.zone)
        return round((aware.astimezone(UTC) - self._zero).total_seconds() / 60)

    @remembered
    def minutes_at(self, local: datetime) -> tuple[int, int]:
        """The two readings of a time with no offset. They differ only where the clocks change."""
        return self.minute(local), self.minute(local.replace(fold=1))

    def moment(self, minute: int) -> datetime:
        return (self._zero + timedelta(minutes=minute)).astimezone(self.zone)

    @remembered
    def at(self, day: int, clock: int = 0) -> int:
        """When the clock shows `clock` minutes past midnight on `day`."""
        return self.minute(datetime.combine(self.date(day), time()) + timedelta(minutes=clock))

    @remembered
    def day(self, minute: int) -> int:
        guess = (minute - self.at(0)) // DAY
        return guess - (minute < self.at(guess)) + (minute >= self.at(guess + 1))

    def booking_day(self, minute: int) -> int:
        """The horizon's nearest day, on which work that starts at `minute` is counted."""
        return min(max(self.day(minute), 0), self.days - 1)

    @remembered
    def clock(self, minute: int) -> int:
        moment = self.moment(minute)
        return moment.hour * HOUR + moment.minute

    @remembered
    def window(self, day: int, window: Window) -> tuple[int, int]:
        """The start and end of the daily window that opens on `day`."""
        opens, closes = window
        return self.at(day, opens), self.at(day + (closes <= opens), closes)

    def minutes_inside(self, start: int, end: int, window: Window | None) -> int:
        if window is None:
            return 0
        days = range(self.day(start) - 1, self.day(end) + 1)
        return sum(overlap(start, end, *self.window(day, window)) for day in days)

    def days_touched(self, start: int, end: int) -> range:
        return range(max(self.day(start), 0), min(self.day(end - 1) + 1, self.days))

    def days_inside(self, start: int, end: int) -> range:
        """The horizon's days that lie wholly between these two minutes."""
        return range(max(self.day(start - 1) + 1, 0), min(self.day(end), self.days))

    @remembered
    def text(self, minute: int) -> str:
        """The time as rosters show it: with a UTC offset only in the hour that repeats when clocks go back."""
        moment = self.moment(minute)
        if moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset():
            return moment.isoformat(sep=" ", timespec="minutes")
        return f"{moment:%Y-%m-%d %H:%M}"
