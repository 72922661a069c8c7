"""What each leg and each duty is worth at the master's prices."""

import math

import numpy as np

from crewsched.duties.paths import MAX_DUTY_LEGS
from crewsched.kernel.data.layout import NO_LIMIT, NONE, SEATS, SIMPLE_CREW, Line, MemberRow, Problem
from crewsched.kernel.data.lines import flight_for, flight_of, flight_on, is_operated, may_sit
from crewsched.kernel.evaluator.early import early_after
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.resources.body import limit_by_clock
from crewsched.kernel.resources.costs import leg_cost, opening_cost
from crewsched.kernel.resources.duty import (
    ANY_REST,
    DutyState,
    are_far_apart,
    duty_fits,
    extend_duty,
    length_to_spare,
    start_duty,
)
from crewsched.kernel.resources.pay import closing_pay, dearer_meals, leg_credit, leg_pay, opening_pay
from crewsched.kernel.resources.risks import connection_risk, duty_risk, reserve_at_report, sleepy_chance
from crewsched.pairing.foreign_duties import earned_by_duty, limit_duty, may_be_foreign
from crewsched.pairing.master import MET, Master, price_of
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.pricer import (
    LEGAL_TRIPS,
    Arc,
    DutyStep,
    Pricer,
    PricingQuery,
    block_price,
    change_cost,
    credit_price,
)

ALL_LEGS = (1 << MAX_DUTY_LEGS) - 1  # a bit for every leg of a duty
UNFIT = -1
MOST_SETS = 1 << 8  # sets of deadheads tried for one duty: all that a duty of eight legs has


@inline
def value_legs(problem: Problem, pricer: Pricer, master: Master, group: int, rows: int) -> None:
    member = problem.members[group]
    query = pricer.query
    query.clock = member.clock
    query.zone = member.zone
    query.is_pilot = member.is_pilot
    query.block_price = block_price(master, rows)
    query.credit_price = credit_price(master, rows)
    query.sleepy_price = query.strain_price * member.sleepy_weight
    query.foreign_price = price_of(master.rows[query.foreign_row])
    for number in range(query.low, query.high):
        flight = flight_for(problem, member, number * SEATS)
        here = pricer.priced[number]
        here.leg = number * SEATS
        here.arc_here = here.ride_here = NONE
        here.ends_a_duty = False
        here.max_ground = flight.max_ground
        here.early_after = early_after(problem, member, flight) if query.counts_streaks else NO_LIMIT
        here.closing = closing_pay(problem, member, here.leg)
        here.value = as_deadhead = _leg_value(problem, query, member, here.leg)
        for leg in range(number * SEATS + 1, (number + 1) * SEATS):
            row = master.rows[pricer.row_of[leg]]
            if row.demand > MET and may_sit(problem, group, leg):
                value = _leg_value(problem, query, member, leg) - price_of(row)
                if value < here.value:
                    here.leg = leg
                    here.value = value
        here.gain = as_deadhead - here.value
        here.credit = leg_credit(problem, member, here.leg)


@inline
def _leg_value(problem: Problem, query: PricingQuery, member: MemberRow, leg: int) -> float:
    """The leg's cost, plus the price of the group's block time and credit that it uses."""
    flight = flight_of(problem, leg)
    cost = leg_cost(problem.rules, member, flight, is_operated(leg)) + leg_pay(problem, member, leg)
    block = is_operated(leg) * flight.block
    return cost + query.block_price * block + query.credit_price * leg_credit(problem, member, leg)


@inline
def _push(problem: Problem, pricer: Pricer, depth: int, number: int) -> DutyStep:
    step = pricer.steps[depth]
    here = pricer.priced[number]
    flight = problem.flights[number]
    operated = is_operated(here.leg)
    step.flight = number
    step.value = here.value
    step.riding = here.value + here.gain
    step.credit = here.credit
    step.block = operated * flight.block
    step.deadheads = 1 - operated
    step.team = here.team if operated else NONE
    if operated and pricer.query.sleepy_price > 0 and flight.crew == SIMPLE_CREW:
        # The nap before a late duty is taken to go by this leg's release, as the duty's own is not yet known.
        first = flight_on(problem, pricer.query.clock, pricer.steps[0].flight * SEATS)
        reserve = reserve_at_report(problem, first, flight.release)
        step.value += pricer.query.sleepy_price * sleepy_chance(problem, first, reserve, flight.arrival)
    if depth > 0:
        before = pricer.steps[depth - 1]
        if pricer.query.delay_price > 0:
            step.value += pricer.query.delay_price * connection_risk(problem, problem.flights[before.flight], flight)
        step.value += before.value + change_cost(pricer.query, before.team, step.team)
        step.team = step.team if operated else before.team
        step.riding += before.riding
        step.credit += before.credit
        step.deadheads += before.deadheads
        step.block += before.block
    return step


