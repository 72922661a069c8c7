"""An island's share of the work on the lower bound."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crewsched.kernel.data.layout import Lines
from crewsched.model.timer import Timer
from crewsched.pairing.bound import Bounds, Prover, Relaxation, stronger
from crewsched.pairing.network import owned_trips
from crewsched.results.run import Bound
from crewsched.search.hybrid.construction.parts import dealt
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.interface import IslandSpec
from crewsched.search.states import State

# The bound's seconds for each second of search.
FIRST_RATIO = 1.0  # until each of the island's categories has a bound: without them all, the others are worthless
LATER_RATIO = 0.15  # until the bounds have settled
FIRST_PROOFS_SHARE = 0.25  # of the time left, at most, for the rounds before the first proofs


class Proving:
    """The stored state leaves out the master problems: they start over, and no roster depends on them."""

    def __init__(self, relaxation: Relaxation | None, spec: IslandSpec) -> None:
        self.relaxation = relaxation
        self.spec = spec
        self.is_settled = relaxation is None
        self.bounds: Bounds = []
        self.own: list[int] = []  # this island's categories
        self.steps: Iterator[None] | None = None
        self.owed = 0.0  # seconds
        self.cpu_seconds = 0.0

    @property
    def is_due(self) -> bool:
        return self.owed > 0 and not self.is_settled

    def wait(self, seconds: float) -> None:
        """The search has had this much time."""
        has_bounds = self.steps and all(self.bounds[each] for each in self.own)
        self.owed += seconds * (LATER_RATIO if has_bounds else FIRST_RATIO)

    def step(self, context: OperatorContext, lines: Lines, seconds_left: float | None) -> None:
        """The first step starts from the search's prices and the trips of this roster."""
        timer = Timer(None)
        began = time.thread_time()
        self.steps = self.steps or self._steps(context, lines, seconds_left)
        self.is_settled = next(self.steps, True) is True
        self.owed -= timer.elapsed
        self.cpu_seconds += time.thread_time() - began

    def state(self) -> State:
        figures = [(each.score, each.empty_seats) if each else (math.nan, 0) for each in self.bounds]
        return {"bounds": np.array(figures, float).ravel(), "bounds.is_settled": np.array([self.is_settled])}

    def restore(self, state: State) -> None:
        if "bounds" not in state:  # the categories have been dealt anew
            return
        self.is_settled = bool(state["bounds.is_settled"].item())
        figures = state["bounds"].reshape(-1, 2).tolist()
        self.bounds = [None if math.isnan(score) else Bound(score, int(seats)) for score, seats in figures]

    def _steps(self, context: OperatorContext, lines: Lines, seconds_left: float | None) -> Iterator[None]:
        relaxation = self.relaxation
        if relaxation is None:
            return
        prover = Prover(relaxation)
        _hand_over(context, lines, prover)
        for category, known in enumerate(self.bounds[: len(prover.bounds)]):
            prover.bounds[category] = stronger(prover.bounds[category], known)
        self.bounds = prover.bounds
        categories = prover.month.categories
        works = np.bincount(categories.of_legs[prover.month.seat_legs], minlength=categories.count)
        self.own = dealt((works + len(relaxation.problem.flights)).tolist(), self.spec.islands)[self.spec.number]
        prover.seconds_for_the_first = FIRST_PROOFS_SHARE * (seconds_left or math.inf) / max(1, len(self.own))
        yield from prover.steps(self.own)


def _hand_over(context: OperatorContext, lines: Lines, prover: Prover) -> None:
    """Warm-start the prover. It may have more flights and owners, but its seats and groups are in the same order."""
    ours = context.month
    theirs = prover.month
    if len(theirs.seat_legs) == len(ours.seat_legs) > 0 and theirs.groups == ours.groups:
        prover.dual_offsets[theirs.seat_rows] = context.dual_offsets[ours.seat_rows]
        prover.dual_offsets[theirs.start_rows.stop :] = context.dual_offsets[ours.start_rows.stop :]
        trips = owned_trips(context.problem, context.network, lines)
        prover.trips = replace(trips, legs=trips.legs + np.int32(theirs.seat_legs[0] - ours.seat_legs[0]))
