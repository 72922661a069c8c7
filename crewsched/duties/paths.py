"""Depth-first enumeration of the flight network (thesis 4.2).

The network is implicit: `connects` says which arcs exist, and `departures` lists each node's candidates.
"""

from typing import NamedTuple

import numpy as np

from crewsched.kernel.duty import connects, duty_fits
from crewsched.kernel.jit import entry
from crewsched.kernel.layout import NONE, SEATS, Array, Problem, record
from crewsched.model.errors import InputError

MAX_DUTY_LEGS = 24
_STEP = record("flight next_slot block landings night")


class Paths(NamedTuple):
    """Every duty, in the order found. Each is its parent, the last path one leg shorter, plus one flight."""

    flights: Array
    depths: Array  # 0 for a duty's first leg


def enumerate_paths(problem: Problem, max_duties: int, may_ride: bool) -> Paths:
    """The duties that are legal when every flight that needs crew is operated or, if `may_ride`, when none is."""
    is_operated = (problem.need.reshape(-1, SEATS).sum(axis=1) > 0) & (not may_ride)
    stack = np.zeros(MAX_DUTY_LEGS, _STEP)
    count = _walk(problem, is_operated, stack, _empty_paths(0), max_duties)
    if count > max_duties:
        raise InputError(
            f"the timetable has more than {max_duties:,} possible duties; shorten rules.max_connection, "
            "list fewer deadhead_only flights, or raise algorithm.max_duties"
        )
    paths = _empty_paths(count)
    _walk(problem, is_operated, stack, paths, max_duties)
    return paths


def _empty_paths(count: int) -> Paths:
    return Paths(np.zeros(count, np.int32), np.zeros(count, np.int8))


@entry
def _walk(problem: Problem, is_operated: Array, stack: Array, paths: Paths, most: int) -> int:
    """Count the paths, up to one more than `most`, and store those that `paths` has room for."""
    rules, flights, count = problem.rules[0], problem.flights, 0
    most_landings = rules.max_landings + rules.extra_landing
    for first in range(len(flights)):
        depth, candidate = 0, first
        while True:
            if candidate != NONE:
                step, flight = stack[depth], flights[candidate]
                step.flight, step.next_slot, step.night = candidate, flight.onward, flight.night_flown
                step.block, step.landings = is_operated[candidate] * flight.block, is_operated[candidate]
                if depth > 0:
                    step.block += stack[depth - 1].block
                    step.landings += stack[depth - 1].landings
                    step.night += stack[depth - 1].night
                fits = duty_fits(rules, flights[first], flight, step.block, step.landings, step.night)
                if fits and step.landings <= most_landings:
                    if count < len(paths.flights):
                        paths.flights[count], paths.depths[count] = candidate, depth
                    count, depth = count + 1, depth + 1
                    if count > most:
                        return count
            if depth == 0:
                break
            step = stack[depth - 1]
            inbound, candidate = flights[step.flight], problem.departures[step.next_slot]
            step.next_slot += 1
            too_late = candidate == NONE or flights[candidate].departure - inbound.arrival > inbound.max_ground
            if too_late or depth == len(stack):
                depth, candidate = depth - 1, NONE
            elif not connects(inbound, flights[candidate]):
                candidate = NONE
    return count
