"""Construct a roster again under other weights, one category at a time.

On a large crew, pairing a few days anew changes too little: an elite with other weights needs a month of its own trips.
"""

from collections.abc import Generator
from copy import copy
from dataclasses import replace

import numpy as np

from crewsched.checker.objectives.declarations import priorities
from crewsched.kernel.data.layout import NONE, SEATS, Lines
from crewsched.kernel.data.lines import set_legs
from crewsched.kernel.data.records import Array
from crewsched.kernel.evaluator.evaluate import is_legal
from crewsched.model.timer import Timer
from crewsched.search.hybrid.construction.first_roster import FirstRoster
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.objective.scalarisation import Weights
from crewsched.search.initial import seats_left
from crewsched.search.interface import IslandSpec
from crewsched.search.measures import objectives_of


def rebuilt(
    context: OperatorContext, spec: IslandSpec, mother: Lines, weights: Weights, keeps_captains: bool, timer: Timer
) -> Generator[None, None, Lines]:
    """It fills no seat that the mother leaves empty, or the other elites would fall behind in coverage.

    A category that loses a seat keeps the mother's lines, unless its captains have new trips that it must follow.
    Trips home are kept too: they fill the first days' hardest seats, which only certain members can reach.
    """
    problem = context.problem
    categories = context.month.categories
    filled = np.clip(problem.need - seats_left(problem, mother), 0, problem.need).astype(problem.need.dtype)
    works = np.bincount(categories.of_legs[filled > 0], minlength=categories.count)
    leading = set(categories.of_members[context.captains].tolist())
    order = sorted(np.flatnonzero(works).tolist(), key=lambda category: category not in leading)
    order = [category for category in order if not (keeps_captains and category in leading)]
    lines = mother
    renewed = set[int]()
    for done, category in enumerate(order):
        own = _context_for(context, lines, filled, category, weights)
        construction = FirstRoster(own, replace(spec, islands=1), category)
        yield from construction.build(timer.part(works[category] / works[order[done:]].sum()), {}, None)
        child = construction.lines()
        assert child is not None
        if (context.trips_of(child).seats(problem) > problem.need).any():
            continue  # a member fell back on their trip home, after another had taken one of its seats
        must_follow = category not in leading and not renewed.isdisjoint(_leaders_of(context, category))
        if must_follow or priorities(objectives_of(problem, child)) <= priorities(objectives_of(problem, lines)):
            lines = child
            renewed.add(category)
    return lines


def _context_for(
    context: OperatorContext, lines: Lines, seats: Array, category: int, weights: Weights
) -> OperatorContext:
    """A copy in which the other categories' lines are given, and whose prices and weights leave the search's alone."""
    own = copy(context)
    problem = context.problem
    members = np.flatnonzero(context.month.categories.of_members == category)
    own.home_lines = lines.copy()
    own.home_lines[members] = context.home_lines[members]
    trips = context.trips_of(lines, members)
    homeward = trips.take(trips.owners >= context.month.groups)
    for who, legs in zip(homeward.holders.tolist(), homeward.each()):
        set_legs(own.home_lines[who], legs)
        if not is_legal(problem, own.home_lines, who):
            own.home_lines[who] = context.home_lines[who]
    kept = context.trips_of(own.home_lines, members).seats(problem)
    own.problem = replace(problem, need=np.maximum(0, seats - kept).astype(seats.dtype))
    own.local = copy(context.local)
    own.local.weights = weights
    return own


def _leaders_of(context: OperatorContext, category: int) -> set[int]:
    """The categories of the captains on this one's flights."""
    of_legs = context.month.categories.of_legs
    return set(of_legs[np.flatnonzero(of_legs == category) // SEATS * SEATS + context.lead_seat].tolist()) - {NONE}
