"""The weights under which the islands search, besides cost alone. Each set of them is an aim."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle, islice

import numpy as np

from crewsched.checker.objectives.declarations import traded_under
from crewsched.kernel.data.layout import SEATS, Problem
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.teams import has_teams
from crewsched.model.costs import SENSIBLE
from crewsched.model.tuning import Aims, WeightRange
from crewsched.search.hybrid.objective.scalarisation import NAMES, Weights
from crewsched.search.interface import IslandSpec

USUAL_LEG = 150  # minutes; the mean leg of a domestic network is shorter


class WeightSpace:
    """The weights that make sense in one run, in units of its cost."""

    def __init__(self, problem: Problem, ranges: Mapping[str, WeightRange], duty_cost: float, is_packed: bool) -> None:
        self.problem = problem
        self.duty_cost = duty_cost
        self.ranges = ranges
        self.live = {name: each for name, each in ranges.items() if name in live_in(problem)}
        self.change_unit = duty_cost * _usual_legs_in_a_leg(problem) ** 2
        worth = problem.run["worth"]
        self.worths = Weights.of(**{name: float(worth[name]) for name in self.live if len(problem.pay)})
        self.floor = self.scaled({name: r.packed_floor if is_packed else r.floor for name, r in self.live.items()})

    def unit_of(self, name: str) -> float:
        """What a weight of 1 in the settings comes to, in units of cost."""
        return self.change_unit if name == "crew_changes" else self.duty_cost

    def scaled(self, shares: Mapping[str, float]) -> Weights:
        """Weights in units of cost, from shares of the cost of a duty."""
        return Weights.of(**{name: share * self.unit_of(name) for name, share in shares.items()})

    def aims(self, wanted: Aims, spec: IslandSpec, is_large: bool) -> list[Weights]:
        """This island's aims, the mildest first. With more islands than aims, each island gets one."""
        names = [name for name, each in self.live.items() if each.in_aims]
        if len(self.problem.pay):
            # On a large crew each aim takes long to tell from the others, so there are only those that matter most.
            aims = self._around_the_worths(names)[is_large:]
            further = max(0 if is_large else wanted.count, spec.islands) - len(aims)
            levels = spread_levels(further + 1, len(names))[1:] if further > 0 else ()
            aims += [self._aim_at(names, each) for each in levels]
            return aims[spec.number :: spec.islands]
        levels = spread_levels(max(wanted.count, spec.islands), len(names))
        own = np.array_split(levels, spec.islands)[spec.islands - 1 - spec.number]
        return [self._aim_at(names, each) for each in sorted(own.tolist(), key=sum)]

    def foremost(self, aim: Weights) -> str:
        """The objective that this aim raises most above its worth."""
        return max((name for name in self.live if self.worths[name]), key=lambda name: aim[name] / self.worths[name])

    def _around_the_worths(self, names: Sequence[str]) -> list[Weights]:
        """One that cares less for everything but cost, and one for each objective, as if that mattered most."""
        return [self._lesser, *map(self.favouring, names)]

    def favouring(self, name: str) -> Weights:
        return self._lesser.changed(**{name: SENSIBLE * self.worths[name]})

    @property
    def _lesser(self) -> Weights:
        names = (name for name, each in self.live.items() if each.in_aims)
        return Weights.of(**{name: self.worths[name] / math.sqrt(SENSIBLE) for name in names})

    def _weight_at(self, name: str, level: float) -> float:
        """With pay the levels span the sensible worths, as no other roster is offered."""
        if len(self.problem.pay):
            return self.worths[name] * SENSIBLE ** (2 * level - 1)
        return self.ranges[name].at(level) * self.unit_of(name)

    def _aim_at(self, names: Sequence[str], levels: Sequence[float]) -> Weights:
        return Weights.of(**{name: self._weight_at(name, level) for name, level in zip(names, levels)})


def _usual_legs_in_a_leg(problem: Problem) -> float:
    """Where legs are long, a change of captain breaks more of a team's time together, and it saves more too."""
    seats = problem.need.reshape(-1, SEATS).sum(axis=1)
    return max(1.0, float(seats @ problem.flights["block"].astype(float) / max(1, seats.sum())) / USUAL_LEG)


def live_in(problem: Problem) -> list[str]:
    """The objectives that the run trades against cost, and in which two of its rosters can differ."""
    differs = {"requests_denied": problem.members["requested"].any(), "crew_changes": has_teams(problem)}
    traded = (each.name for each in traded_under(len(problem.pay) > 0))
    return [name for name in traded if name in NAMES and differs.get(name, True)]


def spread_levels(count: int, objectives: int) -> Array:
    """Levels from 0 to 1, by aim and objective. They form a lattice, in which each objective has each level once.

    From one aim to the next, the first objective rises by one level, and each other by a stride of its own.
    """
    strides = islice(cycle(each for each in range(1, count) if math.gcd(each, count) == 1), objectives)
    return np.outer(np.arange(count), list(strides)) % count / (count - 1)
