"""The local search: simulated annealing over the moves, with a weight on each member's violation penalty."""

import math

from crewsched.kernel.data.layout import Lines, Problem
from crewsched.kernel.data.random import below, uniform
from crewsched.kernel.data.records import Array, Floats
from crewsched.kernel.jit import entry, inline
from crewsched.search.hybrid.local_search.exchanges import hand_over, swap_with_neighbour, take_seat
from crewsched.search.hybrid.local_search.rebuilds import rebuild, relieve
from crewsched.search.hybrid.local_search.shift_moves import move_shift
from crewsched.search.hybrid.local_search.state import (
    HAND_OVER,
    ON_CALL,
    REBUILD_ONE,
    RELIEVE,
    SWAP,
    TAKE_SEAT,
    AnnealingState,
    board,
    staff,
)
from crewsched.search.legalise import shed_trips
from crewsched.search.routes.router import Router

MOVES_PER_MEMBER = 200  # in a round, after which the penalty weights change
WEIGHT_RISE = 1.1
MOST_SEATS_PER_VIOLATION = 4  # a member whose penalty weight passes this many empty seats loses trips until legal
MOST_REBUILT = 4  # members in one move
LEAST_GAIN = 1e-6


@entry
def anneal(
    problem: Problem, annealing: AnnealingState, router: Router, prices: Floats, home_lines: Lines, rounds: int
) -> None:
    for _ in range(rounds):
        for _ in range(MOVES_PER_MEMBER * annealing.control.active_count):
            _try_a_move(problem, annealing, router, prices)
        _reweigh_penalties(problem, annealing, home_lines)


@inline
def _try_a_move(problem: Problem, annealing: AnnealingState, router: Router, prices: Array) -> None:
    control = annealing.control
    share = uniform(annealing.rng)
    move = 0
    while share > control.shares[move]:
        move += 1
    threshold = -control.temperature * math.log(uniform(annealing.rng))
    energy = control.energy
    if move == SWAP:
        swap_with_neighbour(problem, annealing, threshold)
    elif move == HAND_OVER:
        hand_over(problem, annealing, threshold)
    elif move == TAKE_SEAT:
        take_seat(problem, annealing, threshold)
    elif move == ON_CALL:
        move_shift(problem, annealing, threshold)
    elif move == RELIEVE:
        relieve(problem, annealing, router, prices, threshold)
    else:
        members = 1 if move == REBUILD_ONE else 2 + below(annealing.rng, MOST_REBUILT - 1)
        rebuild(problem, annealing, router, prices, members, threshold)
    control.tries[move] += 1
    control.gains[move] += control.energy < energy - LEAST_GAIN


@inline
def _reweigh_penalties(problem: Problem, annealing: AnnealingState, home_lines: Lines) -> None:
    control = annealing.control
    for index in range(control.active_count):
        who = annealing.active[index]
        line = annealing.lines[who]
        weight = annealing.penalty_weights[who] * (WEIGHT_RISE if line.violation_penalty > 0 else control.weight_fall)
        annealing.penalty_weights[who] = max(weight, control.least_penalty_weight)
        if weight > MOST_SEATS_PER_VIOLATION * control.seat_weight:
            board(annealing, line, 0, line.count, -1)
            staff(annealing, line, -1)
            shed_trips(problem, who, line, home_lines[who], annealing.trials)
            board(annealing, line, 0, line.count, 1)
            staff(annealing, line, 1)
