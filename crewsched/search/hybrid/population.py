"""An island's good and different rosters, from which crossover draws its fathers."""

import numpy as np

from crewsched.checker.objectives import Objectives, choosing_score
from crewsched.kernel.records import Array


class Population:
    def __init__(self, size: int) -> None:
        self.size = size
        self.rosters: dict[Objectives, Array] = {}  # rosters with equal objectives count as clones (section 4.3.10)

    def offer(self, objectives: Objectives, flat: Array) -> None:
        self.rosters.setdefault(objectives, flat)
        if len(self.rosters) > self.size:
            del self.rosters[max(self.rosters, key=Objectives.in_order)]

    def best(self, count: int) -> list[Array]:
        return [self.rosters[objectives] for objectives in sorted(self.rosters, key=Objectives.in_order)[:count]]

    def draw(self, rng: np.random.Generator) -> Array:
        """By roulette on expression 4.5."""
        scores = np.array([choosing_score(objectives) for objectives in self.rosters])
        fitness = scores.max() - scores
        chosen = rng.choice(len(scores), p=fitness / fitness.sum() if fitness.any() else None)
        return list(self.rosters.values())[chosen]
