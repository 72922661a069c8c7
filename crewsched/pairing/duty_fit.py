"""Whether the duty on pricing's stack is within its limits, and else which of its legs are best left to others."""

import math

import numpy as np

from crewsched.duties.paths import MAX_DUTY_LEGS
from crewsched.kernel.data.layout import Problem
from crewsched.kernel.data.lines import flight_on, is_operated
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.resources.body import limit_by_clock
from crewsched.kernel.resources.duty import (
    ANY_REST,
    DutyState,
    are_far_apart,
    duty_fits,
    extend_duty,
    length_to_spare,
    start_duty,
)
from crewsched.pairing.foreign_duties import limit_duty, may_be_foreign
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.pricer import Pricer

ALL_LEGS = (1 << MAX_DUTY_LEGS) - 1  # a bit for every leg of a duty
UNFIT = -1
MOST_SETS = 1 << 8  # sets of deadheads tried for one duty: all that a duty of eight legs has


@inline
def fits(network: TripNetwork, pricer: Pricer, depth: int, deadheads: int, is_foreign: bool) -> bool:
    """Is the duty on the stack within its limits, if the legs with a bit in `deadheads` become deadheads?"""
    return spare_length(network, pricer, depth, deadheads, is_foreign) != UNFIT


@inline
def spare_length(network: TripNetwork, pricer: Pricer, depth: int, deadheads: int, is_foreign: bool) -> int:
    """`length_to_spare` of the duty that `fits` judges, or UNFIT."""
    problem = network.stand_ins
    duty = DutyState()
    for index in range(depth + 1):
        leg = pricer.priced[np.uint64(pricer.steps[index].flight)].leg
        flight = flight_on(problem, pricer.query.clock, leg)
        operated = is_operated(leg) and not deadheads >> index & 1
        if index == 0:
            start_duty(problem.rules, duty, flight, operated, pricer.query.is_pilot, ANY_REST)
        else:
            extend_duty(problem.rules, duty, flight, operated)
    limit_duty(network, duty, pricer.steps[0].flight, is_foreign)
    spare = _spare_if_fit(problem, duty)
    query = pricer.query
    if not (
        problem.rules.follows_body and are_far_apart(query.zone, problem.flights[pricer.steps[0].flight].origin_zone)
    ):
        return spare
    # Far from base the limits depend on the layover before, so they must hold in every state or else in some.
    limit_by_clock(problem, duty, query.clock, not query.is_cautious)
    other = _spare_if_fit(problem, duty)
    return min(spare, other) if query.is_cautious else max(spare, other)


@inline
def _spare_if_fit(problem: Problem, duty: DutyState) -> int:
    return length_to_spare(problem.rules, duty) if duty_fits(problem.rules, duty) else UNFIT


@kernel
def cheapest_fit(network: TripNetwork, pricer: Pricer, depth: int, most: float) -> tuple[float, int]:
    """Like `_cheapest_deadheads`, for a duty that does not fit as it is, but that may pay to be foreign."""
    if not may_be_foreign(network, pricer.steps[0].flight):
        return _cheapest_deadheads(network, pricer, depth, most, False)
    price = pricer.query.foreign_price
    loss = math.inf
    deadheads = 0
    if price < most and fits(network, pricer, depth, 0, True):
        loss = price
    elif price < most and fits(network, pricer, depth, ALL_LEGS, True):
        loss, deadheads = _cheapest_deadheads(network, pricer, depth, most - price, True)
        loss += price
    if not fits(network, pricer, depth, ALL_LEGS, False):
        return loss, deadheads
    usual = _cheapest_deadheads(network, pricer, depth, min(most, loss), False)
    return usual if usual[0] < loss else (loss, deadheads)


@kernel
def _cheapest_deadheads(
    network: TripNetwork, pricer: Pricer, depth: int, most: float, is_foreign: bool
) -> tuple[float, int]:
    """The least loss, and the set of legs as bits, by which deadheading brings the duty on the stack within its limits.

    The loss is infinite if none is under `most`.

    A depth-first search over sets, each extended only by later legs, and cut off once it cannot be the best.
    A very long duty has too many sets. It gets the best of the first MOST_SETS or, in exact pricing, a loss of 0,
    which can only lower a bound.
    """
    best_loss = math.inf
    best_set = 0
    chosen = 0
    loss = 0.0
    index = 0
    tried = 0
    while index <= depth or chosen != 0:
        if tried == MOST_SETS:
            return (0.0, 0) if pricer.query.is_exact else (best_loss, best_set)
        if index > depth:
            index = depth
            while not chosen >> index & 1:
                index -= 1
            number = pricer.steps[index].flight
            chosen ^= 1 << index
            loss -= pricer.priced[number].gain
        else:
            number = pricer.steps[index].flight
            gain = pricer.priced[number].gain
            if is_operated(pricer.priced[number].leg) and loss + gain < min(best_loss, most):
                tried += 1
                if fits(network, pricer, depth, chosen | 1 << index, is_foreign):
                    best_loss = loss + gain
                    best_set = chosen | 1 << index
                else:
                    chosen = chosen | 1 << index
                    loss += gain
        index += 1
    return best_loss, best_set
