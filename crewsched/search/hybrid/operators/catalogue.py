"""The ways to breed a child from a mother. Each works around a neighbourhood of members, and returns legal lines."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crewsched.checker.objectives.declarations import Objectives, priorities
from crewsched.kernel.data.layout import NONE, SEATS, Lines, Problem
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.teams import has_teams
from crewsched.model.horizon import DAY
from crewsched.model.timer import Timer
from crewsched.search.hybrid.context import OperatorContext, between
from crewsched.search.hybrid.local_search.annealer import RELIEVING, ROUTING, SETTLE, Cooling
from crewsched.search.hybrid.operators import priors
from crewsched.search.hybrid.operators.crossover import catch_up, crossover
from crewsched.search.hybrid.operators.mirror import captains_alone, mirrored
from crewsched.search.hybrid.operators.pairing_lns import pair_anew, pair_category, with_followers
from crewsched.search.hybrid.operators.patches import better_leads
from crewsched.search.hybrid.population.merge import new_merger, take_better_components
from crewsched.search.hybrid.population.neighbourhoods import LARGEST, SMALLEST, WIDEST
from crewsched.search.measures import objectives_of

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
REPLAN_DAYS = (3, 11)
SMALL_CREW_REPLAN_DAYS = (4, 31)  # it has few trips in a week, and short windows soon find no better ones
FILL_SHIFT = 0.3  # days, by which a window's centre may miss its seat
HOPELESS = 0.5  # of the price of an empty seat: construction could hardly fill one that it priced so high
EVEN_ENOUGH = 0.1  # hours
FIT_UPDATE = 0.2
RETIREES_DRAWN = 4  # of whom the one who flies least goes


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
    return context.local.run(Cooling(between(context.rng, *REHEAT_TEMPERATURES), REHEAT_ROUNDS), timer)


def rematch(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    context.local.begin(mother, neighbourhood)
    deque(context.rematcher.improve(REMATCH_PASSES, timer), maxlen=0)
    return context.local.annealing.lines


def reweigh(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    """Among many. A crew that is small enough is annealed too, which trades work between bases."""
    lines = rematch(context, mother, neighbourhood, timer)
    if len(mother) > WIDEST:
        return lines
    cooling = Cooling(between(context.rng, *REWEIGH_TEMPERATURES), REWEIGH_ROUNDS, RELIEVING, REWEIGH_PENALTY)
    seats = context.problem.members["seat"][neighbourhood]
    ranks = np.unique(seats)
    for done, seat in enumerate(ranks):  # a move between two ranks is nearly always wasted
        context.local.begin(lines, neighbourhood[seats == seat])
        lines = context.local.run(cooling, timer.part(1 / (len(ranks) - done)))
    return rematch(context, lines, neighbourhood, timer)


def anneal_by_routing(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    context.local.begin(mother, neighbourhood)
    return context.local.run(Cooling(between(context.rng, *ROUTING_TEMPERATURES), ROUTING_ROUNDS, ROUTING), timer)


def remake(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    """Where crew are short, only a long run on a few finds the lines that hold one more trip."""
    cooling = Cooling(between(context.rng, *REMAKE_TEMPERATURES), int(between(context.rng, *REMAKE_ROUNDS)), ROUTING)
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
    child = local.run(Cooling(between(context.rng, *REHEAT_TEMPERATURES), REHEAT_ROUNDS, ROUTING), timer)
    local.control["forces_shifts"] = False
    return child


def replan(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    days = REPLAN_DAYS if _has_windows(context.problem) else SMALL_CREW_REPLAN_DAYS
    return pair_anew(context, mother, neighbourhood, context.rng.uniform(*days), timer)


def window(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    """The same for a whole category, and so for less time."""
    category = context.month.categories.of_members[neighbourhood[0]]
    return pair_category(context, mother, category, context.problem.members["seat"][neighbourhood[0]], timer)


def fill(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    """A window around an empty seat. If its flight lacks a captain too, it is theirs, and the others follow."""
    problem = context.problem
    categories = context.month.categories.of_legs
    is_open = (problem.need > context.trips_of(mother).seats(problem)) & (categories != NONE)
    legs = np.flatnonzero(is_open & (context.local.prices < HOPELESS * context.month.seat_price))
    if not len(legs):
        return mother
    flight, seat = divmod(context.rng.choice(legs), SEATS)
    seat = context.lead_seat if flight * SEATS + context.lead_seat in legs else seat
    centre = problem.flights["departure"][flight] + DAY * context.rng.uniform(-FILL_SHIFT, FILL_SHIFT)
    return pair_category(context, mother, categories[flight * SEATS + seat], seat, timer, centre)


def level(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    """A window for captains, who take their crews along. The more uneven a category's bases, the likelier it is."""
    captains = np.flatnonzero(context.problem.members["seat"] == context.lead_seat)
    if not len(captains):
        return mother
    excess = context.team_hours(context.trips_of(mother)).excess[context.network.group_of[captains]]
    chances = excess**2 + EVEN_ENOUGH**2
    categories = context.month.categories.of_members[captains]
    category = context.rng.choice(categories, p=chances / chances.sum())
    context.hours = context.hours.for_share(np.mean(categories == category))
    return pair_category(context, mother, category, context.lead_seat, timer)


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
    ours = context.trips_of(mother)
    hours = context.team_hours(ours)
    better = better_leads(context, context.trips_of(mother, captains), context.trips_of(child, captains), hours)
    return with_followers(context, mother, ours, better.lost, better.gained, timer)


