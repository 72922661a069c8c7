"""From the relaxation to whole trips: take the trips that it is surest of, solve again, and repeat."""

import math
from collections.abc import Iterator

import numpy as np

from crewsched.duties.trips.programme import Programme, Trip
from crewsched.kernel.layout import NONE
from crewsched.model.timer import Timer

SURE, UNUSED = 0.9, 0.05  # values of a column
RELAX_SWEEPS, DIVE_SWEEPS, DIVE_ROUNDS = 20, 40, 2
LARGEST_SHARE = 0.4


def relax(programme: Programme, rounds: int, timer: Timer) -> None:
    for _ in range(rounds):
        programme.round(RELAX_SWEEPS)
        if timer.is_up:
            return


def dive(programme: Programme, share: float, timer: Timer, noise: float = 0.0) -> list[Trip]:
    return [trip for trips in dive_steps(programme, share, timer, noise) for trip in trips]


def dive_steps(programme: Programme, share: float, timer: Timer, noise: float = 0.0) -> Iterator[list[Trip]]:
    """Each step takes this share of the trips that are left, or more if the timer calls for it."""
    step_share = share
    while True:
        began, columns = timer.elapsed, programme.columns
        values = np.where(columns["owner"] == NONE, 0, columns["value"])
        used = np.flatnonzero(values > UNUSED)
        if not len(used):
            return
        count = max(1, int(step_share * values.sum()), int(np.count_nonzero(values > SURE)))
        merit = values[used] + noise * programme.rng.random(len(used))
        trips = programme.fix(used[np.argsort(-merit, kind="stable")[:count]])
        for _ in range(1 if timer.is_up else DIVE_ROUNDS):
            programme.round(DIVE_SWEEPS)
        if timer.left is not None:
            # Taking a share s each time leaves one trip of n after log(n) / s steps, and later steps are quicker.
            steps_left = max(1.0, timer.left / max(timer.elapsed - began, 1e-4))
            step_share = min(LARGEST_SHARE, max(share, 0.7 * math.log(values.sum() + 1) / steps_left))
        yield trips
