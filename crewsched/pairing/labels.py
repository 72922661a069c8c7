"""The labels of a pass over the flights: how a duty improves them, and how a way home is read from them."""

import math

import numpy as np

from crewsched.kernel.data.lanes import LaneField, Lanes, load, store, where
from crewsched.kernel.data.layout import NO_LIMIT, Problem
from crewsched.kernel.data.records import Record
from crewsched.kernel.jit import inline
from crewsched.model.rules import EARLY_WORKS_IN_A_ROW
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.pricer import Arc, Labels, Pricer, as_ride, streak_after

TRIP_ENDS = NO_LIMIT  # the next flight of a way that has none


class Groups(Record):
    """How the groups of the lanes differ."""

    block_rises: LaneField  # by how much their price on a block minute exceeds that with which the arcs were valued
    credit_rises: LaneField  # and their price on a minute of credit
    bases: LaneField  # their cities
    lanes: int  # how many are in use
    high: int  # the first flight that departs after all their deadlines


@inline
def values_with(problem: Problem, pricer: Pricer, groups: Groups, first: int, arc: Arc, streak: int) -> Lanes:
    """The values of the ways that start with this duty, which must be allowed after the streak."""
    after = streak_after(arc.is_early, streak)
    backward_price = pricer.query.strain_price * problem.risks.backward_start
    values = load(groups.block_rises) * arc.block + load(groups.credit_rises) * arc.credit + arc.value
    values = values + values_at(pricer.onwards, after, arc.last)
    if backward_price > 0 and arc.may_lead_backward:
        is_backward = choices_at(pricer.onwards, after, arc.last) < pricer.priced[first].forward_from
        values = values + where(is_backward, backward_price, 0.0)
    if streak == EARLY_WORKS_IN_A_ROW and arc.is_early:
        distances = load(groups.bases) + -problem.flights[arc.last].destination
        return where(distances * distances < 1, values, math.inf)
    return values


@inline
def may_follow(arc: Arc, streak: int) -> bool:
    return streak < EARLY_WORKS_IN_A_ROW or arc.may_be_third


@inline
def values_at(labels: Labels, streak: int, point: int) -> Lanes:
    return load(labels.values[np.uint64(streak), np.uint64(point)])


@inline
def choices_at(labels: Labels, streak: int, point: int) -> Lanes:
    return load(labels.choices[np.uint64(streak), np.uint64(point)])


@inline
def set_label(labels: Labels, streak: int, point: int, values: Lanes, choices: Lanes) -> None:
    store(labels.values[np.uint64(streak), np.uint64(point)], values)
    store(labels.choices[np.uint64(streak), np.uint64(point)], choices)


@inline
def value_from(problem: Problem, pricer: Pricer, lane: int, first: int, streak: int) -> float:
    """The value of the best way that starts with this flight."""
    return pricer.homes.values[streak, problem.flights[first].slot, lane]


@inline
def first_duty(problem: Problem, pricer: Pricer, lane: int, first: int, streak: int) -> int:
    """The `Arc.node` of that way's first duty. The way must exist."""
    return int(pricer.homes.choices[streak, problem.flights[first].slot, lane])


@inline
def way_on(network: TripNetwork, pricer: Pricer, lane: int, first: int, streak: int) -> tuple[int, int, int]:
    """That duty's last flight, the flight with which the way goes on or else TRIP_ENDS, and the streak by then."""
    flights = network.stand_ins.flights
    node = first_duty(network.stand_ins, pricer, lane, first, streak)
    last = network.nodes[max(node, as_ride(node))].flight
    streak = streak_after(flights[last].release > pricer.priced[first].early_after, streak)
    number = int(pricer.onwards.choices[streak, last, lane])
    is_reset = number == TRIP_ENDS or flights[number].slot >= network.after_reset[last]
    return last, number, 0 if is_reset else streak
