"""Before a roster is offered: mend every denial and unfairness that can be mended for nothing."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from crewsched.checker.objectives.declarations import Objectives, is_within
from crewsched.kernel.data.layout import REQUESTS_DENIED, Lines
from crewsched.kernel.data.lines import flatten
from crewsched.kernel.evaluator.evaluate import evaluated
from crewsched.model.timer import Timer
from crewsched.search.hybrid.local_search.annealer import LAST_TEMPERATURE, Cooling, LocalSearch
from crewsched.search.hybrid.local_search.serving import serve
from crewsched.search.hybrid.local_search.trades import trade_once
from crewsched.search.hybrid.objective.scalarisation import SPREADS, Weights
from crewsched.search.hybrid.objective.weight_vectors import live_in
from crewsched.search.interface import Candidate
from crewsched.search.measures import objectives_of

# No objective may get worse, so these shares of a duty's cost only say which gain is looked for first.
SPREAD_WEIGHT = 0.1
OTHER_WEIGHT = 1
SWAPS = Cooling(LAST_TEMPERATURE, 60, (0.5, 0.5, 0.005, 0, 0, 0.1, 0))
SWAPS_SHARE = 0.4  # of the time
POLISHING_SHARE = 0.4  # of the time; the rest is for requests


def polished(local: LocalSearch, lines: Lines, timer: Timer) -> Lines:
    """Polish by random moves, and then by trades of whole trips until none gains or the time is up."""
    seats = local.problem.members["seat"]
    swapping = timer.part(SWAPS_SHARE)
    with _polishing(local):
        for seat in np.unique(seats):  # a move sees its changes of captain only while the other ranks stay
            local.begin(lines, np.flatnonzero(seats == seat))
            lines = local.run(SWAPS, swapping.part(np.count_nonzero(seats == seat) / np.count_nonzero(seats >= seat)))
        local.activate(np.arange(len(lines)))
        while _trade_all(local, timer):
            pass
    return local.annealing.lines


def served(local: LocalSearch, lines: Lines, timer: Timer) -> Lines:
    """Make each trade that lowers the weight denied, or serves a higher priority, and loses nothing."""
    with _polishing(local):
        local.begin(lines, np.arange(len(lines)))
        while serve(local, timer):
            local.reweigh()
    return local.annealing.lines


@contextmanager
def _polishing(local: LocalSearch) -> Iterator[None]:
    shares = {name: SPREAD_WEIGHT if name in SPREADS else OTHER_WEIGHT for name in live_in(local.problem)}
    local.weights = Weights.of(**{name: share * local.duty_cost for name, share in shares.items()})
    local.control["is_polishing"] = True
    yield
    local.control["is_polishing"] = False


def _trade_all(local: LocalSearch, timer: Timer) -> bool:
    """Try every member's trades, starting with those who have most requests denied. Did any trade gain?"""
    has_gained = False
    local.reweigh()
    for who in np.argsort(-local.annealing.lines["terms"][:, REQUESTS_DENIED], kind="stable").tolist():
        while not timer.is_up and trade_once(local.problem, local.annealing, who):
            has_gained = True
    return has_gained


def polish_all(
    local: LocalSearch, rosters: list[Candidate], limits: Mapping[str, float], timer: Timer
) -> Iterator[None]:
    """Replace each roster by a polished one. They share the time evenly."""
    for polish, share in ((polished, POLISHING_SHARE), (served, 1.0)):
        stage = timer.part(share)
        for done, rough in enumerate(rosters):
            if not stage.is_up:
                lines = polish(local, evaluated(local.problem, rough.legs), stage.part(1 / (len(rosters) - done)))
                smooth = replace(rough, legs=flatten(lines), objectives=objectives_of(local.problem, lines))
                rosters[done] = smooth if _is_no_worse(smooth.objectives, rough.objectives, limits) else rough
                yield


def _is_no_worse(smooth: Objectives, rough: Objectives, limits: Mapping[str, float]) -> bool:
    """Single moves cannot see that a roster passes a limit, and can miss that it has more changes of captain."""
    passes_a_limit = is_within(rough, limits) and not is_within(smooth, limits)
    return not passes_a_limit and smooth.crew_changes <= rough.crew_changes
