"""Find the trips of negative reduced cost for one group.

First every duty gets its value, and the best is kept between each two flights. Then, for each of a series of
deadlines, a backward pass finds the best way home from every flight; deadlines are how the span is held.
"""

import math
from typing import NamedTuple

import numpy as np

from crewsched.duties.paths import MAX_DUTY_LEGS
from crewsched.duties.trips.master import Master, add_column, add_entry, claim_key, price_of
from crewsched.duties.trips.network import TripNetwork
from crewsched.kernel.duty import duty_fits, layover_cost, leg_cost, opening_cost
from crewsched.kernel.evaluate import REFUSED, evaluate
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.kernel.layout import LINE, MAX_LEGS, NONE, RIDE, SEATS, Array, Problem, Record, record
from crewsched.kernel.lines import flight_of, may_sit
from crewsched.model.horizon import DAY

# A group's rows, from its first: block time paid for, block time allowed, time on trips, then one for each day.
PAID_ROW, BLOCK_ROW, TIME_ROW, DAY_ROWS = range(4)
HOURS_UNIT, TIME_UNIT = 80 * 60, 20 * DAY  # about one member's month, which keeps those rows in scale
NO_ROW = 0
LEGAL_TRIPS, ALL_TRIPS, LOWER_PRICES = range(3)

# `leg` is the better of riding and sitting, at `value`; riding would be `gain` worse. `onward` is the value of the
# best way home after a duty that ends here, by flight `next`. `home` is that of the best way that starts with this
# flight, by `arc`, and `better` the next departure from this airport whose `home` is lower.
_STOP = record(floats="value gain onward home", ints="leg next arc better arcs_from arcs_to arc_here")
_ARC = record(floats="value", ints="last node block")
_STEP = record(floats="value", ints="flight block landings night rides")
# Trips that use flights low:high. `step` is the time between deadlines, from `offset`. `slack` is the idle time
# that each trip is taken to cost. A trip must be better than `tolerance` to count; `worst` is the best one found.
QUERY = record(
    floats="tolerance worst", ints="mode low high step offset slack most_rides first_group_row first_start_row"
)


class Pricer(NamedTuple):
    query: Array
    row_of: Array  # by leg
    stops: Array  # by flight
    arcs: Array
    best_to: Array  # by airport: an arc
    steps: Array
    day_prices: Array  # running total over the checkpoints
    trip: Array  # one line


def new_pricer(problem: Problem, network: TripNetwork, row_of: Array) -> Pricer:
    return Pricer(
        query=np.zeros(1, QUERY),
        row_of=row_of,
        stops=np.zeros(len(problem.flights), _STOP),
        arcs=np.zeros(len(network.nodes), _ARC),
        best_to=np.zeros(problem.overnight.shape[1], _ARC),
        steps=np.zeros(MAX_DUTY_LEGS, _STEP),
        day_prices=np.zeros(len(network.checkpoints) + 1),
        trip=np.zeros(1, LINE),
    )


@entry
def price_group(network: TripNetwork, pricer: Pricer, master: Master, group: int) -> None:
    """Add the trips found to the master or, in mode LOWER_PRICES, lower its prices until they are no gain."""
    problem, query, stops = network.stand_ins, pricer.query[0], pricer.stops
    rules, flights, base = problem.rules[0], problem.flights, problem.members[group].base
    rows = _first_row(network, query, group)
    for day in range(len(network.checkpoints)):
        pricer.day_prices[day + 1] = pricer.day_prices[day] + price_of(master.rows[rows + DAY_ROWS + day])
    _value_legs(problem, pricer, master, group, rows)
    _value_duties(network, pricer, group)

    # A trip that starts in a period must be home by a span from its start, or from its end if none may be missed.
    opens, low = flights[query.low].departure - DAY - query.offset, query.low
    while low < query.high:
        closes = opens + query.step if rules.max_span < rules.end else rules.end + 9 * DAY
        deadline = (opens if query.mode == LEGAL_TRIPS else closes) + rules.max_span
        stop = low
        while stop < query.high and flights[stop].departure < closes + DAY:
            stop += 1
        if stop > low:
            _find_ways_home(network, pricer, master, group, low, deadline)
        for number in range(low, stop):
            flight = flights[number]
            if flight.origin == base and opens <= flight.report < closes:
                value = stops[number].home - _time_price(network, pricer, master, rows, flight.report)
                _offer(network, pricer, master, group, number, value + query.slack * _minute_price(master, rows))
        while low < query.high and flights[low].departure < closes:
            low += 1
        opens = closes

    solved_for = NONE
    for owner in range(len(network.owners)):
        starter, row = network.owners[owner], master.rows[query.first_start_row + owner]
        if starter.group != group or starter.member == NONE or row.demand < 0.5:
            continue
        if starter.deadline != solved_for:
            _find_ways_home(network, pricer, master, group, query.low, starter.deadline)
            solved_for = starter.deadline
        best, airport = NONE, problem.members[owner].start_airport
        for number in range(query.low, query.high):
            if flights[number].departure >= starter.deadline:
                break
            if flights[number].origin == airport and (best == NONE or stops[number].home < stops[best].home):
                best = number
        if best != NONE:
            _offer(network, pricer, master, owner, best, stops[best].home - price_of(row))


