"""How a member who ends the horizon away could really get home.

The span rule allows a day for that, but a thin network may take longer, and next month would have no legal roster.
"""

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from crewsched.kernel.data.layout import NO_LIMIT, NONE, PAD_DAYS, HomecomingRow, Problem
from crewsched.kernel.data.records import Array
from crewsched.kernel.packing.homecoming_search import find_homecomings
from crewsched.kernel.packing.timetable import Timetable
from crewsched.kernel.resources.duty import is_far
from crewsched.model.horizon import DAY, WEEK, Month
from crewsched.model.instance import ABSENCES, WORK_KINDS, Flight, Instance, Member
from crewsched.model.rules import Rules

LATEST_LANDING = (PAD_DAYS - 2) * DAY  # minutes after the horizon; the day tables must hold two more nights
WAYS = 2  # QUICKEST and BY_DAY


def following_flights(instance: Instance, source: str) -> list[Flight]:
    """The flights after the horizon. Its last week is repeated where the timetable stops, or throughout if `weekly`."""
    end = instance.horizon.end
    given = [flight for flight in instance.flights if source == "timetable" and flight.departure >= end]
    last_week = (flight for flight in instance.flights if end - WEEK <= flight.departure < end)
    repeated = (replace(each, departure=each.departure + WEEK, arrival=each.arrival + WEEK) for each in last_week)
    standing_in = [flight for flight in repeated if not given or flight.departure > given[-1].departure]
    return [flight for flight in given + standing_in if flight.arrival < end + LATEST_LANDING]


def homecomings(problem: Problem, following: Timetable) -> Array:
    """Build the table `Problem.homecomings`."""
    later = replace(
        problem, flights=following.flights, other_flights=following.other_flights, departures=following.departures
    )
    first_slots = np.append(0, np.flatnonzero(following.departures == NONE) + 1)
    scratch = np.zeros((2, len(following.flights), WAYS), HomecomingRow.dtype)
    one_of_each_base = np.unique(problem.members["home_row"], return_index=True)[1].tolist()
    states = [False, True] if _has_unsettled_crew(problem) else [False]
    tables = np.zeros((len(states), len(one_of_each_base), len(problem.flights), WAYS), HomecomingRow.dtype)
    for is_unsettled, table in zip(states, tables):
        for who, found in zip(one_of_each_base, table):
            find_homecomings(later, who, is_unsettled, scratch, first_slots, problem.flights, found)
    return np.concatenate(tables, axis=2)


def _has_unsettled_crew(problem: Problem) -> bool:
    """Does a flight or a history unsettle anyone? If not, the rare line that ends away unsettled has no homecoming."""
    zones = problem.flights["destination_zone"] - problem.flights["origin_zone"]
    is_crossed = is_far(zones).any() or problem.members["body"]["farthest"].any()
    return bool(problem.rules["follows_body"] and is_crossed)


def due_home(instance: Instance, rules: Rules, member: Member) -> int:
    """When to be rested at home: the start of the first later activity, less any days off that must precede it."""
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
