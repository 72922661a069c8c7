"""The non-dominated rosters at the best coverage found, and the one to recommend."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from crewsched.checker.objectives.declarations import (
    LEADING,
    Objectives,
    covers,
    is_paid,
    is_within,
    priorities,
    traded,
    weighed,
)
from crewsched.model.settings import Settings

T = TypeVar("T")

TINY_RANGE = 1e-9
WITHIN_WITH_PAY = 0.02  # the default of `recommend.within`; without pay it is 0
NEAREST = 0.04  # the least distance between two alternatives, with each objective scaled to its range


def recommended_within(given: float | None, has_pay: bool) -> float:
    return WITHIN_WITH_PAY * has_pay if given is None else given


@dataclass(frozen=True)
class Wishes:
    """What the user wants of the alternatives."""

    most: int = 12
    within: float | None = None  # how far above the least cost the recommended roster may be, as a share
    limits: Mapping[str, float] = field(default_factory=dict)  # by objective

    @staticmethod
    def of(settings: Settings) -> "Wishes":
        return Wishes(settings.alternatives, settings.recommend.within, settings.given_limits)

    def dearest(self, cheapest: Objectives) -> float:
        within = recommended_within(self.within, is_paid(cheapest))
        return weighed(cheapest, LEADING) + within * abs(weighed(cheapest, LEADING))

    def excess(self, objectives: Objectives) -> float:
        """How far a roster is over the limits, each as a share of its limit."""
        return sum(max(0.0, getattr(objectives, name) - most) / max(most, 1) for name, most in self.limits.items())


def front(items: Iterable[T], objectives: Callable[[T], Objectives], wishes: Wishes) -> list[T]:
    """The non-dominated items at the best coverage, cheapest first. If any meets the limits, only those that do."""
    ranked = sorted(items, key=lambda item: objectives(item).in_order())
    ranked = [item for item in ranked if priorities(objectives(item)) == priorities(objectives(ranked[0]))]
    kept: list[T] = []
    for item in [item for item in ranked if is_within(objectives(item), wishes.limits)] or ranked:
        if not any(covers(objectives(other), objectives(item)) for other in kept):
            kept.append(item)
    return [kept[index] for index in sorted(by_importance([objectives(item) for item in kept], wishes))]


def recommended(alternatives: Sequence[Objectives], wishes: Wishes) -> int:
    """The index to recommend. Of the rosters that cost little extra: least over the limits, then nearest the ideal."""
    cheapest = min(alternatives, key=Objectives.in_order)
    dearest = wishes.dearest(cheapest)
    if dearest == weighed(cheapest, LEADING):
        return alternatives.index(cheapest)
    affordable = [index for index, each in enumerate(alternatives) if weighed(each, LEADING) <= dearest]
    distances = distances_from_ideal(alternatives)
    return min(affordable, key=lambda index: (wishes.excess(alternatives[index]), distances[index]))


def unmet_limits(alternatives: Sequence[Objectives], wishes: Wishes) -> list[str]:
    """One warning if no alternative meets the limits; otherwise an empty list."""
    if any(is_within(each, wishes.limits) for each in alternatives):
        return []
    least = {name: min(getattr(each, name) for each in alternatives) for name in wishes.limits}
    asked = ", ".join(
        f"limits.{name}={most:.12g} (least found: {least[name]:.12g})" for name, most in wishes.limits.items()
    )
    together = " together" * (len(wishes.limits) > 1)
    return [f"Warning: no roster at the best coverage meets {asked}{together}. These alternatives do not."]


def distances_from_ideal(alternatives: Sequence[Objectives]) -> NDArray[np.float64]:
    """Each alternative's distance from the ideal point, with each objective scaled to its range."""
    return np.linalg.norm(_scaled(alternatives), axis=1)


def _scaled(alternatives: Sequence[Objectives]) -> NDArray[np.float64]:
    points = np.array([traded(each) for each in alternatives])
    return (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), TINY_RANGE)


def by_importance(alternatives: Sequence[Objectives], wishes: Wishes) -> list[int]:
    """Indices to keep: the cheapest, the recommended, the other extremes, then the farthest from those, to NEAREST."""
    if len(alternatives) < 2:
        return list(range(len(alternatives)))
    points = _scaled(alternatives)
    chosen = list(dict.fromkeys([0, recommended(alternatives, wishes), *points.argmin(axis=0).tolist()]))[: wishes.most]
    while len(chosen) < wishes.most:
        distances = np.linalg.norm(points[:, None] - points[chosen], axis=2).min(axis=1)
        if distances.max() < NEAREST:
            break
        chosen.append(int(distances.argmax()))
    return chosen
