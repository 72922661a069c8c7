"""One island of the default algorithm."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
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
from crewsched.search.hybrid.first_roster import FirstRoster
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
from crewsched.search.states import State, generator_state, list_state, restore_generator, restored_list

OPERATORS = ("reheat", "reroute", "retire", "replan", "crossover")
TALLIED = ("construction", *OPERATORS, "migration")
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
        self.first_roster, self.alternatives = FirstRoster(self.breeder), list[Candidate]()
        self.bound: Bound | None = None
        self.bounding = (
            improving_bounds(problem, network, home_lines) if spec.number == 0 and not self.is_replan else None
        )

    @property
    def is_built(self) -> bool:
        return bool(self.population.members)

    def start(self, seconds: float | None) -> Iterator[None]:
        if self.is_built:
            return
        timer = Timer(seconds)
        if self.is_replan:
            self._admit("construction", self.breeder.repair(self.elite, timer))
        else:
            self._admit("construction", (yield from self.first_roster.build(timer)))

    def evolve(self, epoch: Epoch, immigrants: Sequence[Array]) -> Iterator[None]:
        timer = Timer(epoch.seconds)
        self._receive(immigrants)
        yield from self._work_on_bound(epoch, timer)
        self.focuser.take_share(epoch.number)
        last = math.inf if epoch.generations is None else self.generation + epoch.generations
        while self.generation < last and not timer.is_up:
            self.generation += 1
            number, effort = self.selector.draw(self.rng), self.local.effort + self.programme.effort
            gain = self._admit(OPERATORS[number], self._breed(OPERATORS[number], timer.part(1)))
            reward = min(1.0, math.sqrt(gain / self.programme.duty_cost))
            self.selector.learn(number, reward, self.local.effort + self.programme.effort - effort)
            yield

    def finish(self, seconds: float | None, immigrants: Sequence[Array]) -> Iterator[None]:
        timer = Timer(seconds)
        self._receive(immigrants)
        latest, uncovered = self.elite, objectives_of(self.problem, self.elite).uncovered
        steps = trade_offs(self.spec, has_requests=bool(self.problem.members["requested"].any()))
        for done, step in enumerate(steps):
            if timer.is_up:
                break
            mother = latest if step.follows_on else self.elite
            lines = self.breeder.trade_off(mother, step, timer.part(1 / (len(steps) - done)))
            self.alternatives.append(self._candidate(lines))
            latest = lines.copy() if self.alternatives[-1].objectives.uncovered <= uncovered else latest
            yield

    def report(self) -> Report | None:
        if not self.is_built:
            return None
        elite, state = self._candidate(self.elite), self.local.state
        others = [flat for flat in self.population.best(self.emigrants) if not np.array_equal(flat, elite.legs)]
        operators = {name: Tally(self.tries[name], self.gains[name]) for name in TALLIED}
        for move, tries, gains in zip(MOVES, state["tries"].tolist(), state["gains"].tolist()):
            operators[f"move.{move}"] = Tally(tries, gains)
        emigrants = [elite.legs, *others][: self.emigrants]
        return Report([elite, *self.alternatives], emigrants, self.generation, self.improved_at, operators, self.bound)

    def state(self) -> State:
        """The bound's own programme is left out: it starts over, and no roster depends on it."""
        return {
            "counts": np.array([self.generation, self.improved_at, self.bounding is None]),
            "tallies": np.array([count[name] for count in (self.tries, self.gains) for name in TALLIED]),
            "rng": generator_state(self.rng),
            "stream": self.local.walk.rng.copy(),
            "moves": np.concatenate([self.local.state["tries"], self.local.state["gains"]]),
            "energy_and_effort": np.array([self.local.state["energy"], self.programme.effort]),
            "selector": np.concatenate([self.selector.rewards, self.selector.efforts]),
            "month_prices": self.breeder.month_prices,
            "elite": flatten(self.elite),
            **list_state("population", list(self.population.members.values())),
            **({} if self.is_built else self.first_roster.state()),
        }

    def restore(self, state: State) -> None:
        self.generation, self.improved_at, is_bound_settled = state["counts"].tolist()
        self.bounding = None if is_bound_settled else self.bounding
        self.tries, self.gains = (Counter(dict(zip(TALLIED, row))) for row in state["tallies"].reshape(2, -1).tolist())
        restore_generator(state["rng"], self.rng)
        self.local.walk.rng[:] = state["stream"]
        self.local.state["tries"], self.local.state["gains"] = state["moves"].reshape(2, -1)
        self.local.state["energy"], self.programme.effort = state["energy_and_effort"].tolist()
        self.selector.rewards[:], self.selector.efforts[:] = state["selector"].reshape(2, -1)
        self.breeder.month_prices, self.elite = state["month_prices"].copy(), self._evaluated(state["elite"])
        for flat in restored_list(state, "population"):
            self.population.offer(objectives_of(self.problem, self._evaluated(flat)), flat)
        if not self.is_built:
            self.first_roster.restore(state)

    def _breed(self, operator: str, timer: Timer) -> Array:
        focus = self.focuser.draw(self.elite, operator in ("replan", "crossover"), may_mix_bases=operator != "retire")
        if operator == "crossover":
            father = unflatten(self.population.draw(self.rng), len(self.elite))
            return self.breeder.replan(self.elite, focus, timer, father)
        return getattr(self.breeder, operator)(self.elite, focus, timer)

    def _receive(self, immigrants: Sequence[Array]) -> None:
        for flat in immigrants:
            self._admit("migration", self._evaluated(flat))

    def _evaluated(self, flat: Array) -> Array:
        lines = unflatten(flat, len(self.elite))
        evaluate_roster(self.problem, lines)
        return lines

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

    def _work_on_bound(self, epoch: Epoch, timer: Timer) -> Iterator[None]:
        share = timer.part(BOUND_SHARE)
        steps = math.inf if epoch.generations is None else BOUND_STEPS_PER_GENERATION * epoch.generations
        for step, bound in enumerate(self.bounding or (), 1):
            self.bound = bound
            if step >= steps or share.is_up:
                return
            yield
        self.bounding = None

    def _candidate(self, lines: Array) -> Candidate:
        return Candidate(flatten(lines), objectives_of(self.problem, lines), self.spec.number)
