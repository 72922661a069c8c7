"""The kernels' tables of things in time: flights and pre-assigned work, with their nights and days worked out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crewsched.checker.timeline import brief_at
from crewsched.kernel.layout import NO_LIMIT, NONE, NOT_OFF, PAD_DAYS, TABLE_DAYS, THIRDS, FlightRow, WorkRow
from crewsched.kernel.records import Array, Records, packed_records
from crewsched.model import rules as law
from crewsched.model.horizon import HOUR, Horizon, Window
from crewsched.model.instance import ON_CALL_KINDS, Activity, Flight, Instance
from crewsched.model.rules import Rules


class DayGrid:
    """The horizon's calendar for whole columns of times. Its days are the kernels': they count from the padding."""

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

    def marks(self, starts: Array, ends: Array) -> dict[str, Array]:
        """The fields that flights and pre-assigned work share."""
        last_day = PAD_DAYS + self.horizon.days - 1
        opens, closes = self.windows(law.EARLY_HOURS)
        return {
            "day": np.clip(np.searchsorted(self.midnights, starts, "right") - 1, PAD_DAYS, last_day),
            "first_early": np.searchsorted(closes, starts, "right"),
            "last_early": np.searchsorted(opens, ends, "left") - 1,
        }

    def clocks(self, times: Array) -> Array:
        return np.array([self.horizon.clock(minute) for minute in times.tolist()], int)


class Timetable(NamedTuple):
    flights: Records[FlightRow]
    departures: Array
    kinds: list[Flight]  # one flight of each kind


def pack_flights(
    instance: Instance, rules: Rules, flights: list[Flight], airports: dict[str, int], grid: DayGrid
) -> Timetable:
    departure = np.array([flight.departure for flight in flights], int)
    arrival = np.array([flight.arrival for flight in flights], int)
    origin = np.array([airports[flight.origin] for flight in flights], int)
    destination = np.array([airports[flight.destination] for flight in flights], int)
    report = departure - np.array([brief_at(instance, rules, flight.origin) for flight in flights], int)
    release = arrival + rules.debrief
    floors = [instance.airport(flight.origin).min_connection for flight in flights]
    report_clock = grid.clocks(report)
    departures, slot, onward = _index_departures(origin, departure, destination, arrival, len(airports))
    kind, kinds = _kinds(instance, flights)
    table = packed_records(
        FlightRow,
        len(flights),
        departure=departure,
        arrival=arrival,
        origin=origin,
        destination=destination,
        block=arrival - departure,
        report=report,
        release=release,
        tail=np.unique(["", *(flight.aircraft for flight in flights)], return_inverse=True)[1][1:],
        number=np.unique([flight.number for flight in flights], return_inverse=True)[1],
        min_same_aircraft=np.maximum(rules.min_connection, floors),
        min_change=np.maximum(rules.min_connection_change, floors),
        duty_band=np.searchsorted(sorted(rules.duty_table or [0]), report_clock, "right") - 1,
        may_follow_single=report_clock >= law.START_AFTER_SINGLE_DAY_OFF,
        kind=kind,
        slot=slot,
        onward=onward,
        **grid.marks(report, release),
        **_nights(rules, grid, report, departure, arrival, release),
        **_zones(instance, flights),
    )
    return Timetable(table, departures, kinds)


def pack_activities(activities: Sequence[Activity], rules: Rules, grid: DayGrid) -> Records[WorkRow]:
    start = np.array([each.start for each in activities], int)
    end = np.array([each.end for each in activities], int)
    is_on_call = np.array([each.kind in ON_CALL_KINDS for each in activities], bool)
    return packed_records(
        WorkRow,
        len(activities),
        start=start,
        end=end,
        rested=[each.end + rules.rest_after(each.end - each.start) for each in activities],
        destination=NONE,
        block=0,
        thirds=[(each.end - each.start) * (1 if each.kind == "standby" else THIRDS) for each in activities],
        late_night=NONE,
        may_follow_single=(grid.clocks(start) >= law.START_AFTER_SINGLE_DAY_OFF) | ~is_on_call,
        off_start=0,
        off_end=0,
        off_state=NOT_OFF,
        closed_break=NO_LIMIT,
        **grid.marks(start, end),
    )


def limit_of(figure: int | None) -> int:
    return NO_LIMIT if figure is None else figure


def _nights(
    rules: Rules, grid: DayGrid, report: Array, departure: Array, arrival: Array, release: Array
) -> dict[str, Array]:
    inside_by = grid.minutes_inside_by

    def in_the_air(window: Window | None) -> Array:
        return inside_by(arrival, window) - inside_by(departure, window)

    lands_at_night = inside_by(arrival + 1, law.NIGHT_GROUND_STARTS) > inside_by(arrival, law.NIGHT_GROUND_STARTS)
    night_limit = min(rules.max_connection, limit_of(rules.max_connection_night))
    opens, closes = grid.windows(law.LATE_HOURS)
    night = np.searchsorted(opens, release, "right") - 1
    return {
        "max_ground": np.where(lands_at_night, night_limit, rules.max_connection),
        "night_by_report": inside_by(report, rules.night_ground),
        "night_by_release": inside_by(release, rules.night_ground),
        "night_flown": in_the_air(rules.night_flight) - in_the_air(rules.night_ground),
        "late_night": np.where(release <= closes[night], night, NONE),
    }


def _zones(instance: Instance, flights: list[Flight]) -> dict[str, Array]:
    zones = np.zeros((len(flights), 2))
    if any(airport.timezone for airport in instance.airports.values()):
        for row, flight in zip(zones, flights):
            row[:] = [instance.hours_from_utc(code, flight.departure) for code in (flight.origin, flight.destination)]
    return {"east": zones.max(axis=1) * HOUR, "west": zones.min(axis=1) * HOUR}


def _kinds(instance: Instance, flights: list[Flight]) -> tuple[list[int], list[Flight]]:
    """Each flight's kind, and a flight of each. Flights that ask the same of their crew share one."""
    first_of: dict[object, tuple[int, Flight]] = {}
    kinds = []
    for flight in flights:
        restricted = frozenset(
            code for code in (flight.origin, flight.destination) if instance.airport(code).restricted
        )
        kinds.append(first_of.setdefault((flight.fleet, restricted), (len(first_of), flight))[0])
    return kinds, [flight for _, flight in first_of.values()]


def _index_departures(
    origin: Array, departure: Array, destination: Array, arrival: Array, airports: int
) -> tuple[Array, Array, Array]:
    """The problem's `departures`, and each flight's `slot` and `onward`."""
    departures: list[int] = []
    slot = np.zeros_like(origin)
    onward = np.zeros_like(origin)
    for airport in range(airports):
        leaving = np.flatnonzero(origin == airport)
        landing = destination == airport
        slot[leaving] = len(departures) + np.arange(len(leaving))
        onward[landing] = len(departures) + np.searchsorted(departure[leaving], arrival[landing])
        departures += [*leaving, NONE]
    return np.array(departures, np.int32), slot, onward
