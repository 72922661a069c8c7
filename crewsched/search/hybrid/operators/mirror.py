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
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.local_search.rematcher import settled
from crewsched.search.hybrid.operators.patches import PASSES
from crewsched.search.initial import flights_to_avoid, seats_left

NANOSECONDS_PER_COPY = 30_000  # to try it on one member


def captains_alone(context: OperatorContext, mother: Lines) -> Lines:
    """The other ranks fly nothing, and a captain who had one of their seats deadheads."""
    lines = context.home_lines.copy()
    for who in np.flatnonzero(context.problem.members["seat"] == context.lead_seat).tolist():
        legs = legs_of(mother[who])
        set_legs(lines[who], np.where(context.is_lead[legs], legs, as_deadheads(legs)))
        evaluate_line(context.problem, lines, who)
    return lines


def mirrored(context: OperatorContext, alone: Lines, timer: Timer) -> Lines:
    """From lines in which only captains fly."""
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
    """With their bases. A line has as many as the rank has seats for each captain. Short of a seat, one deadheads."""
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
    """At least cost, with a unit of penalty priced as an empty seat. A member who gets no copy keeps their line."""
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
