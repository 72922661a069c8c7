"""Which clock a timetable's times are on, and the refusal of times that cannot be on it."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from statistics import median
from typing import NamedTuple
from zoneinfo import ZoneInfo

from crewsched.instances.geography import km_between
from crewsched.instances.zones import as_timezone
from crewsched.model.airport_codes import twin_codes, zone_by_code
from crewsched.model.errors import InputError
from crewsched.model.horizon import DAY, HOUR, Horizon
from crewsched.model.instance import Flight
from crewsched.tables import cells
from crewsched.tables.grouping import grouped
from crewsched.tables.periods import moment_in
from crewsched.tables.rows import Row, Table

SAY_LOCAL = "If each time is on its own airport's clock, add times: local to instance.yaml"
LEAST_CONTRADICTION = 30  # minutes: zones differ by no less, and a duration may be rounded or leave out the taxiing
ROUNDING = 3  # minutes by which a duration may be off, if it is given in hours with one decimal
# Bounds on a plausible block time. They are wide enough for any wind, and for small aircraft on short routes.
LEAST_TAXI_MINUTES = 10
MOST_TAXI_MINUTES = 60
FASTEST_KM_PER_MINUTE = 15
SLOWEST_KM_PER_MINUTE = 4
SLOWEST_JET_KM_PER_MINUTE = 11.5
JETS_ONLY_KM = 3000  # a longer route is assumed to be flown by a jet
# The units that a bare number in a column of durations may have, each as a conversion to minutes.
UNITS: tuple[Callable[[float], float], ...] = (
    lambda minutes: minutes,
    lambda hours: hours * HOUR,
    lambda hhmm: hhmm // 100 * HOUR + hhmm % 100,
    lambda h_dot_mm: h_dot_mm // 1 * HOUR + h_dot_mm % 1 * 100,
    lambda days: days * DAY,
    lambda seconds: seconds / 60,
)


class Clocks(NamedTuple):
    """The zones in which a timetable is read."""

    home: str  # the instance's zone
    listed: Mapping[str, str | None]  # each airport's zone, as the table of airports gives it
    is_local: bool = False

    def known_zone(self, airport: str) -> str | None:
        return self.listed.get(airport) or self.listed.get(twin_codes().get(airport, "")) or zone_by_code(airport)

    def zone_in(self, row: Row, column: str) -> str:
        """The zone in which to read the time at the row's `origin` or `destination`."""
        return (self.known_zone(row.code(column)) if self.is_local else None) or self.home

    def departure_day(self, row: Row) -> date | None:
        """The date of the row's departure, in the instance's zone."""
        moment = moment_in(row, "departure")
        if moment.day is None or moment.clock is None:
            return moment.day
        leaves = moment.as_datetime().replace(tzinfo=moment.offset or ZoneInfo(self.zone_in(row, "origin")))
        return leaves.astimezone(ZoneInfo(self.home)).date()

    def shift(self, flight: Flight, horizon: Horizon) -> int:
        """The minutes by which the destination's clock is ahead of the origin's."""
        origin, destination = (self.known_zone(code) or self.home for code in (flight.origin, flight.destination))
        leaves, lands = (horizon.on_clock(zone).hours_from_utc(flight.departure) for zone in (origin, destination))
        return round((lands - leaves) * HOUR)


def clocks_of(airports: Table, home: str, is_local: bool) -> Clocks:
    return Clocks(
        home, {row.code("airport"): row.read("timezone", as_timezone, None) for row in airports.rows}, is_local
    )


def refuse_contradicted_times(table: Table, flights: Sequence[Flight], clocks: Clocks, horizon: Horizon) -> None:
    """Refuse times that durations or distances contradict; a stated `times` overrules distances. One flight a row."""
    if "duration" in table.headings:
        _refuse_by_durations(table, flights, clocks, horizon)
    if table.dialect.times or not in_local_times(flights, clocks, horizon):
        return
    bare = [(row, each) for row, each in zip(table.rows, flights) if not moment_in(row, "arrival").offset]
    if flight := in_local_times([each for _, each in bare], clocks, horizon):
        row = next(row for row, each in bare if each is flight)
        km = km_between(flight.origin, flight.destination)
        raise InputError(
            f"{row.place('arrival')}: on the clock of {horizon.timezone}, {flight.origin} to {flight.destination} "
            f"({km:,.0f} km) takes {_length(flight.block)}; in local times it takes "
            f"{_length(flight.block - clocks.shift(flight, horizon))}, which is likelier. {SAY_LOCAL}; if all are on "
            "the instance's clock, add times: instance"
        )


