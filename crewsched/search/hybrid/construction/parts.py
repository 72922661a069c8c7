"""The parts into which construction is cut, and the windows and seams that most of them cover."""

from collections.abc import Callable, Generator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.layout import SEATS, Problem
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.trips import Trips, joined
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.timer import Timer
from crewsched.search.states import State, restored_trips

# A window's trips may use the flights this far to either side, and cover them too.
MARGIN = 36 * HOUR
SEAM_REACH = 12 * HOUR  # trips that come this near to the border of two windows are found again


class Results(dict[str, State]):
    """The parts' results by name. A name is a word and then numbers, joined by dots."""

    def named(self, prefix: str) -> list[State]:
        """The results whose names have this prefix, in the order of their numbers and not of their arrival."""
        names = [name for name in self if name.startswith(prefix)]
        return [self[name] for name in sorted(names, key=lambda name: [*map(int, name.split(".")[1:])])]

    def trips(self, prefix: str) -> list[Trips]:
        return [restored_trips(result, "trips") for result in self.named(prefix)]


Solving = Generator[float, None, State]  # yields the share of a part that is done, and returns its result


class Given(NamedTuple):
    """All that a part's result depends on, so that it is the same on whichever island the part is solved."""

    results: Results  # of the parts that it needs
    rng: np.random.Generator
    timer: Timer


class Part(NamedTuple):
    name: str
    work: int  # compared with that of the other parts of its stage
    needs: tuple[str, ...]  # the prefixes of the parts that must be solved first
    solve: Callable[[Given], Solving]

    @property
    def stage(self) -> str:
        return self.name.partition(".")[0]


def dealt(works: Sequence[float], count: int) -> list[list[int]]:
    """The numbers of these works in `count` hands. The largest go first, each to the hand that has least."""
    hands: list[list[int]] = [[] for _ in range(count)]
    loads = np.zeros(count)
    for number in np.argsort(-np.array(works), kind="stable").tolist():
        hands[loads.argmin()].append(number)
        loads[loads.argmin()] += works[number]
    return hands


def borders_of(departures: Array, windows: int, shortest: int) -> Array:
    """The borders of up to `windows` windows that hold equally many of these sorted departures."""
    windows = min(windows, int(departures[-1] - departures[0]) // shortest) if len(departures) else 1
    return np.unique(departures[len(departures) * np.arange(1, max(1, windows)) // max(1, windows)])


def flights_between(problem: Problem, opens: float, closes: float) -> range:
    return range(*np.searchsorted(problem.flights["departure"], [opens, closes]).tolist())


def flights_around(problem: Problem, flights: Array, margin: int = DAY) -> range:
    departures = problem.flights["departure"][flights]
    return flights_between(problem, departures.min() - margin, departures.max() + margin + 1)


class Seam(NamedTuple):
    trips: Trips  # the trips that the two windows found around the border
    seats: Array  # by leg
    stand_in: Trips  # a subset of `trips` that covers the seam about once; the other seams reserve capacity for it


def seams_of(problem: Problem, windows: Sequence[Trips], borders: Array) -> tuple[list[Trips], list[Seam]]:
    """Each window's trips that stay, and what is left to pair around each border.

    A window's trips reach into its neighbours, whose trips may fill the same seats. No two seams share a seat.
    """
    staying = []
    loose = []
    for trips, opens, closes in zip(windows, [-np.inf, *borders], [*borders, np.inf]):
        starts = problem.flights["departure"][trips.first_flights]
        ends = problem.flights["arrival"][trips.last_flights]
        stays = (starts >= opens + SEAM_REACH) & (ends < closes - SEAM_REACH)
        is_own = (ends >= opens) & (starts < closes)
        is_later = (starts + ends) / 2 - opens > closes - (starts + ends) / 2
        staying.append(trips.take(stays))
        loose.append((trips.take(is_own & ~stays & ~is_later), trips.take(is_own & ~stays & is_later)))
    left = problem.need - sum(trips.seats(problem) for trips in staying)
    seams = []
    for border, ((_, before), (after, _)) in zip(borders, pairwise(loose)):
        trips = joined([before, after])
        seats = left * (trips.seats(problem) > 0)
        left = left - seats
        is_earlier = np.arange(trips.size) < before.size
        stand_in = trips.take((problem.flights["departure"][trips.first_flights] < border) == is_earlier)
        seams.append(Seam(trips, seats, stand_in))
    return staying, seams


def seats_in(problem: Problem, flights: range) -> Array:
    """By leg: the seats of these flights."""
    seats = np.zeros_like(problem.need)
    legs = slice(flights.start * SEATS, flights.stop * SEATS)
    seats[legs] = problem.need[legs]
    return seats
