"""Give the other ranks copies of the captains' whole lines.

Where crew are short, a line holds one more trip only if all its month fits. Grafting the trip loses that fit, and so
each rank would have to find it anew.
"""

from collections import deque

import numpy as np
from scipy.optimize import linear_sum_assignment

from crewsched.kernel.data.layout import COST, REFUSED, SEATS, Lines
from crewsched.kernel.data.lines import as_deadheads, legs_of, set_legs
from crewsched.kernel.data.records import Array
from crewsched.kernel.evaluator.evaluate import evaluate_line
from crewsched.model.timer import Timer
from crewsched.model.tuning import FigureRange, WholeRange
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.local_search.rematcher import settled
from crewsched.search.hybrid.operators.anneal import cooling_between
from crewsched.search.hybrid.operators.base import Operator
from crewsched.search.hybrid.operators.generation import Generation
from crewsched.search.hybrid.operators.patches import PASSES
from crewsched.search.hybrid.population.merge import new_merger, take_better_components
from crewsched.search.initial import flights_to_avoid, seats_left
from crewsched.search.interface import pairing_seconds

NANOSECONDS_PER_COPY = 30_000  # to try one copied line on one member


class Mirror(Operator):
    members: WholeRange
    temperature: FigureRange
    rounds: WholeRange

    def has_work(self, generation: Generation) -> bool:
        """Mirroring changes all lines but the captains', too many for an aim or a re-plan, and cannot be cut short."""
        context = generation.context
        problem = context.problem
        followers = len(problem.members) - len(context.captains)
        fits_an_epoch = followers**2 * NANOSECONDS_PER_COPY / 1e9 < pairing_seconds(problem)
        is_wanted = context.has_teams and generation.mother.uncovered > 0
        return is_wanted and fits_an_epoch and not context.is_aimed and not len(problem.initial)

    def breed(self, generation: Generation) -> None:
        """First some captains of one base look for more seats, as if they flew alone."""
        context = generation.context
        problem = context.problem
        local = context.local
        weights = local.weights
        members = generation.neighbourhood(*self.members)
        bases = problem.members["base"]
        captains = context.rng.permutation(context.captains)
        captains = captains[np.argsort(bases[captains] != bases[members[0]], kind="stable")]
        alone = _captains_alone(context, generation.child)
        local.weights = weights.changed(crew_changes=0)
        local.narrow(problem.need * context.is_lead)
        local.begin(alone, captains[: len(members)])
        remade = local.run(cooling_between(context.rng, self.temperature, self.rounds), generation.timer)
        take_better_components(problem, new_merger(problem, local.annealing.weighing), alone, remade, False)
        local.narrow(problem.need)
        local.weights = weights
        generation.child = _mirrored(context, alone, generation.timer)


def _captains_alone(context: OperatorContext, mother: Lines) -> Lines:
    """The other ranks fly nothing, and a captain who had one of their seats deadheads."""
    lines = context.home_lines.copy()
    for who in context.captains.tolist():
        legs = legs_of(mother[who])
        set_legs(lines[who], np.where(context.is_lead[legs], legs, as_deadheads(legs)))
        evaluate_line(context.problem, lines, who)
    return lines


def _mirrored(context: OperatorContext, alone: Lines, timer: Timer) -> Lines:
    """Give each other rank copies of the captains' lines and make them legal. In `alone`, only captains fly."""
    seats = context.problem.members["seat"]
    ranks = np.setdiff1d(seats, context.lead_seat).tolist()
    lines = alone
    for done, seat in enumerate(ranks):
        members = np.flatnonzero(seats == seat)
        lines = lines.copy()
        _deal(context, lines, members, _copies(context, lines, seat))
        context.local.begin(lines, members)
        deque(settled(context.rematcher, PASSES, timer.part(1 / (len(ranks) - done))), maxlen=0)
        lines = context.local.annealing.lines
    return lines


def _copies(context: OperatorContext, lines: Lines, seat: int) -> list[tuple[int, Array]]:
    """(base, legs) of each copy: one per seat of this rank per captain. A copy deadheads where no seat is left."""
    problem = context.problem
    left = seats_left(problem, lines)
    captains = np.flatnonzero((problem.members["seat"] == context.lead_seat) & (lines["count"] > 0))
    per_line = round(problem.need[seat::SEATS].sum() / max(1, problem.need[context.is_lead].sum()))
    copies = []
    for who in np.tile(captains, per_line):
        legs = legs_of(lines[who])
        ridden = as_deadheads(legs)
        sits = context.is_lead[legs] & (left[ridden + seat] > 0)
        left[ridden[sits] + seat] -= 1
        copies.append((problem.members["base"][who], ridden + seat * sits))
    return copies


def _deal(context: OperatorContext, lines: Lines, members: Array, copies: list[tuple[int, Array]]) -> None:
    """Assign the copies at least cost, pricing a unit of penalty as an empty seat. Other members keep their lines."""
    problem = context.problem
    changes = np.full((len(members), len(copies) + len(members)), np.inf)
    np.fill_diagonal(changes[:, len(copies) :], 0)
    trial = lines.copy()
    for row, who in enumerate(members.tolist()):
        avoided = flights_to_avoid(problem, lines, who)
        for column, (base, legs) in enumerate(copies):
            if base != problem.members["base"][who]:
                continue
            context.other_effort += NANOSECONDS_PER_COPY
            set_legs(trial[who], legs)
            if evaluate_line(problem, trial, who) != REFUSED:
                seats = np.count_nonzero(~avoided[legs[legs % SEATS > 0] // SEATS])
                penalty = trial["violation_penalty"][who] - seats
                dearer = trial["terms"][who, COST] - lines["terms"][who, COST]
                changes[row, column] = dearer + context.month.seat_price * penalty
    for who, column in zip(members.tolist(), linear_sum_assignment(changes)[1]):
        if column < len(copies):
            set_legs(lines[who], copies[column][1])
            evaluate_line(problem, lines, who)
