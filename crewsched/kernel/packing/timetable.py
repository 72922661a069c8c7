"""The kernels' tables of the flights, with their nights and days worked out."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from crewsched.checker.roster.least_rest import rest_after
from crewsched.checker.roster.works import brief_at, duty_of
from crewsched.checker.rules.duty_limits import longest_simple_duty
from crewsched.checker.rules.seat_rules import demands_of
from crewsched.kernel.data.layout import NO_LIMIT, NONE, FlightRow
from crewsched.kernel.data.records import Array, Records, pack_into
from crewsched.kernel.packing.clocks import Clocks, DayGrid
from crewsched.kernel.packing.duty_limits import crew_of
from crewsched.kernel.packing.places import Places
from crewsched.kernel.resources.duty import is_far
from crewsched.model import rules as law
from crewsched.model.clocks import standard_time_at
from crewsched.model.crew_types import SIMPLE
from crewsched.model.instance import AIRCRAFT_CLASSES, Flight, Instance, Leg
from crewsched.model.rules import Rules


class Timetable(NamedTuple):
    flights: Records[FlightRow]
    other_flights: Array
    departures: Array
    kinds: list[Flight]  # one flight of each kind


def pack_flights(
    instance: Instance, rules: Rules, flights: list[Flight], places: Places, grid: DayGrid, clocks: Clocks
) -> Timetable:
    departure = np.array([flight.departure for flight in flights], int)
    arrival = np.array([flight.arrival for flight in flights], int)
    origin = np.array([places.city[flight.origin] for flight in flights], int)
    destination = np.array([places.city[flight.destination] for flight in flights], int)
    from_airport = np.array([places.airport[flight.origin] for flight in flights], int)
    to_airport = np.array([places.airport[flight.destination] for flight in flights], int)
    report = departure - np.array([brief_at(instance, rules, flight.origin) for flight in flights], int)
    release = arrival + np.array([rules.debrief_after(flight) for flight in flights], int)
    floors = [instance.airport(flight.origin).min_connection for flight in flights]
    buffer = rules.connection_buffer or 0
    origin_clock = clocks.numbers(places.airport)[from_airport]
    destination_clock = clocks.numbers(places.airport)[to_airport]
    zones = np.array([standard_time_at(instance, rules, code) for code in places.airport], int)
    crosses = is_far(zones[from_airport] - zones[to_airport])

    def ground_night_by(times: Array, numbers: Array) -> Array:
        return clocks.read(numbers, times, lambda local, times: local.minutes_inside_by(times, rules.night_ground))

    ground_night_gained = ground_night_by(arrival, destination_clock) - ground_night_by(departure, origin_clock)
    report_clock = clocks.read(origin_clock, report, DayGrid.times_of_day)
    departures, slot, onward = _index_departures(origin, departure, destination, arrival, places.count)
    kind, kinds = _kinds(instance, flights)
    shared = {
        "departure": departure,
        "arrival": arrival,
        "origin": origin,
        "destination": destination,
        "from_airport": from_airport,
        "to_airport": to_airport,
        "block": arrival - departure,
        "report": report,
        "release": release,
        "rested": release + _least_rests(instance, rules, flights, crosses),
        "tail": np.unique(["", *(flight.aircraft for flight in flights)], return_inverse=True)[1][1:],
        "has_estimated_tail": [flight.has_estimated_aircraft for flight in flights],
        "number": np.unique([flight.number for flight in flights], return_inverse=True)[1],
        "min_same_aircraft": np.maximum(rules.min_connection, floors) + buffer,
        "min_change": np.maximum(rules.min_connection_change, floors) + buffer,
        "duty_band": clocks.bands_at(origin_clock, report),
        "crew": [crew_of(instance, rules, flight) for flight in flights],
        "aircraft_class": [AIRCRAFT_CLASSES.index(instance.class_of(flight.fleet)) for flight in flights],
        "reports_in_morning": (law.MORNING[0] <= report_clock) & (report_clock <= law.MORNING[1]),
        "origin_clock": origin_clock,
        "destination_clock": destination_clock,
        "night_by_report": ground_night_by(report, origin_clock),
        "night_by_release": ground_night_by(release, destination_clock),
        "late_night": _late_nights(grid, release),
        "day": grid.booking_days(report),
        "kind": kind,
        "slot": slot,
        "onward": onward,
        "origin_zone": zones[from_airport],
        "destination_zone": zones[to_airport],
    }
    tables: Any = np.zeros((len(clocks.of_bases), len(flights)), FlightRow.dtype)
    for table, base in zip(tables, clocks.of_bases):
        pack_into(table, **shared, **_on_base_clock(rules, base, report, departure, arrival, release))
        table["night_flown"] -= ground_night_gained
    return Timetable(tables[0], tables[1:], departures, kinds)


def limit_of(figure: int | None) -> int:
    return NO_LIMIT if figure is None else figure


def _on_base_clock(
    rules: Rules, base: DayGrid, report: Array, departure: Array, arrival: Array, release: Array
) -> dict[str, Array]:
    """The fields that depend on the base's clock. The caller still has to adjust `night_flown` for the ground."""
    inside_by = base.minutes_inside_by
    lands_at_night = inside_by(arrival + 1, law.NIGHT_GROUND_STARTS) > inside_by(arrival, law.NIGHT_GROUND_STARTS)
    night_limit = min(rules.max_connection, limit_of(rules.max_connection_night))
    early_opens, early_closes = base.windows(law.EARLY_HOURS)
    report_clock = base.times_of_day(report)
    return {
        "max_ground": np.where(lands_at_night, night_limit, rules.max_connection),
        "night_flown": inside_by(arrival, rules.night_flight) - inside_by(departure, rules.night_flight),
        "first_early": np.searchsorted(early_closes, report, "right"),
        "last_early": np.searchsorted(early_opens, release, "left") - 1,
        "report_clock": report_clock,
        "may_follow_single": report_clock >= law.START_AFTER_SINGLE_DAY_OFF,
    }


