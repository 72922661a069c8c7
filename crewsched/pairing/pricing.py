"""Find the trips of negative reduced cost for some groups.

First the legs and the listed duties get their values. Then, for each of a series of deadlines, a backward pass finds
the best way home from every flight; the deadlines enforce `max_span`.
"""

import math

from crewsched.duties.paths import MAX_DUTY_LEGS
from crewsched.kernel.data.layout import MAX_LEGS, NONE, SEATS, FlightRow, Line, MemberRow, Problem
from crewsched.kernel.data.lines import first_flight_from, is_operated
from crewsched.kernel.data.records import Longs, Records
from crewsched.kernel.evaluator.company_limits import first_wait_from
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.kernel.resources.pay import leaving_pay
from crewsched.kernel.resources.trip import sets_out
from crewsched.model.horizon import DAY
from crewsched.pairing.columns import add_trip
from crewsched.pairing.duty_values import trace_duty, value_legs
from crewsched.pairing.foreign_duties import EARNED
from crewsched.pairing.labelling import find_ways_home
from crewsched.pairing.labels import TRIP_ENDS, first_duty, value_from, way_on
from crewsched.pairing.layovers import least_deadline
from crewsched.pairing.master import MET, Master, MasterRow, price_of
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.pricer import (
    DAY_ROWS,
    LOWER_PRICES,
    Pricer,
    PricingQuery,
    Search,
    first_row,
    longest_layover,
    minute_price,
    swap_price,
    time_price,
)
from crewsched.pairing.shortlist import value_listed_duties

CHEAPEST_SHARE = 0.05  # of an empty seat's price: added to each seat's weight when a price cut is shared out
FOREIGN_MARGIN = 1.0  # by which the price of a foreign duty is cut too far, as each cut starts a proof again
SHORTEST_PERIOD = 10  # minutes; a trip of the bound may outlast the span by this much


@entry
def value_for(network: TripNetwork, pricer: Pricer, master: Master, groups: Longs) -> None:
    """Value the duties at the first group's prices. The others must have its qualifications, clock and holidays."""
    for group in groups:
        rows = first_row(network, pricer.query, group)
        totals = pricer.day_prices[group]
        for day in range(len(network.peaks)):
            totals[day + 1] = totals[day] + price_of(master.rows[rows + DAY_ROWS + day])
    value_legs(network.stand_ins, pricer, master, groups[0], first_row(network, pricer.query, groups[0]))
    value_listed_duties(network, pricer)


@entry
def price_trips(network: TripNetwork, pricer: Pricer, master: Master, searches: Records[Search]) -> None:
    """Add the trips found to the master or, in mode LOWER_PRICES, lower its prices until they are no gain."""
    problem = network.stand_ins
    low = pricer.query.high
    for search in searches:
        low = min(low, first_from(problem, pricer.query, search.opens))
    find_ways_home(network, pricer, master, searches, low)
    for lane in range(len(searches)):
        if searches[lane].opens == searches[lane].closes:
            _price_trips_home(network, pricer, master, searches[lane], lane)
        else:
            _price_trips_from_base(network, pricer, master, searches[lane], lane)


@inline
def first_from(problem: Problem, query: PricingQuery, minute: int) -> int:
    """Of the query's flights, the first that departs at this minute or later."""
    return min(max(first_flight_from(problem, minute), query.low), query.high)


@inline
def flights_of(problem: Problem, query: PricingQuery, search: Search) -> range:
    """The flights that may report in the search's period, as no brief is longer than a day, and that have a label."""
    stop = first_from(problem, query, min(search.closes + DAY, search.deadline))
    return range(first_from(problem, query, search.opens), stop)


@inline
def _price_trips_from_base(network: TripNetwork, pricer: Pricer, master: Master, search: Search, lane: int) -> None:
    problem = network.stand_ins
    query = pricer.query
    member = problem.members[search.group]
    idle = query.slack * minute_price(master, first_row(network, query, search.group))
    for first in flights_of(problem, query, search):
        flight = problem.flights[first]
        if flight.origin != member.base or not search.opens <= flight.report < search.closes:
            continue
        value = _trip_value(problem, pricer, lane, member, first) + idle
        value -= time_price(network, pricer, master, search.group, flight.report)
        if value >= swap_price(problem, query):  # the most that a correction takes off
            continue
        last = _last_flight(network, pricer, lane, first)
        value += _swap_correction(problem, query, search, flight, problem.flights[last])
        is_overlong = least_deadline(problem, query, member, last) > flight.report + SHORTEST_PERIOD + query.longest
        if is_overlong and value < -query.overlong_gain:
            search.overlong |= 1 << (flight.report - search.opens) // search.part
        else:
            search.worst = min(search.worst, value)
            _offer(network, pricer, master, lane, search.group, first, value)


