"""The local search: simulated annealing over the moves, with a price on each member's breach."""

import math

from crewsched.kernel.chance import below, uniform
from crewsched.kernel.evaluate import REFUSED, evaluate
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.kernel.layout import SEATS, Array, Problem, Record
from crewsched.kernel.lines import copy_line, place_before, splice, starts_duty
from crewsched.search.hybrid.exchanges import hand_over, swap_with_neighbour, take_seat
from crewsched.search.hybrid.rebuilds import rebuild
from crewsched.search.hybrid.walk import HAND_OVER, REROUTE, SWAP, TAKE_SEAT, Walk, board, operate_together
from crewsched.search.routing import Router

MOVES_PER_MEMBER = 200  # between two changes of the breach prices
PRICE_RISE = 1.1
SEATS_PER_BREACH = 4  # a member whose breach outlasts a price of this many seats loses a trip


@entry
def anneal(problem: Problem, walk: Walk, router: Router, prices: Array, home_lines: Array, rounds: int) -> None:
    state, rng = walk.state[0], walk.rng
    for _ in range(rounds):
        for _ in range(MOVES_PER_MEMBER * state.active_count):
            move, share = 0, uniform(rng)
            while share > state.shares[move]:
                move += 1
            threshold, energy = -state.temperature * math.log(uniform(rng)), state.energy
            if move == SWAP:
                swap_with_neighbour(problem, walk, threshold)
            elif move == HAND_OVER:
                hand_over(problem, walk, threshold)
            elif move == TAKE_SEAT:
                take_seat(problem, walk, threshold)
            else:
                rebuild(problem, walk, router, prices, 1 if move == REROUTE else 2 + below(rng, 3), threshold)
            state.tries[move] += 1
            state.gains[move] += state.energy < energy - 1e-6
        for index in range(state.active_count):
            who = walk.active[index]
            price = walk.breach_prices[who] * (PRICE_RISE if walk.lines[who].breach > 0 else state.price_fall)
            walk.breach_prices[who] = max(price, state.least_breach_price)
            if price > SEATS_PER_BREACH * state.seat_weight:
                line = walk.lines[who]
                board(walk, line, 0, line.count, -1)
                _shed_trips(problem, who, line, home_lines[who], walk.trials)
                board(walk, line, 0, line.count, 1)


@entry
def make_legal(problem: Problem, lines: Array, home_lines: Array, scratch: Array) -> None:
    """Drop trips from each line in breach until it is legal; and from the later of two rivals who meet, all of them."""
    for who in range(len(lines)):
        line, member = lines[who], problem.members[who]
        _shed_trips(problem, who, line, home_lines[who], scratch)
        for number in range(member.rivals_from, member.rivals_to):
            if problem.rivals[number] < who and operate_together(line, lines[problem.rivals[number]]):
                copy_line(line, home_lines[who])


@kernel
def _shed_trips(problem: Problem, who: int, line: Record, home_line: Record, scratch: Array) -> None:
    while line.breach > 0:
        if not _drop_worst_trip(problem, who, line, scratch[0], scratch[1]):
            copy_line(line, home_line)


@inline
def _drop_worst_trip(problem: Problem, who: int, line: Record, trial: Record, best: Record) -> bool:
    """The one whose loss removes most breach per seat."""
    base, best_gain = problem.members[who].base, -1.0
    low, seats = 0, 0
    for high in range(1, line.count + 1):
        seats += line.legs[high - 1] % SEATS > 0
        if high == line.count or (starts_duty(problem, line, high) and place_before(problem, who, line, high) == base):
            splice(trial, line, low, high, line, 0, 0)
            if evaluate(problem, who, trial, False) != REFUSED:
                gain = (line.breach - trial.breach + 0.01) / (1 + seats)
                if gain > best_gain and trial.breach <= line.breach:
                    best_gain = gain
                    copy_line(best, trial)
            low, seats = high, 0
    if best_gain < 0:
        return False
    copy_line(line, best)
    return True