def _late_nights(grid: DayGrid, release: Array) -> Array:
    opens, closes = grid.windows(law.LATE_HOURS)
    night = np.searchsorted(opens, release, "right") - 1
    return np.where(release <= closes[night], night, NONE)


def _least_rests(instance: Instance, rules: Rules, flights: list[Flight], crosses: Array) -> Array:
    """By flight: the shortest rest after a duty that ends with it. That is longer after a long flight, or a far one."""
    least_brief = min([rules.brief, *(each.brief for each in instance.airports.values() if each.brief is not None)])
    shortest = np.array([least_brief + flight.block + rules.debrief_after(flight) for flight in flights], int)
    is_alone = shortest > limit_of(longest_simple_duty(rules))
    bases = {member.base for member in instance.crew}
    rests = np.full(len(flights), rules.least_rest)
    for number in np.flatnonzero(crosses | is_alone | (shortest > min(rules.rest[0][0], law.LONG_WORK))).tolist():
        flight = flights[number] if is_alone[number] else replace(flights[number], crew_type=SIMPLE)
        duty = duty_of(instance, rules, [Leg(flight, False)])
        duty = duty if is_alone[number] else replace(duty, start=flight.departure - least_brief)
        rests[number] = min(rest_after(instance, rules, base, duty) for base in bases or [flight.origin])
    return rests + (rules.rest_buffer or 0)


def _kinds(instance: Instance, flights: list[Flight]) -> tuple[list[int], list[Flight]]:
    """Each flight's kind, and one flight of each kind. Flights that ask the same qualifications are of one kind."""
    first_of: dict[object, tuple[int, Flight]] = {}
    kinds = []
    for flight in flights:
        kinds.append(first_of.setdefault(demands_of(instance, flight), (len(first_of), flight))[0])
    return kinds, [flight for _, flight in first_of.values()]


def _index_departures(
    origin: Array, departure: Array, destination: Array, arrival: Array, places: int
) -> tuple[Array, Array, Array]:
    """The problem's `departures`, and each flight's `slot` and `onward`."""
    departures: list[int] = []
    slot = np.zeros_like(origin)
    onward = np.zeros_like(origin)
    for place in range(places):
        leaving = np.flatnonzero(origin == place)
        landing = destination == place
        slot[leaving] = len(departures) + np.arange(len(leaving))
        onward[landing] = len(departures) + np.searchsorted(departure[leaving], arrival[landing])
        departures += [*leaving, NONE]
    return np.array(departures, np.int32), slot, onward
