"""Which members an island works on in an epoch, and which of them in a generation."""

import numpy as np

from crewsched.kernel.layout import Array
from crewsched.search.interface import IslandSpec

SMALLEST_SHARE = 40  # members; with fewer each, islands overlap instead
SMALLEST_FOCUS, LARGEST_FOCUS = 8, 48
UNUSED_SHARE = 0.15  # of the idle members, who join a focus


class Focuser:
    def __init__(self, group_of: Array, seats: Array, spec: IslandSpec, rng: np.random.Generator) -> None:
        self.group_of, self.seats, self.spec, self.rng = group_of, seats, spec, rng
        self.crew = np.arange(len(seats))

    def take_share(self, epoch: int) -> None:
        """All islands draw the same order and take different parts of it, so that their gains can be merged."""
        parts = max(1, min(self.spec.islands, len(self.seats) // SMALLEST_SHARE))
        rng = np.random.default_rng([self.spec.seed, epoch // max(1, parts - 1)])  # a ring needs that long to go round
        order = self._shuffled(rng, np.arange(len(self.seats)), self.group_of)
        self.crew = np.array_split(order, parts)[self.spec.number % parts]

    def draw(self, lines: Array, is_large: bool, may_mix_bases: bool) -> Array:
        """Colleagues of one group or one rank, as far as they go."""
        rng = self.rng
        size = int(SMALLEST_FOCUS * (LARGEST_FOCUS / SMALLEST_FOCUS) ** (1 if is_large else rng.random()))
        order = self._shuffled(rng, self.crew, self.seats if may_mix_bases and rng.random() < 0.5 else self.group_of)
        joins = (lines["count"][order] > 0) | (rng.random(len(order)) < UNUSED_SHARE)
        if joins.any() and (np.count_nonzero(joins) > size or rng.random() < 0.5):
            order = order[joins]
        # In a re-plan, the members who are already changed are the ones that can move cheaply.
        changed = (
            rng.permutation(np.flatnonzero(lines["change"]))[: LARGEST_FOCUS // 2]
            if lines["change"].any()
            else order[:0]
        )
        order = np.roll(order, -rng.integers(len(order)))[:size]
        return np.concatenate([order, np.setdiff1d(changed, order)])

    def _shuffled(self, rng: np.random.Generator, crew: Array, groups: Array) -> Array:
        """In random order, but with each rank and each group together."""
        group_order, rank_order = rng.permutation(groups.max() + 1), rng.permutation(self.seats.max() + 1)
        return crew[np.lexsort((rng.random(len(crew)), group_order[groups[crew]], rank_order[self.seats[crew]]))]