def in_local_times(flights: Iterable[Flight], clocks: Clocks, horizon: Horizon) -> Flight | None:
    """A flight whose times look local, if most routes across zones suggest local times; otherwise None.

    The routes vote, since real timetables have odd rows, and an invented code may be that of a real airport.
    """
    routes = grouped(flights, lambda flight: (flight.origin, flight.destination))
    typical = {route: sorted(own, key=lambda flight: flight.block)[len(own) // 2] for route, own in routes.items()}
    votes = []
    for (origin, destination), flight in typical.items():
        if (shift := clocks.shift(flight, horizon)) and (km := km_between(origin, destination)):
            votes.append((_vote(flight.block, shift, km, typical.get((destination, origin))), flight))
    return next(flight for vote, flight in votes if vote > 0) if sum(vote for vote, _ in votes) > 0 else None


def _vote(block: int, shift: int, km: float, back: Flight | None) -> int:
    """1 if only local times make sense of a route, -1 if they make none, and 0 if either reading does."""
    if not _is_possible(block - shift, km):
        return -1
    if not _is_possible(block, km):
        return 1
    if back is None:
        return 0
    # Local times lengthen one way by the shift and shorten the other, far more than winds do.
    return 1 if 2 * abs(block - back.block - 2 * shift) < abs(block - back.block) else -1


def _is_possible(block: int, km: float) -> bool:
    slowest = SLOWEST_JET_KM_PER_MINUTE if km > JETS_ONLY_KM else SLOWEST_KM_PER_MINUTE
    return LEAST_TAXI_MINUTES + km / FASTEST_KM_PER_MINUTE <= block <= MOST_TAXI_MINUTES + km / slowest


def _refuse_by_durations(table: Table, flights: Sequence[Flight], clocks: Clocks, horizon: Horizon) -> None:
    given = [(row, flight, readings) for row, flight in zip(table.rows, flights) if (readings := _readings_in(row))]
    unit = _unit_of([(flight, readings) for _, flight, readings in given], clocks, horizon) if given else 0
    wrong = [
        (row, flight, round(readings[unit]))
        for row, flight, readings in given
        if abs(readings[unit] - flight.block) >= LEAST_CONTRADICTION
    ]
    if not wrong:
        return
    heading = table.headings["duration"]
    advice = f"Mend the row; if the column is no block time, add columns: {{{heading}: ignore}} to instance.yaml"
    for row, flight, minutes in wrong:
        fits_local = abs(flight.block - clocks.shift(flight, horizon) - minutes) < LEAST_CONTRADICTION
        cause = f"says {_length(minutes)}, but the departure and the arrival are {_length(flight.block)} apart"
        row.fault("duration", f"{cause}. {SAY_LOCAL if fits_local and not clocks.is_local else advice}")
    table.raise_faults()


def _readings_in(row: Row) -> list[float]:
    """The row's duration in minutes, as read in each of UNITS. Empty if it is blank, zero or unreadable."""
    value = row.values.get("duration", 0)
    if isinstance(value, str):  # as in PT3H15M, 3h 15m or 195 min
        value = re.sub(r"^pt| |m(in\w*)?$", "", value.lower())
        value = re.sub(r"^(\d+[.,]\d{3})$", r"\g<1>0", value)  # no duration has a thousands mark
    try:
        number = cells.as_duration(value, 1)
    except ValueError:
        row.doubt("its duration is not understood, so its times were not checked by it")
        return []
    has_own_unit = number != cells.as_duration(value, HOUR)
    return [number if has_own_unit else unit(number) for unit in UNITS] if number else []


def _unit_of(given: Sequence[tuple[Flight, list[float]]], clocks: Clocks, horizon: Horizon) -> int:
    """The index in UNITS at which most durations fit their times on either clock. The least error breaks a tie."""
    fits = Counter[int]()
    for flight, readings in given:
        blocks = (flight.block, flight.block - clocks.shift(flight, horizon))
        fits.update(
            unit for unit, each in enumerate(readings) if min(abs(each - block) for block in blocks) <= ROUNDING
        )
    best = [unit for unit in range(len(UNITS)) if fits[unit] == max(fits.values(), default=0)]
    return min(best, key=lambda unit: median(abs(readings[unit] - flight.block) for flight, readings in given))


def _length(minutes: int) -> str:
    return f"{minutes // HOUR}h{minutes % HOUR:02}"
