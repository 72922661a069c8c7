"""An island's good and different rosters, from which crossover draws its fathers."""

import numpy as np

from crewsched.kernel.layout import Array
from crewsched.model.roster import Objectives


class Population:
    def __init__(self, size: int) -> None:
        self.size = size
        self.members: dict[Objectives, Array] = {}  # rosters with equal objectives count as clones (section 4.3.10)

    def offer(self, objectives: Objectives, flat: Array) -> None:
        self.members.setdefault(objectives, flat)
        if len(self.members) > self.size:
            del self.members[max(self.members, key=Objectives.in_order)]

    def best(self, count: int) -> list[Array]:
        return [self.members[objectives] for objectives in sorted(self.members, key=Objectives.in_order)[:count]]

    def draw(self, rng: np.random.Generator) -> Array:
        """By roulette on expression 4.5."""
        scores = np.array([objectives.score + objectives.change_cost for objectives in self.members])
        fitness = scores.max() - scores
        chosen = rng.choice(len(scores), p=fitness / fitness.sum() if fitness.any() else None)
        return list(self.members.values())[chosen]
