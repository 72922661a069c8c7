"""How an island anneals its elite into alternatives, under weights on the other objectives."""

from typing import NamedTuple

import numpy as np

from crewsched.kernel.layout import Lines
from crewsched.model.timer import Timer
from crewsched.search.hybrid.local_search import Cooling, LocalSearch
from crewsched.search.interface import IslandSpec

# Weights on balance and on requests, shared out among the islands.
WITH_REQUESTS = ((30, 0), (0, 200), (10, 300), (0, 1500), (3, 40), (300, 0), (100, 1000), (0, 50))
ONE_WEIGHT = Cooling(0.05, 300)
CLIMBING = Cooling(0.05, 70)
FALLING = Cooling(0.012, 70)
CLIMBING_WEIGHTS = tuple(4**step for step in range(1, 8))
FALLING_WEIGHTS = tuple(3**step for step in range(8, 1, -1))
ISLAND_SPREAD = 3  # the islands' weights differ by up to this factor


class TradeOff(NamedTuple):
    balance_weight: float  # on a squared hour from the mean
    request_weight: float
    cooling: Cooling
    follows_on: bool  # starts from the last step's roster, and not from the elite


def trade_offs(spec: IslandSpec, has_requests: bool) -> list[TradeOff]:
    """With no requests only balance is left to trade: its weight climbs, and then falls again to win cost back."""
    if has_requests:
        mine = WITH_REQUESTS[spec.number % len(WITH_REQUESTS) :: spec.islands]
        return [TradeOff(balance, requests, ONE_WEIGHT, False) for balance, requests in mine]
    offset = ISLAND_SPREAD ** (spec.number / spec.islands)
    up = [TradeOff(offset * weight, 0, CLIMBING, True) for weight in CLIMBING_WEIGHTS]
    return up + [TradeOff(offset * weight, 0, FALLING, True) for weight in FALLING_WEIGHTS]


def traded_off(local: LocalSearch, mother: Lines, step: TradeOff, timer: Timer) -> Lines:
    local.begin(mother, np.arange(len(mother)))
    local.control["balance_weight"] = step.balance_weight
    local.control["request_weight"] = step.request_weight
    lines = local.run(step.cooling, timer)
    local.control["balance_weight"] = local.control["request_weight"] = 0
    return lines
