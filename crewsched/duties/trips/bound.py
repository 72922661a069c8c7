"""Lower bounds on any legal roster, from prices at which no trip is a gain."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from crewsched.duties.paths import MAX_DUTY_LEGS
from crewsched.duties.trips.network import TripNetwork
from crewsched.duties.trips.pricer import ALL_TRIPS, LOWER_PRICES
from crewsched.duties.trips.pricing import price_group
from crewsched.duties.trips.programme import Programme
from crewsched.kernel.layout import Array, Problem
from crewsched.model.horizon import HOUR
from crewsched.model.roster import EMPTY_SEAT_COST
from crewsched.model.run import Bound

SWEEPS = 40
FIRST_ROUNDS, MOST_ROUNDS = 40, 3000  # between two proofs
SETTLED = 1e-4  # a smaller share gained by a proof is the last
DEADLINE_STEP = 12 * HOUR  # a trip of the relaxation may outlast the span by this much
MOST_PASSES = 100
ROUNDING = 1e-3  # the gain that a trip may keep; every seat and start gives up as much
SINGLE_PRECISION = 1e-6  # of the rows' weights


def improving_bounds(problem: Problem, network: TripNetwork, home_lines: Array) -> Iterator[Bound | None]:
    """Yield the best bound so far after every small step, until more steps no longer help."""
    if network.nodes["depth"].max(initial=0) == MAX_DUTY_LEGS - 1:
        return  # longer duties may exist that the network lacks
    programme = Programme(problem, network, home_lines, np.random.default_rng(0))
    bound, has_counted_seats = None, False
    for score in _improving_scores(programme):
        if score is not None:
            bound = Bound(math.floor(score), bound.empty_seats if bound else 0)
        yield bound
        if bound and not has_counted_seats and programme.seats["price"].max() > EMPTY_SEAT_COST / 2:
            # With nothing to pay for but empty seats, the same proof counts those that nobody can fill.
            has_counted_seats, free = True, network._replace(stand_ins=_without_costs(network.stand_ins))
            seats_only = Programme(_without_costs(problem), free, home_lines, np.random.default_rng(0))
            for seats_score in _improving_scores(seats_only, settled=0.01):
                if seats_score is not None:
                    bound = Bound(bound.score, max(0, math.ceil(seats_score / EMPTY_SEAT_COST)))
                yield bound


def _improving_scores(programme: Programme, settled: float = SETTLED) -> Iterator[float | None]:
    programme.look_for(ALL_TRIPS)
    programme.query["step"] = DEADLINE_STEP
    best, rounds, stalls = -math.inf, FIRST_ROUNDS, 0
    while stalls < 2 and rounds < MOST_ROUNDS:
        for _ in range(rounds):
            programme.round(SWEEPS, shifts=False)
            yield None
        score = yield from _prove(programme)
        stalls = stalls + 1 if score <= best + settled * max(abs(score), EMPTY_SEAT_COST) else 0
        if score > best:
            best = score
            yield best
        rounds += rounds // 2


def _prove(programme: Programme) -> Generator[None, None, float]:
    """The dual objective, after lowering seat prices until a whole pass over the groups finds no trip that gains."""
    rows, query = programme.master.rows, programme.query
    before, tolerance = rows.copy(), query["tolerance"]
    rows["floor"][programme.seat_rows] = -np.inf
    rows["pull"] = np.clip(rows["price"], rows["floor"], rows["ceiling"])
    query["mode"], query["tolerance"] = LOWER_PRICES, ROUNDING / 10
    score = -math.inf
    for _ in range(MOST_PASSES):
        query["worst"] = 0
        for group in range(programme.groups):
            rows["price"] = rows["pull"]
            price_group(programme.network, programme.pricer, programme.master, group, True)
            yield None
        if query["worst"] > -ROUNDING:
            score = _dual_objective(programme)
            break
    rows[:], query["mode"], query["tolerance"] = before, ALL_TRIPS, tolerance
    return score


def _dual_objective(programme: Programme) -> float:
    rows, members = programme.master.rows, programme.member_columns
    supplies = programme.master.entries[: members["stop"][-1]].reshape(len(members), -1)
    worth = (supplies["weight"] * rows["pull"][supplies["row"]]).sum(axis=1) * (1 + SINGLE_PRECISION)
    reduced_costs = members["cost"] - worth
    crew = np.minimum(reduced_costs * members["least"], reduced_costs * members["most"]).sum()
    return float(rows["pull"] @ rows["demand"] + crew - ROUNDING * rows["demand"].sum())


def _without_costs(problem: Problem) -> Problem:
    members = problem.members.copy()
    members[["salary", "extra_minute", "duty_minute", "ride_minute"]] = 0
    return problem._replace(members=members, overnight=np.zeros_like(problem.overnight))
