"""One island of the default algorithm."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from crewsched.checker.objectives import choosing_score
from crewsched.kernel.evaluate import evaluated
from crewsched.kernel.layout import Lines, Problem
from crewsched.kernel.lines import flatten
from crewsched.kernel.pack import Packed
from crewsched.kernel.records import Array
from crewsched.model.settings import Algorithm
from crewsched.model.timer import Timer
from crewsched.pairing.bound import Relaxation, improving_bounds
from crewsched.pairing.network import TripNetwork, trip_network
from crewsched.pairing.relaxation import relaxation_of
from crewsched.results.run import Bound, Tally
from crewsched.search.hybrid.annealing_state import MOVES
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.first_roster import FirstRoster, repaired
from crewsched.search.hybrid.merging import new_merger, take_better_components
from crewsched.search.hybrid.neighbourhoods import Neighbourhoods
from crewsched.search.hybrid.operators import OPERATORS, Operator
from crewsched.search.hybrid.selector import Selector
from crewsched.search.hybrid.trade_offs import trade_offs, traded_off
from crewsched.search.initial import starting_lines
from crewsched.search.interface import Candidate, Epoch, IslandSpec, Report
from crewsched.search.measures import objectives_of
from crewsched.search.states import (
    State,
    generator_state,
    list_state,
    named_state,
    restore_generator,
    restore_named,
    restored_list,
)

BOUND_SHARE = 0.15  # of the first island's time, until the bound settles
BOUND_STEPS_PER_GENERATION = 3  # the same, where the clock must not matter
# Tallied like operators.
CONSTRUCTION = "construction"
MIGRATION = "migration"


@dataclass(frozen=True)
class HybridSetup:
    problem: Problem
    home_lines: Lines
    network: TripNetwork
    relaxation: Relaxation | None  # none where no bound can be proven


def prepare(packed: Packed, home_lines: Lines, algorithm: Algorithm) -> HybridSetup:
    network = trip_network(packed.problem, algorithm.max_duties)
    relaxation = None if packed.replan else relaxation_of(packed, home_lines, network, algorithm.max_duties)
    return HybridSetup(packed.problem, home_lines, network, relaxation)


class HybridSearch:
    def __init__(
        self,
        setup: HybridSetup,
        algorithm: Algorithm,
        spec: IslandSpec,
        emigrants: int,
        operators: Sequence[Operator] = OPERATORS,
    ) -> None:
        self.problem = problem = setup.problem
        self.spec = spec
        self.emigrants = emigrants
        self.operators = operators
        self.context = OperatorContext(problem, setup.network, setup.home_lines, spec, algorithm.population)
        self.population = self.context.population
        self.neighbourhoods = Neighbourhoods(setup.network.group_of, problem.members["seat"], spec, self.context.rng)
        self.selector = Selector(len(operators))
        self.merger = new_merger(problem)
        self.first_roster = FirstRoster(self.context)
        self.elite = starting_lines(problem, setup.home_lines)
        self.alternatives: list[Candidate] = []
        self.generation = self.improved_at = 0
        self.operator_names = [operator.name for operator in operators]
        self.tallied = [CONSTRUCTION, *self.operator_names, MIGRATION]
        self.tries = np.zeros(len(self.tallied), np.int64)
        self.gains = np.zeros(len(self.tallied), np.int64)
        self.bound: Bound | None = None
        self.bounding = improving_bounds(setup.relaxation) if spec.number == 0 and setup.relaxation else None

    @property
    def is_built(self) -> bool:
        return bool(self.population.rosters)

    def start(self, seconds: float | None) -> Iterator[None]:
        if self.is_built:
            return
        timer = Timer(seconds)
        if len(self.problem.initial) > 0:
            self._admit(CONSTRUCTION, repaired(self.context, self.elite, timer))
        else:
            self._admit(CONSTRUCTION, (yield from self.first_roster.build(timer)))

    def evolve(self, epoch: Epoch, immigrants: Sequence[Array]) -> Iterator[None]:
        timer = Timer(epoch.seconds)
        self._receive(immigrants)
        yield from self._work_on_bound(epoch, timer)
        self.neighbourhoods.take_share(epoch.number)
        last = math.inf if epoch.generations is None else self.generation + epoch.generations
        while self.generation < last and not timer.is_up:
            self._breed(timer.part(1))
            yield

    def finish(self, seconds: float | None, immigrants: Sequence[Array]) -> Iterator[None]:
        timer = Timer(seconds)
        self._receive(immigrants)
        latest = self.elite
        uncovered = objectives_of(self.problem, self.elite).uncovered
        steps = trade_offs(self.spec, has_requests=bool(self.problem.members["requested"].any()))
        for done, step in enumerate(steps):
            if timer.is_up:
                break
            mother = latest if step.follows_on else self.elite
            lines = traded_off(self.context.local, mother, step, timer.part(1 / (len(steps) - done)))
            self.alternatives.append(self._candidate(lines))
            latest = lines.copy() if self.alternatives[-1].objectives.uncovered <= uncovered else latest
            yield

    def report(self) -> Report | None:
        if not self.is_built:
            return None
        elite = self._candidate(self.elite)
        others = [flat for flat in self.population.best(self.emigrants) if not np.array_equal(flat, elite.legs)]
        emigrants = [elite.legs, *others][: self.emigrants]
        control = self.context.local.control
        names = [*self.tallied, *(f"move.{move}" for move in MOVES)]
        tries = [*self.tries.tolist(), *control["tries"].tolist()]
        gains = [*self.gains.tolist(), *control["gains"].tolist()]
        tallies = dict(zip(names, map(Tally, tries, gains)))
        return Report([elite, *self.alternatives], emigrants, self.generation, self.improved_at, tallies, self.bound)

    def state(self) -> State:
        """The bound's own master is left out: it starts over, and no roster depends on it."""
        context = self.context
        control = context.local.control
        return {
            "counts": np.array([self.generation, self.improved_at, self.bounding is None]),
            "rng": generator_state(context.rng),
            "stream": context.local.annealing.rng.copy(),
            "energy_and_effort": np.array([control["energy"], context.pairing.effort]),
            "month_prices": context.month_prices,
            "elite": flatten(self.elite),
            **named_state("tallies", self.tallied, self.tries, self.gains),
            **named_state("moves", MOVES, control["tries"], control["gains"]),
            **named_state("selector", self.operator_names, self.selector.rewards, self.selector.efforts),
            **list_state("population", list(self.population.rosters.values())),
            **({} if self.is_built else self.first_roster.state()),
        }

    def restore(self, state: State) -> None:
        context = self.context
        control = context.local.control
        self.generation, self.improved_at, is_bound_settled = state["counts"].tolist()
        self.bounding = None if is_bound_settled else self.bounding
        restore_generator(state["rng"], context.rng)
        context.local.annealing.rng[:] = state["stream"]
        control["energy"], context.pairing.effort = state["energy_and_effort"].tolist()
        context.set_month_prices(state["month_prices"])
        self.elite = evaluated(self.problem, state["elite"])
        restore_named(state, "tallies", self.tallied, self.tries, self.gains)
        restore_named(state, "moves", MOVES, control["tries"], control["gains"])
        restore_named(state, "selector", self.operator_names, self.selector.rewards, self.selector.efforts)
        for flat in restored_list(state, "population"):
            self.population.offer(objectives_of(self.problem, evaluated(self.problem, flat)), flat)
        if not self.is_built:
            self.first_roster.restore(state)

    def _breed(self, timer: Timer) -> None:
        """One generation."""
        context = self.context
        self.generation += 1
        number = self.selector.draw(context.rng)
        operator = self.operators[number]
        effort = context.effort
        neighbourhood = self.neighbourhoods.draw(self.elite, operator.is_large, operator.may_mix_bases)
        gain = self._admit(operator.name, operator.breed(context, self.elite, neighbourhood, timer))
        reward = min(1.0, math.sqrt(gain / context.pairing.duty_cost))
        self.selector.learn(number, reward, context.effort - effort)

    def _receive(self, immigrants: Sequence[Array]) -> None:
        for flat in immigrants:
            self._admit(MIGRATION, evaluated(self.problem, flat))

    def _admit(self, source: str, lines: Lines) -> float:
        """The elite takes what this roster does better, and both are offered to the population. Returns the gain."""
        self.tries[self.tallied.index(source)] += 1
        if lines is self.elite:
            return 0.0
        before = objectives_of(self.problem, self.elite)
        if take_better_components(self.problem, self.merger, self.elite, lines, source != MIGRATION):
            self.gains[self.tallied.index(source)] += 1
            self.improved_at = self.generation
        after = objectives_of(self.problem, self.elite)
        self.population.offer(after, flatten(self.elite))
        self.population.offer(objectives_of(self.problem, lines), flatten(lines))
        return max(0.0, choosing_score(before) - choosing_score(after))

    def _work_on_bound(self, epoch: Epoch, timer: Timer) -> Iterator[None]:
        share = timer.part(BOUND_SHARE)
        steps = math.inf if epoch.generations is None else BOUND_STEPS_PER_GENERATION * epoch.generations
        for step, bound in enumerate(self.bounding or (), 1):
            self.bound = bound
            if step >= steps or share.is_up:
                return
            yield
        self.bounding = None

    def _candidate(self, lines: Lines) -> Candidate:
        return Candidate(flatten(lines), objectives_of(self.problem, lines), self.spec.number)
