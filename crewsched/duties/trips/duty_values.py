"""What each leg and each duty is worth at the master's prices."""

import math

from crewsched.duties.paths import MAX_DUTY_LEGS
from crewsched.duties.trips.master import Master, price_of
from crewsched.duties.trips.network import TripNetwork
from crewsched.duties.trips.pricer import (
    LEGAL_TRIPS,
    Pricer,
    block_price,
)
from crewsched.kernel.duty import duty_fits, leg_cost, opening_cost
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.layout import NONE, RIDE, SEATS, Problem, Record
from crewsched.kernel.lines import may_sit


@inline
def value_legs(problem: Problem, pricer: Pricer, master: Master, group: int, rows: int) -> None:
    rules, member, query = problem.rules[0], problem.members[group], pricer.query[0]
    query.valued_at = block_price(master, rows)
    for number in range(query.low, query.high):
        flight, stop = problem.flights[number], pricer.stops[number]
        stop.leg, stop.arc_here = number * SEATS, NONE
        stop.value = riding = leg_cost(rules, member, flight, False)
        for leg in range(number * SEATS + 1, (number + 1) * SEATS):
            row = master.rows[pricer.row_of[leg]]
            if row.demand > 0.5 and may_sit(problem, group, leg):
                value = leg_cost(rules, member, flight, True) + query.valued_at * flight.block - price_of(row)
                if value < stop.value:
                    stop.leg, stop.value = leg, value
        stop.gain = riding - stop.value


@inline
def _push(problem: Problem, pricer: Pricer, depth: int, number: int) -> Record:
    step, stop, flight = pricer.steps[depth], pricer.stops[number], problem.flights[number]
    operated = stop.leg % SEATS != RIDE
    step.flight, step.value, step.night = number, stop.value, flight.night_flown
    step.block, step.landings, step.rides = operated * flight.block, operated, 1 - operated
    if depth > 0:
        before = pricer.steps[depth - 1]
        step.value, step.night, step.rides = (
            step.value + before.value,
            step.night + before.night,
            step.rides + before.rides,
        )
        step.block, step.landings = step.block + before.block, step.landings + before.landings
    return step


@inline
def value_duties(network: TripNetwork, pricer: Pricer, group: int) -> None:
    problem, query, stops, arcs, count = network.stand_ins, pricer.query[0], pricer.stops, pricer.arcs, 0
    is_hasty = query.mode == LEGAL_TRIPS  # a good trip may be missed, as long as no bound depends on it
    most_rides = query.most_rides if is_hasty else MAX_DUTY_LEGS
    for first in range(query.low, query.high):
        stops[first].arcs_from, number = count, network.first_node[first]
        opening = opening_cost(problem.members[group], problem.flights[first])
        while number < network.first_node[first + 1]:
            node = network.nodes[number]
            if node.flight >= query.high or _push(problem, pricer, node.depth, node.flight).rides > most_rides:
                number = node.skip
                continue
            last, value = stops[node.flight], opening + pricer.steps[node.depth].value
            if last.arc_here < stops[first].arcs_from:
                arcs[count].last, arcs[count].value, last.arc_here, count = node.flight, math.inf, count, count + 1
            arc = arcs[last.arc_here]
            if value < arc.value:
                if not _fits(problem, pricer, node.depth, 0, 0):
                    value += _cheapest_rides(problem, pricer, node.depth)[0]
                if value < arc.value:
                    arc.value, arc.node, arc.block = value, number, pricer.steps[node.depth].block
            elif is_hasty and pricer.steps[node.depth].block >= arc.block:
                number = node.skip - 1
            number += 1
        count = stops[first].arcs_to = _drop_late_arcs(problem, pricer, group, stops[first].arcs_from, count)


@inline
def _drop_late_arcs(problem: Problem, pricer: Pricer, group: int, first: int, stop: int) -> int:
    """Of one flight's duties, drop those that end later than the best to the same airport and are a night dearer."""
    arcs, best_to, kept = pricer.arcs, pricer.best_to, first
    for index in range(first, stop):
        best = best_to[problem.flights[arcs[index].last].destination]
        best.value, pricer.stops[arcs[index].last].arc_here = math.inf, NONE
    for index in range(first, stop):
        best = best_to[problem.flights[arcs[index].last].destination]
        if arcs[index].value < best.value:
            best.value, best.last = arcs[index].value, arcs[index].last
    for index in range(first, stop):
        last = problem.flights[arcs[index].last]
        best, night = best_to[last.destination], problem.overnight[problem.members[group].seat, last.destination]
        if last.release < problem.flights[best.last].release or arcs[index].value <= best.value + night:
            arcs[kept] = arcs[index]
            kept += 1
    return kept


@inline
def _fits(problem: Problem, pricer: Pricer, depth: int, block_ridden: int, legs_ridden: int) -> bool:
    rules, step = problem.rules[0], pricer.steps[depth]
    first, last, landings = (
        problem.flights[pricer.steps[0].flight],
        problem.flights[step.flight],
        step.landings - legs_ridden,
    )
    fits = duty_fits(rules, first, last, step.block - block_ridden, landings, step.night)
    return fits and landings <= rules.max_landings + rules.extra_landing


@kernel
def _cheapest_rides(problem: Problem, pricer: Pricer, depth: int) -> tuple[float, int]:
    """The least loss, and the set of legs as bits, by which riding brings the duty on the stack within its limits.

    A depth-first search over sets, each extended only by later legs, and cut off once it cannot be the best.
    """
    best_loss, best_set = math.inf, 0
    chosen, loss, block, legs, index = 0, 0.0, 0, 0, 0
    while index <= depth or chosen != 0:
        if index > depth:
            index = depth
            while not chosen >> index & 1:
                index -= 1
            number = pricer.steps[index].flight
            chosen, loss = chosen ^ 1 << index, loss - pricer.stops[number].gain
            block, legs = block - problem.flights[number].block, legs - 1
        else:
            number = pricer.steps[index].flight
            gain, minutes = pricer.stops[number].gain, problem.flights[number].block
            if pricer.stops[number].leg % SEATS != RIDE and loss + gain < best_loss:
                if _fits(problem, pricer, depth, block + minutes, legs + 1):
                    best_loss, best_set = loss + gain, chosen | 1 << index
                else:
                    chosen, loss, block, legs = chosen | 1 << index, loss + gain, block + minutes, legs + 1
        index += 1
    return best_loss, best_set


@inline
def trace_duty(network: TripNetwork, pricer: Pricer, node: int, trip: Record) -> None:
    problem, depth = network.stand_ins, network.nodes[node].depth
    for index in range(depth, -1, -1):
        pricer.steps[index].flight, node = network.nodes[node].flight, network.nodes[node].parent
    for index in range(depth + 1):
        _push(problem, pricer, index, pricer.steps[index].flight)
    ridden = 0 if _fits(problem, pricer, depth, 0, 0) else _cheapest_rides(problem, pricer, depth)[1]
    for index in range(depth + 1):
        number = pricer.steps[index].flight
        trip.legs[trip.count + index] = number * SEATS if ridden >> index & 1 else pricer.stops[number].leg
    trip.count += depth + 1