@inline
def _first_row(network: TripNetwork, query: Record, group: int) -> int:
    return query.first_group_row + group * (DAY_ROWS + len(network.checkpoints))


@inline
def _minute_price(master: Master, rows: int) -> float:
    return price_of(master.rows[rows + TIME_ROW]) / TIME_UNIT


@inline
def _checkpoints_before(network: TripNetwork, minute: int) -> int:
    count = min(max(minute // DAY - 1, 0), len(network.checkpoints))
    while count < len(network.checkpoints) and network.checkpoints[count] < minute:
        count += 1
    return count


@inline
def _time_price(network: TripNetwork, pricer: Pricer, master: Master, rows: int, minute: int) -> float:
    """Of keeping a member busy from the horizon's start to this minute."""
    inside = min(max(minute, 0), network.stand_ins.rules[0].end)
    return inside * _minute_price(master, rows) + pricer.day_prices[_checkpoints_before(network, minute)]


@inline
def _value_legs(problem: Problem, pricer: Pricer, master: Master, group: int, rows: int) -> None:
    rules, member, query = problem.rules[0], problem.members[group], pricer.query[0]
    block_price = (price_of(master.rows[rows + PAID_ROW]) + price_of(master.rows[rows + BLOCK_ROW])) / HOURS_UNIT
    for number in range(query.low, query.high):
        flight, stop = problem.flights[number], pricer.stops[number]
        stop.leg, stop.arc_here = number * SEATS, NONE
        stop.value = riding = leg_cost(rules, member, flight, False)
        for leg in range(number * SEATS + 1, (number + 1) * SEATS):
            row = master.rows[pricer.row_of[leg]]
            if row.demand > 0.5 and may_sit(problem, group, leg):
                value = leg_cost(rules, member, flight, True) + block_price * flight.block - price_of(row)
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
def _value_duties(network: TripNetwork, pricer: Pricer, group: int) -> None:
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
        best, night = best_to[last.destination], layover_cost(problem, problem.members[group], last.destination, 0)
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


@kernel
def _find_ways_home(network: TripNetwork, pricer: Pricer, master: Master, group: int, low: int, deadline: int) -> None:
    problem, stops, arcs = network.stand_ins, pricer.stops, pricer.arcs
    rules, flights, member = problem.rules[0], problem.flights, problem.members[group]
    rows, high = _first_row(network, pricer.query[0], group), low
    while high < pricer.query[0].high and flights[high].departure < deadline:
        high += 1
    for number in range(high - 1, low - 1, -1):
        flight, stop = flights[number], stops[number]
        stop.onward, stop.next, rested = math.inf, NONE, flight.release + rules.least_rest
        if flight.destination == member.base:
            if rested <= deadline:
                stop.onward = _time_price(network, pricer, master, rows, rested)
        else:
            if rules.open_end and max(rules.end, rested) + DAY <= deadline:
                stop.onward = layover_cost(problem, member, flight.destination, rules.end - flight.release)
                stop.onward += _time_price(network, pricer, master, rows, rules.end)
            # A later departure costs no fewer nights, so only those with a lower value than all before can be best.
            later = problem.departures[network.after_rest[number]]
            while later != NONE and later < high:
                value = layover_cost(problem, member, flight.destination, flights[later].report - flight.release)
                if value + stops[later].home < stop.onward:
                    stop.onward, stop.next = value + stops[later].home, later
                later = stops[later].better
        home, best = math.inf, NONE
        for index in range(stop.arcs_from, stop.arcs_to):
            arc = arcs[np.uint64(index)]
            value = arc.value + stops[np.uint64(arc.last)].onward
            if value < home and arc.last < high:
                home, best = value, index
        later = problem.departures[flight.slot + 1]
        while later != NONE and later < high and stops[later].home >= home:
            later = stops[later].better
        stop.home, stop.arc, stop.better = home, best, later


@kernel
def _offer(network: TripNetwork, pricer: Pricer, master: Master, owner: int, first: int, reduced_cost: float) -> None:
    query, trip = pricer.query[0], pricer.trip[0]
    query.worst = min(query.worst, reduced_cost)
    if reduced_cost >= -query.tolerance:
        return
    trip.count, number = 0, first
    while number != NONE and trip.count + MAX_DUTY_LEGS <= MAX_LEGS:
        arc = pricer.arcs[pricer.stops[number].arc]
        _trace_duty(network, pricer, arc.node, trip)
        number = pricer.stops[arc.last].next
    if query.mode == LOWER_PRICES:
        _lower_prices(network, pricer, master, owner, trip, reduced_cost)
    elif number == NONE:
        add_trip(network, pricer, master, owner, trip)


@inline
def _trace_duty(network: TripNetwork, pricer: Pricer, node: int, trip: Record) -> None:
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


@inline
def _lower_prices(
    network: TripNetwork, pricer: Pricer, master: Master, owner: int, trip: Record, reduced_cost: float
) -> None:
    """Share out what is left of the trip's gain, after the prices already lowered for other trips."""
    start_row, seats = master.rows[pricer.query[0].first_start_row + owner], 0
    for position in range(trip.count):
        if trip.legs[position] % SEATS != RIDE:
            row = master.rows[pricer.row_of[trip.legs[position]]]
            reduced_cost, seats = reduced_cost + row.price - row.pull, seats + 1
    if reduced_cost >= 0:
        return
    if network.owners[owner].member != NONE:
        start_row.pull += reduced_cost
        return
    for position in range(trip.count):
        if trip.legs[position] % SEATS != RIDE:
            master.rows[pricer.row_of[trip.legs[position]]].pull += reduced_cost / seats


@kernel
def add_trip(network: TripNetwork, pricer: Pricer, master: Master, owner: int, trip: Record) -> None:
    """As a column, unless the master has it or is full."""
    problem, query = network.stand_ins, pricer.query[0]
    rules, first, key = problem.rules[0], master.size[1], owner + 1
    if master.size[0] == len(master.columns) or first + trip.count + rules.days + DAY_ROWS >= len(master.entries):
        return
    works = evaluate(problem, owner, trip, False)
    if works == REFUSED or (trip.breach > 0 and query.mode == LEGAL_TRIPS):
        return
    for position in range(trip.count):
        key = (key ^ key >> 29) * 0x2545F4914F6CDD1D + trip.legs[position]
    key = key * 0x2545F4914F6CDD1D | 1
    if not claim_key(master, key):
        return
    for position in range(trip.count):
        leg = trip.legs[position]
        add_entry(master, pricer.row_of[leg], 1.0 * (leg % SEATS != RIDE), leg)
    start, slack, last = problem.works[0].start, query.slack, flight_of(problem, trip.legs[trip.count - 1])
    end = last.release + rules.least_rest if last.destination == problem.members[owner].base else rules.end
    if network.owners[owner].member != NONE:
        add_entry(master, query.first_start_row + owner, 1.0, NONE)
        start = slack = 0
    rows = _first_row(network, query, network.owners[owner].group)
    add_entry(master, rows + PAID_ROW, -trip.block / HOURS_UNIT, NONE)
    add_entry(master, rows + BLOCK_ROW, -trip.block / HOURS_UNIT, NONE)
    add_entry(master, rows + TIME_ROW, -(min(end, rules.end) - min(max(start, 0), rules.end) + slack) / TIME_UNIT, NONE)
    for day in range(_checkpoints_before(network, start), _checkpoints_before(network, end)):
        add_entry(master, rows + DAY_ROWS + day, -1.0, NONE)
    add_column(master, first, trip.cost, owner, key, trip.breach == 0)


@entry
def add_given_trip(network: TripNetwork, pricer: Pricer, master: Master, owner: int) -> None:
    add_trip(network, pricer, master, owner, pricer.trip[0])
