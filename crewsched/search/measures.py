"""The objectives of a roster's lines: the search's quick twin of `checker/measures.py`."""

import numpy as np

from crewsched.checker.objectives import Objectives, measured
from crewsched.kernel.layout import SEATS, Lines, Problem
from crewsched.kernel.lines import flatten
from crewsched.kernel.records import Array


def objectives_of(problem: Problem, lines: Lines) -> Objectives:
    """Of evaluated lines that over-cover no seat."""
    terms = problem.terms
    filled = np.count_nonzero(flatten(lines)[len(lines) :] % SEATS)
    figures = {
        "uncovered": problem.need.sum() + terms["seats_left_empty"] - filled,
        "cost": lines["cost"].sum(),
        "balance": _balance(problem, lines),
        "crew_used": np.count_nonzero(lines["count"]),
        "requests_denied": lines["denied"].sum(),
        "shortfall": 0,  # shifts are staffed after the search
        "change_cost": lines["change"].sum(),
    }
    return measured(figures, float(terms["empty_seat"]))


def mean_hours(problem: Problem, lines: Lines) -> Array:
    """By seat, over the crew used."""
    seats = problem.members["seat"]
    hours = np.bincount(seats, lines["block"] * problem.members["hours_scale"], SEATS)
    return hours / np.maximum(1, np.bincount(seats, lines["count"] > 0, SEATS))


def _balance(problem: Problem, lines: Lines) -> float:
    members = problem.members
    distances = (lines["block"] * members["hours_scale"] - mean_hours(problem, lines)[members["seat"]])[
        lines["count"] > 0
    ]
    return float(np.sqrt(np.mean(distances**2))) if len(distances) else 0.0
