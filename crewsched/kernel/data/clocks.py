"""Days and nights on the clock of one time zone."""

from crewsched.kernel.data.layout import ClockRow
from crewsched.kernel.jit import inline
from crewsched.model.horizon import DAY
from crewsched.model.rules import MORNING, NIGHT_SLEEP

SURELY_TWO_NIGHTS = 2 * DAY + NIGHT_SLEEP  # minutes that hold two nights' sleep from any start, even if clocks change


@inline
def local_day(clock: ClockRow, minute: int) -> int:
    day = (minute - clock.midnight[0]) // DAY
    return day - (minute < clock.midnight[day]) + (minute >= clock.midnight[day + 1])


@inline
def holds_two_nights(clock: ClockRow, released: int, report: int) -> bool:
    """Is the first night that can be slept through followed by another before the report?"""
    if report - released >= SURELY_TWO_NIGHTS:
        return True
    first = (released - clock.midnight[0]) // DAY - 1
    while clock.night_closes[first] - released < NIGHT_SLEEP:
        first += 1
    return report - clock.night_opens[first + 1] >= NIGHT_SLEEP


@inline
def band_at(clock: ClockRow, minute: int) -> int:
    """The row in the tables of duty limits for a report at this minute."""
    opens = clock.band_opens[local_day(clock, minute)]
    band = 0
    while opens[band + 1] <= minute:
        band += 1
    return band


@inline
def is_in_the_morning(clock: ClockRow, minute: int) -> bool:
    return 0 <= minute - clock.early_closes[local_day(clock, minute)] <= MORNING[1] - MORNING[0]
