"""When a member who ends the horizon away could really be home and rested.

The span rule allows a day for that, but a thin network may take longer, and next month would have no legal roster.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crewsched.checker.timeline import brief_at
from crewsched.kernel.records import Array
from crewsched.model.clocks import clock_at
from crewsched.model.horizon import HOUR, WEEK
from crewsched.model.instance import Flight, Instance
from crewsched.model.rules import EARLY_HOURS, Rules

LONGEST_DEADHEAD = 8 * HOUR  # of one or two legs: short enough to be a legal duty at any hour


def following_flights(instance: Instance, source: str) -> list[Flight]:
    """The week after the horizon: as the timetable has it or, if `weekly`, as the horizon's last."""
    end = instance.horizon.end
    if source == "weekly":
        last_week = [flight for flight in instance.flights if end - WEEK <= flight.departure < end]
        return [replace(f, departure=f.departure + WEEK, arrival=f.arrival + WEEK) for f in last_week]
    return [flight for flight in instance.flights if source == "timetable" and end <= flight.departure < end + WEEK]


def rested_at_base(
    instance: Instance, rules: Rules, flights: Sequence[Flight], following: list[Flight], base: str
) -> Array:
    """By flight, for a member whose last it is. Past the following flights nothing is known, so the best is assumed."""
    least_rest = rules.least_rest
    end = instance.horizon.end
    unknown = following[-1].departure + least_rest
    departures: dict[str, list[Flight]] = defaultdict(list)
    for flight in following:
        departures[flight.origin].append(flight)
    best_from: dict[str, int] = {}  # by flight: with a duty that starts with it or with a later one from there

    def after(airport: str, rested: int) -> int:
        if instance.in_one_city(airport, base):
            return rested + rules.transfer_rest * (airport != base)
        leaving = departures[airport]
        first = bisect_left(leaving, max(rested, end) + brief_at(instance, rules, airport), key=lambda f: f.departure)
        return best_from[leaving[first].id] if first < len(leaving) else max(unknown, rested)

    latest: dict[str, int] = {}
    for flight in reversed(following):
        ways = [latest.get(flight.origin, max(unknown, flight.departure))]
        report = flight.departure - brief_at(instance, rules, flight.origin)
        clocks = [clock_at(instance, rules, code) for code in (base, *[flight.origin] * rules.early_duties)]
        for last in (flight, *_connections(instance, rules, flight, departures[flight.destination])):
            release = last.arrival + rules.debrief_after(last)
            # Early hours may be used up, so a way home does not count on them.
            is_early = (rules.early_hours or rules.late_finish) and any(
                clock.minutes_inside(report, release, EARLY_HOURS) for clock in clocks
            )
            if release - report <= LONGEST_DEADHEAD and not is_early:
                ways.append(after(last.destination, release + least_rest))
        best_from[flight.id] = latest[flight.origin] = min(ways)
    return np.array([after(f.destination, f.arrival + rules.debrief_after(f) + least_rest) for f in flights], np.int32)


def _connections(instance: Instance, rules: Rules, inbound: Flight, leaving: list[Flight]) -> list[Flight]:
    least = max(rules.min_connection_change, instance.airport(inbound.destination).min_connection)
    most = min(rules.max_connection, rules.max_connection_night or rules.max_connection)
    low, high = (
        bisect_left(leaving, inbound.arrival + ground, key=lambda f: f.departure) for ground in (least, most + 1)
    )
    return leaving[low:high]
