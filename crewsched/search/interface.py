"""What an island asks of its search, and what it gets back."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from crewsched.checker.objectives.declarations import Objectives
from crewsched.kernel.data.layout import Problem
from crewsched.kernel.data.records import Array
from crewsched.model.settings import STJS
from crewsched.results.run import Bound, Tally
from crewsched.search.states import State

SHARED = "shared."  # starts the keys of a state that every island gets during construction
# Without a setting, an epoch lasts a second for every FLIGHTS_PER_SECOND flights, within PAIRING_SECONDS.
FLIGHTS_PER_SECOND = 3500
PAIRING_SECONDS = (2, 6)
# It lasts longer where many other ranks must follow the captains.
SEATS_PER_SECOND = 6000
LONGEST_EPOCH = 20


@dataclass(frozen=True)
class IslandSpec:
    number: int
    islands: int
    stj: str
    crossover: str
    seed: int
    limits: Mapping[str, float] = field(default_factory=dict)  # by objective
    seeks_alternatives: bool = True
    within: float | None = None  # as `recommend.within` has it
    shares_work: bool = True  # with the other islands; without migration it cannot
    stjs: Sequence[str] = STJS  # of all the islands


@dataclass(frozen=True)
class Epoch:
    """Work until either limit is reached. A generation that has begun may go on past `seconds`."""

    number: int
    generations: int | None
    seconds: float | None
    seconds_left: float | None = None  # of the whole search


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
    bounds: Sequence[Bound | None] = ()  # by category: those that this island has proven
    fittest: dict[str, float] = field(default_factory=dict)  # THESIS_TERMS of the best by expression 4.6
    is_proving: bool = False  # its bounds have yet to settle
    bound_cpu_seconds: float = 0.0  # in this command


class Search(Protocol):
    """The three phases work in steps. Between any two the search can be paused, reported and stored."""

    def start(self, seconds: float | None, shared: State | None = None, part: str | None = None) -> Iterator[None]:
        """Build the first population, or what is still missing of it.

        Where islands divide that work, each solves only the `part` that it is handed, and puts the result in its state
        under SHARED. `shared` brings it the others' results.
        """

    @property
    def ready_parts(self) -> Sequence[str]:
        """The parts that could be handed out now, as far as this island knows. The most urgent is first."""

    @property
    def progress(self) -> float:
        """How far `start` has got, from 0 to 1."""

    def evolve(self, epoch: Epoch, immigrants: Sequence[Array]) -> Iterator[None]: ...

    def finish(self, seconds: float | None, immigrants: Sequence[Array], kept: Sequence[Array] = ()) -> Iterator[None]:
        """Polish the current rosters, and the earlier ones that were `kept`. No state is taken after this begins."""

    def report(self) -> Report | None:
        """None until the first population is built."""

    def state(self) -> State: ...

    def restore(self, state: State) -> None:
        """A new search then goes on exactly as the one that gave the state would."""


def pairing_seconds(problem: Problem) -> float:
    """The time allowed for pairing a few days anew, which takes longer on a larger timetable."""
    return min(max(len(problem.flights) / FLIGHTS_PER_SECOND, PAIRING_SECONDS[0]), PAIRING_SECONDS[1])


def usual_epoch_seconds(problem: Problem) -> float:
    """The default length of an epoch, in which the longest step must fit."""
    return max(pairing_seconds(problem), min(int(problem.need.sum()) / SEATS_PER_SECOND, LONGEST_EPOCH))


def shared_in(states: Iterable[State | None]) -> State:
    return {key: array for state in states for key, array in (state or {}).items() if key.startswith(SHARED)}


def by_part(state: State) -> dict[str, State]:
    """The results of construction in a state, by the name of their part."""
    parts: dict[str, State] = {}
    for key, array in shared_in([state]).items():
        name, _, field = key.removeprefix(SHARED).partition(":")
        parts.setdefault(name, {})[field] = array
    return parts


def completed(search: Search, phase: Iterator[None]) -> Report:
    """Take all the steps of a phase."""
    deque(phase, maxlen=0)
    report = search.report()
    assert report is not None
    return report
