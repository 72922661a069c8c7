"""The cheapest way for one member through a stretch of days, with a prize on each empty seat.

Labels are set flight by flight in order of departure. Each flight keeps two: the cheapest way to start a duty with
it, and the cheapest way to add it to one. Only the rules of duties and rest are seen; the evaluator judges the result.
"""

import math
from typing import NamedTuple

import numpy as np

from crewsched.kernel.chance import uniform
from crewsched.kernel.duty import connects, duty_fits, layover_cost, leg_cost, opening_cost, rest_after
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.layout import MAX_LEGS, NO_LIMIT, NONE, RIDE, SEATS, Array, Problem, Record, record
from crewsched.kernel.lines import flight_of, may_sit

# `first` starts the label's duty. `sibling` is the label before it at the same airport.
_LABEL = record(floats="cost", ints="leg parent first block landings night release rested sibling")

# From `origin`, released at `since` (NO_LIMIT if the wait there is free) and reporting from `earliest`, to
# `destination` (NONE: anywhere), rested by `latest` and staying until `until`. A seat's prize is its price, varied by
# the share `noise`, plus `bonus`. Without `rides_anywhere`, rides go only where something is left to fly.
ERRAND = record(floats="bonus noise", ints="origin since earliest destination latest until rides_anywhere")


class Router(NamedTuple):
    errand: Array
    labels: Array
    newest: Array  # by airport: its last label
    wanted_until: Array  # by airport: the last departure with an empty seat


def new_router(problem: Problem) -> Router:
    airports = problem.overnight.shape[1]
    labels = np.zeros(2 * len(problem.flights) + 1, _LABEL)
    return Router(np.zeros(1, ERRAND), labels, np.zeros(airports, np.int32), np.zeros(airports, np.int32))


@inline
def first_flight_from(problem: Problem, minute: int) -> int:
    low, high = 0, len(problem.flights)
    while low < high:
        middle = (low + high) >> 1
        if problem.flights[middle].departure < minute:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def route(problem: Problem, router: Router, empty: Array, prices: Array, rng: Array, who: int, result: Record) -> bool:
    """Run the router's errand, and put the legs in `result`. `empty` and `prices` are by leg."""
    rules, member, errand, labels = problem.rules[0], problem.members[who], router.errand[0], router.labels
    first, stop = (
        first_flight_from(problem, errand.earliest),
        first_flight_from(problem, errand.latest - rules.least_rest),
    )
    for airport in range(len(router.newest)):
        router.newest[airport] = NONE
        is_goal = errand.rides_anywhere or airport == errand.destination or airport == member.base
        router.wanted_until[airport] = NO_LIMIT if is_goal else NONE
    for number in range(first, stop):
        if _best_leg(problem, empty, who, number) % SEATS != RIDE:
            flight = problem.flights[number]
            router.wanted_until[flight.origin] = max(router.wanted_until[flight.origin], flight.departure)
    root = labels[0]
    root.cost, root.leg, root.release, root.rested, root.sibling = 0.0, NONE, errand.since, errand.earliest, NONE
    router.newest[errand.origin], count = 0, 1

    for number in range(first, stop):
        flight = problem.flights[number]
        if router.newest[flight.origin] == NONE:
            continue
        leg = _best_leg(problem, empty, who, number)
        cost = leg_cost(rules, member, flight, leg % SEATS != RIDE)
        if leg % SEATS != RIDE:
            cost -= prices[leg] * (1 + errand.noise * (2 * uniform(rng) - 1)) + errand.bonus
        elif router.wanted_until[flight.destination] < flight.arrival:
            continue
        count = _label_flight(problem, router, member, leg, cost, count)
    return _trace_best(problem, router, member, result)


@inline
def _best_leg(problem: Problem, empty: Array, who: int, flight: int) -> int:
    ride, own_seat = flight * SEATS, problem.members[who].seat
    if empty[ride + own_seat] > 0 and may_sit(problem, who, ride + own_seat):
        return ride + own_seat
    if problem.allowed[who, problem.flights[flight].kind] & ~(1 << RIDE | 1 << own_seat):
        for leg in range(ride + 1, ride + SEATS):
            if empty[leg] > 0 and may_sit(problem, who, leg):
                return leg
    return ride


@inline
def _label_flight(problem: Problem, router: Router, member: Record, leg: int, cost: float, count: int) -> int:
    rules, labels, flight = problem.rules[0], router.labels, flight_of(problem, leg)
    operated = leg % SEATS != RIDE
    night_price = layover_cost(problem, member, flight.origin, 0)
    start, start_cost, addition, addition_cost = NONE, math.inf, NONE, math.inf
    newer, index = NONE, router.newest[flight.origin]
    while index != NONE:
        label = labels[index]
        if label.rested <= flight.report:
            waited = label.cost + _wait_cost(problem, member, label, flight.origin, flight.report)
            if waited >= start_cost + night_price and index > 0:  # beaten for every later flight too
                labels[newer].sibling, index = label.sibling, label.sibling
                continue
            if waited < start_cost:
                start, start_cost = index, waited
        elif index > 0 and label.cost < addition_cost and connects(flight_of(problem, label.leg), flight):
            block, landings = label.block + operated * flight.block, label.landings + operated
            fits = duty_fits(
                rules, problem.flights[label.first], flight, block, landings, label.night + flight.night_flown
            )
            if fits and landings <= rules.max_landings:
                addition, addition_cost = index, label.cost
        newer, index = index, label.sibling

    for adds in range(2):
        parent, label = (start, addition)[adds], labels[count]
        if parent == NONE:
            continue
        label.leg, label.parent, label.first = leg, parent, leg // SEATS
        label.block, label.landings, label.night = operated * flight.block, operated, flight.night_flown
        label.cost = cost + (addition_cost if adds else start_cost + opening_cost(member, flight))
        if adds:
            before = labels[parent]
            label.first, label.block = before.first, label.block + before.block
            label.landings, label.night = label.landings + before.landings, label.night + before.night
        elif not duty_fits(rules, flight, flight, label.block, label.landings, label.night):
            continue
        label.release = flight.release
        label.rested = flight.release + rest_after(rules, flight.release - problem.flights[label.first].report)
        if label.rested <= router.errand[0].latest:
            label.sibling, router.newest[flight.destination], count = (
                router.newest[flight.destination],
                count,
                count + 1,
            )
    return count


@inline
def _wait_cost(problem: Problem, member: Record, label: Record, airport: int, until: int) -> float:
    return 0.0 if label.release == NO_LIMIT else layover_cost(problem, member, airport, until - label.release)


@inline
def _trace_best(problem: Problem, router: Router, member: Record, result: Record) -> bool:
    errand, labels = router.errand[0], router.labels
    best, best_cost = NONE, math.inf
    for airport in range(len(router.newest)):
        index = router.newest[airport] if errand.destination == NONE or errand.destination == airport else NONE
        while index != NONE:
            cost = labels[index].cost + _wait_cost(problem, member, labels[index], airport, errand.until)
            if cost < best_cost:
                best, best_cost = index, cost
            index = labels[index].sibling
    legs, index = 0, best
    while index > 0:
        legs, index = legs + 1, labels[index].parent
    if best == NONE or legs > MAX_LEGS:
        return False
    result.count = legs
    for position in range(legs - 1, -1, -1):
        result.legs[position], best = labels[best].leg, labels[best].parent
    return True
