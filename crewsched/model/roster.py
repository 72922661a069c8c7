"""A roster as it is published, and what the checker says of one."""

from dataclasses import dataclass
from typing import NamedTuple

LEG_ACTIVITIES = ("flight", "deadhead")
FILLERS = ("layover", "rest")
EMPTY_SEAT_COST = 10_000  # the exchange rate wherever coverage and cost become one score


@dataclass(frozen=True, slots=True)
class Assignment:
    """One row of a roster. Times are minutes since the horizon's first midnight."""

    crew: str
    activity: str
    start: int
    end: int
    origin: str = ""
    destination: str = ""
    flight_id: str = ""
    seat: str = ""
    is_pinned: bool = False


Roster = tuple[Assignment, ...]


@dataclass(frozen=True, slots=True)
class Objectives:
    uncovered: int
    cost: float
    balance: float
    crew_used: int
    requests_denied: float
    shortfall: int = 0  # members missing from standby and reserve
    change_cost: float = 0.0  # against the initial roster of a re-plan

    @property
    def score(self) -> float:
        return self.cost + EMPTY_SEAT_COST * self.uncovered

    def in_order(self) -> tuple[int, int, float, float, int, float]:
        return (
            self.uncovered,
            self.shortfall,
            self.cost + self.change_cost,
            self.balance,
            self.crew_used,
            self.requests_denied,
        )


@dataclass(frozen=True, slots=True)
class Violation:
    crew: str
    rule: str
    time: str
    limit: str
    actual: str

    def __str__(self) -> str:
        return f"{self.crew} {self.rule} at {self.time}: limit {self.limit}, actual {self.actual}"


class EmptySeat(NamedTuple):
    flight_id: str
    seat: str


@dataclass(frozen=True)
class Verdict:
    objectives: Objectives
    violations: tuple[Violation, ...]
    empty_seats: tuple[EmptySeat, ...]
    duties: int
    deadheads: int
    overnights: int

    @property
    def legal(self) -> bool:
        return not self.violations
