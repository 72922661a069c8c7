"""Every way to ride from one stop to the next, the likeliest first.

Only connections and the least rest are enforced here. The evaluator judges the other rules.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, islice, zip_longest
from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.layout import NO_LIMIT, NONE, Problem
from crewsched.kernel.data.records import Array
from crewsched.model.horizon import HOUR

USUAL_LEGS = 3  # ways of 1 to this many legs are interleaved; longer ones come after them
RANKED = 9  # this many of the first ways are sorted by time
LEG_MINUTES = 2 * HOUR  # the time that each leg adds in that sort
# The positions among an airport's departures that are tried first. They spread out, as adjacent flights fail alike.
SAMPLED = sorted({round(1.4**power) - 1 for power in range(25)})
GOALS_KEPT = 256  # goals whose tables are cached

Way = tuple[int, ...]  # flights


class Stop(NamedTuple):
    """Somewhere a member has to be: on a pinned leg, at base for an activity, or at either end of the horizon."""

    origin: int  # the city; NONE for any
    destination: int  # where it leaves the member
    released_by: int  # from the last duty before it
    free_from: int  # the earliest report after it
    flight: int = NONE  # of a pinned leg. A way may share its duty, so the two times do not bind then


@dataclass
class Effort:
    """A search budget, counted in steps and not in seconds, so that a run can be replayed."""

    left: int


def in_turn(*streams: Iterable[Way]) -> Iterator[Way]:
    return (way for ways in zip_longest(*streams) for way in ways if way is not None)


class Deadheads:
    def __init__(self, problem: Problem) -> None:
        self.flights = {name: problem.flights[name].astype(int) for name in problem.flights.dtype.names or ()}
        self.least_ground = np.minimum(self.flights["min_same_aircraft"], self.flights["min_change"])
        self.rules = problem.rules
        self.frozen_until = int(problem.run["frozen_until"]) or -NO_LIMIT
        self.leaving = [np.flatnonzero(self.flights["origin"] == city) for city in range(problem.overnight.shape[1])]
        self._tables = lru_cache(GOALS_KEPT)(self._new_tables)

    def ways(self, start: Stop, goal: Stop, effort: Effort, is_late: bool = False) -> Iterator[Way]:
        """Ways of one leg or more. Those that arrive early come first or, if `is_late`, those that leave late."""
        usual = in_turn(*(self._of_length(legs, start, goal, effort, is_late) for legs in range(1, USUAL_LEGS + 1)))

        def lost_time(way: Way) -> int:
            time = -self.flights["departure"][way[0]] if is_late else self.flights["arrival"][way[-1]]
            return time + LEG_MINUTES * len(way)

        yield from sorted(islice(usual, RANKED), key=lost_time)
        yield from usual
        is_ahead = self.flights["departure"] >= start.free_from
        for legs in count(USUAL_LEGS + 1):
            effort.left -= 1
            if effort.left <= 0 or not (self._leading_to(goal, legs) & is_ahead).any():
                return
            yield from self._of_length(legs, start, goal, effort, is_late)

    def may_follow(self, inbound: int | Array, outbound: int | Array) -> Array:
        """Can `outbound` follow `inbound`, in one duty or after a rest? The cities are assumed to match."""
        flights = self.flights
        ground = flights["departure"][outbound] - flights["arrival"][inbound]
        is_one_airport = flights["to_airport"][inbound] == flights["from_airport"][outbound]
        report = flights["report"][outbound]
        is_rested = (report >= flights["rested"][inbound]) & (report >= self.frozen_until)
        connects = is_one_airport & (ground >= self.least_ground[outbound])
        return np.where(ground <= self.rules["max_connection"], connects, is_rested)

    def _of_length(self, legs: int, start: Stop, goal: Stop, effort: Effort, is_late: bool) -> Iterator[Way]:
        """Ways of exactly this many legs: the quickest from each first flight, and then the others."""
        firsts = self._leaving(start.destination, goal, legs)
        if start.flight == NONE:
            firsts = firsts[self.flights["report"][firsts] >= max(start.free_from, self.frozen_until)]
        else:
            firsts = firsts[self.may_follow(start.flight, firsts)]
        firsts = firsts[::-1] if is_late else firsts
        begun = []
        for first in dict.fromkeys([*firsts[[at for at in SAMPLED if at < len(firsts)]].tolist(), *firsts.tolist()]):
            begun.append(self._completions((first,), legs, goal, effort))
            yield from islice(begun[-1], 1)
        yield from in_turn(*begun)

    def _completions(self, way: Way, legs: int, goal: Stop, effort: Effort) -> Iterator[Way]:
        if len(way) == legs:
            yield way
        elif effort.left > 0:
            effort.left -= 1
            onward = self._leaving(self.flights["destination"][way[-1]], goal, legs - len(way))
            for flight in onward[self.may_follow(way[-1], onward)].tolist():
                yield from self._completions((*way, flight), legs, goal, effort)

    def _leaving(self, city: int, goal: Stop, legs: int) -> Array:
        return self.leaving[city][self._leading_to(goal, legs)[self.leaving[city]]]

    def _leading_to(self, goal: Stop, legs: int) -> Array:
        """By flight: may it start a way of this many legs that reaches the goal in time?"""
        flights = self.flights
        tables = self._tables(goal.origin, goal.released_by, goal.flight)
        while len(tables) < legs:
            latest = np.full(len(self.leaving), -NO_LIMIT)
            np.maximum.at(latest, flights["origin"][tables[-1]], flights["departure"][tables[-1]])
            is_in_time = flights["arrival"] <= latest[flights["destination"]]
            tables.append(is_in_time & (flights["departure"] >= self.frozen_until))
        return tables[legs - 1]

    def _new_tables(self, city: int, released_by: int, pinned: int) -> list[Array]:
        """The first table of `_leading_to`, for ways of one leg. That method appends the tables for more legs."""
        flights = self.flights
        is_last = (flights["destination"] == city) | (city == NONE)
        is_last &= flights["departure"] >= self.frozen_until
        if pinned == NONE:
            return [is_last & (flights["release"] <= released_by)]
        is_last[is_last] = self.may_follow(np.flatnonzero(is_last), pinned)
        return [is_last]
