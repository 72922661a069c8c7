"""One island of the default algorithm."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crewsched.duties.trips.bound import improving_bounds
from crewsched.duties.trips.network import TripNetwork, trip_network
from crewsched.duties.trips.programme import Programme
from crewsched.kernel.chance import new_stream
from crewsched.kernel.evaluate import evaluate_roster
from crewsched.kernel.layout import Array, Problem
from crewsched.kernel.lines import flatten, unflatten
from crewsched.kernel.pack import Packed
from crewsched.model.run import Bound, Tally
from crewsched.model.settings import CROSSOVERS, STJS, Algorithm
from crewsched.model.timer import Timer
from crewsched.search.hybrid.focus import Focuser
from crewsched.search.hybrid.local_search import LocalSearch
from crewsched.search.hybrid.merging import new_merger, take_better_groups
from crewsched.search.hybrid.operators import Breeder
from crewsched.search.hybrid.population import Population
from crewsched.search.hybrid.selector import Selector
from crewsched.search.hybrid.trade_offs import trade_offs
from crewsched.search.hybrid.walk import MOVES
from crewsched.search.initial import starting_lines
from crewsched.search.interface import Candidate, Epoch, IslandSpec, Report, objectives_of

OPERATORS = ("reheat", "reroute", "retire", "replan", "crossover")
BOUND_SHARE = 0.15  # of the first island's time, until the bound settles
BOUND_STEPS_PER_GENERATION = 3  # the same, where the clock must not matter


@dataclass(frozen=True)
class HybridSetup:
    problem: Problem
    home_lines: Array
    network: TripNetwork


def prepare(packed: Packed, home_lines: Array, algorithm: Algorithm) -> HybridSetup:
    return HybridSetup(packed.problem, home_lines, trip_network(packed.problem, algorithm.max_duties))


class HybridSearch:
    def __init__(self, setup: HybridSetup, algorithm: Algorithm, spec: IslandSpec, emigrants: int) -> None:
        problem, home_lines, network = setup.problem, setup.home_lines, setup.network
        self.problem, self.spec, self.emigrants = problem, spec, emigrants
        self.is_replan = len(problem.initial) > 0
        self.rng = np.random.default_rng([spec.seed, spec.number, 1])
        self.programme = Programme(problem, network, home_lines, self.rng)
        self.local = LocalSearch(problem, home_lines, self.programme.duty_cost, new_stream(spec.seed, spec.number))
        strategy = STJS.index(spec.stj), CROSSOVERS.index(spec.crossover)
        self.breeder = Breeder(self.programme, self.local, self.rng, *strategy)
        self.focuser = Focuser(network.group_of, problem.members["seat"], spec, self.rng)
        self.selector, self.merger = Selector(len(OPERATORS)), new_merger(problem)
        self.elite, self.population = starting_lines(problem, home_lines), Population(algorithm.population)
        self.generation = self.improved_at = 0
        self.tries, self.gains = Counter[str](), Counter[str]()
        self.bound: Bound | None = None
        self.bounding = (
            improving_bounds(problem, network, home_lines) if spec.number == 0 and not self.is_replan else iter(())
        )

    def start(self, seconds: float | None) -> Report:
        timer = Timer(seconds)
        first = self.breeder.repair(self.elite, timer) if self.is_replan else self.breeder.construct(timer)
        self._admit("construction", first)
        return self._report()

    def evolve(self, epoch: Epoch, immigrants: Sequence[Array]) -> Report:
        timer = Timer(epoch.seconds)
        self._receive(immigrants)
        self._work_on_bound(epoch, timer)
        self.focuser.take_share(epoch.number)
        last = math.inf if epoch.generations is None else self.generation + epoch.generations
        while self.generation < last and not timer.is_up:
            self.generation += 1
            number, effort = self.selector.draw(self.rng), self.local.effort + self.programme.effort
            gain = self._admit(OPERATORS[number], self._breed(OPERATORS[number], timer.part(1)))
            reward = min(1.0, math.sqrt(gain / self.programme.duty_cost))
            self.selector.learn(number, reward, self.local.effort + self.programme.effort - effort)
        return self._report()

    def finish(self, seconds: float | None, immigrants: Sequence[Array]) -> Report:
        timer, alternatives = Timer(seconds), []
        self._receive(immigrants)
        latest, uncovered = self.elite, objectives_of(self.problem, self.elite).uncovered
        steps = trade_offs(self.spec, has_requests=bool(self.problem.members["requested"].any()))
        for done, step in enumerate(steps):
            if timer.is_up:
                break
            mother = latest if step.follows_on else self.elite
            lines = self.breeder.trade_off(mother, step, timer.part(1 / (len(steps) - done)))
            alternatives.append(self._candidate(lines))
            latest = lines.copy() if alternatives[-1].objectives.uncovered <= uncovered else latest
        return self._report(alternatives)

    def _breed(self, operator: str, timer: Timer) -> Array:
        focus = self.focuser.draw(self.elite, operator in ("replan", "crossover"), may_mix_bases=operator != "retire")
        if operator == "crossover":
            father = unflatten(self.population.draw(self.rng), len(self.elite))
            return self.breeder.replan(self.elite, focus, timer, father)
        return getattr(self.breeder, operator)(self.elite, focus, timer)

    def _receive(self, immigrants: Sequence[Array]) -> None:
        for flat in immigrants:
            lines = unflatten(flat, len(self.elite))
            evaluate_roster(self.problem, lines)
            self._admit("migration", lines)

    def _admit(self, operator: str, lines: Array) -> float:
        """The elite takes what this roster does better, and both are offered to the population. Returns the gain."""
        self.tries[operator] += 1
        if lines is self.elite:
            return 0.0
        before = objectives_of(self.problem, self.elite)
        if take_better_groups(self.problem, self.merger, self.elite, lines, operator != "migration"):
            self.gains[operator] += 1
            self.improved_at = self.generation
        after = objectives_of(self.problem, self.elite)
        self.population.offer(after, flatten(self.elite))
        self.population.offer(objectives_of(self.problem, lines), flatten(lines))
        return max(0.0, before.score + before.change_cost - after.score - after.change_cost)

    def _work_on_bound(self, epoch: Epoch, timer: Timer) -> None:
        share = timer.part(BOUND_SHARE)
        steps = math.inf if epoch.generations is None else BOUND_STEPS_PER_GENERATION * epoch.generations
        for step, bound in enumerate(self.bounding, 1):
            self.bound = bound
            if step >= steps or share.is_up:
                return

    def _candidate(self, lines: Array) -> Candidate:
        return Candidate(flatten(lines), objectives_of(self.problem, lines), self.spec.number)

    def _report(self, alternatives: Sequence[Candidate] = ()) -> Report:
        elite, state = self._candidate(self.elite), self.local.state
        others = [flat for flat in self.population.best(self.emigrants) if not np.array_equal(flat, elite.legs)]
        operators = {
            name: Tally(self.tries[name], self.gains[name]) for name in ("construction", *OPERATORS, "migration")
        }
        for move, tries, gains in zip(MOVES, state["tries"].tolist(), state["gains"].tolist()):
            operators[f"move.{move}"] = Tally(tries, gains)
        emigrants = [elite.legs, *others][: self.emigrants]
        return Report([elite, *alternatives], emigrants, self.generation, self.improved_at, operators, self.bound)
