"""The ways to breed a child from a mother. Each changes only a neighbourhood of members, and returns legal lines."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crewsched.kernel.layout import Lines
from crewsched.kernel.lines import unflatten
from crewsched.kernel.records import Array
from crewsched.model.timer import Timer
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.local_search import ROUTING, SETTLE, Cooling
from crewsched.search.hybrid.windows import pair_window_anew

REHEAT_TEMPERATURES = (0.025, 0.12)
REHEAT_ROUNDS = 60
ROUTING_TEMPERATURES = (0.08, 0.8)
ROUTING_ROUNDS = 30
RETIREES_DRAWN = 4  # of whom the one who flies least goes


@dataclass(frozen=True)
class Operator:
    name: str  # in summary.json and in checkpoints, so it never changes
    breed: Callable[[OperatorContext, Lines, Array, Timer], Lines]  # returns the mother itself if it has no child
    is_large: bool = False  # it wants the largest neighbourhood
    may_mix_bases: bool = True


def reheat(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    context.local.begin(mother, neighbourhood)
    return context.local.run(Cooling(_between(context.rng, *REHEAT_TEMPERATURES), REHEAT_ROUNDS), timer)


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


def crossover(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    father = unflatten(context.population.draw(context.rng), len(mother))
    return pair_window_anew(context, mother, neighbourhood, timer, father)


OPERATORS = (
    Operator("reheat", reheat),
    Operator("reroute", anneal_by_routing),
    Operator("retire", retire, may_mix_bases=False),
    Operator("replan", pair_window_anew, is_large=True),
    Operator("crossover", crossover, is_large=True),
)


def _between(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))