@inline
def value_duties(network: TripNetwork, pricer: Pricer, group: int) -> None:
    problem = network.stand_ins
    query = pricer.query
    member = problem.members[group]
    priced = pricer.priced
    arcs = pricer.arcs
    count = 0
    is_hasty = not query.is_exact
    most_deadheads = query.most_deadheads if is_hasty else MAX_DUTY_LEGS
    for first in range(query.low, query.high):
        priced[first].arcs_from = count
        number = network.first_node[first]
        opening = opening_cost(member, problem.flights[first]) + opening_pay(problem, member, first * SEATS)
        while number < network.first_node[first + 1]:
            node = network.nodes[number]
            is_open = node.flight < query.high and not _waits_too_long(problem, pricer, node.depth, node.flight)
            if not is_open or _push(problem, pricer, node.depth, node.flight).deadheads > most_deadheads:
                number = node.skip
                continue
            if query.mode == LEGAL_TRIPS and _ends_a_round_ride(problem, pricer, node.depth):
                number = node.skip
                continue
            last = priced[node.flight]
            ends = opening + last.closing - query.foreign_price * earned_by_duty(network, first, node.flight)
            if query.has_dearer_meals:
                ends += dearer_meals(problem, member, first * SEATS, node.flight * SEATS, NONE)
            value = ends + pricer.steps[node.depth].value
            if query.is_exact and _may_ride_home_early(network, pricer, member, node.depth):
                if last.ride_here < priced[first].arcs_from:
                    last.ride_here = count
                    count += _open_arc(arcs[count], node.flight, True)
                ride = ends + pricer.steps[node.depth].riding
                ride += query.foreign_price * (not _fits(network, pricer, node.depth, ALL_LEGS, False))
                _improve(arcs[last.ride_here], ride, number, pricer.steps[node.depth])
            if last.arc_here < priced[first].arcs_from:
                last.arc_here = count
                count += _open_arc(arcs[count], node.flight, False)
            arc = arcs[last.arc_here]
            if value < arc.value:
                spare = _length_to_spare(network, pricer, node.depth, 0, False)
                value += query.delay_price * duty_risk(problem, spare)
                if spare == UNFIT and value < arc.value:
                    value += _cheapest_fit(network, pricer, node.depth, arc.value - value)[0]
                _improve(arc, value, number, pricer.steps[node.depth])
            elif is_hasty and pricer.steps[node.depth].block >= arc.block:
                number = node.skip - 1
            number += 1
        count = priced[first].arcs_to = _drop_late_arcs(problem, pricer, group, priced[first].arcs_from, count)
        for index in range(priced[first].arcs_from, count):
            _mark_early(problem, pricer, group, first, arcs[index])
            priced[arcs[index].last].ends_a_duty = True


@inline
def _ends_a_round_ride(problem: Problem, pricer: Pricer, depth: int) -> bool:
    """Does the duty on the stack end with deadheads that go in a circle? The law allows that, so a bound must."""
    lands_at = problem.flights[pricer.steps[depth].flight].to_airport
    while depth >= 0 and not is_operated(pricer.priced[pricer.steps[depth].flight].leg):
        if problem.flights[pricer.steps[depth].flight].from_airport == lands_at:
            return True
        depth -= 1
    return False


@inline
def _open_arc(arc: Arc, last: int, is_ride: bool) -> int:
    """Returns 1, for the count of arcs."""
    arc.last = last
    arc.value = math.inf
    arc.is_ride = is_ride
    return 1


@inline
def _improve(arc: Arc, value: float, node: int, step: DutyStep) -> None:
    if value < arc.value:
        arc.value = value
        arc.node = node
        arc.credit = int(step.credit)
        arc.block = 0 if arc.is_ride else step.block


@inline
def _may_ride_home_early(network: TripNetwork, pricer: Pricer, member: MemberRow, depth: int) -> bool:
    """Can the duty on the stack be an early ride home, with every leg a deadhead?"""
    problem = network.stand_ins
    step = pricer.steps[depth]
    last = problem.flights[step.flight]
    is_early = last.release > pricer.priced[pricer.steps[0].flight].early_after
    if not (problem.rules.early_ride_home and is_early and last.destination == member.base):
        return False
    return _fits(network, pricer, depth, ALL_LEGS, False) or (
        may_be_foreign(network, pricer.steps[0].flight) and _fits(network, pricer, depth, ALL_LEGS, True)
    )


