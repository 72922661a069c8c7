"""A crew list that is about right for a timetable, for when the real one is not at hand."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from crewsched.checker.timeline import Timeline
from crewsched.checker.verdict import member_violations
from crewsched.model.horizon import DAY
from crewsched.model.instance import Flight, Instance, Member
from crewsched.model.roster import Assignment, leg_row
from crewsched.model.rules import Rules

BASE_SHARE = 0.06  # of the departures, makes an airport a base
MOST_BASES = 10
# What one member flies in a day of the month. Generous, since the solver uses no more crew than it needs.
FLIGHTS_A_DAY = 0.7
MINUTES_A_DAY = 80
SPARE_MEMBERS = 2


def estimate_crew(instance: Instance, rules: Rules) -> tuple[Member, ...]:
    flights = [flight for flight in instance.flights if flight.seats]
    home = _homes(flights)
    days = instance.horizon.days
    load: dict[str, float] = defaultdict(float)
    for flight in flights:
        share = max(1 / FLIGHTS_A_DAY, flight.block / MINUTES_A_DAY) / days
        load[home[flight.origin]] += share / 2
        load[home[flight.destination]] += share / 2
    starts = [flight for flight in _first_flights_home(flights, set(load)) if _is_a_way_home(instance, rules, flight)]
    crew: list[Member] = []
    for rank, seats in flights[0].seats.items():
        for base in sorted(load):
            away = [flight.origin for flight in starts if flight.destination == base] * seats
            for number in range(max(math.ceil(load[base] + SPARE_MEMBERS) * seats, len(away) + seats)):
                start = away[number] if number < len(away) else base
                crew.append(
                    Member(f"EST-{rank[:3].upper()}-{base}-{len(crew) + 1:03}", base, start, rank, is_estimate=True)
                )
    return tuple(crew)


def _homes(flights: list[Flight]) -> dict[str, str]:
    """The base that serves each airport: the busiest airports, and one more for each network that they do not reach."""
    traffic = Counter(code for flight in flights for code in (flight.origin, flight.destination))
    links = Counter(pair for f in flights for pair in ((f.origin, f.destination), (f.destination, f.origin)))
    home = {code: code for code, count in traffic.most_common(MOST_BASES) if count >= BASE_SHARE * traffic.total()}
    while len(home) < len(traffic):
        reached = {new: home[old] for (old, new), _ in reversed(links.most_common()) if old in home and new not in home}
        home |= reached or {next(code for code, _ in traffic.most_common() if code not in home): ""}
        home = {code: base or code for code, base in home.items()}
    return home


def _first_flights_home(flights: list[Flight], bases: set[str]) -> Iterator[Flight]:
    """The first day's flights to a base from an airport where no crew can have landed yet."""
    landed: dict[str, list[int]] = defaultdict(list)
    for flight in (flight for flight in flights if flight.departure < DAY):
        waiting = [arrival for arrival in landed[flight.origin] if arrival < flight.departure]
        if waiting:
            landed[flight.origin].remove(waiting[0])
        elif flight.origin not in bases and flight.destination in bases:
            yield flight
        landed[flight.destination].append(flight.arrival)


def _is_a_way_home(instance: Instance, rules: Rules, flight: Flight) -> bool:
    """Would one who begins at its origin have a legal roster, with only this flight?"""
    deadhead = leg_row("", flight, None)
    timeline = Timeline(instance, rules, Member("", flight.destination, flight.origin), (deadhead,))
    rested = timeline.works[0].end + timeline.rests[0]
    free = Assignment("", "off", rested, max(rested + 1, instance.horizon.end))
    return not member_violations(replace(timeline, rows=(deadhead, free)))
