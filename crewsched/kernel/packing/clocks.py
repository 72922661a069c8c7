"""The clocks of an instance's airports, for whole columns of times."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np

from crewsched.kernel.data.layout import MAX_BANDS, NO_LIMIT, PAD_DAYS, TABLE_DAYS, ClockRow
from crewsched.kernel.data.records import Array, Records, packed_records
from crewsched.kernel.packing.duty_limits import band_openings
from crewsched.model import rules as law
from crewsched.model.clocks import clock_at, known_airports, served_airports
from crewsched.model.horizon import DAY, HOUR, Horizon, Window
from crewsched.model.instance import Instance
from crewsched.model.rules import Rules

REMEMBERED_CLOCKS = 32


class DayGrid:
    """The horizon's calendar on one clock. Days are numbered as in the kernels, from PAD_DAYS before the horizon."""

    def __init__(self, horizon: Horizon) -> None:
        self.horizon = horizon
        self.midnights = np.array([self.horizon.at(day - PAD_DAYS) for day in range(TABLE_DAYS + 1)])

    def windows(self, window: Window) -> tuple[Array, Array]:
        opens, closes = zip(*(self.horizon.window(day - PAD_DAYS, window) for day in range(TABLE_DAYS)))
        return np.array(opens), np.array(closes)

    def minutes_inside_by(self, times: Array, window: Window | None) -> Array:
        if window is None:
            return np.zeros_like(times)
        opens, closes = self.windows(window)
        return np.clip(times[:, None] - opens, 0, closes - opens).sum(axis=1)

    def booking_days(self, starts: Array) -> Array:
        last_day = PAD_DAYS + self.horizon.days - 1
        return np.clip(np.searchsorted(self.midnights, starts, "right") - 1, PAD_DAYS, last_day)

    def times_of_day(self, times: Array) -> Array:
        return np.array([self.horizon.clock(minute) for minute in times.tolist()], int)


@lru_cache(REMEMBERED_CLOCKS)
def _calendar_on(clock: Horizon) -> tuple[tuple[float, ...], DayGrid]:
    """The clock's UTC offset in each hour, and its DayGrid. Cached for a sweep's jobs and a run's relaxation."""
    hours = range(-PAD_DAYS * DAY, (TABLE_DAYS - PAD_DAYS) * DAY, HOUR)
    return tuple(map(clock.hours_from_utc, hours)), DayGrid(clock)


class Clocks:
    """The distinct clocks of the airports, the bases' first. Zones that always show the same time share a clock."""

    def __init__(self, instance: Instance, rules: Rules) -> None:
        self.grids: list[DayGrid] = []
        self._instance = instance
        self._rules = rules
        self._by_zone: dict[str, int] = {}
        self._by_offsets: dict[tuple[float, ...], int] = {}
        bases = [base for base, _ in Counter(member.base for member in instance.crew).most_common()]
        self.numbers(bases or served_airports(instance)[:1])
        self.of_bases = list(self.grids)
        self.numbers(known_airports(instance))

    def number(self, airport: str) -> int:
        clock = clock_at(self._instance, self._rules, airport)
        if clock.timezone not in self._by_zone:
            offsets, grid = _calendar_on(clock)
            number = self._by_offsets.setdefault(offsets, len(self.grids))
            self.grids += [grid] if number == len(self.grids) else []
            self._by_zone[clock.timezone] = number
        return self._by_zone[clock.timezone]

    def numbers(self, airports: Iterable[str]) -> Array:
        return np.array([self.number(airport) for airport in airports], int)

    def read(self, numbers: Array, times: Array, reading: Callable[[DayGrid, Array], Array]) -> Array:
        """Apply `reading` to each time, on the clock that `numbers` gives for it."""
        values = np.zeros_like(times)
        for number, grid in enumerate(self.grids):
            values[numbers == number] = reading(grid, times[numbers == number])
        return values

    def packed(self) -> Records[ClockRow]:
        nights = [grid.windows(law.LOCAL_NIGHT) for grid in self.grids]
        return packed_records(
            ClockRow,
            len(self.grids),
            midnight=[grid.midnights for grid in self.grids],
            early_closes=[grid.windows(law.EARLY_HOURS)[1] for grid in self.grids],
            night_opens=[opens for opens, _ in nights],
            night_closes=[closes for _, closes in nights],
            band_opens=[self._band_opens(grid) for grid in self.grids],
        )

    def _band_opens(self, grid: DayGrid) -> Array:
        table = np.full((TABLE_DAYS, MAX_BANDS + 1), NO_LIMIT)
        for band, opens in enumerate(band_openings(self._rules)):
            table[:, band] = grid.windows((opens, 0))[0]
        return table

    def bands_at(self, numbers: Array, times: Array) -> Array:
        """The band of each time, on the clock that `numbers` gives for it."""
        times_of_day = self.read(numbers, times, DayGrid.times_of_day)
        return np.searchsorted(band_openings(self._rules), times_of_day, "right") - 1
