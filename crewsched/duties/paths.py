"""Depth-first enumeration of the flight network (thesis 4.2).

The network is implicit: `connects` says which arcs exist, and `departures` lists each node's candidates.
"""

from dataclasses import replace

import numpy as np

from crewsched.kernel.data.layout import LOOSEST_BAND, NONE, SEATS, FlightRow, Problem
from crewsched.kernel.data.records import Bundle, Bytes, Flags, Ints, Record, Records, copy_record, new_records
from crewsched.kernel.jit import entry
from crewsched.kernel.resources.duty import ANY_REST, DutyState, connects, duty_fits, extend_duty, is_far, start_duty
from crewsched.model.errors import InputError

MAX_DUTY_LEGS = 24
# Under a time limit, the duties kept: this many per flight or, if that is more, per second of preparation time.
DUTIES_PER_FLIGHT = 500  # a large airline has about 125
DUTIES_PER_SECOND = 50_000
USUAL_LEGS = 8
LONG_DUTY_WEIGHT = 50  # a duty over USUAL_LEGS counts as this many, since pricing must choose its deadheads


class _Step(Record):
    """One leg of the path that is being extended."""

    flight: int  # of this leg
    next_slot: int  # in `departures`: the next flight to try after this leg
    duty: DutyState  # the duty's state up to and including this leg


class Paths(Bundle):
    """Every duty, in the order found. Each is its parent, the last path one leg shorter, plus one flight."""

    flights: Ints
    depths: Bytes  # 0 for a duty's first leg


def enumerate_paths(problem: Problem, max_duties: int, all_deadheads: bool) -> Paths:
    """The duties that are legal with every flight that needs crew operated or, with `all_deadheads`, none.

    Some are legal only for the cabin, for one base's clock or, far from a base, for some states of the body's clock.
    """
    needs_crew = (problem.need.reshape(-1, SEATS).sum(axis=1) > 0) & (not all_deadheads)
    problem = replace(problem, flights=_on_any_clock(problem))
    stack = new_records(_Step, MAX_DUTY_LEGS)
    count = _extend_paths(problem, needs_crew, stack, _empty_paths(0), max_duties)
    if count > max_duties:
        raise InputError(
            f"the timetable has more than {max_duties:,} possible duties; shorten rules.max_connection, "
            "list fewer deadhead_only flights, or raise algorithm.max_duties"
        )
    paths = _empty_paths(count)
    _extend_paths(problem, needs_crew, stack, paths, max_duties)
    return paths


def affordable(paths: Paths, flights: int, seconds: float | None) -> Paths:
    """The duties that can be searched in time. Where there are too many, those with most legs are left out."""
    if seconds is None:
        return paths
    most = max(DUTIES_PER_FLIGHT * flights, DUTIES_PER_SECOND * seconds)
    by_depth = np.bincount(paths.depths)
    by_depth[USUAL_LEGS:] *= LONG_DUTY_WEIGHT
    is_kept = paths.depths < np.count_nonzero(np.cumsum(by_depth) <= most)
    return Paths(paths.flights[is_kept], paths.depths[is_kept])


def _on_any_clock(problem: Problem) -> Records[FlightRow]:
    """The flights, each with its most lenient figures under any base's clock and, far from a base, any body's."""
    flights = problem.flights.copy()
    for zone in np.unique(problem.members["zone"]) if problem.rules["follows_body"] else ():
        flights["duty_band"][is_far(flights["origin_zone"] - zone)] = LOOSEST_BAND
    for other in problem.other_flights:
        flights["max_ground"] = np.maximum(flights["max_ground"], other["max_ground"])
        flights["night_flown"] = np.minimum(flights["night_flown"], other["night_flown"])
    return flights


def _empty_paths(count: int) -> Paths:
    return Paths(np.zeros(count, np.int32), np.zeros(count, np.int8))


@entry
def _extend_paths(problem: Problem, needs_crew: Flags, stack: Records[_Step], paths: Paths, most: int) -> int:
    """Count the paths, up to one more than `most`, and store those that `paths` has room for."""
    rules = problem.rules
    flights = problem.flights
    count = 0
    for first in range(len(flights)):
        depth = 0
        candidate = first
        while True:
            if candidate != NONE:
                step = stack[depth]
                flight = flights[candidate]
                step.flight = candidate
                step.next_slot = flight.onward
                if depth == 0:
                    start_duty(rules, step.duty, flight, needs_crew[candidate], False, ANY_REST)
                else:
                    copy_record(step.duty, stack[depth - 1].duty)
                    extend_duty(rules, step.duty, flight, needs_crew[candidate])
                if duty_fits(rules, step.duty):
                    if count < len(paths.flights):
                        paths.flights[count] = candidate
                        paths.depths[count] = depth
                    count += 1
                    depth += 1
                    if count > most:
                        return count
            if depth == 0:
                break
            step = stack[depth - 1]
            inbound = flights[step.flight]
            candidate = problem.departures[step.next_slot]
            step.next_slot += 1
            too_late = candidate == NONE or flights[candidate].departure - inbound.arrival > inbound.max_ground
            if too_late or depth == len(stack):
                depth -= 1
                candidate = NONE
            elif not connects(inbound, flights[candidate]):
                candidate = NONE
    return count
