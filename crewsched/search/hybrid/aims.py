"""The weights under which the islands search, besides cost alone. Each set of them is an aim."""

import numpy as np

from crewsched.kernel.layout import Problem
from crewsched.kernel.teams import has_teams
from crewsched.search.hybrid.weights import Weights
from crewsched.search.interface import IslandSpec

# The least and the greatest weights, as shares of the cost of a duty.
BALANCE_WEIGHTS = (0.01, 3)
INEQUITY_WEIGHTS = (0.008, 1)
REQUEST_WEIGHTS = (0.02, 4)
CREW_WEIGHTS = (0.2, 6)  # only a limit asks for these
CHANGE_WEIGHTS = (0.25, 2)
SLIGHT = 0.3  # of the least
# Levels of fairness and of requests, from 0 to 1, around a loop: neighbours on the ring of islands get near ones.
WITH_REQUESTS = (
    (0.05, 0.1),
    (0.3, 0.55),
    (0.2, 1.0),
    (0.55, 0.9),
    (0.78, 0.85),
    (1.0, 0.5),
    (0.88, 0.4),
    (0.67, 0.5),
    (0.45, 0.3),
)
FAIRNESS_ALONE = ((0.0, 0), (0.3, 0), (0.55, 0), (0.8, 0), (1.0, 0), (0.67, 0), (0.43, 0), (0.15, 0))


def aims_of(problem: Problem, spec: IslandSpec, duty_cost: float) -> list[Weights]:
    """This island's stretch of the loop, the mildest first. Many islands get a point on it each."""
    has_requests = bool(problem.members["requested"].any())
    corners = np.array(WITH_REQUESTS if has_requests else FAIRNESS_ALONE)
    count = max(len(corners), spec.islands)
    places = np.array_split(np.arange(count) * len(corners) / count, spec.islands)[spec.islands - 1 - spec.number]
    levels = (np.interp(places, np.arange(len(corners)), each, period=len(corners)) for each in corners.T)
    return [
        Weights(
            balance=0.0 if len(problem.pay) else duty_cost * _at(BALANCE_WEIGHTS, fairness),
            inequity=duty_cost * _at(INEQUITY_WEIGHTS, fairness) if len(problem.pay) else 0.0,
            requests_denied=duty_cost * _at(REQUEST_WEIGHTS, requests) * has_requests,
            crew_changes=duty_cost * _at(CHANGE_WEIGHTS, min(fairness, requests or fairness)) * has_teams(problem),
        )
        for fairness, requests in sorted(zip(*levels), key=sum)
    ]


def least_weights(problem: Problem, duty_cost: float) -> Weights:
    """Those of every roster, the cheapest too. With pay, crew have room to be treated well for next to nothing."""
    slight = SLIGHT * duty_cost * (len(problem.pay) > 0)
    return Weights(
        inequity=slight * INEQUITY_WEIGHTS[0],
        requests_denied=slight * REQUEST_WEIGHTS[0],
        crew_changes=CHANGE_WEIGHTS[0] * duty_cost * has_teams(problem),
    )


def weight_ranges(duty_cost: float) -> tuple[Weights, Weights]:
    """The least and the greatest."""
    ranges = BALANCE_WEIGHTS, INEQUITY_WEIGHTS, REQUEST_WEIGHTS, CREW_WEIGHTS, CHANGE_WEIGHTS
    least, greatest = duty_cost * np.array(ranges).T
    return Weights(*least), Weights(*greatest)


def _at(weights: tuple[float, float], level: float) -> float:
    least, greatest = weights
    return float(least * (greatest / least) ** level)
