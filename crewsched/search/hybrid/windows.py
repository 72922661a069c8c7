"""Solve the pairing problem again, for a few members and a window of days."""

import numpy as np

from crewsched.kernel.evaluate import evaluate_line
from crewsched.kernel.layout import DEADHEAD, SEATS, Lines, Problem
from crewsched.kernel.lines import as_deadheads, set_legs
from crewsched.kernel.records import Array
from crewsched.model.horizon import DAY
from crewsched.model.timer import Timer
from crewsched.pairing.column_generation import Trip
from crewsched.pairing.dive import dive, relax
from crewsched.search.genetics import choose_genes
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.local_search import SETTLE
from crewsched.search.initial import holds_a_pin

WINDOW_DAYS = (2, 8)
RELAX_ROUNDS = 20
RELAX_SHARE = 0.2  # of the time
DIVE_SHARE = 0.5  # of what is then left
DIVE_STEP = 0.1
DIVE_NOISE = 0.3
SAME_SCORE = 1  # new trips that are worse by no more than this are tried all the same


def pair_window_anew(
    context: OperatorContext, mother: Lines, neighbourhood: Array, timer: Timer, father: Lines | None = None
) -> Lines:
    """Around the trips that the island's crossover takes from the father, if there is one."""
    problem = context.problem
    pairing = context.pairing
    width = context.rng.uniform(*WINDOW_DAYS) * DAY
    opens = context.rng.uniform(problem.terms["frozen_until"], problem.calendar["end"]) - width / 2
    low, high = (np.searchsorted(problem.flights["departure"], [opens, opens + width]) * SEATS).tolist()
    if low == high:
        return mother
    lines, kept, freed = _free_trips(context, mother, neighbourhood, low, high)
    first = min([low, *(trip.legs[0] for trip in freed)]) // SEATS
    last = max([high - 1, *(trip.legs[-1] for trip in freed)]) // SEATS
    context.local.begin(mother, neighbourhood)
    annealing = context.local.annealing
    pairing.master.rows["price"] = context.month_prices
    pairing.restrict(annealing.empty + _seats_of(problem, freed), annealing.is_active, kept, range(first, last + 1))
    trips = []
    if father is not None:
        pairing.offer(_chosen_trips(context, father, neighbourhood, max(0, int(opens // DAY)), int(width // DAY)))
        trips = pairing.fix(np.arange(len(lines), len(pairing.columns)))
    pairing.offer(freed)
    relax(pairing, RELAX_ROUNDS, timer.part(RELAX_SHARE))
    trips += dive(pairing, DIVE_STEP, timer.part(DIVE_SHARE), DIVE_NOISE)
    is_same = {trip.legs.tobytes() for trip in trips} == {trip.legs.tobytes() for trip in freed}
    if is_same or pairing.score(trips) > pairing.score(freed) + SAME_SCORE:
        return mother
    context.assign(lines, neighbourhood, trips, mother["count"] > 0)
    return context.local.run(SETTLE, timer)


def _free_trips(
    context: OperatorContext, mother: Lines, neighbourhood: Array, low: int, high: int
) -> tuple[Lines, list[Trip], list[Trip]]:
    """The lines without the neighbourhood's trips that reach into legs low:high; the trips kept; and those freed."""
    lines = mother.copy()
    kept = []
    freed = []
    for who in neighbourhood.tolist():
        staying: list[int] = []
        for trip in context.trips_of(mother, who):
            if trip.legs[-1] < low or trip.legs[0] >= high or holds_a_pin(context.problem, who, trip.legs):
                kept.append(trip)
                staying.extend(trip.legs)
                continue
            freed.append(trip)
            if trip.owner >= context.pairing.groups:  # deadhead along the old trip home, until a new one replaces it
                staying.extend(as_deadheads(trip.legs))
        set_legs(lines[who], staying)
        evaluate_line(context.problem, lines, who)
    return lines, kept, freed


def _chosen_trips(
    context: OperatorContext, father: Lines, neighbourhood: Array, first_day: int, days: int
) -> list[Trip]:
    """The father's trips at the genes that the island's crossover picks among these members and days."""
    genes = np.zeros(max(len(neighbourhood), days), np.int64)
    available = np.ones((len(neighbourhood), days), bool)
    count = choose_genes(context.local.annealing.rng, context.crossover, available, genes)
    chosen = []
    for row, day in zip(*np.divmod(genes[:count], days)):
        for trip in context.trips_of(father, neighbourhood[row]):
            first, last = context.problem.flights["departure"][trip.legs[[0, -1]] // SEATS] // DAY
            if first <= first_day + day <= last:
                chosen.append(trip)
    return chosen


def _seats_of(problem: Problem, trips: list[Trip]) -> Array:
    """By leg: how many of these trips fill it."""
    legs = np.concatenate([np.zeros(0, np.int32), *(trip.legs for trip in trips)])
    return np.bincount(legs[legs % SEATS != DEADHEAD], minlength=len(problem.need))
