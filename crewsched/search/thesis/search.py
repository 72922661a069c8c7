"""One island of `algorithm=thesis`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crewsched.duties.partition import DailyDuties, partition_days
from crewsched.duties.table import Duties, enumerate_duties
from crewsched.kernel.chance import new_stream
from crewsched.kernel.evaluate import evaluate_roster
from crewsched.kernel.layout import SEATS, Array, Problem
from crewsched.kernel.lines import flatten, unflatten
from crewsched.kernel.pack import Packed
from crewsched.model.run import THESIS_TERMS, Tally
from crewsched.model.settings import CROSSOVERS, STJS, Algorithm
from crewsched.model.timer import Timer
from crewsched.search.interface import Candidate, Epoch, IslandSpec, Report, objectives_of
from crewsched.search.states import State, restore_table, table_state
from crewsched.search.thesis import fitness
from crewsched.search.thesis.construction import construct
from crewsched.search.thesis.days_off import available_days, with_days_off
from crewsched.search.thesis.generation import BREEDING, measure_individual, run_generations
from crewsched.search.thesis.state import new_bench, new_population

TRIES_PER_INDIVIDUAL = 500
GENES_PER_CALL = 4_000_000  # compiled loops cannot be interrupted, so they return this often


@dataclass(frozen=True)
class ThesisSetup:
    """What all islands share. `problem` has the days off fixed, and `published` is the instance as it was given."""

    problem: Problem
    published: Problem
    home_lines: Array
    available: Array
    duties: Duties
    daily: DailyDuties
    beta1: float


def prepare(packed: Packed, home_lines: Array, algorithm: Algorithm, seconds: float | None) -> ThesisSetup:
    instance = with_days_off(packed, home_lines)
    planned, home_lines = packed.with_crew(instance.crew), home_lines.copy()
    if not evaluate_roster(planned.problem, home_lines):
        # Those whose planned days would break a rule keep only what they were given.
        crew = [
            (new, old)[bool(breach)]
            for new, old, breach in zip(instance.crew, packed.instance.crew, home_lines["breach"])
        ]
        instance = replace(instance, crew=tuple(crew))
        planned = packed.with_crew(crew)
        evaluate_roster(planned.problem, home_lines)
    available = np.zeros((len(instance.crew), instance.horizon.days), bool)
    for days, member in zip(available, instance.crew):
        days[list(available_days(instance, member))] = True
    duties = enumerate_duties(planned.problem, algorithm.max_duties)
    beta1 = fitness.beta1(
        packed.rules, [packed.costs.of(member.rank) for member in instance.crew], instance.horizon.days
    )
    daily = partition_days(planned.problem, duties, seconds)
    return ThesisSetup(planned.problem, packed.problem, home_lines, available, duties, daily, beta1)


class ThesisSearch:
    def __init__(self, setup: ThesisSetup, algorithm: Algorithm, spec: IslandSpec, emigrants: int) -> None:
        self.setup, self.spec, self.size, self.emigrants = setup, spec, algorithm.population, emigrants
        self.population = new_population(setup.problem, self.size)
        self.bench = new_bench(setup.problem, setup.duties, self.size, new_stream(spec.seed, spec.number))
        self.breeding = np.zeros(1, BREEDING)
        self.breeding[["size", "mutation", "local_search"]] = self.size, algorithm.mutation, algorithm.local_search
        self.breeding[["crossover", "beta1", "best_penalty"]] = CROSSOVERS.index(spec.crossover), setup.beta1, math.inf
        self.built = self.constructions = self.discards = self.immigrants = self.settlers = 0
        self.mends = False

    def start(self, seconds: float | None) -> Iterator[None]:
        """Figure 4.4. Once an individual has used up its tries, it and all later ones are mended, not discarded."""
        setup, population, timer = self.setup, self.population, Timer(seconds)
        shared = setup.problem, setup.duties, self.bench, setup.daily, setup.available, setup.home_lines
        for slot in range(self.built, self.size):
            if slot and timer.is_up:
                for table in (population.lines, population.surplus):
                    table[slot] = table[slot - 1]
            else:
                tries = 1
                while not construct(
                    *shared, STJS.index(self.spec.stj), self.mends, population.lines[slot], population.surplus[slot]
                ):
                    self.mends, tries = tries == TRIES_PER_INDIVIDUAL or timer.is_up, tries + 1
                self.constructions, self.discards = self.constructions + tries, self.discards + tries - 1
            measure_individual(population, slot)
            self.built += 1
            yield

    def evolve(self, epoch: Epoch, immigrants: Sequence[Array]) -> Iterator[None]:
        setup, timer, wheel = self.setup, Timer(epoch.seconds), np.zeros(self.size)
        self._receive(immigrants[: self.size])
        left = math.inf if epoch.generations is None else epoch.generations
        while left > 0 and not timer.is_up:
            step = int(min(left, max(1, GENES_PER_CALL // (self.size * setup.available.size))))
            run_generations(
                setup.problem, setup.duties, self.bench, setup.available, self.population, self.breeding, wheel, step
            )
            left -= step
            yield

    def finish(self, seconds: float | None, immigrants: Sequence[Array]) -> Iterator[None]:
        """The thesis has no such phase: its alternatives are those it met on the way."""
        return iter(())

    def report(self) -> Report | None:
        if self.built < self.size:
            return None
        population, counted = self.population, self.breeding[0]
        beta2 = fitness.weigh(population.scores, population.slots, self.size, self.setup.beta1)
        parents = population.slots[: self.size]
        scores = population.scores[parents]
        # Total costs from two islands cannot be compared, so emigrants are chosen by the raw terms.
        ranked = parents[np.lexsort((scores["deviation"], scores["cost"], scores["penalty"]))]
        fittest = parents[scores["total"].argmin()]
        notable = dict.fromkeys([ranked[0], fittest, parents[scores["deviation"].argmin()]])
        crew = np.count_nonzero(population.lines["count"][fittest])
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
            fittest=dict(zip(THESIS_TERMS, (*population.scores[fittest].tolist()[:3], float(crew)))),
        )

    def state(self) -> State:
        counts = self.built, self.mends, self.constructions, self.discards, self.immigrants, self.settlers
        return {
            "counts": np.array(counts),
            "stream": self.bench.rng.copy(),
            "population": flatten(self.population.lines[self.population.slots[: self.built]].ravel()),
            **table_state("breeding", self.breeding),
        }

    def restore(self, state: State) -> None:
        self.built, mends, self.constructions, self.discards, self.immigrants, self.settlers = state["counts"].tolist()
        self.mends, self.bench.rng[:] = bool(mends), state["stream"]
        restore_table(state, "breeding", self.breeding)
        members = len(self.setup.home_lines)
        for slot, lines in enumerate(unflatten(state["population"], self.built * members).reshape(-1, members)):
            self._put(slot, lines)

    def _receive(self, immigrants: Sequence[Array]) -> None:
        """Immigrants compete like offspring, under this island's own beta2."""
        population = self.population
        for slot, flat in zip(population.slots[self.size :], immigrants):
            self._put(slot, unflatten(flat, len(self.setup.home_lines)))
        count = self.size + len(immigrants)
        fitness.weigh(population.scores, population.slots, count, self.setup.beta1)
        self.immigrants += len(immigrants)
        self.settlers += fitness.replace_worst(population.scores, population.slots, self.size, count)

    def _put(self, slot: int, lines: Array) -> None:
        problem, population = self.setup.problem, self.population
        population.lines[slot] = lines
        evaluate_roster(problem, population.lines[slot])
        population.surplus[slot] = np.bincount(flatten(lines)[len(lines) :], minlength=len(problem.need)) - problem.need
        measure_individual(population, slot)

    def _candidate(self, slot: int, beta2: float) -> Candidate:
        lines = _with_deadheads(self.setup.published, self.population.lines[slot])
        penalty, cost, deviation, total = self.population.scores[slot].tolist()
        terms = {"penalty": penalty, "cost": cost, "deviation": deviation, "beta1": self.setup.beta1, "beta2": beta2}
        objectives = objectives_of(self.setup.published, lines)
        return Candidate(flatten(lines), objectives, self.spec.number, terms | {"total_cost": total})


def _with_deadheads(problem: Problem, chromosome: Array) -> Array:
    """Crew in excess of the seats ride, and so does the second of a pair kept apart."""
    lines, left = chromosome.copy(), problem.need.copy()
    operated: list[Array] = []
    for who, (line, member) in enumerate(zip(lines, problem.members)):
        legs = line["legs"][: line["count"]]
        sits = left[legs] > 0
        for rival in problem.rivals[member["rivals_from"] : member["rivals_to"]]:
            if rival < who:
                sits &= ~np.isin(legs // SEATS, operated[rival])
        left[legs[sits]] -= 1
        legs[~sits] -= legs[~sits] % SEATS
        operated.append(legs[sits] // SEATS)
    evaluate_roster(problem, lines)
    return lines
