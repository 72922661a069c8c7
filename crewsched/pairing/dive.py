"""From the relaxation to whole trips: take the trips that it is surest of, solve again, and repeat."""

import math
from collections.abc import Iterator

import numpy as np

from crewsched.kernel.layout import NONE
from crewsched.model.timer import Timer
from crewsched.pairing.column_generation import ColumnGeneration, Trip

# Values of a column.
SURE = 0.9
UNUSED = 0.05
RELAX_SWEEPS = 20
DIVE_SWEEPS = 40
DIVE_ROUNDS = 2
LARGEST_SHARE = 0.4
LATER_STEP_TIME = 0.7  # against the latest step's
SHORTEST_STEP = 1e-4  # seconds


def relax(pairing: ColumnGeneration, rounds: int, timer: Timer) -> None:
    for _ in range(rounds):
        pairing.round(RELAX_SWEEPS)
        if timer.is_up:
            return


def dive(pairing: ColumnGeneration, share: float, timer: Timer, noise: float = 0.0) -> list[Trip]:
    return [trip for trips in dive_steps(pairing, share, timer, noise) for trip in trips]


def dive_steps(pairing: ColumnGeneration, share: float, timer: Timer, noise: float = 0.0) -> Iterator[list[Trip]]:
    """Each step takes this share of the trips that are left, or more if the timer calls for it."""
    step_share = share
    while True:
        began = timer.elapsed
        columns = pairing.columns
        values = np.where(columns["owner"] == NONE, 0, columns["value"])
        used = np.flatnonzero(values > UNUSED)
        if not len(used):
            return
        count = max(1, int(step_share * values.sum()), int(np.count_nonzero(values > SURE)))
        merit = values[used] + noise * pairing.rng.random(len(used))
        trips = pairing.fix(used[np.argsort(-merit, kind="stable")[:count]])
        for _ in range(1 if timer.is_up else DIVE_ROUNDS):
            pairing.round(DIVE_SWEEPS)
        if timer.left is not None:
            # Taking a share s each time leaves one trip of n after log(n) / s steps, and later steps are quicker.
            steps_left = max(1.0, timer.left / max(timer.elapsed - began, SHORTEST_STEP))
            step_share = min(LARGEST_SHARE, max(share, LATER_STEP_TIME * math.log(values.sum() + 1) / steps_left))
        yield trips
