"""The objectives of a roster's lines: the search's quick twin of `checker/objectives/measures.py`."""

import numpy as np

from crewsched.checker.objectives.declarations import Objectives, measured
from crewsched.kernel.data.layout import SEATS, TERMS, Lines, Problem
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.teams import form_teams, has_teams, new_teams
from crewsched.kernel.data.trips import trips_in
from crewsched.model.horizon import HOUR


def objectives_of(problem: Problem, lines: Lines) -> Objectives:
    """The lines must be evaluated, and must over-cover no seat or shift."""
    run = problem.run
    trips = trips_in(problem, lines)
    loads = loads_of(lines)
    spreads = spreads_of(problem, loads, fair_shares(problem, loads))
    figures = {
        "uncovered": problem.need.sum() + run["seats_left_empty"] - np.count_nonzero(trips.legs & (SEATS - 1)),
        "balance": balance_of(problem, lines),
        "shortfall": problem.shifts["need"].sum() + run["shifts_left_short"] - lines["shift_count"].sum(),
        **{name: lines["terms"][:, term].sum() for term, name in enumerate(TERMS)},
        "inequity": spreads @ (1, run["early_weight"], run["away_weight"]),
        "crew_changes": form_teams(problem, new_teams(problem), trips).sum() if has_teams(problem) else 0,
    }
    return measured(figures, float(run["empty_seat"]), len(problem.pay) > 0)


def mean_hours(problem: Problem, lines: Lines) -> Array:
    """By seat: the mean scaled hours of the members who fly."""
    seats = problem.members["seat"]
    hours = np.bincount(seats, lines["block"] * problem.members["hours_scale"], SEATS)
    return hours / np.maximum(1, np.bincount(seats, lines["count"] > 0, SEATS))


def balance_of(problem: Problem, lines: Lines) -> float:
    members = problem.members
    distances = lines["block"] * members["hours_scale"] - mean_hours(problem, lines)[members["seat"]]
    used = distances[lines["count"] > 0]
    return float(np.sqrt(np.mean(used**2))) if len(used) else 0.0


def loads_of(lines: Lines) -> Array:
    """Three rows by member, as the shares are: hours, early works and nights away."""
    return np.array([lines["block"] / HOUR, lines["early"], lines["nights"]])


def fair_shares(problem: Problem, loads: Array) -> Array:
    days = problem.members["days_available"]
    shares = np.zeros_like(loads)
    for share, load, peers in zip(shares, loads, problem.members["peers"].T):
        per_day = np.bincount(peers, load * (days > 0)) / np.maximum(1, np.bincount(peers, days))
        share[:] = days * per_day[peers]
    return shares


def spreads_of(problem: Problem, loads: Array, shares: Array) -> Array:
    counted = problem.members["days_available"] > 0
    return np.sqrt(((loads - shares) ** 2) @ counted / max(1, np.count_nonzero(counted)))
