"""Which members an island works on in an epoch, and which of them in a generation: the neighbourhood."""

from collections.abc import Callable

import numpy as np

from crewsched.kernel.data.layout import CHANGE_COST, Lines, MemberRow
from crewsched.kernel.data.records import Array, Records
from crewsched.search.interface import IslandSpec

SMALLEST_SHARE = 40  # the fewest members in an island's part of the crew; below that, islands overlap instead
MOST_CHANGED = 24  # members already changed by a re-plan who join a neighbourhood
UNUSED_SHARE = 0.15  # of the idle members, who join a neighbourhood where using one costs a salary
EVEN_CHANCE = 0.5


class Neighbourhoods:
    def __init__(
        self, group_of: Array, members: Records[MemberRow], spec: IslandSpec, rng: np.random.Generator
    ) -> None:
        self.group_of = group_of
        self.seats = seats = members["seat"]
        self.bases = members["base"]
        self.unused_share = UNUSED_SHARE if members["salary"].any() else 1
        self.spec = spec
        self.rng = rng
        self.crew = np.arange(len(seats))

    def take_share(self, epoch: int) -> None:
        """All islands draw the same order and take different parts of it, so that their gains can be merged."""
        parts = max(1, min(self.spec.islands * self.spec.shares_work, len(self.seats) // SMALLEST_SHARE))
        rng = np.random.default_rng([self.spec.seed, epoch // max(1, parts - 1)])  # a ring needs that long to go round
        order = self._shuffled(rng, np.arange(len(self.seats)), self.group_of)
        self.crew = np.array_split(order, parts)[self.spec.number % parts]

    def draw(
        self, lines: Lines, sizes: tuple[int, int], may_mix_bases: bool, among: Array | None, is_shared: bool
    ) -> Array:
        """Draw colleagues of one group, base or rank as far as possible.

        They come from `among` or else, if `is_shared`, from this island's part.
        """
        rng = self.rng
        size = int(sizes[0] * (sizes[1] / sizes[0]) ** rng.random())
        usual = self.crew if is_shared else np.arange(len(self.seats))
        crew = usual if among is None else among
        kinds = self.seats if may_mix_bases and rng.random() < EVEN_CHANCE else rng.choice([self.group_of, self.bases])
        order = self._shuffled(rng, crew, kinds)
        joins = (lines["count"][order] > 0) | (rng.random(len(order)) < self.unused_share)
        if joins.any() and (np.count_nonzero(joins) > size or rng.random() < EVEN_CHANCE):
            order = order[joins]
        # In a re-plan, the members who are already changed are the ones that can move cheaply.
        changed = rng.permutation(np.flatnonzero(lines["terms"][:, CHANGE_COST]))[:MOST_CHANGED]
        order = np.roll(order, -rng.integers(len(order)))[:size]
        return np.concatenate([order, np.setdiff1d(changed, order)])

    def in_turn(self, turn: int, count: int) -> Callable[..., Array]:
        """A draw that gives one of `count` parts of the crew, whatever is asked. Islands start at different ones."""
        parts = np.array_split(np.lexsort((self.group_of, self.seats)), count)
        return lambda *_: parts[(turn + self.spec.number * len(parts) // self.spec.islands) % len(parts)]

    def _shuffled(self, rng: np.random.Generator, crew: Array, kinds: Array) -> Array:
        """The crew in random order, but with each rank together, and each kind within it. `kinds` is by member."""
        kind_order = rng.permutation(kinds.max() + 1)
        rank_order = rng.permutation(self.seats.max() + 1)
        return crew[np.lexsort((rng.random(len(crew)), kind_order[kinds[crew]], rank_order[self.seats[crew]]))]
