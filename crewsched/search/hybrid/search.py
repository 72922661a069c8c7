"""One island of the default algorithm."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from crewsched.checker.objectives.declarations import priorities
from crewsched.kernel.data.layout import Lines, Problem
from crewsched.kernel.data.lines import flatten
from crewsched.kernel.data.records import Array
from crewsched.kernel.evaluator.evaluate import evaluated
from crewsched.kernel.packing.packed import Packed
from crewsched.model.settings import Hybrid
from crewsched.model.timer import Timer
from crewsched.pairing.bound import Relaxation, is_provable
from crewsched.pairing.network import TripNetwork, trip_network
from crewsched.pairing.relaxation import relaxation_of
from crewsched.results.run import Tally
from crewsched.search.hybrid.bound_worker import Proving
from crewsched.search.hybrid.construction.first_roster import FirstRoster
from crewsched.search.hybrid.construction.repair import repaired
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.local_search.polish import polish_all
from crewsched.search.hybrid.local_search.state import MOVES
from crewsched.search.hybrid.operators.base import Operator
from crewsched.search.hybrid.operators.catch_up import catch_up
from crewsched.search.hybrid.operators.generation import Draw, Generation
from crewsched.search.hybrid.operators.loading import CATCH_UP, CONSTRUCTION, MIGRATION, REBUILD, operators_of
from crewsched.search.hybrid.operators.reassign import Reassign
from crewsched.search.hybrid.operators.selector import LEAST_EFFORT, Selectors
from crewsched.search.hybrid.population.elite import Elite
from crewsched.search.hybrid.population.elites import Elites
from crewsched.search.hybrid.population.neighbourhoods import Neighbourhoods
from crewsched.search.hybrid.rebuilding import Rebuilding
from crewsched.search.hybrid.tallies import Tallies
from crewsched.search.interface import Candidate, Epoch, IslandSpec, Report
from crewsched.search.legalise import make_legal
from crewsched.search.measures import objectives_of
from crewsched.search.states import (
    STARTING_ROSTERS,
    State,
    generator_state,
    list_state,
    restore_generator,
    restore_table,
    restored_list,
    table_state,
)

# One lucky generation must not decide the rest of a run. Its reward is at most the greater of these two.
MOST_REWARD_IN_DUTIES = 20
MOST_REWARD_OF_COST = 0.003
STEPS_PER_GENERATION = 30  # of the bound, where epochs are counted in generations and not in seconds
PACE_MEMORY = 20  # seconds of effort over which `pace` is averaged
# Shares of what is left of the time for finishing, at most. The rest is for polishing.
CATCHING_UP_SHARE = 0.3
YOUTH_SHARE = 0.6
# The chance that an elite whose graft failed to catch up takes whole lines instead. It is lower for the cheapest,
# which would take an aim's trips, and lowest for an elite that would lose a whole month of its own.
LAST_TRY_CHANCE = 0.25
CHEAPEST_LAST_TRY_CHANCE = 0.08
REBUILT_LAST_TRY_CHANCE = 0.02


@dataclass(frozen=True)
class HybridSetup:
    problem: Problem
    home_lines: Lines
    network: TripNetwork
    relaxation: Relaxation | None  # none where no bound can be proven
    operators: dict[str, Operator]


def prepare(packed: Packed, home_lines: Lines, algorithm: Hybrid, seconds: float | None = None) -> HybridSetup:
    network = trip_network(packed.problem, algorithm.max_duties, seconds)
    may_prove = network.is_whole and not packed.replan
    relaxation = relaxation_of(packed, network, algorithm.max_duties) if may_prove else None
    relaxation = relaxation if relaxation and is_provable(relaxation) else None
    return HybridSetup(packed.problem, home_lines, network, relaxation, operators_of(algorithm))


class HybridSearch:
    def __init__(self, setup: HybridSetup, algorithm: Hybrid, spec: IslandSpec, emigrants: int) -> None:
        self.problem = problem = setup.problem
        self.spec = spec
        self.emigrants = emigrants
        self.operators = setup.operators
        self.context = context = OperatorContext(problem, setup.network, setup.home_lines, spec, algorithm)
        self.population = context.population
        self.first_roster = FirstRoster(context, spec)
        # A young elite's generations go to this operator, which takes `turns` of them to reach every member.
        reassigning = {name: each for name, each in self.operators.items() if isinstance(each, Reassign)}
        self.for_the_young = next(iter(reassigning), None)
        self.turns = next((each.turns_for(len(problem.members)) for each in reassigning.values()), 1)
        self.elites = Elites(context, spec, self.turns)
        self.cheapest = self.elites.cheapest
        self.neighbourhoods = Neighbourhoods(setup.network.group_of, problem.members, self.elites.among, context.rng)
        self.selectors = Selectors(len([*self.elites]), len(self.operators), algorithm.selector)
        self.offered: list[Candidate] | None = None  # the final rosters; None until `finish`
        self.generation = self.improved_at = 0
        self.pace = 1.0  # seconds on the clock for each second of effort
        self.tallies = Tallies([CONSTRUCTION, *self.operators, MIGRATION, CATCH_UP, REBUILD])
        reassign = next(iter(reassigning.values()), None)
        self.rebuilding = Rebuilding(context, spec, self.elites, self.neighbourhoods, reassign, self.tallies)
        self.proving = Proving(setup.relaxation, spec)

    @property
    def is_built(self) -> bool:
        return bool(self.population.rosters)

    @property
    def progress(self) -> float:
        return 1.0 if self.is_built else self.first_roster.progress

    @property
    def ready_parts(self) -> list[str]:
        is_divided = self.first_roster.islands > 1 and not len(self.problem.initial)
        return self.first_roster.ready if is_divided and not self.is_built else []

    def start(self, seconds: float | None, shared: State | None = None, part: str | None = None) -> Iterator[None]:
        if self.is_built:
            return
        timer = Timer(seconds)
        self.context.local.weights = self._first_elite().weights
        if len(self.problem.initial) > 0:
            lines: Lines | None = repaired(self.context, self.cheapest.lines, timer)
        else:
            yield from self.first_roster.build(timer, shared or {}, part)
            lines = self.first_roster.lines()
        self.tallies.add_time(CONSTRUCTION, timer)
        if lines is not None:
            self._admit(CONSTRUCTION, lines, self.cheapest)

    def _first_elite(self) -> Elite:
        """Whose weights the first roster is built under. Islands that each build their own take turns."""
        builds_for_cost = len(self.problem.initial) > 0 or (self.first_roster.islands == 1 and self.spec.number % 2)
        return self.cheapest if builds_for_cost else self.elites.favourite or self.cheapest

    def evolve(self, epoch: Epoch, immigrants: Sequence[Array]) -> Iterator[None]:
        timer = Timer(epoch.seconds)
        self._receive(immigrants)
        self.first_roster.forget()
        self.neighbourhoods.take_share(epoch.number)
        if epoch.generations is None:
            yield from self._evolve_by_the_clock(timer, Timer(epoch.seconds_left or epoch.seconds))
            return
        for _ in range(epoch.generations):
            while not timer.is_up and self._rebuild_a_step(Timer(None)):
                yield
            if not timer.is_up:
                self._breed(self._next_elite(), timer.part(1))
                yield
        for _ in range(STEPS_PER_GENERATION * epoch.generations):
            if not timer.is_up and not self.proving.is_settled:
                self.proving.step(self.context, self.cheapest.lines, None)
                yield

    def _evolve_by_the_clock(self, epoch: Timer, search: Timer) -> Iterator[None]:
        while not epoch.is_up:
            timer = search.part(1)
            if self._rebuild_a_step(search):
                self.proving.wait(timer.elapsed)
                if not self.rebuilding.steps:  # the other islands should hear of it at once
                    return
            elif self.proving.is_due:
                self.proving.step(self.context, self.cheapest.lines, search.left)
            else:
                self._breed(self._next_elite(), timer, is_replayed=False)
                self.proving.wait(timer.elapsed)
            yield

    def _rebuild_a_step(self, search: Timer) -> bool:
        """False if no elite is due to be rebuilt."""
        construction = float(self.tallies[CONSTRUCTION]["seconds"]) * self.first_roster.islands
        return self.rebuilding.step(search, construction)

    def finish(self, seconds: float | None, immigrants: Sequence[Array], kept: Sequence[Array] = ()) -> Iterator[None]:
        timer = Timer(seconds)
        self._receive(immigrants)
        yield from self._breed_while(self._lagging, timer.part(CATCHING_UP_SHARE))
        self._make_up_all()
        self.elites.grow_apart()
        yield from self._breed_while(lambda: self._lagging() or self.elites.young(), timer.part(YOUTH_SHARE))
        self._make_up_all()
        flats = [*(flatten(elite.lines) for elite in self.elites.tended), *kept]
        rosters = [self._candidate(flat) for flat in {flat.tobytes(): flat for flat in flats}.values()]
        best = priorities(self.cheapest.objectives)
        self.offered = [each for each in rosters if priorities(each.objectives) <= best]
        yield from polish_all(self.context.local, self.offered, self.spec.limits, timer)

    def report(self) -> Report | None:
        if not self.is_built:
            return None
        cheapest, *aimed = (Candidate(flatten(each.lines), each.objectives, self.spec.number) for each in self.elites)
        others = [flat for flat in self.population.best(self.emigrants) if not np.array_equal(flat, cheapest.legs)]
        emigrants = [cheapest.legs, *others][: self.emigrants] + [each.legs for each in aimed]
        control = self.context.local.control
        moves = map(Tally, control["tries"].tolist(), control["gains"].tolist())
        tallies = self.tallies.by_source() | {f"move.{move}": tally for move, tally in zip(MOVES, moves)}
        candidates = list(self.offered or (cheapest, *aimed))
        counts = self.generation, self.improved_at
        proving = self.proving
        bounds = list(proving.bounds)
        return Report(candidates, emigrants, *counts, tallies, bounds, {}, not proving.is_settled, proving.cpu_seconds)

    def state(self) -> State:
        context = self.context
        control = context.local.control
        return {
            "counts": np.array([self.generation, self.improved_at]),
            "rng": generator_state(context.rng),
            "stream": context.local.annealing.rng.copy(),
            "energy": np.array([control["energy"]]),
            "dual_offsets": context.dual_offsets,
            **self.proving.state(),
            **self.elites.state(),
            **table_state("tallies", self.tallies.table),
            "moves": np.concatenate([control["tries"], control["gains"]]),
            **list_state("population", list(self.population.rosters.values())),
            **self.first_roster.state(),
            **self.selectors.state(),
        }

    def restore(self, state: State) -> None:
        context = self.context
        control = context.local.control
        self.generation, self.improved_at = state["counts"].tolist()
        if STARTING_ROSTERS in state:
            self._start_from(restored_list(state, STARTING_ROSTERS))
            return
        self.proving.restore(state)
        restore_generator(state["rng"], context.rng)
        context.local.annealing.rng[:] = state["stream"]
        control["energy"] = state["energy"][0]
        context.set_dual_offsets(state["dual_offsets"])
        self.elites.restore(state)
        restore_table(state, "tallies", self.tallies.table)
        control["tries"], control["gains"] = state["moves"].reshape(2, -1)
        self.selectors.restore(state)
        for flat in restored_list(state, "population"):
            self.population.offer(self._candidate(flat).objectives, flat)
        self.first_roster.restore(state)

    def _start_from(self, rosters: Sequence[Array]) -> None:
        """Admit these rosters, made legal first: they may hold what this search never offers, such as an idle ride."""
        for flat in rosters:
            lines = evaluated(self.problem, flat)
            make_legal(self.problem, lines, self.context.home_lines, self.context.local.annealing.trials)
            objectives = objectives_of(self.problem, lines)
            self.elites.admit(lines, objectives, None)
            self.population.offer(objectives, flatten(lines))
        self.population.offer(self.cheapest.objectives, flatten(self.cheapest.lines))

    def _breed_while(self, due: Callable[[], list[Elite]], timer: Timer) -> Iterator[None]:
        while (elites := due()) and not timer.is_up:
            self._breed(elites[0], timer.part(1))
            yield

    def _make_up_all(self) -> None:
        while lagging := self._lagging():
            self._make_up(lagging[0])

    def _next_elite(self) -> Elite:
        self.generation += 1
        return self.elites.take_turn(self.population.leader)

    def _breed(self, elite: Elite, timer: Timer, is_replayed: bool = True) -> None:
        """One generation."""
        context = self.context
        began = context.effort
        self.population.elites = {each.objectives: each.lines for each in self.elites}
        context.aim(elite.lines, elite.weights, elite is not self.elites.filling, elite in self._lagging())
        if context.is_lagging:
            self._catch_up(elite, timer)
        else:
            self._improve(elite, timer, is_replayed)
        effort = (context.effort - began) / 1e9 + LEAST_EFFORT
        elite.effort += effort
        self.pace += (timer.elapsed - self.pace * effort) / (effort + PACE_MEMORY)
        elite.steer(self.spec.limits, self.elites.dearest_for(elite))

    def _improve(self, elite: Elite, timer: Timer, is_replayed: bool) -> None:
        draw = partial(self.neighbourhoods.draw, elite.lines, is_shared=elite in (self.cheapest, self.elites.favourite))
        if self.for_the_young and elite in self.elites.young():
            in_turn = self.neighbourhoods.in_turn(elite.age, self.turns)
            self._apply(self.for_the_young, elite, self._generation(elite, in_turn, timer))
        else:
            seconds = None if is_replayed else (timer.left or 0) / self.pace
            self._select_and_apply(elite, self._generation(elite, draw, timer), seconds)
        elite.age += 1

    def _generation(self, elite: Elite, draw: Draw, timer: Timer) -> Generation:
        return Generation(self.context, elite.lines, elite.objectives, draw, timer, elite.pairings)

    def _select_and_apply(self, elite: Elite, generation: Generation, seconds: float | None) -> None:
        context = self.context
        account = [*self.elites].index(elite)
        shares = np.array([each.share * bool(each.has_work(generation)) for each in self.operators.values()])
        if not shares.any():
            return
        began = context.effort
        number = self.selectors.choose(account, shares, seconds)
        gain = self._apply(list(self.operators)[number], elite, generation)
        duty_cost = context.month.duty_cost
        most = max(MOST_REWARD_IN_DUTIES * duty_cost, MOST_REWARD_OF_COST * elite.objectives.cost)
        self.selectors.learn(account, shares, number, min(gain, most) / duty_cost, (context.effort - began) / 1e9)

    def _apply(self, name: str, elite: Elite, generation: Generation) -> float:
        self.operators[name].breed(generation)
        gain = self._admit(name, generation.child, elite)
        self.tallies.add_time(name, generation.timer)
        return gain

    def _lagging(self) -> list[Elite]:
        return self.elites.lagging(self.population.leader)

    def _catch_up(self, elite: Elite, timer: Timer) -> None:
        left_open = priorities(elite.objectives)
        generation = self._generation(elite, self.neighbourhoods.in_turn(0, 1), timer)
        catch_up(generation)
        self._admit(CATCH_UP, generation.child, elite)
        self.tallies.add_time(CATCH_UP, timer)
        chance = CHEAPEST_LAST_TRY_CHANCE if elite is self.cheapest else LAST_TRY_CHANCE
        chance = REBUILT_LAST_TRY_CHANCE if elite.is_rebuilt else chance
        if priorities(elite.objectives) == left_open and self.context.rng.random() < chance:
            self._make_up(elite)

    def _make_up(self, elite: Elite) -> None:
        self.elites.make_up(elite, evaluated(self.problem, self.population.best(1)[0]), self.population.leader)
        self.population.offer(elite.objectives, flatten(elite.lines))

    def _receive(self, immigrants: Sequence[Array]) -> None:
        timer = Timer(None)
        for flat in immigrants:
            self._admit(MIGRATION, evaluated(self.problem, flat), self.cheapest)
        self.tallies.add_time(MIGRATION, timer)

    def _admit(self, source: str, lines: Lines, elite: Elite) -> float:
        """Merge the roster into the elites, tally it under `source`, and return what this elite gained."""
        if lines is elite.lines:
            self.tallies.count(source, False, 0.0)
            return 0.0
        objectives = objectives_of(self.problem, lines)
        before = elite.merit
        gainers = self.elites.admit(lines, objectives, None if source == MIGRATION else elite)
        if self.cheapest in gainers:
            self.improved_at = self.generation
        if elite is self.cheapest:
            self.population.offer(elite.objectives, flatten(elite.lines))
            self.population.offer(objectives, flatten(lines))
        fullest = min(self.elites, key=lambda each: priorities(each.objectives))
        if priorities(fullest.objectives) < priorities(self.population.leader):
            self.population.offer(fullest.objectives, flatten(fullest.lines))
        gain = max(0.0, elite.gain_since(before))
        self.tallies.count(source, bool(gainers), gain)
        return gain

    def _candidate(self, flat: Array) -> Candidate:
        return Candidate(flat, objectives_of(self.problem, evaluated(self.problem, flat)), self.spec.number)