@inline
def _mark_early(problem: Problem, pricer: Pricer, group: int, first: int, arc: Arc) -> None:
    rules = problem.rules
    last = problem.flights[arc.last]
    arc.is_early = last.release > pricer.priced[first].early_after
    if arc.is_early:
        arc.may_be_third = rules.early_ride_home and arc.block == 0 and last.destination == problem.members[group].base
    elif pricer.query.mode == LEGAL_TRIPS:
        arc.may_be_third = not (rules.early_duties and problem.flights[first].reports_in_morning)
    else:  # the morning is barred only for a time after the streak began, which a bound would have to know
        arc.may_be_third = True


@inline
def _waits_too_long(problem: Problem, pricer: Pricer, depth: int, number: int) -> bool:
    """The network also holds connections that only the clock of another base allows."""
    if depth == 0:
        return False
    inbound = pricer.steps[depth - 1].flight
    return problem.flights[number].departure - problem.flights[inbound].arrival > pricer.priced[inbound].max_ground


@inline
def _drop_late_arcs(problem: Problem, pricer: Pricer, group: int, first: int, stop: int) -> int:
    """Of one flight's duties, drop those that end later than the best to the same airport and are a night dearer."""
    arcs = pricer.arcs
    best_to = pricer.best_to
    kept = first
    for index in range(first, stop):
        best = best_to[problem.flights[arcs[index].last].to_airport]
        best.value = math.inf
        here = pricer.priced[arcs[index].last]
        here.arc_here = here.ride_here = NONE
    for index in range(first, stop):
        best = best_to[problem.flights[arcs[index].last].to_airport]
        if arcs[index].value < best.value:
            best.value = arcs[index].value
            best.last = arcs[index].last
    for index in range(first, stop):
        last = problem.flights[arcs[index].last]
        best = best_to[last.to_airport]
        night = problem.overnight[problem.members[group].seat, last.destination]
        is_earlier = (
            last.release < problem.flights[best.last].release or last.rested < problem.flights[best.last].rested
        )
        if arcs[index].is_ride or is_earlier or arcs[index].value <= best.value + night:
            arcs[kept] = arcs[index]
            kept += 1
    return kept


@inline
def _fits(network: TripNetwork, pricer: Pricer, depth: int, deadheads: int, is_foreign: bool) -> bool:
    """Is the duty on the stack within its limits, if the legs with a bit in `deadheads` become deadheads?"""
    return _length_to_spare(network, pricer, depth, deadheads, is_foreign) != UNFIT


@inline
def _length_to_spare(network: TripNetwork, pricer: Pricer, depth: int, deadheads: int, is_foreign: bool) -> int:
    """`length_to_spare` of the duty that `_fits` judges, or UNFIT."""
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
def _cheapest_fit(network: TripNetwork, pricer: Pricer, depth: int, most: float) -> tuple[float, int]:
    """Like `_cheapest_deadheads`, for a duty that does not fit as it is, but that may pay to be foreign."""
    if not may_be_foreign(network, pricer.steps[0].flight):
        return _cheapest_deadheads(network, pricer, depth, most, False)
    price = pricer.query.foreign_price
    loss = math.inf
    deadheads = 0
    if price < most and _fits(network, pricer, depth, 0, True):
        loss = price
    elif price < most and _fits(network, pricer, depth, ALL_LEGS, True):
        loss, deadheads = _cheapest_deadheads(network, pricer, depth, most - price, True)
        loss += price
    if not _fits(network, pricer, depth, ALL_LEGS, False):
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
                if _fits(network, pricer, depth, chosen | 1 << index, is_foreign):
                    best_loss = loss + gain
                    best_set = chosen | 1 << index
                else:
                    chosen = chosen | 1 << index
                    loss += gain
        index += 1
    return best_loss, best_set


@inline
def trace_duty(network: TripNetwork, pricer: Pricer, arc: Arc, trip: Line) -> None:
    problem = network.stand_ins
    node = arc.node
    depth = network.nodes[node].depth
    for index in range(depth, -1, -1):
        pricer.steps[index].flight = network.nodes[node].flight
        node = network.nodes[node].parent
    for index in range(depth + 1):
        _push(problem, pricer, index, pricer.steps[index].flight)
    deadheads = ALL_LEGS if arc.is_ride else 0
    if not arc.is_ride and not _fits(network, pricer, depth, 0, False):
        deadheads = _cheapest_fit(network, pricer, depth, math.inf)[1]
    for index in range(depth + 1):
        number = pricer.steps[index].flight
        trip.legs[trip.count + index] = number * SEATS if deadheads >> index & 1 else pricer.priced[number].leg
    trip.count += depth + 1
