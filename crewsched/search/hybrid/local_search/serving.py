"""Grant requests by trading whole trips between two colleagues."""

import numpy as np

from crewsched.kernel.data.layout import CHANGE_COST, COST, REQUESTS_DENIED
from crewsched.kernel.data.records import Array
from crewsched.model.timer import Timer
from crewsched.search.hybrid.local_search.annealer import LocalSearch
from crewsched.search.hybrid.local_search.rematcher import forbid_violations
from crewsched.search.hybrid.local_search.state import ROUNDING
from crewsched.search.hybrid.local_search.trades import make_trade
from crewsched.search.request_trades import TradeFinder, legal_trades, new_trade_finder

MOST_TRIED = 32  # of the trades for one request, best first by their terms; fairness may still refuse each


def serve(local: LocalSearch, timer: Timer) -> bool:
    """Give each active member with a denial a turn, the most denied first. Was any trade made?"""
    annealing = local.annealing
    forbid_violations(local)
    finder = new_trade_finder()
    denied = annealing.lines["terms"][:, REQUESTS_DENIED] * annealing.is_active
    has_traded = False
    for who in np.argsort(-denied, kind="stable")[: np.count_nonzero(denied)].tolist():
        member = local.problem.members[who]
        for request in np.unique(local.problem.requests["request"][member["requests_from"] : member["requests_to"]]):
            while not timer.is_up and _serve_one(local, finder, who, request):
                has_traded = True
    return has_traded


def _serve_one(local: LocalSearch, finder: TradeFinder, who: int, request: int) -> bool:
    annealing = local.annealing
    trades = legal_trades(local.problem, finder, annealing.lines, who, request, annealing.is_active)
    local.control["legs_evaluated"] += finder.query["legs_evaluated"]
    weights = annealing.weighing.weights["terms"]
    order = np.argsort(trades["terms"] @ weights, kind="stable")
    tried = (
        order[_loses_nothing(trades["terms"][order] * weights)] if local.control["is_polishing"] else order[:MOST_TRIED]
    )
    return any(make_trade(local.problem, annealing, who, trades[index]) for index in tried.tolist())


def _loses_nothing(rises: Array) -> Array:
    """By trade. Only a sieve: the trade itself is judged on fairness too."""
    money = rises[:, COST] + rises[:, CHANGE_COST]
    return np.maximum(money, rises[:, CHANGE_COST + 1 :].max(axis=1)) < ROUNDING
