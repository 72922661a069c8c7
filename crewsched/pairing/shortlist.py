"""The duties that are worth pricing in every round. Most of the others never come near to being flown."""

import math

import numpy as np

from crewsched.kernel.data.layout import NONE
from crewsched.kernel.data.records import Array, Ints
from crewsched.kernel.jit import entry, inline
from crewsched.pairing.network import TripNetwork, narrowed
from crewsched.pairing.pricer import STREAKS, Pricer, WayHome, streak_after, way_of

ROUNDS_KEPT = 4  # full rounds for which a duty stays on the list


class Shortlist:
    """A duty is listed if, in one of the latest full rounds, it lay on some group's best way to a seat and home."""

    def __init__(self, whole: TripNetwork, flights: range) -> None:
        self.whole = whole
        self.first = int(whole.first_node[flights.start])
        self.rounds_left = np.zeros(max(0, whole.first_node[flights.stop] - self.first), np.int32)  # by duty
        self.network = whole

    def note(self, pricer: Pricer, group: int) -> None:
        """Call this after the group has been priced on the whole network."""
        _list_best_ways(self.whole, pricer, group, self.rounds_left)

    def close_round(self) -> None:
        self.rounds_left -= self.rounds_left > 0
        self._narrow()

    def state(self) -> Array:
        listed = np.flatnonzero(self.rounds_left)
        return np.concatenate([listed, self.rounds_left[listed]]).astype(np.int32)

    def restore(self, state: Array) -> None:
        listed, rounds_left = state.reshape(2, -1)
        self.rounds_left[listed] = rounds_left
        self._narrow()

    def _narrow(self) -> None:
        self.network = narrowed(self.whole, self.first + np.flatnonzero(self.rounds_left))


@entry
def _list_best_ways(network: TripNetwork, pricer: Pricer, group: int, rounds_left: Ints) -> None:
    problem = network.stand_ins
    query = pricer.query
    first = network.first_node[query.low]
    for number in range(query.low, query.high):
        leaves_base = problem.flights[number].origin == problem.members[group].base
        for streak in range(STREAKS if query.counts_streaks else 1):
            way = way_of(pricer, number, streak)
            if way.home == math.inf:
                continue
            after = _after(pricer, way, streak)
            goes_to_work = leaves_base and after.next != NONE and _operates(pricer, after.next, after.next_streak)
            if goes_to_work or _operates(pricer, number, streak):
                _list_way(pricer, number, streak, first, rounds_left)


@inline
def _list_way(pricer: Pricer, number: int, streak: int, first_node: int, rounds_left: Ints) -> None:
    while number != NONE and way_of(pricer, number, streak).home < math.inf:
        way = way_of(pricer, number, streak)
        rounds_left[pricer.arcs[way.arc].node - first_node] = ROUNDS_KEPT + 1
        after = _after(pricer, way, streak)
        number = after.next
        streak = after.next_streak


@inline
def _after(pricer: Pricer, way: WayHome, streak: int) -> WayHome:
    """The way on from the end of this one's first duty."""
    arc = pricer.arcs[way.arc]
    return way_of(pricer, arc.last, streak_after(arc, streak))


@inline
def _operates(pricer: Pricer, number: int, streak: int) -> bool:
    way = way_of(pricer, number, streak)
    return way.home < math.inf and pricer.arcs[way.arc].block > 0
