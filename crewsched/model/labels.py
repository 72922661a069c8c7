"""Plain names for the alternatives."""

import math
from collections.abc import Sequence

from crewsched.model.roster import Objectives

LABELS = ("cheapest", "fairest", "fewest crew", "most requests granted", "best compromise")


def labels_of(alternatives: Sequence[Objectives]) -> list[list[str]]:
    """The compromise is the nearest to the best of everything, with each objective scaled to its range."""
    labels: list[list[str]] = [[] for _ in alternatives]
    distances = [0.0] * len(alternatives)
    for label, values in zip(LABELS, zip(*(each.in_order()[2:] for each in alternatives))):
        low, high = min(values), max(values)
        if low < high or label == LABELS[0]:
            labels[values.index(low)].append(label)
        if low < high:
            distances = [math.hypot(old, (value - low) / (high - low)) for old, value in zip(distances, values)]
    if len(alternatives) > 2:
        labels[distances.index(min(distances))].append(LABELS[-1])
    return labels
