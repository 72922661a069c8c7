"""The cheapest way for one member through a stretch of days, with a prize on each empty seat.

Labels are set flight by flight in order of departure. Each flight keeps two: the cheapest way to start a duty with
it, and the cheapest way to add it to one. Only the rules of duties and rest are seen; the evaluator judges the result.
"""

import math

import numpy as np

from crewsched.kernel.data.layout import (
    DEADHEAD,
    MAX_LEGS,
    NO_LIMIT,
    NONE,
    SEATS,
    Line,
    MemberRow,
    Problem,
)
from crewsched.kernel.data.lines import first_flight_from, flight_for, flight_of, is_operated, may_sit
from crewsched.kernel.data.random import Stream, uniform
from crewsched.kernel.data.records import (
    Array,
    Bundle,
    Bytes,
    Floats,
    Int64,
    Ints,
    Record,
    Records,
    copy_record,
    new_record,
    new_records,
)
from crewsched.kernel.jit import entry, inline
from crewsched.kernel.resources.body import limit_by_body
from crewsched.kernel.resources.costs import layover_cost, leg_cost, opening_cost
from crewsched.kernel.resources.duty import DutyState, connects, duty_fits, extend_duty, start_duty
from crewsched.kernel.resources.pay import dearer_meals, leg_pay, release_pay, report_pay
from crewsched.kernel.resources.trip import TripState, extend_trip, report_for, sets_out
from crewsched.model.rules import UNACCLIMATISED_WORKS_IN_A_ROW

ROOT = 0  # the label of the way that has no leg yet


class Label(Record):
    """A way from the query's origin, up to one leg."""

    cost: float  # less the prizes
    leg: int  # the way's last leg
    parent: int  # the label of the same way without that leg
    duty: DutyState  # the way's last duty, as far as that leg
    first: int  # that duty's first leg
    rested_in: int  # and the label before it
    trip: TripState  # the trip's state if the duty ends with that leg
    sibling: int  # the label before it at the same city, or NONE


class PathQuery(Record):
    bonus: float  # added to the prize of each empty seat, which is otherwise its price
    noise: float  # the share by which that price is varied
    origin: int  # where the member is
    since: int  # their release there; NO_LIMIT if the wait is free
    earliest: int  # the earliest report
    sets_out_by: int  # the latest report for the first duty
    destination: int  # NONE: anywhere
    latest: int  # by when the member must be rested at the destination
    until: int  # until when the member stays there
    deadheads_anywhere: bool  # else only to where something is left to fly
    before: TripState  # after the duties that stay before the query; only its zones and body are read
    flights_seen: Int64  # by all queries so far


class Router(Bundle):
    query: PathQuery
    labels: Records[Label]
    newest: Ints  # by city: its last label
    wanted_until: Ints  # by city: until when it is worth a deadhead


def new_router(problem: Problem) -> Router:
    cities = problem.overnight.shape[1]
    labels = new_records(Label, 2 * len(problem.flights) + 1)
    query = new_record(PathQuery)
    query["sets_out_by"] = NO_LIMIT
    return Router(query, labels, np.zeros(cities, np.int32), np.zeros(cities, np.int32))


@entry
def route(problem: Problem, router: Router, empty: Bytes, prices: Floats, rng: Stream, who: int, result: Line) -> bool:
    """Answer the router's query, and put the legs in `result`. `empty` and `prices` are by leg."""
    rules = problem.rules
    member = problem.members[who]
    query = router.query
    first = first_flight_from(problem, query.earliest)
    stop = first_flight_from(problem, query.latest - rules.least_rest)
    _mark_wanted_cities(problem, router, empty, who, first, stop)
    query.flights_seen += max(0, stop - first)
    _set_root(router)
    count = ROOT + 1
    for number in range(first, stop):
        flight = problem.flights[number]
        if router.newest[flight.origin] == NONE:
            continue
        leg = _best_leg(problem, empty, who, number)
        cost = leg_cost(rules, member, flight, is_operated(leg)) + leg_pay(problem, member, leg)
        if is_operated(leg):
            cost -= prices[leg] * (1 + query.noise * (2 * uniform(rng) - 1)) + query.bonus
        elif router.wanted_until[flight.destination] < flight.arrival:
            continue
        count = _label_flight(problem, router, member, leg, cost, count)
    best = _best_end(problem, router, member)
    return best != NONE and _trace(router.labels, best, result)


