"""The local search: simulated annealing over the moves, with a weight on each member's violation penalty."""

import math

from crewsched.kernel.evaluate import evaluate
from crewsched.kernel.jit import entry, kernel, spliced
from crewsched.kernel.layout import NONE, REFUSED, Line, Lines, Problem
from crewsched.kernel.lines import copy_line, first_meeting, is_operated, seat_of, splice, starts_trip
from crewsched.kernel.random import below, uniform
from crewsched.kernel.records import Array
from crewsched.kernel.shifts import drop_shift
from crewsched.search.hybrid.annealing_state import (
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
from crewsched.search.hybrid.exchanges import hand_over, swap_with_neighbour, take_seat
from crewsched.search.hybrid.rebuilds import rebuild, relieve
from crewsched.search.hybrid.shift_moves import move_shift
from crewsched.search.routing import Router

MOVES_PER_MEMBER = 200  # in a round, after which the penalty weights change
WEIGHT_RISE = 1.1
MOST_SEATS_PER_VIOLATION = 4  # a member whose violation outlasts a weight of this many seats loses a trip
MOST_REBUILT = 4  # members in one move
LEAST_GAIN = 1e-6
ANY_TRIP_HELPS = 0.01  # so that among trips whose loss mends nothing, the one with fewest seats goes


@entry
def anneal(
    problem: Problem, annealing: AnnealingState, router: Router, prices: Array, home_lines: Lines, rounds: int
) -> None:
    for _ in range(rounds):
        for _ in range(MOVES_PER_MEMBER * annealing.control.active_count):
            _try_a_move(problem, annealing, router, prices)
        _reweigh_penalties(problem, annealing, home_lines)


@spliced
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


@spliced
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
            _shed_trips(problem, who, line, home_lines[who], annealing.trials)
            board(annealing, line, 0, line.count, 1)
            staff(annealing, line, 1)


@entry
def make_legal(problem: Problem, lines: Lines, home_lines: Lines, scratch: Lines) -> None:
    """Drop shifts and trips until each line is legal. Of two in conflict, the later deadheads where they meet."""
    for who in range(len(lines)):
        line = lines[who]
        member = problem.members[who]
        for number in range(member.conflicts_from, member.conflicts_to):
            if problem.conflicts[number] < who:
                _avoid(problem, who, line, lines[problem.conflicts[number]], home_lines[who], scratch[0])
        _shed_trips(problem, who, line, home_lines[who], scratch)


@spliced
def _avoid(problem: Problem, who: int, line: Line, other: Line, home_line: Line, trial: Line) -> None:
    position = first_meeting(problem, line, other)
    if position == NONE:
        return
    copy_line(trial, line)
    while position != NONE:
        trial.legs[position] -= seat_of(trial.legs[position])
        position = first_meeting(problem, trial, other)
    copy_line(line, home_line if evaluate(problem, who, trial, False) == REFUSED else trial)


@kernel
def _shed_trips(problem: Problem, who: int, line: Line, home_line: Line, scratch: Lines) -> None:
    while line.violation_penalty > 0:
        if _drop_a_shift(problem, who, line, scratch[0]):
            continue
        if not _drop_worst_trip(problem, who, line, scratch[0], scratch[1]):
            copy_line(line, home_line)


@spliced
def _drop_a_shift(problem: Problem, who: int, line: Line, trial: Line) -> bool:
    """One that adds to the penalty. They go first, since a seat counts for more."""
    for place in range(line.shift_count):
        copy_line(trial, line)
        drop_shift(trial, place)
        if evaluate(problem, who, trial, False) != REFUSED and trial.violation_penalty < line.violation_penalty:
            copy_line(line, trial)
            return True
    return False


@spliced
def _drop_worst_trip(problem: Problem, who: int, line: Line, trial: Line, best: Line) -> bool:
    """The one whose loss removes most penalty per seat."""
    best_gain = -1.0
    low = 0
    seats = 0
    for high in range(1, line.count + 1):
        seats += is_operated(line.legs[high - 1])
        if high == line.count or starts_trip(problem, who, line, high):
            splice(trial, line, low, high, line, 0, 0)
            if evaluate(problem, who, trial, False) != REFUSED:
                gain = (line.violation_penalty - trial.violation_penalty + ANY_TRIP_HELPS) / (1 + seats)
                if gain > best_gain and trial.violation_penalty <= line.violation_penalty:
                    best_gain = gain
                    copy_line(best, trial)
            low = high
            seats = 0
    if best_gain < 0:
        return False
    copy_line(line, best)
    return True
