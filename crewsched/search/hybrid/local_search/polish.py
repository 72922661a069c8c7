"""Before a roster is offered: mend every denial and unfairness that can be mended for nothing."""

import numpy as np

from crewsched.kernel.data.layout import REQUESTS_DENIED, Lines
from crewsched.model.timer import Timer
from crewsched.search.hybrid.local_search.annealer import LAST_TEMPERATURE, Cooling, LocalSearch
from crewsched.search.hybrid.local_search.trades import trade_once
from crewsched.search.hybrid.objective.scalarisation import SPREADS, Weights
from crewsched.search.hybrid.objective.weight_vectors import live_in

# No objective may get worse, so these shares of a duty's cost only say which gain is looked for first.
SPREAD_WEIGHT = 0.1
OTHER_WEIGHT = 1
SWAPS = Cooling(LAST_TEMPERATURE, 60, (0.5, 0.5, 0.005, 0, 0, 0.1, 0))
SWAPS_SHARE = 0.4  # of the time


def polished(local: LocalSearch, lines: Lines, timer: Timer) -> Lines:
    """Polish by random moves, and then by trades of whole trips until none gains or the time is up."""
    problem = local.problem
    local.weights = Weights.of(
        **{name: local.duty_cost * (SPREAD_WEIGHT if name in SPREADS else OTHER_WEIGHT) for name in live_in(problem)}
    )
    local.control["is_polishing"] = True
    seats = problem.members["seat"]
    swapping = timer.part(SWAPS_SHARE)
    for seat in np.unique(seats):  # a move sees its changes of captain only while the other ranks stay
        local.begin(lines, np.flatnonzero(seats == seat))
        lines = local.run(SWAPS, swapping.part(np.count_nonzero(seats == seat) / np.count_nonzero(seats >= seat)))
    local.activate(np.arange(len(lines)))
    while _trade_all(local, timer):
        pass
    local.control["is_polishing"] = False
    return local.annealing.lines


def _trade_all(local: LocalSearch, timer: Timer) -> bool:
    """Try every member's trades, starting with those who have most requests denied. Did any trade gain?"""
    has_gained = False
    local.reweigh()
    for who in np.argsort(-local.annealing.lines["terms"][:, REQUESTS_DENIED], kind="stable").tolist():
        while not timer.is_up and trade_once(local.problem, local.annealing, who):
            has_gained = True
    return has_gained
