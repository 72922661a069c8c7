"""The weights under which the islands search, besides cost alone. Each set of them is an aim."""

from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.layout import Problem
from crewsched.kernel.data.teams import has_teams
from crewsched.search.hybrid.objective.scalarisation import Weights
from crewsched.search.hybrid.population.neighbourhoods import WIDEST
from crewsched.search.interface import IslandSpec

# The least and the greatest weights, as shares of the cost of a duty.
BALANCE_WEIGHTS = (0.01, 3)
INEQUITY_WEIGHTS = (0.008, 1)
REQUEST_WEIGHTS = (0.02, 4)
CREW_WEIGHTS = (0.2, 6)  # only a limit asks for these
CHANGE_WEIGHTS = (0.25, 2)
SALARIED_CHANGE_WEIGHT = 0.45  # the least. Where trips bend to fit few members, crews part more easily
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
# The weight on inequity from which it pays to move hours between bases lies between these two. Each hour moved costs
# much the same, so weights alone would move none or all. On a large crew, those over the first give way to quotas.
MOVES_NO_HOURS = 0.015
MOVES_HOURS = 0.05
QUOTA_WEIGHT = 0.3  # on the spread over a quota
QUOTA_LEVELS = (0.2, 0.95)  # of fairness, over which the evenness rises from 0 to its most. Beyond lies the fairest
MOST_EVENNESS = 0.6


class Aim(NamedTuple):
    weights: Weights
    # The share of the cheapest roster's spread between bases by which its own is to be less. That is its quota.
    evenness: float = 0.0


def is_large_with_pay(problem: Problem) -> bool:
    """Its elites take minutes to grow apart, and to win back what they lose."""
    return len(problem.pay) > 0 and len(problem.members) > WIDEST


def aims_of(problem: Problem, spec: IslandSpec, duty_cost: float) -> list[Aim]:
    """This island's stretch of the loop, the mildest first. Many islands get a point on it each."""
    has_requests = bool(problem.members["requested"].any())
    corners = np.array(WITH_REQUESTS if has_requests else FAIRNESS_ALONE)
    count = max(len(corners), spec.islands)
    places = np.array_split(np.arange(count) * len(corners) / count, spec.islands)[spec.islands - 1 - spec.number]
    levels = (np.interp(places, np.arange(len(corners)), each, period=len(corners)) for each in corners.T)
    return [
        _aim_at(problem, duty_cost, fairness, requests if has_requests else None)
        for fairness, requests in sorted(zip(*levels), key=sum)
    ]


def least_weights(problem: Problem, duty_cost: float) -> Weights:
    """Those of every roster, the cheapest too. With pay, crew have room to be treated well for next to nothing."""
    slight = SLIGHT * duty_cost * (len(problem.pay) > 0)
    return Weights(
        inequity=slight * INEQUITY_WEIGHTS[0],
        requests_denied=slight * REQUEST_WEIGHTS[0],
        crew_changes=(CHANGE_WEIGHTS[0] if len(problem.pay) else SALARIED_CHANGE_WEIGHT)
        * duty_cost
        * has_teams(problem),
    )


def weight_ranges(duty_cost: float) -> tuple[Weights, Weights]:
    """The least and the greatest."""
    ranges = BALANCE_WEIGHTS, INEQUITY_WEIGHTS, REQUEST_WEIGHTS, CREW_WEIGHTS, CHANGE_WEIGHTS
    least, greatest = duty_cost * np.array(ranges).T
    return Weights(*least), Weights(*greatest)


def _aim_at(problem: Problem, duty_cost: float, fairness: float, requests: float | None) -> Aim:
    weights = Weights(
        balance=0.0 if len(problem.pay) else duty_cost * _at(BALANCE_WEIGHTS, fairness),
        inequity=duty_cost * _at(INEQUITY_WEIGHTS, fairness) if len(problem.pay) else 0.0,
        requests_denied=0.0 if requests is None else duty_cost * _at(REQUEST_WEIGHTS, requests),
        crew_changes=duty_cost * _at(CHANGE_WEIGHTS, min(fairness, requests or fairness)) * has_teams(problem),
    )
    if not is_large_with_pay(problem) or fairness > max(QUOTA_LEVELS):
        return Aim(weights)
    may_move_hours = not len(problem.initial)  # in a re-plan that would change most of the crew's rosters
    evenness = float(np.interp(fairness, QUOTA_LEVELS, (0, MOST_EVENNESS))) * may_move_hours
    return Aim(weights._replace(inequity=min(weights.inequity, MOVES_NO_HOURS * duty_cost)), evenness)


def _at(weights: tuple[float, float], level: float) -> float:
    least, greatest = weights
    return float(least * (greatest / least) ** level)
