"""The kernels' tables of things in time: flights and pre-assigned work, with their nights and days worked out."""

from bisect import bisect_right
from typing import Any

import numpy as np

from crewsched.checker.timeline import brief_at
from crewsched.kernel import layout
from crewsched.kernel.layout import NO_LIMIT, NONE, PAD_DAYS, TABLE_DAYS, Array
from crewsched.model import rules as law
from crewsched.model.horizon import HOUR, Horizon, Window
from crewsched.model.instance import ON_CALL_KINDS, Flight, Instance
from crewsched.model.rules import Rules


class Clock:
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

    def mark(self, table: Array, starts: Array, ends: Array) -> None:
        """Fill the fields that flights and pre-assigned work share."""
        last_day = PAD_DAYS + self.horizon.days - 1
        table["day"] = np.clip(np.searchsorted(self.midnights, starts, "right") - 1, PAD_DAYS, last_day)
        opens, closes = self.windows(law.EARLY_HOURS)
        table["first_early"] = np.searchsorted(closes, starts, "right")
        table["last_early"] = np.searchsorted(opens, ends, "left") - 1
        table["may_follow_single"] = [self.horizon.clock(int(s)) >= law.START_AFTER_SINGLE_DAY_OFF for s in starts]


def flight_table(
    instance: Instance, rules: Rules, flights: list[Flight], airports: dict[str, int], clock: Clock
) -> Array:
    table = np.zeros(len(flights), layout.FLIGHT)
    table["departure"] = [flight.departure for flight in flights]
    table["arrival"] = [flight.arrival for flight in flights]
    table["origin"] = [airports[flight.origin] for flight in flights]
    table["destination"] = [airports[flight.destination] for flight in flights]
    table["tail"] = np.unique(["", *(flight.aircraft for flight in flights)], return_inverse=True)[1][1:]
    table["number"] = np.unique([flight.number for flight in flights], return_inverse=True)[1]
    departure, arrival = table["departure"], table["arrival"]
    table["block"] = arrival - departure
    table["report"] = report = departure - [brief_at(instance, rules, flight.origin) for flight in flights]
    table["release"] = release = arrival + rules.debrief
    clock.mark(table, report, release)

    floors = [instance.airport(flight.origin).min_connection for flight in flights]
    table["min_same_aircraft"] = np.maximum(rules.min_connection, floors)
    table["min_change"] = np.maximum(rules.min_connection_change, floors)
    inside_by = clock.minutes_inside_by
    lands_at_night = inside_by(arrival + 1, law.NIGHT_GROUND_STARTS) > inside_by(arrival, law.NIGHT_GROUND_STARTS)
    night_limit = min(rules.max_connection, limit_of(rules.max_connection_night))
    table["max_ground"] = np.where(lands_at_night, night_limit, rules.max_connection)

    table["night_by_report"] = inside_by(report, rules.night_ground)
    table["night_by_release"] = inside_by(release, rules.night_ground)
    for window, sign in ((rules.night_flight, 1), (rules.night_ground, -1)):
        table["night_flown"] += sign * (inside_by(arrival, window) - inside_by(departure, window))
    opens, closes = clock.windows(law.LATE_HOURS)
    night = np.searchsorted(opens, release, "right") - 1
    table["late_night"] = np.where(release <= closes[night], night, NONE)

    if bands := sorted(rules.duty_table or ()):
        table["duty_band"] = [bisect_right(bands, instance.horizon.clock(int(minute))) - 1 for minute in report]
    if any(airport.timezone for airport in instance.airports.values()):
        zones = [[instance.hours_from_utc(code, f.departure) for code in (f.origin, f.destination)] for f in flights]
        table["east"], table["west"] = np.max(zones, axis=1) * HOUR, np.min(zones, axis=1) * HOUR
    return table


def index_departures(flights: Array, airports: int) -> Array:
    departures: list[int] = []
    for airport in range(airports):
        leaving, landing = np.flatnonzero(flights["origin"] == airport), flights["destination"] == airport
        flights["slot"][leaving] = len(departures) + np.arange(len(leaving))
        later = np.searchsorted(flights["departure"][leaving], flights["arrival"][landing])
        flights["onward"][landing] = len(departures) + later
        departures += [*leaving, NONE]
    return np.array(departures, np.int32)


def fixed_table(fixed: list[tuple[int, int, str]], rules: Rules, clock: Clock) -> Array:
    table = np.zeros(len(fixed), layout.WORK)
    table["start"], table["end"] = [start for start, _, _ in fixed], [end for _, end, _ in fixed]
    clock.mark(table, table["start"], table["end"])
    for row, (start, end, kind) in zip(table, fixed):
        thirds = (end - start) * (1 if kind == "standby" else 3)
        fill(row, rested=end + rules.rest_after(end - start), thirds=thirds, late_night=NONE)
        row["may_follow_single"] |= kind not in ON_CALL_KINDS
    return table


def limit_of(figure: int | None) -> int:
    return NO_LIMIT if figure is None else figure


def fill(row: Any, **fields: Any) -> None:
    for name, value in fields.items():
        row[name] = value