@inline
def _mark_wanted_cities(problem: Problem, router: Router, empty: Array, who: int, first: int, stop: int) -> None:
    query = router.query
    for city in range(len(router.wanted_until)):
        is_goal = query.deadheads_anywhere or city == query.destination or city == problem.members[who].base
        router.wanted_until[city] = NO_LIMIT if is_goal else NONE
    for number in range(first, stop):
        if is_operated(_best_leg(problem, empty, who, number)):
            flight = problem.flights[number]
            router.wanted_until[flight.origin] = max(router.wanted_until[flight.origin], flight.departure)


@inline
def _set_root(router: Router) -> None:
    query = router.query
    root = router.labels[ROOT]
    root.cost = 0.0
    root.leg = root.sibling = NONE
    copy_record(root.trip, query.before)
    root.trip.city = query.origin
    root.trip.airport = NONE
    root.trip.released = query.since
    root.trip.rested = query.earliest
    for city in range(len(router.newest)):
        router.newest[city] = NONE
    router.newest[query.origin] = ROOT


@inline
def _best_leg(problem: Problem, empty: Array, who: int, flight: int) -> int:
    """An empty seat of the member's own rank, else of another that they hold, else a deadhead."""
    deadhead = flight * SEATS
    own_seat = problem.members[who].seat
    if empty[deadhead + own_seat] > 0 and may_sit(problem, who, deadhead + own_seat):
        return deadhead + own_seat
    if problem.allowed[who, problem.flights[flight].kind] & ~(1 << DEADHEAD | 1 << own_seat):
        for leg in range(deadhead + 1, deadhead + SEATS):
            if empty[leg] > 0 and may_sit(problem, who, leg):
                return leg
    return deadhead


@inline
def _label_flight(problem: Problem, router: Router, member: MemberRow, leg: int, cost: float, count: int) -> int:
    """Give the flight its two labels, as far as they exist. Returns the new count of labels."""
    labels = router.labels
    rules = problem.rules
    flight = flight_for(problem, member, leg)
    after_rest, waited_cost, in_duty = _best_parents(problem, router, member, leg)
    if after_rest != NONE:
        label = labels[count]
        parent = labels[after_rest]
        opening = opening_cost(member, flight) + report_pay(problem, member, leg, parent.trip.released == NO_LIMIT)
        spare_rest = sets_out(rules, member, parent.trip.airport, flight) - parent.trip.rested
        start_duty(rules, label.duty, flight, is_operated(leg), member.is_pilot, spare_rest)
        label.first = leg
        label.rested_in = after_rest
        _report(problem, router, member, label)
        limit_by_body(problem, label.duty, label.trip.body)
        if duty_fits(rules, label.duty) and label.trip.body.unacclimatised_works <= UNACCLIMATISED_WORKS_IN_A_ROW:
            count += _add_label(problem, router, member, count, leg, after_rest, cost + (waited_cost + opening))
    if in_duty != NONE:
        label = labels[count]
        parent = labels[in_duty]
        copy_record(label.duty, parent.duty)
        extend_duty(rules, label.duty, flight, is_operated(leg))
        label.first = parent.first
        label.rested_in = parent.rested_in
        _report(problem, router, member, label)
        count += _add_label(problem, router, member, count, leg, in_duty, cost + parent.cost)
    return count


@inline
def _report(problem: Problem, router: Router, member: MemberRow, label: Label) -> None:
    """Set the label's trip to its state as the label's duty begins."""
    first = flight_of(problem, label.first)
    copy_record(label.trip, router.labels[label.rested_in].trip)
    report_for(problem.rules, member, label.trip, first, first.report)


