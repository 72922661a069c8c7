"""The non-dominated rosters at the best coverage found."""

from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np

from crewsched.model.roster import Objectives

T = TypeVar("T")

# A dearer roster is a near-copy unless it gains a member, or this share of the balance or of the denied requests.
NEAR, LEAST_HOURS = 0.1, 0.02


def front(items: Iterable[T], objectives: Callable[[T], Objectives], most: int) -> list[T]:
    """Cheapest first. When there are too many, the extremes stay and then those farthest from the ones kept."""
    ranked = sorted(items, key=lambda item: objectives(item).in_order())
    kept: list[T] = []
    for item in ranked:
        if objectives(item).in_order()[:2] > objectives(ranked[0]).in_order()[:2]:
            break
        if not any(_covers(objectives(other), objectives(item)) for other in kept):
            kept.append(item)
    if len(kept) <= most:
        return kept
    points = np.array([objectives(item).in_order()[2:] for item in kept])
    points = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9)
    chosen = list(dict.fromkeys(points.argmin(axis=0).tolist()))[:most]
    while len(chosen) < most:
        chosen.append(int(np.linalg.norm(points[:, None] - points[chosen], axis=2).min(axis=1).argmax()))
    return [kept[index] for index in sorted(chosen)]


def _covers(cheaper: Objectives, other: Objectives) -> bool:
    """Does `other` gain nothing worth a look over a roster that costs no more?"""
    return (
        cheaper.balance - other.balance < max(NEAR * cheaper.balance, LEAST_HOURS)
        and cheaper.crew_used <= other.crew_used
        and cheaper.requests_denied - other.requests_denied <= NEAR * cheaper.requests_denied
    )
