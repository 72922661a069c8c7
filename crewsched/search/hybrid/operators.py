"""The ways to breed a child from a mother. Each changes only a neighbourhood of members, and returns legal lines."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crewsched.checker.objectives import Objectives
from crewsched.kernel.layout import Lines, Problem
from crewsched.kernel.lines import unflatten
from crewsched.kernel.records import Array
from crewsched.model.timer import Timer
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.local_search import RELIEVING, ROUTING, SETTLE, Cooling
from crewsched.search.hybrid.neighbourhoods import LARGEST, WIDEST
from crewsched.search.hybrid.windows import pair_window_anew

REHEAT_TEMPERATURES = (0.025, 0.12)
REHEAT_ROUNDS = 60
REWEIGH_TEMPERATURES = (0.03, 0.12)
REWEIGH_ROUNDS = 15
REWEIGH_PENALTY = 6  # so short a run has no time to mend violations
ROUTING_TEMPERATURES = (0.08, 0.8)
ROUTING_ROUNDS = 30
RETIREES_DRAWN = 4  # of whom the one who flies least goes


@dataclass(frozen=True)
class Operator:
    name: str  # in summary.json and in checkpoints, so it never changes
    breed: Callable[[OperatorContext, Lines, Array, Timer], Lines]  # returns the mother itself if it has no child
    size: int | None = None  # of its neighbourhood, if it is not drawn
    may_mix_bases: bool = True
    applies: Callable[[Problem], object] = lambda problem: True
    is_due: Callable[[Objectives], bool] = lambda mother: True


def reheat(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    context.local.begin(mother, neighbourhood)
    return context.local.run(Cooling(_between(context.rng, *REHEAT_TEMPERATURES), REHEAT_ROUNDS), timer)


def reweigh(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    """Briefly, among many: evening the work out takes trades between all the bases."""
    cooling = Cooling(_between(context.rng, *REWEIGH_TEMPERATURES), REWEIGH_ROUNDS, RELIEVING, REWEIGH_PENALTY)
    seats = context.problem.members["seat"][neighbourhood]
    ranks = np.unique(seats)
    lines = mother
    for done, seat in enumerate(ranks):  # a move between two ranks is nearly always wasted
        context.local.begin(lines, neighbourhood[seats == seat])
        lines = context.local.run(cooling, timer.part(1 / (len(ranks) - done)))
    return lines


def anneal_by_routing(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    context.local.begin(mother, neighbourhood)
    return context.local.run(Cooling(_between(context.rng, *ROUTING_TEMPERATURES), ROUTING_ROUNDS, ROUTING), timer)


def retire(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    """Share out the trips of a member who flies little."""
    used = neighbourhood[mother["count"][neighbourhood] > 0]
    free_to_go = used[context.home_lines["count"][used] == 0]
    if len(used) < 2 or not len(free_to_go):
        return mother
    who = min(context.rng.choice(free_to_go, RETIREES_DRAWN).tolist(), key=lambda who: mother["block"][who])
    lines = mother.copy()
    lines[who] = context.home_lines[who]
    context.assign(lines, used[used != who], context.trips_of(mother, who), mother["count"] > 0)
    return context.local.run(SETTLE, timer)


def staff(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    """Put members on the shifts that are short, whatever they fly then, and let the annealing find room."""
    local = context.local
    local.begin(mother, neighbourhood)
    members = context.problem.members[neighbourhood]
    short_before = np.concatenate([[0], np.cumsum(local.annealing.unstaffed)])
    if (short_before[members["shifts_to"]] == short_before[members["shifts_from"]]).all():
        return mother
    local.control["forces_shifts"] = True
    child = local.run(Cooling(_between(context.rng, *REHEAT_TEMPERATURES), REHEAT_ROUNDS, ROUTING), timer)
    local.control["forces_shifts"] = False
    return child


def crossover(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    father = unflatten(context.population.draw(context.rng), len(mother))
    return pair_window_anew(context, mother, neighbourhood, timer, father)


OPERATORS = (
    Operator("reheat", reheat),
    Operator("reroute", anneal_by_routing),
    Operator("retire", retire, may_mix_bases=False, applies=lambda problem: not len(problem.pay)),
    Operator("replan", pair_window_anew, size=LARGEST),
    Operator("crossover", crossover, size=LARGEST),
    Operator("staff", staff, applies=lambda problem: len(problem.shifts), is_due=lambda mother: mother.shortfall > 0),
)
REWEIGH = Operator("reweigh", reweigh, size=WIDEST)


def _between(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))
