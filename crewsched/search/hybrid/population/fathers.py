"""The rosters from which crossover draws its fathers: an island's cheapest, its other elites, and the latest others.

The others are migrants, and children that lost as a whole: either may still hold a few better trips.
"""

from collections.abc import Callable

import numpy as np

from crewsched.checker.objectives.declarations import Objectives
from crewsched.kernel.data.layout import Lines
from crewsched.kernel.data.lines import unflatten
from crewsched.kernel.data.records import Array

LEAST_FITNESS = 0.1  # of the fittest father's: even the worst may hold some better trips


class Population:
    def __init__(self, size: int, members: int) -> None:
        self.size = size
        self.members = members
        self.rosters: dict[Objectives, Array] = {}  # rosters with equal objectives count as clones (section 4.3.10)
        self.elites: dict[Objectives, Lines] = {}  # as they are in this generation

    @property
    def leader(self) -> Objectives:
        """The objectives of the best roster. No elite has better coverage."""
        return min(self.rosters, key=Objectives.in_order)

    def offer(self, objectives: Objectives, flat: Array) -> None:
        self.rosters.setdefault(objectives, flat)
        if len(self.rosters) > self.size:
            del self.rosters[next(each for each in self.rosters if each != self.leader)]

    def best(self, count: int) -> list[Array]:
        return [self.rosters[objectives] for objectives in sorted(self.rosters, key=Objectives.in_order)[:count]]

    def fathers_for(self, mother: Objectives) -> list[Objectives]:
        return [each for each in {**self.elites, **self.rosters} if each != mother]

    def draw(self, rng: np.random.Generator, mother: Objectives, score: Callable[[Objectives], float]) -> Lines:
        """Another roster's legs, by roulette on expression 4.5."""
        fathers = self.fathers_for(mother) or [mother]
        scores = np.array([score(objectives) for objectives in fathers])
        fitness = scores.max() - scores + LEAST_FITNESS * np.ptp(scores)
        father = fathers[rng.choice(len(scores), p=fitness / fitness.sum() if fitness.any() else None)]
        return self.elites[father] if father in self.elites else unflatten(self.rosters[father], self.members)
