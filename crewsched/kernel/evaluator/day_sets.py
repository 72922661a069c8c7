"""Sets of the horizon's calendar days, as one bit for each. A horizon has at most 62."""

from collections.abc import Iterable

from crewsched.kernel.data.layout import PAD_DAYS, CalendarRow
from crewsched.kernel.jit import inline
from crewsched.model.horizon import DAY, HOUR

SHORTEST_DAY = DAY - HOUR  # when the clock is put forward


@inline
def day_of(calendar: CalendarRow, minute: int) -> int:
    day = (minute + PAD_DAYS * DAY) // DAY
    return day - (minute < calendar.midnight[day]) + (minute >= calendar.midnight[day + 1])


def day_set(days: Iterable[int], horizon_days: int) -> int:
    """The set of those of these days that lie in the horizon. They count from its first."""
    return sum(1 << day for day in set(days) if 0 <= day < horizon_days)


@inline
def count_of(days: int) -> int:
    count = 0
    while days != 0:
        days &= days - 1
        count += 1
    return count


@inline
def whole_days(calendar: CalendarRow, start: int, end: int) -> int:
    """The set of days that lie wholly between these two minutes."""
    start = max(start, 0)
    end = min(end, calendar.end)
    if end - start < SHORTEST_DAY:
        return 0
    return _days_between(day_of(calendar, start - 1) + 1, day_of(calendar, end))


@inline
def days_touched(calendar: CalendarRow, start: int, end: int) -> int:
    start = max(start, 0)
    end = min(end, calendar.end)
    if end <= start:
        return 0
    return _days_between(day_of(calendar, start), day_of(calendar, end - 1) + 1)


@inline
def _days_between(first: int, stop: int) -> int:
    return (1 << (stop - PAD_DAYS)) - (1 << (first - PAD_DAYS)) if first < stop else 0
