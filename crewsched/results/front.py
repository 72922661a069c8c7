"""The non-dominated rosters at the best coverage found."""

from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np

from crewsched.checker.objectives import Objectives, covers, priorities, traded

T = TypeVar("T")

TINY_RANGE = 1e-9


def front(items: Iterable[T], objectives: Callable[[T], Objectives], most: int) -> list[T]:
    """Cheapest first. When there are too many, the extremes stay and then those farthest from the ones kept."""
    ranked = sorted(items, key=lambda item: objectives(item).in_order())
    kept: list[T] = []
    for item in ranked:
        if priorities(objectives(item)) > priorities(objectives(ranked[0])):
            break
        if not any(covers(objectives(other), objectives(item)) for other in kept):
            kept.append(item)
    if len(kept) <= most:
        return kept
    points = np.array([traded(objectives(item)) for item in kept])
    points = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), TINY_RANGE)
    chosen = list(dict.fromkeys(points.argmin(axis=0).tolist()))[:most]
    while len(chosen) < most:
        chosen.append(int(np.linalg.norm(points[:, None] - points[chosen], axis=2).min(axis=1).argmax()))
    return [kept[index] for index in sorted(chosen)]
