"""The ways to breed a child from a mother. Each works around a neighbourhood of members, and returns legal lines."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crewsched.checker.objectives import Objectives
from crewsched.kernel.layout import Lines, Problem
from crewsched.kernel.records import Array
from crewsched.kernel.teams import has_teams
from crewsched.model.timer import Timer
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.crossover import crossover
from crewsched.search.hybrid.grafting import better_patches
from crewsched.search.hybrid.local_search import RELIEVING, ROUTING, SETTLE, Cooling
from crewsched.search.hybrid.neighbourhoods import LARGEST, WIDEST
from crewsched.search.hybrid.windows import pair_anew, with_followers

REHEAT_TEMPERATURES = (0.025, 0.12)
REHEAT_ROUNDS = 60
REWEIGH_TEMPERATURES = (0.03, 0.12)
REMATCH_PASSES = 30
REWEIGH_ROUNDS = 15
REWEIGH_PENALTY = 6  # so short a run has no time to mend violations
ROUTING_TEMPERATURES = (0.08, 0.8)
ROUTING_ROUNDS = 30
REPLAN_DAYS = (2, 8)
WINDOW_MEMBER_DAYS = (150, 1000)
RETIREES_DRAWN = 4  # of whom the one who flies least goes


@dataclass(frozen=True)
class Operator:
    name: str  # in summary.json and in checkpoints, so it never changes
    breed: Callable[[OperatorContext, Lines, Array, Timer], Lines]  # returns the mother itself if it has no child
    size: int | None = None  # of its neighbourhood, if it is not drawn
    may_mix_bases: bool = True
    applies: Callable[[Problem], object] = lambda problem: True
    is_due: Callable[[OperatorContext, Objectives], object] = lambda context, mother: True


def reheat(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    context.local.begin(mother, neighbourhood)
    return context.local.run(Cooling(_between(context.rng, *REHEAT_TEMPERATURES), REHEAT_ROUNDS), timer)


def rematch(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    context.local.begin(mother, neighbourhood)
    deque(context.rematcher.improve(REMATCH_PASSES, timer), maxlen=0)
    return context.local.annealing.lines


def reweigh(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    """Among many. A crew that is small enough is annealed too, which trades work between bases."""
    lines = rematch(context, mother, neighbourhood, timer)
    if len(mother) > WIDEST:
        return lines
    cooling = Cooling(_between(context.rng, *REWEIGH_TEMPERATURES), REWEIGH_ROUNDS, RELIEVING, REWEIGH_PENALTY)
    seats = context.problem.members["seat"][neighbourhood]
    ranks = np.unique(seats)
    for done, seat in enumerate(ranks):  # a move between two ranks is nearly always wasted
        context.local.begin(lines, neighbourhood[seats == seat])
        lines = context.local.run(cooling, timer.part(1 / (len(ranks) - done)))
    return rematch(context, lines, neighbourhood, timer)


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
    context.local.begin(lines, used[used != who], context.trips_of(mother) if context.has_teams else None)
    context.assign(context.local, context.trips_of(mother, np.array([who])), mother["count"] > 0)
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


def replan(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    return pair_anew(context, mother, neighbourhood, context.rng.uniform(*REPLAN_DAYS), timer)


def window(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    """The same for a whole category, and so for less time."""
    categories = context.month.categories.of_members
    members = np.flatnonzero(categories == categories[neighbourhood[0]])
    days = min(_between(context.rng, *WINDOW_MEMBER_DAYS) / len(members), max(REPLAN_DAYS))
    return pair_anew(context, mother, np.roll(members, -np.searchsorted(members, neighbourhood[0])), days, timer)


def lead(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    """Let captains look for better trips as if they flew alone, and then have their crews follow."""
    local = context.local
    weights = local.weights
    captains = np.flatnonzero(context.problem.members["seat"] == context.lead_seat)
    bases = context.problem.members["base"]
    distances = (bases[captains] != bases[neighbourhood[0]]) * context.rng.integers(2) + context.rng.random(
        len(captains)
    )
    local.weights = weights._replace(crew_changes=0)
    child = anneal_by_routing(context, mother, captains[np.argsort(distances)[: len(neighbourhood)]], timer.part(0.5))
    local.weights = weights
    better = better_patches(
        context, context.team_month, context.trips_of(mother, captains), context.trips_of(child, captains)
    )
    return with_followers(context, mother, context.trips_of(mother), better.lost, better.gained, timer)


OPERATORS = (
    Operator("reheat", reheat),
    Operator("reroute", anneal_by_routing),
    Operator("retire", retire, may_mix_bases=False, applies=lambda problem: not len(problem.pay)),
    Operator("replan", replan, size=LARGEST),
    Operator("window", window, applies=lambda problem: len(problem.members) > LARGEST),
    Operator("lead", lead, applies=has_teams),
    Operator("rematch", rematch, size=2 * LARGEST, may_mix_bases=False),
    Operator("crossover", crossover, is_due=lambda context, mother: context.population.fathers_for(mother)),
    Operator("staff", staff, applies=lambda problem: len(problem.shifts), is_due=lambda _, mother: mother.shortfall),
)
REWEIGH = Operator("reweigh", reweigh, size=WIDEST)


def _between(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))
