"""Try all the duties that start with one flight. Few could improve a label, and only those are valued in full."""

import math

import numpy as np

from crewsched.kernel.data.lanes import greatest, in_any_lane, where
from crewsched.kernel.data.layout import MemberRow, Problem
from crewsched.kernel.data.lines import is_operated
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.resources.pay import has_pay
from crewsched.pairing.duty_fit import ALL_LEGS, fits
from crewsched.pairing.duty_values import add_surcharges, mark_early, open_arc, opening_value, push
from crewsched.pairing.foreign_duties import may_be_foreign
from crewsched.pairing.labels import Groups, choices_at, may_follow, set_label, values_at, values_with
from crewsched.pairing.network import Node, TripNetwork
from crewsched.pairing.pricer import LEGAL_TRIPS, Arc, DutyStep, Pricer, Reached, as_ride, streaks_of


@kernel
def try_every_duty(network: TripNetwork, pricer: Pricer, member: MemberRow, groups: Groups, first: int) -> None:
    problem = network.stand_ins
    query = pricer.query
    opening = opening_value(problem, member, first)
    arc = Arc()
    number = network.first_node[first]
    while number < network.first_node[first + 1]:
        node = network.nodes[np.uint64(number)]
        if node.flight >= groups.high or not _goes_on(problem, pricer, node, first):
            number = node.skip
            continue
        open_arc(network, pricer, opening, member, number, arc)
        value = arc.value
        most_gain = _most_gain(problem, pricer, groups, first, arc)
        if most_gain > 0:
            add_surcharges(network, pricer, node.depth, most_gain, arc)
            _improve(problem, pricer, groups, first, arc)
        if query.is_exact and arc.is_early and problem.rules.early_ride_home:
            _try_riding_home(network, pricer, groups, node.depth, value, arc)
        elif not query.is_exact:
            _note_reached(pricer, first, pricer.steps[node.depth], arc.value - value)
        number += 1


@inline
def _goes_on(problem: Problem, pricer: Pricer, node: Node, first: int) -> bool:
    """Put the node's flight on the stack. False if neither this duty nor any longer one is to be tried."""
    query = pricer.query
    if _waits_too_long(problem, pricer, node.depth, node.flight):
        return False
    step = push(problem, pricer, node.depth, node.flight)
    if query.is_exact:
        return True
    rival = pricer.reached[np.uint64(node.flight)]
    if step.deadheads > query.most_deadheads or (rival.first == first and _is_outdone(step, rival)):
        return False
    return query.mode != LEGAL_TRIPS or not _ends_a_round_ride(problem, pricer, node.depth)


@inline
def _is_outdone(step: DutyStep, rival: Reached) -> bool:
    return step.value > rival.value and step.block >= rival.block


@inline
def _note_reached(pricer: Pricer, first: int, step: DutyStep, surcharges: float) -> None:
    best = pricer.reached[np.uint64(step.flight)]
    if best.first != first or step.value + surcharges < best.value:
        best.first = first
        best.value = step.value + surcharges
        best.block = step.block


@inline
def _most_gain(problem: Problem, pricer: Pricer, groups: Groups, first: int, arc: Arc) -> float:
    """The most by which the duty could improve any label. A longer streak before it has a worse label to beat."""
    longest = streaks_of(pricer.query) - 1
    longest -= not may_follow(arc, longest)
    values = values_with(problem, pricer, groups, first, arc, 0)
    homes = values_at(pricer.homes, longest, problem.flights[first].slot)
    if not in_any_lane(values < homes):
        return 0.0
    return greatest(where(values < homes, homes + values * -1, 0.0))


@inline
def _improve(problem: Problem, pricer: Pricer, groups: Groups, first: int, arc: Arc) -> None:
    slot = problem.flights[first].slot
    for streak in range(streaks_of(pricer.query)):
        if may_follow(arc, streak):
            values = values_with(problem, pricer, groups, first, arc, streak)
            best = values_at(pricer.homes, streak, slot)
            choices = where(values < best, arc.node, choices_at(pricer.homes, streak, slot))
            set_label(pricer.homes, streak, slot, where(values < best, values, best), choices)


@inline
def _try_riding_home(network: TripNetwork, pricer: Pricer, groups: Groups, depth: int, value: float, arc: Arc) -> None:
    """An early duty home may be the third in a row if every leg is a deadhead, though seats would be better."""
    step = pricer.steps[depth]
    first = pricer.steps[0].flight
    if not pricer.priced[step.flight].lands_at_a_base:
        return
    arc.value = value + step.riding - step.value
    arc.block = 0
    arc.credit *= has_pay(network.stand_ins)
    arc.node = as_ride(arc.node)
    mark_early(network.stand_ins, pricer, first, True, arc)
    if _most_gain(network.stand_ins, pricer, groups, first, arc) <= 0:
        return
    if not fits(network, pricer, depth, ALL_LEGS, False):
        is_foreign = may_be_foreign(network, first) and fits(network, pricer, depth, ALL_LEGS, True)
        arc.value += pricer.query.foreign_price if is_foreign else math.inf
    _improve(network.stand_ins, pricer, groups, first, arc)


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
def _waits_too_long(problem: Problem, pricer: Pricer, depth: int, number: int) -> bool:
    """The network also holds connections that only the clock of another base allows."""
    if depth == 0:
        return False
    inbound = pricer.steps[depth - 1].flight
    return problem.flights[number].departure - problem.flights[inbound].arrival > pricer.priced[inbound].max_ground
