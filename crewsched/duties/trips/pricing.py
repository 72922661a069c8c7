"""Find the trips of negative reduced cost for one group.

First every duty gets its value, and the best is kept between each two flights. Then, for each of a series of
deadlines, a backward pass finds the best way home from every flight; deadlines are how the span is held.
"""

from crewsched.duties.paths import MAX_DUTY_LEGS
from crewsched.duties.trips.duty_values import trace_duty, value_duties, value_legs
from crewsched.duties.trips.master import Master, add_column, add_entry, claim_key, price_of
from crewsched.duties.trips.network import TripNetwork
from crewsched.duties.trips.pricer import (
    BLOCK_ROW,
    DAY_ROWS,
    HOURS_UNIT,
    LEGAL_TRIPS,
    LOWER_PRICES,
    PAID_ROW,
    TIME_ROW,
    TIME_UNIT,
    Pricer,
    checkpoints_before,
    first_row,
    minute_price,
    time_price,
)
from crewsched.duties.trips.ways_home import find_ways_home
from crewsched.kernel.evaluate import REFUSED, evaluate
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.kernel.layout import MAX_LEGS, NONE, RIDE, SEATS, Record
from crewsched.kernel.lines import flight_of
from crewsched.model.horizon import DAY


@entry
def price_group(network: TripNetwork, pricer: Pricer, master: Master, group: int, values_anew: bool) -> None:
    """Add the trips found to the master or, in mode LOWER_PRICES, lower its prices until they are no gain.

    Unless `values_anew`, the duties' values are those of the group before, which must have the same qualifications.
    """
    problem, query, stops = network.stand_ins, pricer.query[0], pricer.stops
    rules, flights, base = problem.rules[0], problem.flights, problem.members[group].base
    rows = first_row(network, query, group)
    for day in range(len(network.checkpoints)):
        pricer.day_prices[day + 1] = pricer.day_prices[day] + price_of(master.rows[rows + DAY_ROWS + day])
    if values_anew:
        value_legs(problem, pricer, master, group, rows)
        value_duties(network, pricer, group)

    # A trip that starts in a period must be home by a span from its start, or from its end if none may be missed.
    opens, low = flights[query.low].departure - DAY - query.offset, query.low
    while low < query.high:
        closes = opens + query.step if rules.max_span < rules.end else rules.end + 9 * DAY
        deadline = (opens if query.mode == LEGAL_TRIPS else closes) + rules.max_span
        stop = low
        while stop < query.high and flights[stop].departure < closes + DAY:
            stop += 1
        if stop > low:
            find_ways_home(network, pricer, master, group, low, deadline)
        for number in range(low, stop):
            flight = flights[number]
            if flight.origin == base and opens <= flight.report < closes:
                value = stops[number].home - time_price(network, pricer, master, rows, flight.report)
                _offer(network, pricer, master, group, number, value + query.slack * minute_price(master, rows))
        while low < query.high and flights[low].departure < closes:
            low += 1
        opens = closes

    solved_for = NONE
    for owner in range(len(network.owners)):
        starter, row = network.owners[owner], master.rows[query.first_start_row + owner]
        if starter.group != group or starter.member == NONE or row.demand < 0.5:
            continue
        if starter.deadline != solved_for:
            find_ways_home(network, pricer, master, group, query.low, starter.deadline)
            solved_for = starter.deadline
        best, airport = NONE, problem.members[owner].start_airport
        for number in range(query.low, query.high):
            if flights[number].departure >= starter.deadline:
                break
            if flights[number].report < problem.members[owner].rested:
                continue
            if flights[number].origin == airport and (best == NONE or stops[number].home < stops[best].home):
                best = number
        if best != NONE:
            _offer(network, pricer, master, owner, best, stops[best].home - price_of(row))


@kernel
def _offer(network: TripNetwork, pricer: Pricer, master: Master, owner: int, first: int, reduced_cost: float) -> None:
    query, trip = pricer.query[0], pricer.trip[0]
    query.worst = min(query.worst, reduced_cost)
    if reduced_cost >= -query.tolerance:
        return
    trip.count, number = 0, first
    while number != NONE and trip.count + MAX_DUTY_LEGS <= MAX_LEGS:
        arc = pricer.arcs[pricer.stops[number].arc]
        trace_duty(network, pricer, arc.node, trip)
        number = pricer.stops[arc.last].next
    if query.mode == LOWER_PRICES:
        _lower_prices(network, pricer, master, owner, trip, reduced_cost)
    elif number == NONE:
        add_trip(network, pricer, master, owner, trip)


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
    rows = first_row(network, query, network.owners[owner].group)
    add_entry(master, rows + PAID_ROW, -trip.block / HOURS_UNIT, NONE)
    add_entry(master, rows + BLOCK_ROW, -trip.block / HOURS_UNIT, NONE)
    add_entry(master, rows + TIME_ROW, -(min(end, rules.end) - min(max(start, 0), rules.end) + slack) / TIME_UNIT, NONE)
    for day in range(checkpoints_before(network, start), checkpoints_before(network, end)):
        add_entry(master, rows + DAY_ROWS + day, -1.0, NONE)
    add_column(master, first, trip.cost, owner, key, trip.breach == 0)


@entry
def add_given_trip(network: TripNetwork, pricer: Pricer, master: Master, owner: int) -> None:
    add_trip(network, pricer, master, owner, pricer.trip[0])