@inline
def _swap_correction(problem: Problem, query: PricingQuery, search: Search, first: FlightRow, last: FlightRow) -> float:
    """For a trip that leaves from another airport than the one that its way home was priced for."""
    if last.destination != first.origin:
        return 0.0
    is_swap = last.to_airport != first.from_airport
    return swap_price(problem, query) * (int(is_swap) - int(last.to_airport != search.home_airport))


@inline
def _last_flight(network: TripNetwork, pricer: Pricer, lane: int, first: int) -> int:
    """The last flight of the best trip that starts with flight `first`."""
    number = last = first
    streak = 0
    while number != TRIP_ENDS:
        last, number, streak = way_on(network, pricer, lane, number, streak)
    return last


@inline
def _price_trips_home(network: TripNetwork, pricer: Pricer, master: Master, search: Search, lane: int) -> None:
    """Offer the best trip home for each of the group's members who begins away, has none yet, and has this deadline."""
    problem = network.stand_ins
    for number in range(len(network.owners)):
        row = master.rows[pricer.query.first_start_row + number]
        is_due = network.owners[number].group == search.group and pricer.due_home[number] == search.deadline
        if not is_due or network.owners[number].member == NONE or row.demand < MET:
            continue
        member = problem.members[number]
        first = _best_first_flight(problem, pricer, lane, member, search.deadline)
        if first != NONE:
            value = _trip_value(problem, pricer, lane, member, first) - price_of(row)
            search.worst = min(search.worst, value)
            _offer(network, pricer, master, lane, number, first, value)


@inline
def _best_first_flight(problem: Problem, pricer: Pricer, lane: int, member: MemberRow, deadline: int) -> int:
    query = pricer.query
    best = NONE
    least = math.inf
    for number in range(query.low, first_from(problem, query, deadline)):
        flight = problem.flights[number]
        if flight.origin != member.start_city:
            continue
        is_rested = sets_out(problem.rules, member, member.start_airport, flight) >= member.rested
        is_soon_enough = flight.report - first_wait_from(member) <= longest_layover(problem.rules, query)
        if is_rested and is_soon_enough and _trip_value(problem, pricer, lane, member, number) < least:
            best = number
            least = _trip_value(problem, pricer, lane, member, number)
    return best


@inline
def _trip_value(problem: Problem, pricer: Pricer, lane: int, member: MemberRow, first: int) -> float:
    """The value of the best trip that starts with this flight."""
    return value_from(problem, pricer, lane, first, 0) + leaving_pay(problem, member, first * SEATS)


@kernel
def _offer(
    network: TripNetwork, pricer: Pricer, master: Master, lane: int, owner: int, first: int, reduced_cost: float
) -> None:
    query = pricer.query
    trip = pricer.trip[0]
    if reduced_cost >= -query.tolerance:
        return
    trip.count = 0
    number = first
    streak = 0
    while number != TRIP_ENDS and trip.count + MAX_DUTY_LEGS <= MAX_LEGS:
        trace_duty(network, pricer, first_duty(network.stand_ins, pricer, lane, number, streak), trip)
        _, number, streak = way_on(network, pricer, lane, number, streak)
    if query.mode == LOWER_PRICES:
        _lower_prices(network, pricer, master, owner, trip, reduced_cost)
    elif number == TRIP_ENDS:
        add_trip(network, pricer, master, owner, trip)


@inline
def _lower_prices(
    network: TripNetwork, pricer: Pricer, master: Master, owner: int, trip: Line, reduced_cost: float
) -> None:
    """Lower the trip's prices by what it still gains after the cuts made for other trips.

    High prices fall most: the gain may come only from a seat that the master could not fill.
    """
    start_row = master.rows[pricer.query.first_start_row + owner]
    total = 0.0
    for position in range(trip.count):
        if is_operated(trip.legs[position]):
            row = master.rows[pricer.row_of[trip.legs[position]]]
            reduced_cost = reduced_cost + row.price - row.dual_estimate
            total += _price_share(row)
    if reduced_cost >= 0:
        return
    if network.owners[owner].member != NONE:
        start_row.dual_estimate += reduced_cost
        return
    if total == 0:  # with no seat, it can gain only by the foreign duties that it earns
        row = master.rows[pricer.query.foreign_row]
        row.dual_estimate = min(row.dual_estimate, max(0.0, row.price + reduced_cost / EARNED - FOREIGN_MARGIN))
    for position in range(trip.count):
        if is_operated(trip.legs[position]):
            row = master.rows[pricer.row_of[trip.legs[position]]]
            row.dual_estimate += reduced_cost * _price_share(row) / total


@inline
def _price_share(row: MasterRow) -> float:
    return max(row.price, 0.0) + CHEAPEST_SHARE * abs(row.ceiling) + 1