@inline
def _best_parents(problem: Problem, router: Router, member: MemberRow, leg: int) -> tuple[int, float, int]:
    """The best label to start a duty from, and its cost with the wait; and the best one whose duty can take the leg.

    It also unlinks the labels that are beaten for every later flight too.
    """
    labels = router.labels
    flight = flight_of(problem, leg)
    one_night = layover_cost(problem, member, flight.origin, 0)
    after_rest = in_duty = newer = NONE
    after_rest_cost = in_duty_cost = math.inf
    index = router.newest[flight.origin]
    while index != NONE:
        label = labels[index]
        is_beaten = False
        if label.trip.rested <= sets_out(problem.rules, member, label.trip.airport, flight):
            waited = label.cost + _wait_cost(problem, member, label, flight.origin, flight.report, False)
            is_beaten = index != ROOT and waited >= after_rest_cost + one_night
            may_wait = flight.origin == member.base or flight.report - label.trip.released <= problem.rules.max_layover
            may_wait &= index != ROOT or flight.report <= router.query.sets_out_by
            if waited < after_rest_cost and may_wait:
                after_rest = index
                after_rest_cost = waited
        elif index != ROOT and label.cost < in_duty_cost and _can_take(problem, member, label, leg):
            in_duty = index
            in_duty_cost = label.cost
        if is_beaten:
            labels[newer].sibling = label.sibling
        else:
            newer = index
        index = label.sibling
    return after_rest, after_rest_cost, in_duty


@inline
def _can_take(problem: Problem, member: MemberRow, label: Label, leg: int) -> bool:
    rules = problem.rules
    flight = flight_for(problem, member, leg)
    if not connects(flight_for(problem, member, label.leg), flight):
        return False
    duty = DutyState()
    copy_record(duty, label.duty)
    extend_duty(rules, duty, flight, is_operated(leg))
    return duty_fits(rules, duty)


@inline
def _add_label(
    problem: Problem, router: Router, member: MemberRow, index: int, leg: int, parent: int, cost: float
) -> bool:
    """Finish a label whose duty and report are set, and link it to the city where it lands, if it rests in time."""
    label = router.labels[index]
    extend_trip(problem.rules, member, label.trip, label.duty, flight_of(problem, leg))
    if label.trip.rested > router.query.latest:
        return False
    label.cost = cost
    label.leg = leg
    label.parent = parent
    label.sibling = router.newest[label.trip.city]
    router.newest[label.trip.city] = index
    return True


@inline
def _wait_cost(problem: Problem, member: MemberRow, label: Label, city: int, until: int, is_final: bool) -> float:
    """The cost of waiting in the city, with the meals up to the label's release or, if final, to the trip's end."""
    if label.trip.released == NO_LIMIT:
        return 0.0
    cost = layover_cost(problem, member, city, until - label.trip.released)
    if label.leg == NONE:
        return cost + problem.meals[member.seat, city] * member.meals_by_end * (is_final and city != member.base)
    cost += dearer_meals(problem, member, label.first, label.leg, member.base)
    return cost + release_pay(problem, member, label.leg, is_final)


@inline
def _best_end(problem: Problem, router: Router, member: MemberRow) -> int:
    query = router.query
    best = NONE
    best_cost = math.inf
    for city in range(len(router.newest)):
        index = router.newest[city] if query.destination == NONE or query.destination == city else NONE
        while index != NONE:
            label = router.labels[index]
            cost = label.cost + _wait_cost(problem, member, label, city, query.until, query.destination == NONE)
            if cost < best_cost:
                best = index
                best_cost = cost
            index = label.sibling
    return best


@inline
def _trace(labels: Records[Label], last: int, result: Line) -> bool:
    """False if the way has more legs than a line may."""
    legs = 0
    index = last
    while index != ROOT:
        legs += 1
        index = labels[index].parent
    if legs > MAX_LEGS:
        return False
    result.count = legs
    index = last
    for position in range(legs - 1, -1, -1):
        result.legs[position] = labels[index].leg
        index = labels[index].parent
    return True
