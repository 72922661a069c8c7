"""What an imported timetable needs for its long flights: rest classes and crew types."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import replace

from crewsched.checker.rules.lone_flights import LoneFlights
from crewsched.model.clocks import clock_at, standard_time_at
from crewsched.model.crew_types import CREW_TYPES, SIMPLE, with_added_seats
from crewsched.model.instance import Flight, Instance
from crewsched.model.rules import Rules
from crewsched.tables.grouping import grouped
from crewsched.timetables.aircraft import REST_CLASSES, WIDE_BODIES, family_of

ROUTES_SHOWN = 12


def with_long_haul(instance: Instance, rules: Rules) -> tuple[Instance, list[str]]:
    """The instance with each route's crew type and what it assumes of the fleets, and what to tell the user."""
    fleets = sorted({flight.fleet for flight in instance.flights})
    abroad = {flight.fleet for flight in instance.flights if flight.international}
    instance = replace(
        instance,
        rest_classes={
            each: REST_CLASSES[family_of(each)] for each in fleets if each in abroad and family_of(each) in REST_CLASSES
        },
        wide_bodies=frozenset(fleet for fleet in fleets if family_of(fleet) in WIDE_BODIES),
    )
    judge = _Judge(instance, rules)
    by_route = grouped((flight for flight in instance.flights if not flight.deadhead_only), lambda flight: flight.route)
    largest = {
        route: max((judge.least(flight) or SIMPLE for flight in flights), key=CREW_TYPES.index)
        for route, flights in by_route.items()
    }
    flights = tuple(judge.crewed(flight, largest.get(flight.route, SIMPLE)) for flight in instance.flights)
    instance = replace(instance, flights=flights)
    return instance, [*_on_crew_types(instance, rules), *judge.on_unflyable()]


class _Judge:
    def __init__(self, instance: Instance, rules: Rules) -> None:
        self.instance = instance
        self.rules = rules
        self.hub = Counter(flight.origin for flight in instance.flights if flight.seats).most_common(1)[0][0]
        self.least_by_likeness: dict[Hashable, str | None] = {}

    def least(self, flight: Flight) -> str | None:
        """Flights at the same times of day need the same crew, so each such is judged once."""
        clocks = (clock_at(self.instance, self.rules, code) for code in (self.hub, flight.origin, flight.destination))
        times = tuple(clock.clock(flight.departure) for clock in clocks)
        likeness = flight.origin, flight.destination, flight.fleet, flight.block, times
        if likeness not in self.least_by_likeness:
            self.least_by_likeness[likeness] = self._lone(flight).least_crew_type(flight)
        return self.least_by_likeness[likeness]

    def crewed(self, flight: Flight, of_the_route: str) -> Flight:
        """The flight with its route's crew type, so that those who go out have seats coming back, or else its own."""
        if of_the_route == SIMPLE or flight.deadhead_only:
            return flight
        crew_type = of_the_route if self._lone(flight).fits(flight, of_the_route, any) else self.least(flight) or SIMPLE
        return replace(flight, crew_type=crew_type, seats=with_added_seats(flight.seats, crew_type))

    def on_unflyable(self) -> Iterator[str]:
        unflyable = (flight for flight in self.instance.flights if flight.seats and not self.least(flight))
        for (origin, destination, fleet), flights in grouped(
            unflyable, lambda f: (f.origin, f.destination, f.fleet)
        ).items():
            first = flights[0]
            why = self._lone(first).why_none(first).english
            count = f"{len(flights)} flight{'s' * (len(flights) > 1)} {origin}-{destination} {fleet}".rstrip()
            yield f"Warning: {count} will stay empty under {self.rules.name}. For {first.id}, {why}"

    def _lone(self, flight: Flight) -> LoneFlights:
        """The crew are not known yet: take them to be of the busiest airport, or of the flight's end nearer to it."""
        hub_time = standard_time_at(self.instance, self.rules, self.hub)
        nearer = min(
            (flight.origin, flight.destination),
            key=lambda code: abs(standard_time_at(self.instance, self.rules, code) - hub_time),
        )
        return LoneFlights(self.instance, self.rules, {self.hub, nearer} if flight.international else {self.hub})


def assumed_rest_classes(instance: Instance) -> Iterator[str]:
    if instance.rest_classes:
        classes = ", ".join(f"{fleet} {rest_class}" for fleet, rest_class in instance.rest_classes.items())
        yield f"Rest classes are assumed from the aircraft types: {classes}. Check rest_class in instance.yaml"


def _on_crew_types(instance: Instance, rules: Rules) -> Iterator[str]:
    added = (flight for flight in instance.flights if flight.seats and flight.crew_type != SIMPLE)
    for crew_type, flights in grouped(added, lambda flight: flight.crew_type).items():
        routes = sorted({"-".join(sorted(flight.route)) for flight in flights})
        more = f" and {len(routes) - ROUTES_SHOWN} more" * (len(routes) > ROUTES_SHOWN)
        listed = ", ".join(routes[:ROUTES_SHOWN]) + more
        yield f"Under {rules.name}, {len(flights):,} flights have a {crew_type} crew: {listed}"
