"""Can anyone get to a flight, and home again within the span?

Only connections and the least rest are enforced. That relaxes the rules, so a "no" is a proof.
"""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from crewsched.model.clocks import clock_at, unsettling_airports
from crewsched.model.horizon import DAY, hours
from crewsched.model.instance import Flight, Instance, Member
from crewsched.model.phrase import Phrase
from crewsched.model.rules import Rules


class Reach:
    def __init__(self, instance: Instance, rules: Rules) -> None:
        self.instance = instance
        self.rules = rules
        self.bases = sorted({member.base for member in instance.crew})
        self.city_of = instance.city_of
        self.span = rules.max_span or math.inf
        self.departures: dict[str, list[Flight]] = defaultdict(list)  # by city; every place in this class is a city
        self.arrivals: dict[str, list[Flight]] = defaultdict(list)
        for flight in instance.flights:
            self.departures[self.city_of(flight.origin)].append(flight)
        for flight in sorted(instance.flights, key=lambda flight: flight.arrival):
            self.arrivals[self.city_of(flight.destination)].append(flight)
        self.past_arrivals: dict[str, list[Flight]] = defaultdict(list)
        past = [leg.flight for member in instance.crew for leg in member.past_legs if leg.flight.arrival > -2 * DAY]
        for flight in {(flight.id, flight.departure): flight for flight in past}.values():
            self.past_arrivals[self.city_of(flight.destination)].append(flight)
        self.least_brief = min([rules.brief, *(a.brief for a in instance.airports.values() if a.brief is not None)])
        self.after_release = rules.debrief + rules.least_rest
        self.unsettling_airports = self.one_on_each_clock(unsettling_airports(instance, rules))

    def one_on_each_clock(self, airports: Sequence[str]) -> list[str]:
        by_zone: dict[str, str] = {}
        for code in airports:
            by_zone.setdefault(clock_at(self.instance, self.rules, code).timezone, code)
        return list(by_zone.values())

    def obstacle(self, flight: Flight, crew: Collection[Member]) -> Phrase | None:
        """Why none of these members can fly it, if that can be proven."""
        starts = defaultdict(set)
        for member in crew:
            starts[self.city_of(member.base)].add(self.city_of(member.start_airport))
        shortest = math.inf
        gets_there = False
        touched = self.city_of(flight.origin), self.city_of(flight.destination)
        for base in sorted(starts, key=lambda base: base not in touched):
            if (leaves := self._latest_start(flight, base, starts[base] - {base})) is None:
                continue
            gets_there = True
            shortest = min(shortest, self._earliest_end(flight, base, leaves + self.span) - leaves)
            if shortest <= self.span and shortest < math.inf:
                return None
        limit = f" (max_span {hours(self.span)})" if self.rules.max_span else ""
        in_portuguese = f" (até {hours(self.span)} sem folga)" if self.rules.max_span else ""
        if not gets_there:
            return Phrase(
                f"nobody can get there: no flights lead from a base to {flight.origin} in time{limit}",
                f"ninguém consegue chegar: não há voos de uma base a {flight.origin} a tempo{in_portuguese}",
            )
        if any(each.end > flight.arrival for member in crew for each in member.leaves):
            return None  # leave takes a member home from anywhere
        return Phrase(
            f"nobody can get home again: no flights lead from {flight.destination} back to base in time{limit}",
            f"ninguém consegue voltar: não há voos de {flight.destination} à base a tempo{in_portuguese}",
        )

    def connections_to(self, outbound: Flight) -> Iterator[Flight]:
        """The flights that may precede `outbound` in one duty, which may have begun in the history."""
        arrivals = self.arrivals[self.city_of(outbound.origin)]
        first = bisect_left(arrivals, outbound.departure - self.rules.max_connection, key=lambda each: each.arrival)
        stop = bisect_right(arrivals, outbound.departure, key=lambda each: each.arrival)
        for inbound in (*arrivals[first:stop], *self.past_arrivals[self.city_of(outbound.origin)]):
            if self._may_connect(inbound, outbound):
                yield inbound

    def connections_from(self, inbound: Flight) -> Iterator[Flight]:
        departures = self.departures[self.city_of(inbound.destination)]
        first = bisect_left(departures, inbound.arrival, key=lambda each: each.departure)
        stop = bisect_right(departures, inbound.arrival + self.rules.max_connection, key=lambda each: each.departure)
        return (outbound for outbound in departures[first:stop] if self._may_connect(inbound, outbound))

    def _may_connect(self, inbound: Flight, outbound: Flight) -> bool:
        rules = self.rules
        ground = outbound.departure - inbound.arrival
        least = min(rules.min_connection, rules.min_connection_change)
        return inbound.destination == outbound.origin and least <= ground <= rules.max_connection

    def _may_follow(self, inbound: Flight, outbound: Flight) -> bool:
        is_rested = outbound.departure - inbound.arrival >= self.after_release + self.least_brief
        return is_rested or self._may_connect(inbound, outbound)

    def _latest_start(self, flight: Flight, base: str, start_cities: set[str]) -> float | None:
        """The latest report at the base that leads to the flight; or the horizon's start, for one who begins away."""
        queue = [(-flight.departure, flight.id)]
        seen = {flight.id}
        from_away = None
        while queue:
            later = self.instance.flight_by_id[heapq.heappop(queue)[1]]
            if self.city_of(later.origin) == base:
                report = later.departure - self.least_brief
                return max(report, 0) if start_cities else report
            if self.city_of(later.origin) in start_cities and flight.arrival <= self.span:
                from_away = 0
            arrivals = self.arrivals[self.city_of(later.origin)]
            first = bisect_left(arrivals, flight.arrival - self.span, key=lambda each: each.arrival)
            for earlier in arrivals[first : bisect_right(arrivals, later.departure, key=lambda each: each.arrival)]:
                if earlier.id not in seen and self._may_follow(earlier, later):
                    seen.add(earlier.id)
                    heapq.heappush(queue, (-earlier.departure, earlier.id))
        return from_away

    def _earliest_end(self, flight: Flight, base: str, deadline: float) -> float:
        """When the span can end at the earliest: rested at base or, with an open end, a day past the horizon."""
        queue = [(flight.arrival, flight.id)]
        seen = {flight.id}
        stays_away = math.inf
        if self.instance.open_end:
            stays_away = max(self.instance.horizon.end, flight.arrival + self.after_release) + DAY
        while queue and (stays_away > deadline or not self.instance.open_end):
            earlier = self.instance.flight_by_id[heapq.heappop(queue)[1]]
            if self.city_of(earlier.destination) == base:
                return earlier.arrival + self.after_release
            departures = self.departures[self.city_of(earlier.destination)]
            first = bisect_left(departures, earlier.arrival, key=lambda each: each.departure)
            for later in departures[first : bisect_right(departures, deadline, key=lambda each: each.departure)]:
                if later.id not in seen and self._may_follow(earlier, later):
                    seen.add(later.id)
                    heapq.heappush(queue, (later.arrival, later.id))
        return stays_away
