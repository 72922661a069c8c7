"""Proofs that a member has no legal roster, whatever legs and off periods they are given.

Each reads a timeline that holds only what must stay: the history, the pre-assigned activities and the pinned legs.
"""

import math
from bisect import bisect_left
from itertools import pairwise

from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.roster.works import Work
from crewsched.checker.rules.duty_limits import longest_simple_duty
from crewsched.model.crew_types import SIMPLE


def has_a_clash(timeline: Timeline) -> bool:
    """Two things that must stay lie too close together, or a duty is too long.

    Standby and reserve are left out, since a call-out may cut them short.
    """
    rules = timeline.rules
    longest = longest_simple_duty(rules) or math.inf
    works = [work for work in timeline.works if not work.shifts]
    for earlier, later in pairwise(works):
        start, end = _least_extent(earlier)
        next_start, next_end = _least_extent(later)
        may_be_one_duty = earlier.legs and later.legs and next_end - start <= longest
        if not later.is_past and next_start - end < rules.least_rest and not may_be_one_duty:
            return True
    least_ground = min(rules.min_connection, rules.min_connection_change)
    for work in (work for work in works if not work.is_past):
        start, end = _least_extent(work)
        grounds = [b.flight.departure - a.flight.arrival for a, b in pairwise(work.legs) if not b.is_past]
        is_too_long = work.legs and work.crew_type == SIMPLE and end - start > longest
        if is_too_long or min(grounds, default=math.inf) < least_ground:
            return True
        if any(start < off.end and off.start < end + rules.least_rest for off in timeline.off_periods_without_leave):
            return True
    return False


def is_cut_off(timeline: Timeline) -> bool:
    """No flights lead to a pinned leg in time, or home from one, or home from where the member begins."""
    member = timeline.member
    if timeline.leaves:  # leave takes a member home from anywhere
        return False
    place = member.start_airport
    since = member.past_legs[-1].flight.arrival if member.past_legs else -math.inf
    left_home_by = 0
    for flight in (leg.flight for leg in timeline.legs):
        if not _gets_home(timeline, place, since, left_home_by):
            return True
        if not _leads(timeline, place, since, flight.origin, flight.departure):
            return True
        place = flight.destination
        since = flight.arrival
        left_home_by = flight.departure
    return not _gets_home(timeline, place, since, left_home_by)


def _least_extent(work: Work) -> tuple[int, int]:
    """A work's start and end without brief and debrief, since further legs may change those."""
    return (work.legs[0].flight.departure, work.legs[-1].flight.arrival) if work.legs else (work.start, work.end)


def _gets_home(timeline: Timeline, place: str, since: float, left_home_by: int) -> bool:
    """Could the member get home in time for the next activity, the end of the span and the end of the horizon?"""
    rules = timeline.rules
    activities = (each for each in timeline.member.activities if each.start >= max(since, 0))
    deadlines: list[float] = [each.start - rules.least_rest for each in activities]
    if rules.max_span and left_home_by + rules.max_span < timeline.horizon.end and left_home_by >= 0:
        deadlines.append(left_home_by + rules.max_span)
    if not timeline.instance.open_end:
        deadlines.append(math.inf)
    return not deadlines or _leads(timeline, place, since, timeline.member.base, min(deadlines))


def _leads(timeline: Timeline, origin: str, since: float, destination: str, until: float) -> bool:
    """Could flights take someone from origin to destination in time, if connections and rests took no time?"""
    flights = timeline.instance.flights
    city_of = timeline.instance.city_of
    goal = city_of(destination)
    reached = {city_of(origin): since}
    for flight in flights[bisect_left(flights, since, key=lambda each: each.departure) :]:
        if goal in reached or flight.departure > until:
            break
        if reached.get(city_of(flight.origin), math.inf) <= flight.departure and flight.arrival <= until:
            city = city_of(flight.destination)
            reached[city] = min(reached.get(city, math.inf), flight.arrival)
    return goal in reached
