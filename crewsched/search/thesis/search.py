"""One island of `algorithm=thesis`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crewsched.duties.partition import DailyDuties, partition_days
from crewsched.duties.table import Duties, enumerate_duties
from crewsched.kernel.data.layout import SEATS, Line, Lines, Problem
from crewsched.kernel.data.lines import flatten, unflatten
from crewsched.kernel.data.random import new_stream
from crewsched.kernel.data.records import Array, new_records
from crewsched.kernel.evaluator.evaluate import evaluate_roster, evaluated
from crewsched.kernel.packing.packed import Packed
from crewsched.model.instance import Member
from crewsched.model.settings import CROSSOVERS, STJS, Algorithm
from crewsched.model.timer import Timer
from crewsched.results.run import THESIS_TERMS, Tally
from crewsched.search.interface import Candidate, Epoch, IslandSpec, Report
from crewsched.search.legalise import make_legal
from crewsched.search.measures import objectives_of
from crewsched.search.states import State, restore_table, table_state
from crewsched.search.thesis import fitness
from crewsched.search.thesis.construction import construct
from crewsched.search.thesis.days_off import available_days, with_days_off
from crewsched.search.thesis.generation import measure_individual, run_generations
from crewsched.search.thesis.state import Breeding, new_population, new_workspace

TRIES_PER_INDIVIDUAL = 500
GENES_PER_CALL = 4_000_000  # compiled loops cannot be interrupted, so they return this often


@dataclass(frozen=True)
class ThesisSetup:
    """What all islands share. `problem` has the days off fixed, and `published` is the instance as it was given."""

    problem: Problem
    published: Problem
    home_lines: Lines
    available: Array
    duties: Duties
    daily: DailyDuties
    beta1: float

    @property
    def warning(self) -> str | None:
        """A warning if the instance is beyond the method, which chooses each day's duties ignoring the way home."""
        bases = len(np.unique(self.problem.members["base"]))
        duties = self.duties.table[self.daily.duties]
        one_way = np.count_nonzero(duties["origin"] != duties["destination"])
        if bases < 2 or not one_way:
            return None
        return (
            f"Warning: this instance is beyond the thesis's method: it has {bases} bases and trips of several days "
            f"({one_way:,} of {len(duties):,} duties end away from their start). Expect many empty seats that the "
            "default algorithm would fill."
        )


def prepare(packed: Packed, home_lines: Lines, algorithm: Algorithm, seconds: float | None) -> ThesisSetup:
    instance = with_days_off(packed, home_lines)
    planned = _with_crew(packed, instance.crew)
    home_lines = home_lines.copy()
    if not evaluate_roster(planned.problem, home_lines):
        # Those whose planned days would break a rule keep only what they were given.
        crew = [
            (new, old)[bool(penalty)]
            for new, old, penalty in zip(instance.crew, packed.instance.crew, home_lines["violation_penalty"])
        ]
        instance = replace(instance, crew=tuple(crew))
        planned = _with_crew(packed, crew)
        evaluate_roster(planned.problem, home_lines)
    available = np.zeros((len(instance.crew), instance.horizon.days), bool)
    for days, member in zip(available, instance.crew):
        days[list(available_days(instance, member))] = True
    duties = enumerate_duties(planned.problem, algorithm.max_duties, seconds)
    beta1 = fitness.beta1(
        packed.rules, [packed.costs.of(member.rank) for member in instance.crew], instance.horizon.days
    )
    daily = partition_days(planned.problem, duties, seconds)
    return ThesisSetup(planned.problem, packed.problem, home_lines, available, duties, daily, beta1)


def _with_crew(packed: Packed, crew: Sequence[Member]) -> Packed:
    """The instance with this crew, who keep their allowance of idle rides so that their home lines stay legal."""
    planned = packed.with_crew(crew)
    planned.problem.members["idle_rides_allowed"] = packed.problem.members["idle_rides_allowed"]
    return planned


