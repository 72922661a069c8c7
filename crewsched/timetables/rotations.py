"""Tails for a timetable that has none, but says which flight each aircraft flies next."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import replace

from crewsched.model.horizon import DAY
from crewsched.model.instance import Flight
from crewsched.tables.grouping import grouped

Departure = tuple[str, str, int]  # a flight's number, origin and time


def with_rotations(flights: list[Flight], onward: Mapping[Departure, str]) -> list[Flight]:
    """Give flights that one aircraft flies in a row an invented tail. Legs of one flight number count as such."""
    if not onward:
        return flights
    flights = sorted(flights, key=lambda flight: flight.departure)
    leaving = grouped(range(len(flights)), lambda index: (flights[index].number, flights[index].origin))
    previous = {}
    for index, flight in enumerate(flights):
        for number in (flight.number, onward.get((flight.number, flight.origin, flight.departure))):
            later = leaving.get((number or "", flight.destination), [])
            place = bisect_left(later, flight.arrival, key=lambda each: flights[each].departure)
            if place < len(later) and flights[later[place]].departure - flight.arrival < DAY:
                previous[later[place]] = index
                break
    tails: dict[int, str] = {}
    for index, earlier in sorted(previous.items()):
        tails[index] = tails.setdefault(earlier, f"ROT{earlier + 1}")
    return [replace(flight, aircraft=tails.get(index, "")) for index, flight in enumerate(flights)]
