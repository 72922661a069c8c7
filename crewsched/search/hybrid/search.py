"""One island of the default algorithm."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from crewsched.checker.objectives import is_within, priorities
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
from crewsched.search.hybrid.aims import aims_of
from crewsched.search.hybrid.annealing_state import MOVES
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.elite import Elite
from crewsched.search.hybrid.elites import Elites
from crewsched.search.hybrid.first_roster import FirstRoster, repaired
from crewsched.search.hybrid.merging import new_merger
from crewsched.search.hybrid.neighbourhoods import Neighbourhoods
from crewsched.search.hybrid.operators import OPERATORS, REWEIGH, Operator
from crewsched.search.hybrid.polishing import polished
from crewsched.search.hybrid.selector import LEAST_EFFORT, Selector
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
REWEIGH_CHANCE = 0.35  # in the later generations of an aim
CATCHING_UP_SHARE = 0.5  # of the time for finishing, at most
CHEAPEST_SELECTOR = "selector"
AIMS_SELECTOR = "aims_selector"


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
        self.operators = [operator for operator in operators if operator.applies(problem)]
        self.context = context = OperatorContext(problem, setup.network, setup.home_lines, spec, algorithm.population)
        self.population = context.population
        self.neighbourhoods = Neighbourhoods(setup.network.group_of, problem.members, spec, context.rng)
        self.selectors = {name: Selector(len(self.operators)) for name in (CHEAPEST_SELECTOR, AIMS_SELECTOR)}
        self.first_roster = FirstRoster(context)
        merger = new_merger(problem, context.local.annealing.weighing)
        aims = aims_of(problem, spec, context.local.duty_cost) if spec.seeks_alternatives else []
        self.elites = Elites(problem, starting_lines(problem, setup.home_lines), aims, merger)
        self.cheapest = self.elites.cheapest
        self.offered: list[Candidate] | None = None  # once it is finishing
        self.generation = self.improved_at = 0
        self.operator_names = [operator.name for operator in self.operators]
        self.tallied = [CONSTRUCTION, *self.operator_names, MIGRATION, REWEIGH.name]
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
            self._admit(CONSTRUCTION, repaired(self.context, self.cheapest.lines, timer), self.cheapest)
        else:
            self._admit(CONSTRUCTION, (yield from self.first_roster.build(timer)), self.cheapest)

    def evolve(self, epoch: Epoch, immigrants: Sequence[Array]) -> Iterator[None]:
        timer = Timer(epoch.seconds)
        self._receive(immigrants)
        yield from self._work_on_bound(epoch, timer)
        self.neighbourhoods.take_share(epoch.number)
        last = math.inf if epoch.generations is None else self.generation + epoch.generations
        while self.generation < last and not timer.is_up:
            self.generation += 1
            self._breed(self.elites.take_turn(), timer.part(1))
            yield

    def finish(self, seconds: float | None, immigrants: Sequence[Array], kept: Sequence[Array] = ()) -> Iterator[None]:
        timer = Timer(seconds)
        self._receive(immigrants)
        catching_up = timer.part(CATCHING_UP_SHARE)
        while (young := self.elites.young()) and not catching_up.is_up:
            self._breed(young[0], catching_up.part(1))
            yield
        flats = [*(flatten(elite.lines) for elite in self.elites), *kept]
        rosters = [self._candidate(flat) for flat in {flat.tobytes(): flat for flat in flats}.values()]
        best = priorities(self.cheapest.objectives)
        self.offered = offered = [each for each in rosters if priorities(each.objectives) <= best]
        for done, rough in enumerate(offered):
            if not timer.is_up:
                offered[done] = self._polished(rough, timer.part(1 / (len(offered) - done)))
                yield

    def report(self) -> Report | None:
        if not self.is_built:
            return None
        cheapest, *aimed = (Candidate(flatten(each.lines), each.objectives, self.spec.number) for each in self.elites)
        others = [flat for flat in self.population.best(self.emigrants) if not np.array_equal(flat, cheapest.legs)]
        ends = aimed[:1] + aimed[1:][-1:]  # under its mildest aim and its strongest
        emigrants = [cheapest.legs, *others][: self.emigrants] + [each.legs for each in ends]
        control = self.context.local.control
        names = [*self.tallied, *(f"move.{move}" for move in MOVES)]
        tries = [*self.tries.tolist(), *control["tries"].tolist()]
        gains = [*self.gains.tolist(), *control["gains"].tolist()]
        tallies = dict(zip(names, map(Tally, tries, gains)))
        candidates = list(self.offered or (cheapest, *aimed))
        return Report(candidates, emigrants, self.generation, self.improved_at, tallies, self.bound)

    def state(self) -> State:
        """The bound's own master is left out: it starts over, and no roster depends on it."""
        context = self.context
        control = context.local.control
        state = {
            "counts": np.array([self.generation, self.improved_at, self.bounding is None]),
            "rng": generator_state(context.rng),
            "stream": context.local.annealing.rng.copy(),
            "energy_and_effort": np.array([control["energy"], context.pairing.effort]),
            "month_prices": context.month_prices,
            **self.elites.state(),
            **named_state("tallies", self.tallied, self.tries, self.gains),
            **named_state("moves", MOVES, control["tries"], control["gains"]),
            **list_state("population", list(self.population.rosters.values())),
            **({} if self.is_built else self.first_roster.state()),
        }
        for name, selector in self.selectors.items():
            state |= named_state(name, self.operator_names, selector.rewards, selector.efforts)
        return state

    def restore(self, state: State) -> None:
        context = self.context
        control = context.local.control
        self.generation, self.improved_at, is_bound_settled = state["counts"].tolist()
        self.bounding = None if is_bound_settled else self.bounding
        restore_generator(state["rng"], context.rng)
        context.local.annealing.rng[:] = state["stream"]
        control["energy"], context.pairing.effort = state["energy_and_effort"].tolist()
        context.set_month_prices(state["month_prices"])
        self.elites.restore(state)
        restore_named(state, "tallies", self.tallied, self.tries, self.gains)
        restore_named(state, "moves", MOVES, control["tries"], control["gains"])
        for name, selector in self.selectors.items():
            if name in state:
                restore_named(state, name, self.operator_names, selector.rewards, selector.efforts)
        for flat in restored_list(state, "population"):
            self.population.offer(self._candidate(flat).objectives, flat)
        if not self.is_built:
            self.first_roster.restore(state)

    def _breed(self, elite: Elite, timer: Timer) -> None:
        """One generation."""
        context = self.context
        is_shared = elite is self.cheapest
        selector = self.selectors[CHEAPEST_SELECTOR if is_shared else AIMS_SELECTOR]
        are_due = [operator.is_due(elite.objectives) for operator in self.operators]
        reweighs = elite in self.elites.young() or (not is_shared and context.rng.random() < REWEIGH_CHANCE)
        number = None if reweighs else selector.draw(context.rng, are_due)
        operator = REWEIGH if number is None else self.operators[number]
        began = context.effort
        context.local.weights = elite.weights
        neighbourhood = self.neighbourhoods.draw(elite.lines, operator.size, operator.may_mix_bases, is_shared)
        gain = self._admit(operator.name, operator.breed(context, elite.lines, neighbourhood, timer), elite)
        if number is not None:
            selector.learn(number, min(1.0, math.sqrt(gain / context.local.duty_cost)), context.effort - began)
        elite.effort += context.effort - began + LEAST_EFFORT
        elite.age += 1
        elite.steer(self.spec.limits, context.local.duty_cost)

    def _polished(self, rough: Candidate, timer: Timer) -> Candidate:
        """Unless that takes it past a limit on an objective that polishing does not watch."""
        smooth = self._candidate(flatten(polished(self.context.local, evaluated(self.problem, rough.legs), timer)))
        limits = self.spec.limits
        return smooth if is_within(smooth.objectives, limits) or not is_within(rough.objectives, limits) else rough

    def _receive(self, immigrants: Sequence[Array]) -> None:
        for flat in immigrants:
            self._admit(MIGRATION, evaluated(self.problem, flat), self.cheapest)

    def _admit(self, source: str, lines: Lines, elite: Elite) -> float:
        """Returns what this elite gained by it."""
        self.tries[self.tallied.index(source)] += 1
        if lines is elite.lines:
            return 0.0
        objectives = objectives_of(self.problem, lines)
        before = elite.objectives
        gainers = self.elites.admit(lines, objectives, None if source == MIGRATION else elite)
        self.gains[self.tallied.index(source)] += bool(gainers)
        if self.cheapest in gainers:
            self.improved_at = self.generation
        if elite is self.cheapest:
            self.population.offer(elite.objectives, flatten(elite.lines))
            self.population.offer(objectives, flatten(lines))
        *left_open, weighted = np.subtract(elite.rank(before), elite.rank(elite.objectives)).tolist()
        return max(0.0, weighted + float(self.problem.terms["empty_seat"]) * sum(left_open))

    def _work_on_bound(self, epoch: Epoch, timer: Timer) -> Iterator[None]:
        share = timer.part(BOUND_SHARE)
        steps = math.inf if epoch.generations is None else BOUND_STEPS_PER_GENERATION * epoch.generations
        for step, bound in enumerate(self.bounding or (), 1):
            self.bound = bound
            if step >= steps or share.is_up:
                return
            yield
        self.bounding = None

    def _candidate(self, flat: Array) -> Candidate:
        return Candidate(flat, objectives_of(self.problem, evaluated(self.problem, flat)), self.spec.number)
