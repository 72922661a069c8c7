"""Tails for a timetable that has none: from the flight that it says each aircraft flies next, or else estimated."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from itertools import chain, count

from crewsched.model.horizon import DAY, HOUR
from crewsched.model.instance import Flight
from crewsched.tables.grouping import grouped

TURN = 30  # minutes from a landing until the aircraft is ready
LATELY = 2 * HOUR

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


def with_estimated_tails(flights: Iterable[Flight], kind_of: Callable[[Flight], Hashable]) -> list[Flight]:
    """Guess the rotations of our flights that have no tail. Aircraft of one kind can take each other's place."""
    waiting = defaultdict[Hashable, list[Flight]](list)  # by kind and airport: each aircraft's last flight, by arrival
    tails = (f"EST{number}" for number in count(1))
    result = []
    for flight in sorted(flights, key=lambda flight: flight.departure):
        if not flight.aircraft and not flight.deadhead_only:
            parked = waiting[kind_of(flight), flight.origin]
            inbound = _aircraft_for(flight, parked)
            if inbound:
                parked.remove(inbound)
            flight = replace(flight, aircraft=inbound.aircraft if inbound else next(tails), has_estimated_aircraft=True)
            insort(waiting[kind_of(flight), flight.destination], flight, key=lambda each: each.arrival)
        result.append(flight)
    return result


def _aircraft_for(flight: Flight, parked: list[Flight]) -> Flight | None:
    """The one with its flight number, else the first that landed lately, else the last that is ready."""
    lately = [each for each in parked if 0 <= flight.departure - each.arrival <= LATELY]
    ready = [each for each in parked if flight.departure - each.arrival >= TURN]
    same_number = (each for each in lately if each.number == flight.number)
    return next(
        chain(same_number, (each for each in lately if flight.departure - each.arrival >= TURN), reversed(ready)), None
    )
