"""What an island asks of its search, and what it gets back."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from crewsched.kernel.layout import SEATS, Array, Problem
from crewsched.kernel.lines import flatten
from crewsched.model.roster import Objectives
from crewsched.model.run import Bound, Tally


@dataclass(frozen=True)
class IslandSpec:
    number: int
    islands: int
    stj: str
    crossover: str
    seed: int


@dataclass(frozen=True)
class Epoch:
    """Work until either limit is reached."""

    number: int
    generations: int | None
    seconds: float | None


@dataclass(frozen=True)
class Candidate:
    """A legal roster, as `flatten` gives it."""

    legs: Array
    objectives: Objectives
    island: int | None
    thesis: dict[str, float] = field(default_factory=dict)  # expression 4.6 and its terms, from algorithm=thesis


@dataclass(frozen=True)
class Report:
    """The counts are the island's totals so far."""

    candidates: Sequence[Candidate]
    emigrants: Sequence[Array]
    generation: int
    improved_at: int
    operators: dict[str, Tally]
    bound: Bound | None = None


class Search(Protocol):
    def start(self, seconds: float | None) -> Report:
        """Build the first population."""

    def evolve(self, epoch: Epoch, immigrants: Sequence[Array]) -> Report: ...

    def finish(self, seconds: float | None, immigrants: Sequence[Array]) -> Report:
        """Trade some cost for the other objectives, to give alternatives."""


def objectives_of(problem: Problem, lines: Array) -> Objectives:
    """Of evaluated lines that over-cover no seat."""
    legs = flatten(lines)[len(lines) :]
    used = lines["count"] > 0
    hours, seats = (lines["block"] * problem.members["hours_scale"])[used], problem.members["seat"][used]
    means = np.bincount(seats, hours, SEATS) / np.maximum(np.bincount(seats, minlength=SEATS), 1)
    return Objectives(
        uncovered=int(problem.need.sum() + problem.rules[0]["seats_left_empty"] - np.count_nonzero(legs % SEATS)),
        cost=round(float(lines["cost"].sum()), 2),
        balance=round(float(np.sqrt(np.mean((hours - means[seats]) ** 2))), 3) if used.any() else 0.0,
        crew_used=int(used.sum()),
        requests_denied=round(float(lines["denied"].sum()), 6),
        change_cost=float(lines["change"].sum()),
    )
