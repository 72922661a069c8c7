"""Weights on the objectives other than cost, and how they become weights on single lines.

Balance and inequity are square roots of sums over all the crew. Each is replaced by its tangent at the current roster,
with the fair shares held still, which is a sum over lines. The tangent lies above it, so a gain there is a true gain.
"""

from dataclasses import dataclass

import numpy as np

from crewsched.checker.objectives.declarations import LEADING, WEIGHTED, Objectives, weighed
from crewsched.kernel.data.layout import TERMS, Lines, Problem
from crewsched.search.hybrid.objective.line_objective import Weighing
from crewsched.search.measures import balance_of, fair_shares, loads_of, mean_hours, spreads_of

LEAST_SPREAD = 0.05  # a tangent nearer to 0 would be too steep
NAMES = tuple(each.name for each in WEIGHTED)
SPREADS = ("balance", "inequity")  # their weights are per member, so are multiplied by the crew's size


@dataclass(frozen=True)
class Weights:
    """The cost that is worth paying for a unit less of each objective."""

    vector: tuple[float, ...] = (0.0,) * len(NAMES)

    @staticmethod
    def of(**by_name: float) -> "Weights":
        return Weights().changed(**by_name)

    def changed(self, **by_name: float) -> "Weights":
        vector = list(self.vector)
        for name, weight in by_name.items():
            vector[NAMES.index(name)] = weight
        return Weights(tuple(vector))

    def __getitem__(self, name: str) -> float:
        return self.vector[NAMES.index(name)]

    @property
    def favours_members(self) -> bool:
        """Does it matter who flies a trip? Keeping teams together is about the trips themselves."""
        return any(self.changed(crew_changes=0).vector)


def set_weights(problem: Problem, weighing: Weighing, lines: Lines, wanted: Weights) -> None:
    """Set the line weights to the tangent at these lines. The caller sets the teams, as it may have a better plan."""
    weights = weighing.weights
    crew = len(lines)
    for term, name in enumerate(TERMS):
        if name in NAMES:
            weights["terms"][term] = wanted[name]
    weights["crew_change"] = wanted["crew_changes"]
    weights["balance"] = weights["hours"] = weights["early"] = weights["away"] = 0
    if wanted["balance"]:
        weights["mean_hours"] = mean_hours(problem, lines)
        used = max(1, int(np.count_nonzero(lines["count"])))
        weights["balance"] = crew * wanted["balance"] / (2 * used * max(LEAST_SPREAD, balance_of(problem, lines)))
    if wanted["inequity"]:
        loads = loads_of(lines)
        shares = fair_shares(problem, loads)
        counted = max(1, int(np.count_nonzero(problem.members["days_available"])))
        parts = 1, problem.run["early_weight"], problem.run["away_weight"]
        for name, part, share, spread in zip(
            ("hours", "early", "away"), parts, shares, spreads_of(problem, loads, shares)
        ):
            weighing.shares[name] = share
            weights[name] = crew * wanted["inequity"] * part / (2 * counted * max(LEAST_SPREAD, spread))


def weighted_cost(objectives: Objectives, weights: Weights, crew: int) -> float:
    """The roster's exact weighted cost, which the tangents approximate."""
    figures = (getattr(objectives, name) * (crew if name in SPREADS else 1) for name in NAMES)
    return weighed(objectives, LEADING) + sum(weight * figure for weight, figure in zip(weights.vector, figures))
