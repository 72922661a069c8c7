"""Weights on the objectives other than cost, and how they become weights on single lines.

Balance and inequity are square roots of sums over all the crew. Each is replaced by its tangent at the current roster,
with the fair shares held still, which is a sum over lines. The tangent lies above it, so a gain there is a true gain.
"""

from typing import NamedTuple

import numpy as np

from crewsched.checker.objectives.declarations import LEADING, Objectives, weighed
from crewsched.kernel.data.layout import CREW_USED, REQUESTS_DENIED, Lines, Problem
from crewsched.search.hybrid.objective.line_objective import Weighing
from crewsched.search.measures import balance_of, fair_shares, loads_of, mean_hours, spreads_of

LEAST_SPREAD = 0.05  # a tangent nearer to 0 would be too steep


class Weights(NamedTuple):
    """The cost that is worth paying for a unit less of each objective. The first two are for each member."""

    balance: float = 0.0
    inequity: float = 0.0
    requests_denied: float = 0.0
    crew_used: float = 0.0
    crew_changes: float = 0.0


def set_weights(problem: Problem, weighing: Weighing, lines: Lines, wanted: Weights) -> None:
    """To the tangent at these lines. The teams are left to the caller, who may know better ones than theirs."""
    weights = weighing.weights
    crew = len(lines)
    weights["terms"][REQUESTS_DENIED] = wanted.requests_denied
    weights["terms"][CREW_USED] = wanted.crew_used
    weights["crew_change"] = wanted.crew_changes
    weights["balance"] = weights["hours"] = weights["early"] = weights["away"] = 0
    if wanted.balance:
        weights["mean_hours"] = mean_hours(problem, lines)
        used = max(1, int(np.count_nonzero(lines["count"])))
        weights["balance"] = crew * wanted.balance / (2 * used * max(LEAST_SPREAD, balance_of(problem, lines)))
    if wanted.inequity:
        loads = loads_of(lines)
        shares = fair_shares(problem, loads)
        counted = max(1, int(np.count_nonzero(problem.members["days_available"])))
        parts = 1, problem.run["early_weight"], problem.run["away_weight"]
        for name, part, share, spread in zip(
            ("hours", "early", "away"), parts, shares, spreads_of(problem, loads, shares)
        ):
            weighing.shares[name] = share
            weights[name] = crew * wanted.inequity * part / (2 * counted * max(LEAST_SPREAD, spread))


def weighted_cost(objectives: Objectives, weights: Weights, crew: int) -> float:
    """What the tangents stand in for."""
    unfairness = weights.balance * objectives.balance + weights.inequity * objectives.inequity
    others = weights.requests_denied * objectives.requests_denied + weights.crew_used * objectives.crew_used
    return weighed(objectives, LEADING) + crew * unfairness + others + weights.crew_changes * objectives.crew_changes