class ThesisSearch:
    ready_parts = ()

    def __init__(self, setup: ThesisSetup, algorithm: Algorithm, spec: IslandSpec, emigrants: int) -> None:
        self.setup = setup
        self.spec = spec
        self.size = algorithm.population
        self.emigrants = emigrants
        self.population = new_population(setup.problem, self.size, setup.available, algorithm.free_day)
        self.workspace = new_workspace(setup.problem, setup.duties, self.size, new_stream(spec.seed, spec.number))
        self.breeding = new_records(Breeding, 1)
        self.breeding["size"] = self.size
        self.breeding["mutation"] = algorithm.mutation
        self.breeding["local_search"] = algorithm.local_search
        self.breeding["crossover"] = CROSSOVERS.index(spec.crossover)
        self.breeding["beta1"] = setup.beta1
        self.breeding["best_penalty"] = math.inf
        self.built = self.constructions = self.discards = self.immigrants = self.settlers = 0
        self.mends = False

    @property
    def progress(self) -> float:
        return self.built / self.size

    def start(self, seconds: float | None, shared: State | None = None, part: str | None = None) -> Iterator[None]:
        """Figure 4.4. Once an individual has used up its tries, it and all later ones are mended, not discarded."""
        setup = self.setup
        population = self.population
        timer = Timer(seconds)
        tables = setup.problem, setup.duties, self.workspace, setup.daily, setup.available, setup.home_lines
        for slot in range(self.built, self.size):
            if slot and timer.is_up:
                for table in (population.lines, population.surplus):
                    table[slot] = table[slot - 1]
            else:
                tries = 1
                while not construct(
                    *tables, STJS.index(self.spec.stj), self.mends, population.lines[slot], population.surplus[slot]
                ):
                    self.mends = tries == TRIES_PER_INDIVIDUAL or timer.is_up
                    tries += 1
                self.constructions += tries
                self.discards = self.discards + tries - 1
            measure_individual(setup.problem, population, slot)
            self.built += 1
            yield

    def evolve(self, epoch: Epoch, immigrants: Sequence[Array]) -> Iterator[None]:
        setup = self.setup
        timer = Timer(epoch.seconds)
        wheel = np.zeros(self.size)
        self._receive(immigrants[: self.size])
        left = math.inf if epoch.generations is None else epoch.generations
        while left > 0 and not timer.is_up:
            step = int(min(left, max(1, GENES_PER_CALL // (self.size * setup.available.size))))
            run_generations(
                setup.problem,
                setup.duties,
                self.workspace,
                setup.available,
                self.population,
                self.breeding,
                wheel,
                step,
            )
            left -= step
            yield

    def finish(self, seconds: float | None, immigrants: Sequence[Array], kept: Sequence[Array] = ()) -> Iterator[None]:
        """The thesis has no such phase: its alternatives are those it met on the way."""
        return iter(())

    def report(self) -> Report | None:
        if self.built < self.size:
            return None
        population = self.population
        counted = self.breeding[0]
        beta2 = fitness.weigh(population.scores, population.slots, self.size, self.setup.beta1)
        parents = population.slots[: self.size]
        scores = population.scores[parents]
        # Total costs from two islands cannot be compared, so emigrants are chosen by the raw terms.
        ranked = parents[np.lexsort((scores["deviation"], scores["cost"], scores["penalty"]))]
        fittest = parents[scores["total"].argmin()]
        notable = dict.fromkeys([ranked[0], fittest, parents[scores["deviation"].argmin()]])
        crew = np.count_nonzero(population.lines["count"][fittest])
        penalty, cost, deviation, _ = population.scores[fittest : fittest + 1].item()
        return Report(
            candidates=[self._candidate(slot, beta2) for slot in notable],
            emigrants=[flatten(population.lines[slot]) for slot in ranked[: self.emigrants]],
            generation=int(counted["generation"]),
            improved_at=int(counted["improved_at"]),
            operators={
                "construction": Tally(self.constructions, self.constructions - self.discards),
                "crossover": Tally(int(counted["offspring"]), int(counted["admitted"])),
                "local_search": Tally(int(counted["neighbours"]), int(counted["better_neighbours"])),
                "migration": Tally(self.immigrants, self.settlers),
            },
            fittest=dict(zip(THESIS_TERMS, (penalty, cost, deviation, float(crew)))),
        )

    def state(self) -> State:
        counts = self.built, self.mends, self.constructions, self.discards, self.immigrants, self.settlers
        parents: Any = self.population.lines[self.population.slots[: self.built]].ravel()
        return {
            "counts": np.array(counts),
            "stream": self.workspace.rng.copy(),
            "population": flatten(parents),
            **table_state("breeding", self.breeding),
        }

    def restore(self, state: State) -> None:
        self.built, mends, self.constructions, self.discards, self.immigrants, self.settlers = state["counts"].tolist()
        self.mends = bool(mends)
        self.workspace.rng[:] = state["stream"]
        restore_table(state, "breeding", self.breeding)
        members = len(self.setup.home_lines)
        parents = unflatten(state["population"], self.built * members)
        for slot in range(self.built):
            self._put(slot, parents[slot * members : (slot + 1) * members])

    def _receive(self, immigrants: Sequence[Array]) -> None:
        """Immigrants compete like offspring, under this island's own beta2."""
        population = self.population
        for slot, flat in zip(population.slots[self.size :], immigrants):
            self._put(slot, unflatten(flat, len(self.setup.home_lines)))
        count = self.size + len(immigrants)
        fitness.weigh(population.scores, population.slots, count, self.setup.beta1)
        self.immigrants += len(immigrants)
        self.settlers += fitness.replace_worst(population.scores, population.slots, self.size, count)

    def _put(self, slot: int, lines: Lines) -> None:
        problem = self.setup.problem
        population = self.population
        population.lines[slot] = lines
        evaluate_roster(problem, population.lines[slot])
        population.surplus[slot] = np.bincount(flatten(lines)[len(lines) :], minlength=len(problem.need)) - problem.need
        measure_individual(problem, population, slot)

    def _candidate(self, slot: int, beta2: float) -> Candidate:
        lines = _with_deadheads(self.setup.published, self.population.lines[slot], self.setup.home_lines)
        penalty, cost, deviation, total = self.population.scores[slot : slot + 1].item()
        terms = {"penalty": penalty, "cost": cost, "deviation": deviation, "beta1": self.setup.beta1, "beta2": beta2}
        objectives = objectives_of(self.setup.published, lines)
        return Candidate(flatten(lines), objectives, self.spec.number, terms | {"total_cost": total})


def _with_deadheads(problem: Problem, chromosome: Lines, home_lines: Lines) -> Lines:
    """Crew in excess of the seats deadhead, and so does the second of a pair kept apart. Idle rides are dropped."""
    lines = chromosome.copy()
    left = problem.need.copy()
    operated: list[Array] = []
    for who, (line, member) in enumerate(zip(lines, problem.members)):
        legs = line["legs"][: line["count"]]
        sits = left[legs] > 0
        for other in problem.conflicts[member["conflicts_from"] : member["conflicts_to"]]:
            if other < who:
                sits &= ~np.isin(legs // SEATS, operated[other])
        left[legs[sits]] -= 1
        legs[~sits] -= legs[~sits] % SEATS
        operated.append(legs[sits] // SEATS)
    evaluate_roster(problem, lines)
    make_legal(problem, lines, home_lines, new_records(Line, 2))
    return evaluated(problem, flatten(lines))
