"""The objectives of a roster's lines: the search's quick twin of `checker/measures.py`."""

import numpy as np

from crewsched.checker.objectives import Objectives, measured
from crewsched.kernel.layout import DEADHEAD, NONE, SEATS, Lines, Problem
from crewsched.kernel.lines import all_legs
from crewsched.kernel.records import Array
from crewsched.model.horizon import HOUR


def objectives_of(problem: Problem, lines: Lines) -> Objectives:
    """Of evaluated lines that over-cover no seat or shift."""
    terms = problem.terms
    legs = all_legs(lines)
    loads = loads_of(lines)
    spreads = spreads_of(problem, loads, fair_shares(problem, loads))
    figures = {
        "uncovered": problem.need.sum() + terms["seats_left_empty"] - np.count_nonzero(legs % SEATS),
        "cost": lines["cost"].sum(),
        "balance": balance_of(problem, lines),
        "crew_used": np.count_nonzero(lines["count"]),
        "requests_denied": lines["denied"].sum(),
        "shortfall": problem.shifts["need"].sum() + terms["shifts_left_short"] - lines["shift_count"].sum(),
        "change_cost": lines["change"].sum(),
        "inequity": spreads @ (1, terms["early_weight"], terms["away_weight"]),
        "crew_changes": _crew_changes(problem, lines, legs) if has_teams(problem) else 0,
    }
    return measured(figures, float(terms["empty_seat"]), len(problem.pay) > 0)


def has_teams(problem: Problem) -> bool:
    """Does anyone but a captain have a seat?"""
    return bool(problem.need.sum() > problem.need[problem.terms["lead_seat"] :: SEATS].sum())


def mean_hours(problem: Problem, lines: Lines) -> Array:
    """By seat, over the crew used."""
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


def _crew_changes(problem: Problem, lines: Lines, legs: Array) -> int:
    owners = np.repeat(np.arange(len(lines)), lines["count"])
    flights = legs // SEATS
    times = problem.flights
    starts_trip = np.ones(len(legs), bool)
    is_rested = times["departure"][flights[1:]] - times["arrival"][flights[:-1]] > problem.rules["max_connection"]
    is_home = times["origin"][flights[1:]] == problem.members["base"][owners[1:]]
    starts_trip[1:] = (owners[1:] != owners[:-1]) | (is_rested & is_home)
    operated = legs % SEATS != DEADHEAD
    trips = np.cumsum(starts_trip)[operated]
    captains = _captains(problem, legs, owners)[flights[operated]]
    is_led = (captains[:, 0] != NONE) & (captains != owners[operated, None]).all(axis=1)
    is_kept = (captains[1:, :, None] == captains[:-1, None, :]) & (captains[1:, :, None] != NONE)
    return int(np.count_nonzero((trips[1:] == trips[:-1]) & is_led[1:] & is_led[:-1] & ~is_kept.any(axis=(1, 2))))


def _captains(problem: Problem, legs: Array, owners: Array) -> Array:
    """By flight, the members in a captain's seat, and then NONE."""
    leading = np.flatnonzero(legs % SEATS == problem.terms["lead_seat"])
    leading = leading[np.argsort(legs[leading], kind="stable")]
    flights = legs[leading] // SEATS
    places = np.arange(len(flights)) - np.searchsorted(flights, flights)
    captains = np.full((len(problem.flights), places.max(initial=0) + 1), NONE)
    captains[flights, places] = owners[leading]
    return captains
