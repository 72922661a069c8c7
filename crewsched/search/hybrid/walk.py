"""The roster that an island is working on, and the one way in which moves change it.

A move writes new lines for a few members into `trials`, and `try_trials` accepts or rejects them together.
"""

from typing import NamedTuple

import numpy as np

from crewsched.kernel.chance import below
from crewsched.kernel.evaluate import REFUSED, evaluate
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.kernel.layout import LINE, NONE, RIDE, SEATS, Array, Problem, Record, record
from crewsched.kernel.lines import copy_line, position_of
from crewsched.model.roster import EMPTY_SEAT_COST

MAX_TRIALS = 8  # members in one move
MOVES = ("swap", "hand_over", "take_seat", "reroute", "rebuild")
SWAP, HAND_OVER, TAKE_SEAT, REROUTE, REBUILD = range(len(MOVES))

# The energy of a line is its cost, plus a price on its breach and these weights on denied requests and uneven hours.
STATE = record(
    floats="temperature seat_weight request_weight balance_weight least_breach_price price_fall energy",
    ints="open_count active_count",
    mean_hours=(np.float64, SEATS),
    shares=(np.float64, len(MOVES)),
    tries=(np.int64, len(MOVES)),
    gains=(np.int64, len(MOVES)),
)


class Walk(NamedTuple):
    state: Array
    lines: Array
    empty: Array  # by leg: seats that nobody fills
    holder: Array  # by leg: who took it last, and may have left since
    open_legs: Array  # the legs with empty seats, in any order
    open_place: Array  # by leg: its place in `open_legs`
    breach_prices: Array  # by member
    active: Array  # the members that moves may touch
    is_active: Array
    trials: Array  # and one line more, for scratch
    movers: Array  # whose lines the trials are
    rng: Array


def new_walk(problem: Problem, rng: Array) -> Walk:
    members, legs = len(problem.members), len(problem.need)
    state = np.zeros(1, STATE)
    state[["seat_weight", "active_count"]] = EMPTY_SEAT_COST, members
    return Walk(
        state=state,
        lines=np.zeros(members, LINE),
        empty=np.zeros(legs, np.int8),
        holder=np.full(legs, NONE, np.int32),
        open_legs=np.zeros(legs, np.int32),
        open_place=np.zeros(legs, np.int32),
        breach_prices=np.zeros(members),
        active=np.arange(members),
        is_active=np.ones(members, bool),
        trials=np.zeros(MAX_TRIALS + 1, LINE),
        movers=np.zeros(MAX_TRIALS, np.int64),
        rng=rng,
    )


@entry
def index_lines(problem: Problem, walk: Walk) -> None:
    """Bring the walk in step with evaluated lines that were put in from outside."""
    walk.state[0].open_count = 0
    for leg in range(len(walk.empty)):
        walk.empty[leg], walk.holder[leg] = 0, NONE
        _change_empty(walk, leg, problem.need[leg])
    for who in range(len(walk.lines)):
        line = walk.lines[who]
        board(walk, line, 0, line.count, 1)
        for position in range(line.count):
            walk.holder[line.legs[position]] = who


@inline
def any_member(walk: Walk) -> int:
    return walk.active[below(walk.rng, walk.state[0].active_count)]


@inline
def board(walk: Walk, line: Record, low: int, high: int, step: int) -> int:
    """Count these legs in (step 1) or out (step -1), and return how many are seats."""
    seats = 0
    for position in range(low, high):
        if line.legs[position] % SEATS != RIDE:
            _change_empty(walk, line.legs[position], -step)
            seats += 1
    return seats


@inline
def line_energy(problem: Problem, walk: Walk, who: int, line: Record) -> float:
    state, member = walk.state[0], problem.members[who]
    energy = line.cost + line.change + walk.breach_prices[who] * line.breach + state.request_weight * line.denied
    if line.count > 0:
        energy += state.balance_weight * (line.block * member.hours_scale - state.mean_hours[member.seat]) ** 2
    return energy


@kernel
def try_trials(problem: Problem, walk: Walk, count: int, seats_lost: int, threshold: float) -> bool:
    """Adopt the trial lines if they raise the energy by less than `threshold`. The caller keeps `empty` right."""
    change = walk.state[0].seat_weight * seats_lost
    for index in range(count):
        who, trial = walk.movers[index], walk.trials[index]
        if evaluate(problem, who, trial, False) == REFUSED:
            return False
        change += line_energy(problem, walk, who, trial) - line_energy(problem, walk, who, walk.lines[who])
    if change >= threshold:
        return False
    for index in range(count):
        if _meets_rival(problem, walk, index, count):
            return False
    for index in range(count):
        who, trial = walk.movers[index], walk.trials[index]
        copy_line(walk.lines[who], trial)
        for position in range(trial.count):
            walk.holder[trial.legs[position]] = who
    walk.state[0].energy += change
    return True


@inline
def operate_together(line: Record, other: Record) -> bool:
    for position in range(line.count):
        flight = line.legs[position] // SEATS
        met = position_of(other, flight)
        if (
            met < other.count
            and other.legs[met] // SEATS == flight
            and min(line.legs[position], other.legs[met]) % SEATS
        ):
            return True
    return False


@inline
def _meets_rival(problem: Problem, walk: Walk, index: int, count: int) -> bool:
    member = problem.members[walk.movers[index]]
    for number in range(member.rivals_from, member.rivals_to):
        rival_line = walk.lines[problem.rivals[number]]
        for other in range(count):
            if walk.movers[other] == problem.rivals[number]:
                rival_line = walk.trials[other]
        if operate_together(walk.trials[index], rival_line):
            return True
    return False


@inline
def _change_empty(walk: Walk, leg: int, change: int) -> None:
    state, was_open = walk.state[0], walk.empty[leg] > 0
    walk.empty[leg] += change
    if walk.empty[leg] > 0 and not was_open:
        walk.open_legs[state.open_count], walk.open_place[leg] = leg, state.open_count
        state.open_count += 1
    elif was_open and walk.empty[leg] <= 0:
        state.open_count -= 1
        last = walk.open_legs[state.open_count]
        walk.open_legs[walk.open_place[leg]], walk.open_place[last] = last, walk.open_place[leg]
