"""Open seats in a roster that is in use: who could take one, and filling them all with the least change."""

from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.layout import CHANGE_COST, COST, NONE, SEATS, FlightRow, Line, Lines, Problem
from crewsched.kernel.data.lines import legs_of, shifts_of
from crewsched.kernel.data.records import Array, new_records
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.timer import Timer
from crewsched.search.initial import seats_left
from crewsched.search.routes.insertion import LONGEST_SETTING_OUT, find_ways, new_way_finder

MOST_ASKED = 250  # members tried for one open leg, when filling seats
LONGEST_LAYOVER = DAY + 12 * HOUR  # within an open trip


class Way(NamedTuple):
    who: int
    line: Line  # evaluated, and illegal if the member has no legal way
    seats: int  # gained
    price: float  # what it adds in cost and in changes


def empty_seats(problem: Problem, lines: Lines) -> Array:
    """By leg: the empty seats after the frozen days."""
    empty = np.maximum(0, seats_left(problem, lines))
    empty[: problem.run["frozen_legs"]] = 0
    return empty


def open_trip(problem: Problem, empty: Array, leg: int) -> list[int]:
    """The open legs of one seat that lead on from each other through this one, from a base to the same base."""
    legs = np.flatnonzero(empty[leg % SEATS :: SEATS]) * SEATS + leg % SEATS
    flights = problem.flights[legs // SEATS]
    bases = problem.members["base"]
    trip = [int(np.searchsorted(legs, leg))]

    def waits(inbound: Array | FlightRow, outbound: Array | FlightRow) -> Array:
        ground = outbound["departure"] - inbound["arrival"]
        follows = (inbound["destination"] == outbound["origin"]) & (ground >= problem.rules["min_connection"])
        return np.where(follows, ground, np.inf)

    def nearest(ground: Array, may_stay: bool) -> list[int]:
        is_near = ground.min() <= (LONGEST_LAYOVER if may_stay else problem.rules["max_connection"])
        return [int(ground.argmin())] if is_near else []

    while earlier := nearest(waits(flights, flights[trip[0]]), flights[trip[0]]["origin"] not in bases):
        trip = earlier + trip
    home = flights[trip[0]]["origin"]
    homes = [home] if home in bases else bases
    while later := nearest(waits(flights[trip[-1]], flights), flights[trip[-1]]["destination"] not in homes):
        trip += later
    return legs[trip].tolist()


class Covering:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.finder = new_way_finder(problem)

    def qualified(self, leg: int) -> Array:
        kind = self.problem.flights[leg // SEATS]["kind"]
        return np.flatnonzero(self.problem.allowed[:, kind] >> leg % SEATS & 1)

    def ways(self, lines: Lines, leg: int, empty: Array, members: Array) -> list[Way]:
        """The members' ways, which may fill other `empty` seats too. Legal ones come first, by seats and then price."""
        found = new_records(Line, len(members))
        self.finder.empty[:] = empty
        find_ways(self.problem, self.finder, lines, leg, members, found)
        ways = [
            Way(who, line, _seats(line) - _seats(lines[who]), _price(line) - _price(lines[who]))
            for who, line in zip(members.tolist(), found)
            if line["count"]
        ]
        return sorted(ways, key=lambda way: (way.line["violation_penalty"], -way.seats, way.price))

    def filled(self, start: Lines, timer: Timer, rng: np.random.Generator, on_call_only: bool = False) -> Lines:
        """Fill the open legs in order of time, each by the way that costs least per seat gained."""
        lines = start.copy()
        empty = empty_seats(self.problem, lines)
        for leg in np.flatnonzero(empty).tolist():
            while empty[leg] and not timer.is_up:
                asked = self._asked(lines, leg, rng, on_call_only)
                legal = [way for way in self.ways(lines, leg, empty, asked) if not way.line["violation_penalty"]]
                if not legal:
                    break
                best = min(legal, key=lambda way: way.price / way.seats)
                lines[best.who] = best.line
                empty = empty_seats(self.problem, lines)
        return lines

    def _asked(self, lines: Lines, leg: int, rng: np.random.Generator, on_call_only: bool) -> Array:
        """The members to try: those on call first, and then those who are based at either end of the leg."""
        flight = self.problem.flights[leg // SEATS]
        members = self.qualified(leg)
        is_on_call = self._on_call(lines, flight["report"] - LONGEST_SETTING_OUT, flight["departure"])[members]
        is_near = np.isin(self.problem.members["base"][members], (flight["origin"], flight["destination"]))
        order = np.argsort(rng.random(len(members)) - 2 * is_on_call - is_near)
        return members[order[: min(MOST_ASKED, np.count_nonzero(is_on_call) if on_call_only else len(order))]]

    def _on_call(self, lines: Lines, since: int, until: int) -> Array:
        """By member: are they on call at any time from `since` to `until`?"""
        problem = self.problem
        fixed = problem.fixed
        is_then = (fixed["on_call"] != NONE) & (fixed["end"] >= since) & (fixed["start"] <= until)
        before = np.concatenate([[0], np.cumsum(is_then)])
        is_on_call = before[problem.members["free_from"]] > before[problem.members["ground_from"]]
        for who in np.flatnonzero(lines["shift_count"]):
            is_on_call[who] |= is_then[problem.shifts["work"][shifts_of(lines[who])]].any()
        return is_on_call


def _seats(line: Line) -> int:
    return int(np.count_nonzero(legs_of(line) % SEATS))


def _price(line: Line) -> float:
    return float(line["terms"][COST] + line["terms"][CHANGE_COST])
