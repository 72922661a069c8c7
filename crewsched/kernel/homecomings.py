"""How a member who ends the horizon away could really get home.

The span rule allows a day for that, but a thin network may take longer, and next month would have no legal roster.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from crewsched.checker.timeline import brief_at
from crewsched.kernel.layout import NO_LIMIT
from crewsched.model.clocks import clock_at
from crewsched.model.horizon import DAY, HOUR, WEEK, Month
from crewsched.model.instance import ABSENCES, WORK_KINDS, Flight, Instance, Member
from crewsched.model.rules import EARLY_HOURS, Rules

LONGEST_DEADHEAD = 8 * HOUR  # of one or two legs: short enough to be a legal duty at any hour


def following_flights(instance: Instance, source: str) -> list[Flight]:
    """The week after the horizon, as the timetable has it.

    The horizon's last week stands in if `weekly`, or if the timetable stops there and later activities must be reached.
    """
    end = instance.horizon.end
    given = [flight for flight in instance.flights if source == "timetable" and end <= flight.departure < end + WEEK]
    has_later = any(member.later_activities for member in instance.crew)
    if source == "weekly" or (source == "timetable" and has_later and not given):
        last_week = [flight for flight in instance.flights if end - WEEK <= flight.departure < end]
        return [replace(f, departure=f.departure + WEEK, arrival=f.arrival + WEEK) for f in last_week]
    return given


def due_home(instance: Instance, rules: Rules, member: Member) -> int:
    """By when to be rested: before the first later activity, and before the days off that fit nowhere after it."""
    if not member.later_activities:
        return NO_LIMIT
    horizon = instance.horizon
    first = member.later_activities[0]
    opens = horizon.date(horizon.days)
    month = Month(opens.year, opens.month, range(0))
    days = set(range(horizon.days, horizon.days + month.calendar_days - opens.day + 1))

    def days_of(kinds: Collection[str], rest: int) -> set[int]:
        given = (each for each in (*member.activities, *member.later_activities) if each.kind in kinds)
        return {day for each in given for day in range(horizon.day(each.start), horizon.day(each.end + rest - 1) + 1)}

    available = days - days_of(ABSENCES, 0)
    due = math.ceil((rules.days_off or 0) * len(available) / month.calendar_days)
    free = {day for day in available - days_of(WORK_KINDS, rules.least_planned_rest) if horizon.at(day) >= first.start}
    # Days off are counted from the hour at which free time starts, so each run of free days may lose one.
    free_later = sum(day - 1 in free for day in free)
    return max(horizon.end, first.start - DAY * max(0, due - free_later))


class Homecoming(NamedTuple):
    """As HomecomingRow. The least is the best."""

    rested: int
    work: int
    report: int
    release: int
    longest_layover: int


def homecomings(
    instance: Instance, rules: Rules, flights: Sequence[Flight], following: list[Flight], base: str
) -> list[Homecoming]:
    """By flight, for a member whose last it is. Past the following flights, a way home is taken to need a day."""
    least_rest = rules.least_planned_rest
    end = instance.horizon.end
    departures: dict[str, list[Flight]] = defaultdict(list)
    for flight in following:
        departures[flight.origin].append(flight)
    best_from: dict[str, Homecoming] = {}  # by flight: with a duty that starts with it or with a later one from there

    def unknown(earliest: int) -> Homecoming:
        leaves = max(following[-1].departure, earliest)
        return Homecoming(leaves + DAY, 0, leaves, max(leaves, leaves + DAY - least_rest), 0)

    def after(last: Flight) -> Homecoming:
        airport = last.destination
        release = last.arrival + rules.debrief_after(last)
        if instance.in_one_city(airport, base):
            return Homecoming(release + least_rest + rules.transfer_rest * (airport != base), 0, release, release, 0)
        leaving = departures[airport]
        earliest = max(release + least_rest, end) + brief_at(instance, rules, airport)
        first = bisect_left(leaving, earliest, key=lambda each: each.departure)
        way = best_from[leaving[first].id] if first < len(leaving) else unknown(release + least_rest)
        return way._replace(longest_layover=max(way.longest_layover, way.report - release))

    latest: dict[str, Homecoming] = {}
    for flight in reversed(following):
        ways = [latest.get(flight.origin) or unknown(flight.departure)]
        report = flight.departure - brief_at(instance, rules, flight.origin)
        clocks = [clock_at(instance, rules, code) for code in (base, *[flight.origin] * rules.early_duties)]
        for last in (flight, *_connections(instance, rules, flight, departures[flight.destination])):
            release = last.arrival + rules.debrief_after(last)
            # Early hours may be used up, so a way home does not count on them.
            is_early = (rules.early_hours or rules.late_finish) and any(
                clock.minutes_inside(report, release, EARLY_HOURS) for clock in clocks
            )
            if release - report <= LONGEST_DEADHEAD - (rules.duty_buffer or 0) and not is_early:
                onward = after(last)
                ways.append(onward._replace(report=report, work=release - report + onward.work))
        best_from[flight.id] = latest[flight.origin] = min(ways)
    return [after(flight) for flight in flights]


def _connections(instance: Instance, rules: Rules, inbound: Flight, leaving: list[Flight]) -> list[Flight]:
    least = max(rules.min_connection_change, instance.airport(inbound.destination).min_connection)
    least += rules.connection_buffer or 0
    most = min(rules.max_connection, rules.max_connection_night or rules.max_connection)
    low, high = (
        bisect_left(leaving, inbound.arrival + ground, key=lambda f: f.departure) for ground in (least, most + 1)
    )
    return leaving[low:high]
