"""What each leg and each duty is worth at the master's prices. A duty is built up leg by leg, on a stack."""

import math

import numpy as np

from crewsched.kernel.data.layout import NO_LIMIT, NONE, SEATS, SIMPLE_CREW, Line, MemberRow, Problem
from crewsched.kernel.data.lines import flight_for, flight_of, flight_on, is_operated, may_sit
from crewsched.kernel.evaluator.early import early_after
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.resources.costs import leg_cost, opening_cost
from crewsched.kernel.resources.pay import closing_pay, dearer_meals, leg_credit, leg_pay, opening_pay
from crewsched.kernel.resources.risks import connection_risk, duty_risk, reserve_at_report, sleepy_chance
from crewsched.model.risks import BACKWARD_START
from crewsched.pairing.duty_fit import ALL_LEGS, UNFIT, cheapest_fit, fits, spare_length
from crewsched.pairing.foreign_duties import earned_by_duty
from crewsched.pairing.master import MET, Master, price_of
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.pricer import (
    LEGAL_TRIPS,
    Arc,
    DutyStep,
    Pricer,
    PricingQuery,
    as_ride,
    block_price,
    change_cost,
    counted_block,
    credit_price,
    streaks_of,
)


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
        here.streaks = streaks_of(query) if query.tries_every_duty else 0
        pricer.reached[number].first = NONE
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
        here.block = counted_block(problem, query, here.leg)
        pricer.departures[flight.slot].team = here.team if is_operated(here.leg) else NONE


@inline
def _leg_value(problem: Problem, query: PricingQuery, member: MemberRow, leg: int) -> float:
    """The leg's cost, plus the price of the group's block time and credit that it uses."""
    flight = flight_of(problem, leg)
    cost = leg_cost(problem.rules, member, flight, is_operated(leg)) + leg_pay(problem, member, leg)
    block = counted_block(problem, query, leg)
    return cost + query.block_price * block + query.credit_price * leg_credit(problem, member, leg)


@inline
def push(problem: Problem, pricer: Pricer, depth: int, number: int) -> DutyStep:
    step = pricer.steps[np.uint64(depth)]
    here = pricer.priced[np.uint64(number)]
    operated = is_operated(here.leg)
    step.flight = number
    step.value = here.value
    step.riding = here.value + here.gain
    step.credit = here.credit
    step.block = here.block
    step.deadheads = 1 - operated
    step.team = here.team if operated else NONE
    if depth > 0:
        before = pricer.steps[np.uint64(depth - 1)]
        if pricer.query.delay_price > 0:
            risk = connection_risk(problem, problem.flights[before.flight], problem.flights[number])
            step.value += pricer.query.delay_price * risk
        step.value += before.value + change_cost(pricer.query, before.team, step.team)
        step.team = step.team if operated else before.team
        step.riding += before.riding
        step.credit += before.credit
        step.deadheads += before.deadheads
        step.block += before.block
    return step


@inline
def put_on_stack(network: TripNetwork, pricer: Pricer, node: int) -> int:
    """Returns the duty's depth."""
    depth = network.nodes[node].depth
    for index in range(depth, -1, -1):
        pricer.steps[index].flight = network.nodes[node].flight
        node = network.nodes[node].parent
    for index in range(depth + 1):
        push(network.stand_ins, pricer, index, pricer.steps[index].flight)
    return depth


@inline
def opening_value(problem: Problem, member: MemberRow, first: int) -> float:
    return opening_cost(member, problem.flights[first]) + opening_pay(problem, member, first * SEATS)


@inline
def open_arc(network: TripNetwork, pricer: Pricer, opening: float, member: MemberRow, node: int, arc: Arc) -> None:
    """Make the arc stand for this duty, which is on the stack. Its value still lacks the surcharges."""
    problem = network.stand_ins
    first = pricer.steps[0].flight
    depth = network.nodes[np.uint64(node)].depth
    step = pricer.steps[np.uint64(depth)]
    arc.node = node
    arc.last = step.flight
    arc.block = step.block
    arc.credit = int(step.credit)
    arc.value = opening + step.value + pricer.priced[np.uint64(step.flight)].closing
    arc.value -= pricer.query.foreign_price * earned_by_duty(network, first, step.flight)
    if pricer.query.has_dearer_meals:
        arc.value += dearer_meals(problem, member, first * SEATS, step.flight * SEATS, NONE)
    arc.may_lead_backward = problem.flights[step.flight].rested <= problem.flights[first].report + BACKWARD_START
    mark_early(problem, pricer, first, step.deadheads > depth, arc)


@kernel
def add_surcharges(network: TripNetwork, pricer: Pricer, depth: int, most: float, arc: Arc) -> int:
    """Add what is slow to find, and never negative: the duty's risks, and the loss on seats that it has to give up.

    Returns those legs as bits. The value may become infinite instead of rising by over `most`.
    """
    problem = network.stand_ins
    spare = spare_length(network, pricer, depth, 0, False)
    arc.value += pricer.query.delay_price * duty_risk(problem, spare)
    loss, deadheads = cheapest_fit(network, pricer, depth, most) if spare == UNFIT else (0.0, 0)
    arc.value += loss
    if pricer.query.sleepy_price > 0 and loss < most:
        arc.value += pricer.query.sleepy_price * _sleepy_landings(problem, pricer, depth, deadheads)
    return deadheads


@inline
def _sleepy_landings(problem: Problem, pricer: Pricer, depth: int, deadheads: int) -> float:
    first = flight_on(problem, pricer.query.clock, pricer.steps[0].flight * SEATS)
    reserve = reserve_at_report(problem, first, problem.flights[pricer.steps[depth].flight].release)
    landings = 0.0
    for index in range(depth + 1):
        number = pricer.steps[index].flight
        is_flown = is_operated(pricer.priced[number].leg) and not deadheads >> index & 1
        if is_flown and problem.flights[number].crew == SIMPLE_CREW:
            landings += sleepy_chance(problem, first, reserve, problem.flights[number].arrival)
    return landings


@inline
def mark_early(problem: Problem, pricer: Pricer, first: int, is_ride: bool, arc: Arc) -> None:
    """`is_ride` says that every leg is a deadhead."""
    rules = problem.rules
    last = problem.flights[arc.last]
    arc.is_early = last.release > pricer.priced[first].early_after
    if arc.is_early:
        arc.may_be_third = rules.early_ride_home and is_ride and pricer.priced[arc.last].lands_at_a_base
    elif pricer.query.mode == LEGAL_TRIPS:
        arc.may_be_third = not (rules.early_duties and problem.flights[first].reports_in_morning)
    else:  # the morning is barred only for a time after the streak began, which a bound would have to know
        arc.may_be_third = True


@inline
def trace_duty(network: TripNetwork, pricer: Pricer, node: int, trip: Line) -> None:
    """Add the legs of the duty with this `Arc.node` to the trip."""
    depth = put_on_stack(network, pricer, max(node, as_ride(node)))
    deadheads = ALL_LEGS if node < 0 else 0
    if node >= 0 and not fits(network, pricer, depth, 0, False):
        deadheads = cheapest_fit(network, pricer, depth, math.inf)[1]
    for index in range(depth + 1):
        number = pricer.steps[index].flight
        trip.legs[trip.count + index] = number * SEATS if deadheads >> index & 1 else pricer.priced[number].leg
    trip.count += depth + 1
