"""An island's share of the work on the lower bound."""

import math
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
from crewsched.search.interface import Epoch, IslandSpec
from crewsched.search.states import State

# The shares of an epoch that go to the bound.
FIRST_SHARE = 0.45  # until one of the island's categories has a bound
CLOSING_SHARE = 0.7  # until all have one: a bound that is missing when the run ends makes the others worthless
LATER_SHARE = 0.15  # until the bounds have settled
MOST_SHARE = 0.9  # the cap, when long generations have left the bound owed time
STEPS_PER_GENERATION = 12  # replaces the shares where epochs are counted in generations, not seconds


class Proving:
    """The stored state leaves out the master problems: they start over, and no roster depends on them."""

    def __init__(self, relaxation: Relaxation | None, spec: IslandSpec) -> None:
        self.relaxation = relaxation
        self.spec = spec
        self.is_settled = relaxation is None
        self.bounds: Bounds = []
        self.own: list[int] = []  # this island's categories
        self.steps: Iterator[None] | None = None
        self.credit = 0.0  # the seconds that the bound is owed

    def claim(self, seconds: float) -> float:
        """The seconds to keep for the bound at the end of an epoch this long, with those owed from earlier ones."""
        have_bounds = [self.bounds[each] is not None for each in self.own]
        share = FIRST_SHARE if not any(have_bounds) else LATER_SHARE if all(have_bounds) else CLOSING_SHARE
        self.credit = 0.0 if self.is_settled else min(self.credit + share * seconds, MOST_SHARE * seconds)
        return max(0.0, self.credit)

    def work(self, context: OperatorContext, lines: Lines, epoch: Epoch, timer: Timer) -> Iterator[None]:
        """Work on the bound, starting from the search's prices and the trips of this roster."""
        if self.relaxation is None:
            return
        self.steps = self.steps or self._steps(self.relaxation, context, lines)
        steps_left = math.inf if epoch.generations is None else STEPS_PER_GENERATION * epoch.generations
        while steps_left > 0 and not timer.is_up and not self.is_settled:
            began = timer.elapsed
            self.is_settled = next(self.steps, True) is True
            self.credit -= timer.elapsed - began
            steps_left -= 1
            yield

    def state(self) -> State:
        figures = [(each.score, each.empty_seats) if each else (math.nan, 0) for each in self.bounds]
        return {"bounds": np.array(figures, float).ravel(), "bounds.is_settled": np.array([self.is_settled])}

    def restore(self, state: State) -> None:
        if "bounds" not in state:  # the categories have been dealt anew
            return
        self.is_settled = bool(state["bounds.is_settled"].item())
        figures = state["bounds"].reshape(-1, 2).tolist()
        self.bounds = [None if math.isnan(score) else Bound(score, int(seats)) for score, seats in figures]

    def _steps(self, relaxation: Relaxation, context: OperatorContext, lines: Lines) -> Iterator[None]:
        prover = Prover(relaxation)
        _hand_over(context, lines, prover)
        for category, known in enumerate(self.bounds[: len(prover.bounds)]):
            prover.bounds[category] = stronger(prover.bounds[category], known)
        self.bounds = prover.bounds
        categories = prover.month.categories
        works = np.bincount(categories.of_legs[prover.month.seat_legs], minlength=categories.count)
        self.own = dealt((works + len(relaxation.problem.flights)).tolist(), self.spec.islands)[self.spec.number]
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