def mirror(context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer) -> Lines:
    """Remake some captains' lines as if they flew alone, and give the other ranks copies of all captains' lines."""
    problem = context.problem
    local = context.local
    weights = local.weights
    bases = problem.members["base"]
    captains = context.rng.permutation(np.flatnonzero(problem.members["seat"] == context.lead_seat))
    captains = captains[np.argsort(bases[captains] != bases[neighbourhood[0]], kind="stable")]
    alone = captains_alone(context, mother)
    local.weights = weights._replace(crew_changes=0)
    local.narrow(problem.need * context.is_lead)
    remade = remake(context, alone, captains[: len(neighbourhood)], timer)
    take_better_components(problem, new_merger(problem, local.annealing.weighing), alone, remade, False)
    local.narrow(problem.need)
    local.weights = weights
    child = mirrored(context, alone, timer)
    open_before, left_open = (priorities(objectives_of(problem, each)) for each in (mother, child))
    context.mirror_fit += FIT_UPDATE * (float(left_open <= open_before) - context.mirror_fit)
    return child


def _has_windows(problem: Problem) -> bool:
    """A smaller crew fits in one neighbourhood."""
    return len(problem.members) > LARGEST


def _may_mirror(problem: Problem) -> bool:
    """It changes every line but the captains': too many for a large crew, or for a re-plan."""
    return has_teams(problem) and len(problem.members) <= WIDEST and not len(problem.initial)


CROSSOVER = Operator(
    "crossover", crossover, promise=lambda context, mother: bool(context.population.fathers_for(mother))
)
OPERATORS = (
    Operator("reheat", reheat, promise=priors.of_annealing),
    Operator("reroute", anneal_by_routing, promise=priors.of_annealing),
    Operator("remake", remake, sizes=REMAKE_SIZES, may_mix_bases=False, promise=priors.of_remaking),
    Operator("retire", retire, may_mix_bases=False, applies=lambda problem: not len(problem.pay)),
    Operator("replan", replan, sizes=(LARGEST, LARGEST), promise=priors.of_replanning),
    Operator("window", window, applies=_has_windows, promise=priors.of_window),
    Operator("fill", fill, applies=_has_windows, promise=priors.of_filling),
    Operator("level", level, applies=lambda each: len(each.pay) and _has_windows(each), promise=priors.of_levelling),
    Operator("lead", lead, applies=has_teams, promise=priors.of_annealing),
    Operator("mirror", mirror, sizes=REMAKE_SIZES, applies=_may_mirror, promise=priors.of_mirroring),
    Operator("rematch", rematch, sizes=(2 * LARGEST, 2 * LARGEST), may_mix_bases=False, promise=priors.of_matching),
    CROSSOVER,
    Operator(
        "staff", staff, applies=lambda problem: len(problem.shifts), promise=lambda _, mother: mother.shortfall > 0
    ),
)
# The selector has no say in these.
REWEIGH = Operator("reweigh", reweigh, sizes=(WIDEST, WIDEST))
CATCH_UP = Operator("catch_up", catch_up)
