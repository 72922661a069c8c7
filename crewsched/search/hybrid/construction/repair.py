"""The first roster of a re-plan."""

from collections import deque
from typing import Any

import numpy as np

from crewsched.checker.objectives.declarations import standing
from crewsched.kernel.data.layout import CHANGE_COST, INITIAL, Lines
from crewsched.kernel.data.lines import legs_of
from crewsched.kernel.data.records import Array
from crewsched.model.timer import Timer
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.local_search.annealer import ROUTING, Cooling
from crewsched.search.hybrid.local_search.rematcher import MENDING_SHARE, forbid_violations
from crewsched.search.legalise import make_legal
from crewsched.search.measures import objectives_of
from crewsched.search.routes.open_time import Covering, empty_seats

REPAIR = Cooling(0.3, 30, ROUTING)
REPAIR_PASSES = 30
HELPERS = 48  # members, besides those who are changed
COVERING_SHARE = 0.2  # of the time that is left, for one pass over the open legs


def repaired(context: OperatorContext, start: Lines, timer: Timer) -> Lines:
    """In place of construction in a re-plan: find takers for what `start` has lost, first among those on call."""
    covering = Covering(context.problem)
    called_out = covering.filled(start, timer.part(COVERING_SHARE), context.rng, on_call_only=True)
    one_by_one = covering.filled(called_out, timer.part(COVERING_SHARE), context.rng)
    dealt_out = _dealt_out(context, called_out, timer.part(1 - COVERING_SHARE))
    return _best(context, one_by_one, covering.filled(dealt_out, timer, context.rng))


def _dealt_out(context: OperatorContext, start: Lines, timer: Timer) -> Lines:
    """The lost trips go whole to any colleague, who passes on the trips that then clash."""
    initial: Any = np.ascontiguousarray(context.problem.initial[:, INITIAL])
    trips = context.trips_of(initial, np.flatnonzero(start["terms"][:, CHANGE_COST]))
    empty = empty_seats(context.problem, start)
    is_lost = [
        empty[legs].any() and not np.isin(legs, legs_of(start[who])).all()
        for who, legs in zip(trips.holders, trips.each())
    ]
    local = context.local
    local.begin(start, np.arange(len(start)))
    forbid_violations(local)  # or a trip would go back to the one who lost it, as the lesser change
    context.assign(local, trips.take(np.array(is_lost, bool)), np.zeros(len(start), bool))
    deque(context.rematcher.mend(timer.part(MENDING_SHARE)), maxlen=0)
    local.activate(_nearest(context, np.flatnonzero(local.annealing.lines["terms"][:, CHANGE_COST])))
    deque(context.rematcher.improve(REPAIR_PASSES, timer.part(MENDING_SHARE)), maxlen=0)
    dealt_out = local.annealing.lines.copy()
    local.annealing.penalty_weights[:] = 0
    annealed = local.run(REPAIR, timer)
    make_legal(context.problem, dealt_out, context.home_lines, local.annealing.trials)
    return _best(context, dealt_out, annealed)


def _best(context: OperatorContext, *rosters: Lines) -> Lines:
    return min(rosters, key=lambda lines: standing(objectives_of(context.problem, lines)))


def _nearest(context: OperatorContext, changed: Array) -> Array:
    """These members, and their helpers: those of their ranks and bases first."""
    members = context.problem.members
    distances = context.rng.random(len(members)) - 2 * np.isin(members["seat"], members["seat"][changed])
    distances -= np.isin(members["base"], members["base"][changed])
    distances[changed] = -np.inf
    return np.sort(np.argsort(distances)[: len(changed) + HELPERS])
