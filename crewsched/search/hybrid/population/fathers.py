"""An island's cheapest roster and the latest others, from which crossover draws its fathers.

The others are migrants, and children that lost as a whole: either may still hold a few better trips.
"""

import numpy as np

from crewsched.checker.objectives.declarations import Objectives, choosing_score
from crewsched.kernel.data.records import Array


class Population:
    def __init__(self, size: int) -> None:
        self.size = size
        self.rosters: dict[Objectives, Array] = {}  # rosters with equal objectives count as clones (section 4.3.10)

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
        return [each for each in self.rosters if each != mother]

    def draw(self, rng: np.random.Generator, mother: Objectives) -> tuple[Objectives, Array]:
        """Another roster, by roulette on expression 4.5."""
        fathers = self.fathers_for(mother) or [mother]
        scores = np.array([choosing_score(objectives) for objectives in fathers])
        fitness = scores.max() - scores
        father = fathers[rng.choice(len(scores), p=fitness / fitness.sum() if fitness.any() else None)]
        return father, self.rosters[father]

    def drop(self, father: Objectives) -> None:
        """Remove a father who has nothing more to give, unless he is the best roster."""
        if father in self.rosters and father != self.leader:
            del self.rosters[father]
