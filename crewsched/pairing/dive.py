"""From the relaxation to whole trips: take the trips that it is surest of, solve again, and repeat."""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.layout import NONE
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.trips import NO_TRIPS, Trips, joined, stretches
from crewsched.model.timer import Timer
from crewsched.pairing.column_generation import ColumnGeneration
from crewsched.pairing.master import MET
from crewsched.pairing.penalties import Penalties

# Thresholds on a column's value: above SURE it is always fixed, and up to UNUSED never.
SURE = 0.9
UNUSED = 0.05
SWEEPS = 25  # in a round
STEP_ROUNDS = 2
ROUNDS_BETWEEN_ADAPTING = 3  # the penalty parameters
LAST_PENALTY = 0.4  # the share of the usual penalty parameter to which the relaxation brings it down
RELAX_SHARE = 0.4  # of the time, at most, for the first relaxation: unsettled prices lose far more than a hasty dive
LARGEST_SHARE = 0.4  # of the remaining trips, fixed in one step
FINEST_STEP = 0.3  # the least factor on a pace's share, for a small problem
# Pricing takes nearly as long for the last trips as for the first. So no step takes fewer than this share of the first
# step's, or else TAIL_SHARE of those that are left.
LEAST_STEP = 0.3
TAIL_SHARE = 0.25
LAST_CALLS = 3  # extra tries for the open seats, once the relaxation uses no more trips
LATER_STEP_TIME = 0.5  # a later step's time as a share of the latest's, allowing for the fewer steps at the end
SHORTEST_STEP = 1e-4  # seconds


class Pace(NamedTuple):
    rounds: int  # before the first step
    share: float  # of the trips that are left, for each step; more if the timer calls for it
    noise: float = 0.0  # the most that is added at random to a column's value, when ranking the columns
    step_rounds: int = STEP_ROUNDS  # after each step; any beyond the usual only while the timer allows

    def finer(self, size: float) -> "Pace":
        """Smaller steps for a `size` under 1: in a small problem each trip matters more, and a round is quick."""
        return self._replace(share=self.share * min(max(size, FINEST_STEP), 1))


class Dive:
    def __init__(self, pairing: ColumnGeneration, pace: Pace) -> None:
        self.pairing = pairing
        self.pace = pace
        self.penalties = Penalties(pairing, np.zeros(len(pairing.seat_legs)))
        self.rounds_left = pace.rounds
        self.last_calls = 0
        self.first_count = 0.0  # of the trips in the relaxation
        self.prices = pairing.master.rows["price"].copy()  # as the relaxation ended
        self.trips = NO_TRIPS

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        relaxed = 1 - self.rounds_left / max(1, self.pace.rounds)
        return RELAX_SHARE * relaxed + (1 - RELAX_SHARE) * min(1.0, self.trips.size / max(1.0, self.first_count))

    def steps(self, timer: Timer) -> Generator[None, None, Trips]:
        yield from self._relax(timer.part(RELAX_SHARE))
        pairing = self.pairing
        share = self.pace.share
        while True:
            began = timer.elapsed
            values = self._values()
            left = values.sum()
            if values.max(initial=0) <= UNUSED:
                if self.last_calls == LAST_CALLS or not (pairing.seats["demand"] > MET).any():
                    return self.trips
                self.last_calls += 1
                pairing.insist()
            count = max(share * left, min(LEAST_STEP * self.pace.share * self.first_count, TAIL_SHARE * left))
            self.trips = joined([self.trips, pairing.fix(self._surest(values, count))])
            rounds = self.pace.step_rounds if share == self.pace.share else STEP_ROUNDS
            for _ in range(1 if timer.is_up else rounds):
                self._round()
            if timer.left is not None:
                # Taking a share s each time leaves one trip of n after log(n) / s steps, and later steps are quicker.
                steps_left = max(1.0, timer.left / max(timer.elapsed - began, SHORTEST_STEP))
                share = min(LARGEST_SHARE, max(self.pace.share, LATER_STEP_TIME * math.log(left + 1) / steps_left))
            yield

    def _relax(self, timer: Timer) -> Generator[None, None, None]:
        while self.rounds_left:
            self.penalties.share = LAST_PENALTY ** (1 - self.rounds_left / self.pace.rounds)
            self._round()
            self.rounds_left = 0 if timer.is_up else self.rounds_left - 1
            self.prices = self.pairing.master.rows["price"].copy()
            self.first_count = self._values().sum()
            yield

    def _round(self) -> None:
        self.pairing.round(SWEEPS)
        if self.pairing.rounds % ROUNDS_BETWEEN_ADAPTING == 0:
            self.penalties.adapt(SWEEPS * ROUNDS_BETWEEN_ADAPTING)

    def _values(self) -> Array:
        columns = self.pairing.columns
        return np.where(columns["owner"] == NONE, 0, columns["value"])

    def _surest(self, values: Array, count: float) -> Array:
        """The `count` surest columns, and all above SURE. A column may repeat where a rank has several seats."""
        copies = np.ceil(values - UNUSED).astype(int)
        used = np.repeat(np.arange(len(values)), copies)
        sureness = values[used] - stretches(np.zeros_like(copies), copies)
        order = np.argsort(-sureness - self.pace.noise * self.pairing.rng.random(len(used)), kind="stable")
        return used[order[: max(1, int(count), int(np.count_nonzero(sureness > SURE)))]]
