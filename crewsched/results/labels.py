"""Plain names for the alternatives."""

import math
from collections.abc import Sequence

from crewsched.checker.objectives import LEADING, TRADED, Objectives, weighed
from crewsched.model.phrase import Phrase

COMPROMISE = Phrase("best compromise", "melhor meio-termo")
LABELS = (*(objective.best for objective in TRADED if objective.best), COMPROMISE)


def labels_of(alternatives: Sequence[Objectives]) -> list[list[str]]:
    """The compromise is the nearest to the best of everything, with each objective scaled to its range."""
    labels: list[list[str]] = [[] for _ in alternatives]
    distances = [0.0] * len(alternatives)
    for objective in TRADED:
        values = [weighed(each, objective) for each in alternatives]
        low = min(values)
        spread = max(values) - low
        if objective.best and (spread > 0 or objective is LEADING):
            labels[values.index(low)].append(objective.best.english)
        if spread > 0:
            distances = [math.hypot(old, (value - low) / spread) for old, value in zip(distances, values)]
    if len(alternatives) > 2:
        labels[distances.index(min(distances))].append(COMPROMISE.english)
    return labels
