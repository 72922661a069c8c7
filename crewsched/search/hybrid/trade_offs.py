"""The weights with which an island anneals its elite into alternatives."""

from typing import NamedTuple

from crewsched.search.hybrid.local_search import Schedule
from crewsched.search.interface import IslandSpec

WITH_REQUESTS = ((30, 0), (0, 200), (10, 300), (0, 1500), (3, 40), (300, 0), (100, 1000), (0, 50))


class TradeOff(NamedTuple):
    balance_weight: float  # on a squared hour from the mean
    request_weight: float
    schedule: Schedule
    follows_on: bool  # starts from the last step's roster, and not from the elite


def trade_offs(spec: IslandSpec, has_requests: bool) -> list[TradeOff]:
    """With no requests only balance is left to trade: its weight climbs, and then falls again to win cost back."""
    if has_requests:
        mine = WITH_REQUESTS[spec.number % len(WITH_REQUESTS) :: spec.islands]
        return [TradeOff(balance, requests, Schedule(0.05, 300), False) for balance, requests in mine]
    offset = 3 ** (spec.number / spec.islands)
    up = [TradeOff(offset * 4**step, 0, Schedule(0.05, 70), True) for step in range(1, 8)]
    return up + [TradeOff(offset * 3**step, 0, Schedule(0.012, 70), True) for step in range(8, 1, -1)]
