"""The ways to breed a child from a mother. Each works around a neighbourhood of members, and returns legal lines."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crewsched.checker.objectives import Objectives
from crewsched.kernel.layout import NONE, SEATS, Lines, Problem
from crewsched.kernel.records import Array
from crewsched.kernel.teams import has_teams
from crewsched.model.timer import Timer
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.crossover import crossover
from crewsched.search.hybrid.grafting import better_patches
from crewsched.search.hybrid.local_search import RELIEVING, ROUTING, SETTLE, Cooling
from crewsched.search.hybrid.neighbourhoods import LARGEST, SMALLEST, WIDEST
from crewsched.search.hybrid.windows import pair_anew, with_followers

REHEAT_TEMPERATURES = (0.025, 0.12)
REHEAT_ROUNDS = 60
REWEIGH_TEMPERATURES = (0.03, 0.12)
REMATCH_PASSES = 30
REWEIGH_ROUNDS = 15
REWEIGH_PENALTY = 6  # so short a run has no time to mend violations
ROUTING_TEMPERATURES = (0.08, 0.8)
ROUTING_ROUNDS = 30
REMAKE_TEMPERATURES = (0.8, 3)  # so hot that little is left of their lines
REMAKE_ROUNDS = (80, 200)
REMAKE_SIZES = (5, 14)
REPLAN_DAYS = (2, 8)
WINDOW_MEMBER_DAYS = (800, 3500)
EMPTY_SEAT_CHANCE = 0.4
HOPELESS = 0.5  # of the price of an empty seat: construction could hardly fill one that it priced so high
RETIREES_DRAWN = 4  # of whom the one who flies least goes
# Promises, against the usual 1.
LOW = 0.25
HIGH = 4


@dataclass(frozen=True)
class Operator:
    name: str  # in summary.json and in checkpoints, so it never changes
    breed: Callable[[OperatorContext, Lines, Array, Timer], Lines]  # returns the mother itself if it has no child
    sizes: tuple[int, int] = (SMALLEST, LARGEST)  # of its neighbourhood: the least and the most
    may_mix_bases: bool = True
    applies: Callable[[Problem], object] = lambda problem: True
    promise: Callable[[OperatorContext, Objectives], float] = lambda context, mother: 1  # for the selector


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


def remake(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    """Where crew are short, only a long run on a few finds the lines that hold one more trip."""
    cooling = Cooling(_between(context.rng, *REMAKE_TEMPERATURES), int(_between(context.rng, *REMAKE_ROUNDS)), ROUTING)
    context.local.begin(mother, neighbourhood)
    return context.local.run(cooling, timer)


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
    """The same for a whole category, and so for less time. Some are around an empty seat."""
    problem = context.problem
    categories = context.month.categories
    is_open = (problem.need > context.trips_of(mother).seats(problem)) & (categories.of_legs != NONE)
    legs = np.flatnonzero(is_open & (context.local.prices < HOPELESS * context.month.seat_price))
    category = categories.of_members[neighbourhood[0]]
    seat = problem.members["seat"][neighbourhood[0]]
    centre = None
    if len(legs) and context.rng.random() < EMPTY_SEAT_CHANCE:
        leg = context.rng.choice(legs)
        flight, seat = divmod(leg, SEATS)
        category = categories.of_legs[leg]
        centre = problem.flights["departure"][flight]
    members = np.flatnonzero(categories.of_members == category)
    if not len(members):
        return mother
    days = min(_between(context.rng, *WINDOW_MEMBER_DAYS) / len(members), max(REPLAN_DAYS))
    members = members[np.argsort(problem.members["seat"][members] != seat, kind="stable")]
    return pair_anew(context, mother, members, days, timer, centre)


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


def _annealing_promise(context: OperatorContext, mother: Objectives) -> float:
    """With pay, trips need not bend to fit few members, and pairing finds better ones than annealing does."""
    return 1 if context.month.has_salaries or len(context.problem.members) <= WIDEST else LOW


def _remaking_promise(context: OperatorContext, mother: Objectives) -> float:
    is_short = mother.uncovered > 0 and len(context.problem.members) <= WIDEST
    return HIGH if is_short else LOW


def _window_promise(context: OperatorContext, mother: Objectives) -> float:
    """Once each base is even within itself, only this makes a roster fairer."""
    return 1 if context.month.has_salaries else HIGH


def _matching_promise(context: OperatorContext, mother: Objectives) -> float:
    """Without weights on single members, it has only overtime to save."""
    return 1 if any(context.local.weights._replace(crew_changes=0)) else LOW


CROSSOVER = Operator(
    "crossover", crossover, promise=lambda context, mother: bool(context.population.fathers_for(mother))
)
OPERATORS = (
    Operator("reheat", reheat, promise=_annealing_promise),
    Operator("reroute", anneal_by_routing, promise=_annealing_promise),
    Operator("remake", remake, sizes=REMAKE_SIZES, may_mix_bases=False, promise=_remaking_promise),
    Operator("retire", retire, may_mix_bases=False, applies=lambda problem: not len(problem.pay)),
    Operator("replan", replan, sizes=(LARGEST, LARGEST)),
    Operator("window", window, applies=lambda problem: len(problem.members) > LARGEST, promise=_window_promise),
    Operator("lead", lead, applies=has_teams, promise=_annealing_promise),
    Operator("rematch", rematch, sizes=(2 * LARGEST, 2 * LARGEST), may_mix_bases=False, promise=_matching_promise),
    CROSSOVER,
    Operator(
        "staff", staff, applies=lambda problem: len(problem.shifts), promise=lambda _, mother: mother.shortfall > 0
    ),
)
REWEIGH = Operator("reweigh", reweigh, sizes=(WIDEST, WIDEST))


def _between(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))
