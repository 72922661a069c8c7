"""How far a run has come."""

from dataclasses import dataclass, replace

from crewsched.checker.objectives.declarations import Objectives, is_paid
from crewsched.model.timer import Timer
from crewsched.results.advice import money
from crewsched.results.observer import Observer


@dataclass(frozen=True)
class Progress:
    stage: str  # what the run is doing, in words
    seconds: float  # since the search began
    fraction: float  # from 0 to 1, toward the nearer of `stop.seconds` and `stop.generations`
    generation: int  # of the slowest island
    best: Objectives | None  # of the best roster so far; None until an island has one


def in_brief(best: Objectives) -> str:
    return f"{best.uncovered:,} empty seats, cost {money(best.cost, is_paid(best)).english}, {best.crew_used} crew"


class ProgressTracker(Observer):
    def __init__(self) -> None:
        self.timer = Timer(None)
        self.generations: int | None = None
        self.latest = Progress("", 0.0, 0.0, 0, None)

    @property
    def now(self) -> Progress:
        by_generations = self.latest.generation / self.generations if self.generations else 0.0
        return replace(
            self.latest, seconds=self.timer.elapsed, fraction=min(1.0, max(self.timer.progress, by_generations))
        )

    def stage(self, text: str) -> None:
        self.latest = replace(self.latest, stage=text)

    def searching(self, seconds_left: float | None, generations: int | None) -> None:
        self.timer = Timer(seconds_left)
        self.generations = generations

    def discount(self, seconds: float) -> None:
        self.timer.began += seconds

    def progress(self, generation: int, best: Objectives) -> None:
        self.latest = replace(self.latest, generation=generation, best=best)
