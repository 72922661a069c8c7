"""What a run finds."""

from dataclasses import dataclass, field
from typing import Literal

from crewsched.checker.explanations.denials import Denial
from crewsched.checker.explanations.empty_seats import ExplainedSeat
from crewsched.checker.objectives.declarations import Objectives
from crewsched.checker.roster.view import RosterView
from crewsched.checker.verdict import Verdict
from crewsched.model.instance import SetAside, Shift

THESIS_TERMS = ("penalty", "cost", "deviation", "crew")
UNFINISHED = ("interrupt", "failure")  # the values of `stopped_by` for a run that did not finish
EventKind = Literal[
    "resumed", "compiled", "restarted", "waiting", "moved", "grown", "unusable", "left behind", "gave up"
]


@dataclass(frozen=True)
class Bound:
    """No legal roster scores less than `score`, or leaves fewer than `empty_seats`."""

    score: float
    empty_seats: int


@dataclass(frozen=True)
class Tally:
    """How well one operator, or one move, has done."""

    tries: int
    gains: int  # the tries that bettered some roster
    seconds: float | None = None  # none where they are not counted
    gained: float | None = None  # the total improvement, in units of the score and under the weights of each try


@dataclass(frozen=True)
class IslandSummary:
    number: int
    stj: str
    crossover: str
    generations: int
    best: Objectives
    operators: dict[str, Tally]
    node: str  # the Ray node where it last ran
    cpu_seconds: float = 0.0  # in the last command
    construction_cpu_seconds: float = 0.0  # the part of `cpu_seconds` before its first roster
    bound_cpu_seconds: float = 0.0  # the part that went to the lower bound
    checking_cpu_seconds: float = 0.0  # of the final check, which `cpu_seconds` leaves out


@dataclass(frozen=True)
class Snapshot:
    """One island's best after one epoch."""

    epoch: int
    seconds: float
    island: int
    generation: int
    objectives: Objectives
    fittest: dict[str, float]  # THESIS_TERMS, from algorithm=thesis


@dataclass(frozen=True)
class Event:
    """Something that happened to the run, with the message that the user saw."""

    seconds: float
    kind: EventKind
    island: int | None
    text: str


@dataclass(frozen=True)
class Choice:
    """A roster that the checker has passed."""

    id: str
    view: RosterView
    verdict: Verdict
    island: int | None
    thesis: dict[str, float] = field(default_factory=dict)
    denials: tuple[Denial, ...] = ()


@dataclass(frozen=True)
class Run:
    choices: tuple[Choice, ...]  # the recommended one first
    empty_seats: tuple[ExplainedSeat, ...]
    shortfalls: tuple[Shift, ...]  # each with the count that is missing
    bound: Bound | None
    islands: tuple[IslandSummary, ...]
    snapshots: tuple[Snapshot, ...]
    events: tuple[Event, ...]
    fingerprints: dict[str, str | None]
    stopped_by: str
    seconds: float
    waiting_share: float  # of the islands' time, spent waiting for each other or moving rosters
    spared_earlier_run: bool = False  # cut short, so written beside the run that it was to overwrite

    @property
    def denials(self) -> tuple[Denial, ...]:
        return self.choices[0].denials

    @property
    def set_aside(self) -> tuple[SetAside, ...]:
        return self.choices[0].verdict.set_aside

    @property
    def least_empty(self) -> int:
        """How many seats every roster must leave empty, by the bound or by the proofs for single seats."""
        return max(self.bound.empty_seats if self.bound else 0, sum(each.proven for each in self.empty_seats))

    @property
    def gap(self) -> float | None:
        """How far the recommended roster's score may be above the best possible, as a share of it."""
        return self.gap_of(self.choices[0])

    @property
    def cheapest(self) -> Choice:
        return min(self.choices, key=lambda choice: choice.verdict.objectives.in_order())

    def gap_of(self, choice: Choice) -> float | None:
        score = choice.verdict.objectives.score
        return None if self.bound is None or score <= 0 else max(0.0, 1 - self.bound.score / score)
