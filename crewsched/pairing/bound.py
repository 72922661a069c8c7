"""Lower bounds on any legal roster, from prices at which no trip is a gain."""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from crewsched.duties.paths import MAX_DUTY_LEGS
from crewsched.kernel.layout import NO_LIMIT, NONE, Lines, Problem
from crewsched.kernel.records import Array
from crewsched.model.horizon import HOUR
from crewsched.model.rules import NIGHT_MINUTES_PER_EXTRA
from crewsched.pairing.column_generation import ColumnGeneration
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.pricer import ALL_TRIPS, LOWER_PRICES
from crewsched.pairing.pricing import price_group
from crewsched.results.run import Bound

SWEEPS = 40
FIRST_ROUNDS = 40  # between two proofs
MOST_ROUNDS = 3000
MOST_STALLS = 2  # proofs in a row that gain little
SETTLED = 1e-4  # the share that a proof must gain
SEATS_SETTLED = 0.01
DEADLINE_STEP = 12 * HOUR  # a trip of the relaxation may outlast the span by this much
MOST_PASSES = 100
ROUNDING = 1e-3  # the gain that a trip may keep; every seat and start gives up as much
TOLERANCE = ROUNDING / 10
SINGLE_PRECISION = 1e-6  # of the rows' weights


class Relaxation(NamedTuple):
    """Every legal roster is a solution of it, at no more than its score."""

    problem: Problem
    network: TripNetwork
    home_lines: Lines  # a member whose line here is empty need not fly
    free_legs: Array  # seats that may be filled outside the network, at no more than their credit
    given_pay: float = 0.0  # for pre-assigned work, which every roster costs


def improving_bounds(relaxation: Relaxation) -> Iterator[Bound | None]:
    """Yield the best bound so far after every small step, until more steps no longer help."""
    if not _holds_every_duty(relaxation) or not _reports_in_order(relaxation.problem):
        return
    pairing = _pairing_of(relaxation)
    bound = None
    has_counted_seats = False
    for score in _improving_scores(pairing, SETTLED):
        if score is not None:
            bound = Bound(math.floor(score + relaxation.given_pay), bound.empty_seats if bound else 0)
        yield bound
        if bound and not has_counted_seats and pairing.seats["price"].max() > pairing.seat_price / 2:
            # With nothing to pay for but empty seats, the same proof counts those that nobody can fill.
            has_counted_seats = True
            network = relaxation.network._replace(stand_ins=_without_costs(relaxation.network.stand_ins))
            seats_only = _pairing_of(relaxation._replace(problem=_without_costs(relaxation.problem), network=network))
            for seats_score in _improving_scores(seats_only, SEATS_SETTLED):
                if seats_score is not None:
                    bound = Bound(bound.score, max(0, math.ceil(seats_score / pairing.seat_price)))
                yield bound


def _holds_every_duty(relaxation: Relaxation) -> bool:
    """Enumeration stops at so many legs, and at the first that is too long: no later leg must make it fit again."""
    rules = relaxation.problem.rules
    flights = relaxation.problem.flights
    heaviest = 1 + 1 / NIGHT_MINUTES_PER_EXTRA
    may_fit_again = False
    if rules["max_duty_all_night"] != NO_LIMIT:
        # With several base clocks, enumeration cannot tell which duties lie wholly at night.
        is_unclear = len(relaxation.problem.other_flights) > 0
        may_fit_again = is_unclear or int(rules["max_duty_all_night"]) * heaviest < rules["max_duty"]
    if len(flights):
        debriefs = flights["release"] - flights["arrival"]
        least_added = np.minimum(flights["min_same_aircraft"], flights["min_change"]) + flights["block"] + debriefs
        may_fit_again |= least_added.min() < debriefs.max() * heaviest
    return relaxation.network.nodes["depth"].max(initial=0) < MAX_DUTY_LEGS - 1 and not may_fit_again


def _reports_in_order(problem: Problem) -> bool:
    """Pricing takes a city's later departure to report later, which two airports with different briefs may not."""
    listed = problem.departures != NONE
    reports = problem.flights["report"][problem.departures[listed]]
    cities = problem.flights["origin"][problem.departures[listed]]
    return bool(np.all((np.diff(reports) >= 0) | (np.diff(cities) != 0)))


def _pairing_of(relaxation: Relaxation) -> ColumnGeneration:
    pairing = ColumnGeneration(relaxation.problem, relaxation.network, relaxation.home_lines, np.random.default_rng(0))
    pairing.master.rows["ceiling"][pairing.pricer.row_of[relaxation.free_legs]] = -pairing.credits(relaxation.free_legs)
    return pairing


def _improving_scores(pairing: ColumnGeneration, settled: float) -> Iterator[float | None]:
    pairing.look_for(ALL_TRIPS)
    pairing.query["step"] = DEADLINE_STEP
    best = -math.inf
    rounds = FIRST_ROUNDS
    stalls = 0
    while stalls < MOST_STALLS and rounds < MOST_ROUNDS:
        for _ in range(rounds):
            pairing.round(SWEEPS, shifts=False)
            yield None
        score = yield from _prove(pairing)
        stalls = stalls + 1 if score <= best + settled * max(abs(score), pairing.seat_price) else 0
        if score > best:
            best = score
            yield best
        rounds += rounds // 2


def _prove(pairing: ColumnGeneration) -> Generator[None, None, float]:
    """The dual objective, after lowering seat prices until a whole pass over the groups finds no trip that gains."""
    rows = pairing.master.rows
    query = pairing.query
    before = rows.copy()
    tolerance = query["tolerance"]
    rows["floor"][pairing.seat_rows] = -np.inf
    rows["dual_estimate"] = np.clip(rows["price"], rows["floor"], rows["ceiling"])
    query["mode"] = LOWER_PRICES
    query["tolerance"] = TOLERANCE
    score = -math.inf
    for _ in range(MOST_PASSES):
        query["worst"] = 0
        for group in range(pairing.groups):
            rows["price"] = rows["dual_estimate"]
            price_group(pairing.network, pairing.pricer, pairing.master, group, True)
            yield None
        if query["worst"] > -ROUNDING:
            score = _dual_objective(pairing)
            break
    rows[:] = before
    query["mode"] = ALL_TRIPS
    query["tolerance"] = tolerance
    return score


def _dual_objective(pairing: ColumnGeneration) -> float:
    rows = pairing.master.rows
    members = pairing.member_columns
    supplies = pairing.master.entries[: members["stop"][-1]].reshape(len(members), -1)
    worth = (supplies["weight"] * rows["dual_estimate"][supplies["row"]]).sum(axis=1) * (1 + SINGLE_PRECISION)
    reduced_costs = members["cost"] - worth
    crew = np.minimum(reduced_costs * members["least"], reduced_costs * members["most"]).sum()
    return float(rows["dual_estimate"] @ rows["demand"] + crew - ROUNDING * rows["demand"].sum())


def _without_costs(problem: Problem) -> Problem:
    members = problem.members.copy()
    for price in ("salary", "extra_minute", "duty_minute", "deadhead_minute"):
        members[price] = 0
    return problem._replace(members=members, overnight=np.zeros_like(problem.overnight), pay=problem.pay[:0])
