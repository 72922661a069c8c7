"""An island's best roster under one aim."""

import math
from collections.abc import Mapping

import numpy as np

from crewsched.checker.objectives.declarations import Objectives, priorities
from crewsched.kernel.data.layout import Lines, Problem
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.teams import form_teams
from crewsched.kernel.data.trips import trips_in
from crewsched.kernel.evaluator.requests import grievances
from crewsched.search.hybrid.objective.scalarisation import NAMES, Weights, set_weights, weighted_cost
from crewsched.search.hybrid.objective.weight_vectors import WeightSpace
from crewsched.search.hybrid.population.merge import Merger, take_better_components
from crewsched.search.measures import objectives_of

# Each generation, a weight rises while its objective is over a limit, and otherwise falls back more slowly.
RISE = 1.15
FALL = 1.04
HIGHEST = 4  # a limit adds at most this many times the top of the weight's range
LEAST_SCALE = 1e-3
LEAST_SCALE_TO_BE_RECOMMENDED = 0.4  # only new trips can save much, and lower weights would undo its lines meanwhile

Merit = tuple[float, ...]  # of a roster, to one elite. Less is better


class Elite:
    def __init__(self, problem: Problem, lines: Lines, aim: Weights, space: WeightSpace, categories: int) -> None:
        self.problem = problem
        self.aim = aim
        self.space = space
        self.take(lines)
        self.effort = 0.0
        self.age = 0  # generations since it took over another aim's roster
        self.born_at = 0.0  # the cost of the cheapest roster when `age` was 0
        self.pairings = np.zeros((categories, problem.calendar["days"]))  # by category and day, under its own weights
        self.is_rebuilt = False
        self.highest_scale = 1.0
        self.scale = 1.0  # a factor on the aim's weights, which a limit on cost lowers
        self.added = np.zeros(len(NAMES))  # added to the aim's weights, for the limits on other objectives

    @property
    def weights(self) -> Weights:
        steered = self.scale * np.array(self.aim.vector) + self.added
        return Weights(tuple(np.maximum(steered, self.space.floor.vector).tolist()))

    def take(self, lines: Lines) -> None:
        self.lines = lines.copy()
        self.objectives = objectives_of(self.problem, lines)

    @property
    def merit(self) -> Merit:
        return self.merit_of(self.lines, self.objectives)

    def merit_of(self, lines: Lines, objectives: Objectives) -> Merit:
        weights = self.weights
        poorly_served = weights["requests_denied"] * grievances(self.problem, lines)
        return *priorities(objectives), weighted_cost(objectives, weights, len(lines)) + poorly_served

    def gain_since(self, before: Merit) -> float:
        """The gain under this elite's weights, with seats and on-call places at the price of an empty seat."""
        *left_open, weighted = np.subtract(before, self.merit).tolist()
        return float(weighted + self.problem.run["empty_seat"] * sum(left_open))

    def merge(self, merger: Merger | None, donor: Lines, objectives: Objectives, takes_equals: bool) -> bool:
        """Take what the donor does better under these weights. Was that a gain?

        Without a merger there is no crossover, and the donor is taken whole or not at all.
        """
        if merger is None:
            offered = self.merit_of(donor, objectives)
            own = self.merit
            if offered < own or (takes_equals and offered == own):
                self.take(donor)
            return offered < own
        weights = self.weights
        set_weights(self.problem, merger.weighing, self.lines, weights)
        if weights["crew_changes"]:
            form_teams(self.problem, merger.weighing.teams, trips_in(self.problem, self.lines))
        gains = take_better_components(self.problem, merger, self.lines, donor, takes_equals)
        if merger.components["is_taken"].any():
            self.objectives = objectives_of(self.problem, self.lines)
        if any(weights.vector) and self.merit_of(donor, objectives) < self.merit:  # a tangent misjudges a far roster
            self.take(donor)
            return True
        return gains > 0

    def steer(self, limits: Mapping[str, float], dearest: float = math.inf) -> None:
        """Adjust the weights to bring the roster within the user's limits, and its cost down towards `dearest`."""
        for name, shares in self.space.ranges.items():
            index = NAMES.index(name)
            if getattr(self.objectives, name) > limits.get(name, math.inf):
                ends = np.array([shares.least, HIGHEST * shares.most]) * self.space.unit_of(name)
                self.added[index] = np.clip(RISE * self.added[index], *ends)
            else:
                self.added[index] = self.added[index] / FALL * (name in limits)
        if self.objectives.cost > limits.get("cost", math.inf):
            self.scale = max(self.scale / RISE, LEAST_SCALE)
        elif self.objectives.cost > dearest:
            self.scale = max(self.scale / RISE, min(self.scale, LEAST_SCALE_TO_BE_RECOMMENDED))
        else:
            self.scale = min(FALL * self.scale, self.highest_scale)

    def economise(self, cheapest: float, dearest: float) -> None:
        """Lower the weights for good, by the share of its cost above the cheapest roster's that is too much."""
        share = (dearest - cheapest) / (self.objectives.cost - cheapest)
        self.scale = self.highest_scale = max(share, LEAST_SCALE_TO_BE_RECOMMENDED)

    def figures(self) -> Array:
        """All of the elite's state but its lines."""
        scales = self.scale, self.highest_scale
        return np.array(
            [self.effort, self.age, self.is_rebuilt, self.born_at, *scales, *self.added, *self.pairings.flat]
        )

    def restore(self, figures: Array) -> None:
        self.effort, age, is_rebuilt, self.born_at, self.scale, self.highest_scale, *rest = figures.tolist()
        self.is_rebuilt = bool(is_rebuilt)
        self.age = int(age)
        self.added[:] = rest[: len(NAMES)]
        self.pairings[:] = np.reshape(rest[len(NAMES) :], self.pairings.shape)
