"""The non-dominated rosters at the best coverage found, and the one to recommend."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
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
    traded_in,
    weighed,
)
from crewsched.model.costs import SENSIBLE
from crewsched.model.settings import Settings

T = TypeVar("T")

TINY_RANGE = 1e-9
WITHIN_WITH_PAY = 0.02  # the default of `recommend.within`; without pay it is 0
SENSIBLE_STEPS = 5  # of each worth, in the grid of sensible ones
NOTICEABLE = 2e-4  # of the cost: a gain that is worth more earns a place, whatever its objective's tolerance
NEAREST = 0.04  # the least distance between two alternatives, with each objective scaled to its range


def recommended_within(given: float | None, has_pay: bool) -> float:
    return WITHIN_WITH_PAY * has_pay if given is None else given


@dataclass(frozen=True)
class Wishes:
    """What the user wants of the alternatives."""

    most: int = 12
    within: float | None = None  # how far above the least cost the recommended roster may be, as a share
    limits: Mapping[str, float] = field(default_factory=dict)  # by objective
    worths: Mapping[str, float] = field(default_factory=dict)  # in reais, by objective; empty without pay

    @staticmethod
    def of(settings: Settings, worths: Mapping[str, float]) -> "Wishes":
        return Wishes(settings.alternatives, settings.recommend.within, settings.given_limits, worths)

    def dearest(self, cheapest: Objectives) -> float:
        within = recommended_within(self.within, is_paid(cheapest))
        return weighed(cheapest, LEADING) + within * abs(weighed(cheapest, LEADING))

    def excess(self, objectives: Objectives) -> float:
        """How far a roster is over the limits, each as a share of its limit."""
        return sum(max(0.0, getattr(objectives, name) - most) / max(most, 1) for name, most in self.limits.items())


def front(items: Iterable[T], objectives: Callable[[T], Objectives], wishes: Wishes) -> list[T]:
    """The items worth offering at the best coverage, cheapest first. If any meets the limits, only those that do."""
    ranked = sorted(items, key=lambda item: objectives(item).in_order())
    ranked = [item for item in ranked if priorities(objectives(item)) == priorities(objectives(ranked[0]))]
    ranked = [item for item in ranked if is_within(objectives(item), wishes.limits)] or ranked
    kept = [ranked[index] for index in _distinct([objectives(item) for item in ranked], wishes)] if ranked else []
    return [kept[index] for index in sorted(by_importance([objectives(item) for item in kept], wishes))]


def _distinct(ranked: Sequence[Objectives], wishes: Wishes) -> list[int]:
    """Those that someone could prefer, and that no cheaper one covers.

    The best by the stated worths always stays, in place of any near copy that is not needed as the cheapest.
    """
    best = recommended(ranked, wishes)
    least_over = min(range(len(ranked)), key=lambda index: wishes.excess(ranked[index]))
    kept: list[int] = []
    for index in sorted({0, best, least_over, *_sensible(ranked, wishes.worths)}):
        hiding = [other for other in kept if _hides(ranked[other], ranked[index], wishes.worths)]
        if index == best and not any(_dominates(ranked[other], ranked[best]) for other in kept):
            is_cheapest = weighed(ranked[best], LEADING) == weighed(ranked[0], LEADING)
            needed = [0] * (not is_cheapest) + [least_over] * (wishes.excess(ranked[best]) > 0)
            kept = [other for other in kept if other not in hiding or other in needed] + [best]
        elif not hiding:
            kept.append(index)
    return kept


def _hides(kept: Objectives, other: Objectives, worths: Mapping[str, float]) -> bool:
    """Is each gain of `other` too small to offer? On a whole airline, a small share may be worth much."""
    own, theirs = _amounts([kept, other], worths)
    return covers(kept, other) and not (worths and (own - theirs).max() > NOTICEABLE * abs(own[0]))


def _dominates(one: Objectives, other: Objectives) -> bool:
    return all(own <= theirs for own, theirs in zip(traded(one), traded(other)))


def _sensible(alternatives: Sequence[Objectives], worths: Mapping[str, float]) -> Iterable[int]:
    """The indices that are best for some sensible worths, of a grid of them. Without worths, all."""
    if not worths:
        return range(len(alternatives))
    amounts = _amounts(alternatives, worths)
    return np.unique((amounts[:, :1] + amounts[:, 1:] @ _factors(amounts.shape[1] - 1)).argmin(axis=0)).tolist()


@cache
def _factors(objectives: int) -> NDArray[np.float64]:
    """By objective, and by point of the grid."""
    steps = np.geomspace(1 / SENSIBLE, SENSIBLE, SENSIBLE_STEPS)
    return np.reshape(np.meshgrid(*[steps] * objectives), (objectives, -1))


def _amounts(alternatives: Sequence[Objectives], worths: Mapping[str, float]) -> NDArray[np.float64]:
    """By alternative and traded objective: the cost, and each other figure at its worth."""
    return np.array([traded(each) for each in alternatives]) * [
        worths.get(each.name, 1) for each in traded_in(alternatives[0])
    ]


def compromise_scores(alternatives: Sequence[Objectives], worths: Mapping[str, float]) -> NDArray[np.float64]:
    """Lower is better: the sum in reais or, without worths, the distance from the ideal with each range scaled to 1."""
    return _amounts(alternatives, worths).sum(axis=1) if worths else np.linalg.norm(_scaled(alternatives), axis=1)


def recommended(alternatives: Sequence[Objectives], wishes: Wishes) -> int:
    """The index to recommend. Of the rosters that cost little extra: least over the limits, then best by worth."""
    cheapest = min(alternatives, key=Objectives.in_order)
    dearest = wishes.dearest(cheapest)
    if dearest == weighed(cheapest, LEADING):
        return alternatives.index(cheapest)
    affordable = [index for index, each in enumerate(alternatives) if weighed(each, LEADING) <= dearest]
    scores = compromise_scores(alternatives, wishes.worths)
    return min(affordable, key=lambda index: (wishes.excess(alternatives[index]), scores[index]))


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
