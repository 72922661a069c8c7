"""Find the trips of negative reduced cost for one group.

First every duty gets its value, and the best is kept between each two flights. Then, for each of a series of
deadlines, a backward pass finds the best way home from every flight; the deadlines enforce `max_span`.
"""

import math

from crewsched.duties.paths import MAX_DUTY_LEGS
from crewsched.kernel.data.layout import MAX_LEGS, NO_LIMIT, NONE, PAD_DAYS, SEATS, FlightRow, Line, MemberRow, Problem
from crewsched.kernel.data.lines import first_flight_from, is_operated
from crewsched.kernel.evaluator.company_limits import first_wait_from
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.kernel.resources.pay import leaving_pay
from crewsched.kernel.resources.trip import sets_out
from crewsched.model.horizon import DAY, HOUR
from crewsched.pairing.columns import add_trip
from crewsched.pairing.duty_values import trace_duty, value_duties, value_legs
from crewsched.pairing.foreign_duties import EARNED
from crewsched.pairing.labelling import find_ways_home, least_deadline
from crewsched.pairing.master import MET, Master, MasterRow, price_of
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.pricer import (
    DAY_ROWS,
    LEGAL_TRIPS,
    LOWER_PRICES,
    Pricer,
    PricingQuery,
    first_row,
    longest_layover,
    minute_price,
    streak_after,
    swap_price,
    time_price,
    way_of,
)

BEYOND_EVERY_FLIGHT = (PAD_DAYS + 2) * DAY  # from either end of the horizon
CHEAPEST_SHARE = 0.05  # of an empty seat's price: added to each seat's weight when a price cut is shared out
FOREIGN_MARGIN = 1.0  # by which the price of a foreign duty is cut too far, as each cut starts a proof again
SHORT_PERIOD = 6 * HOUR
SHORTEST_PERIOD = 10  # minutes; a trip of the bound may outlast the span by this much


@entry
def price_group(network: TripNetwork, pricer: Pricer, master: Master, group: int, values_anew: bool) -> None:
    """Add the trips found to the master or, in mode LOWER_PRICES, lower its prices until they are no gain.

    Unless `values_anew`, the duties' values are those of the group before, which must have the same qualifications,
    clock and holidays.
    """
    rows = first_row(network, pricer.query, group)
    for day in range(len(network.peaks)):
        pricer.day_prices[day + 1] = pricer.day_prices[day] + price_of(master.rows[rows + DAY_ROWS + day])
    if values_anew:
        value_legs(network.stand_ins, pricer, master, group, rows)
        value_duties(network, pricer, group)
    if pricer.query.low < pricer.query.high:
        _price_trips_from_base(network, pricer, master, group)
    _price_trips_home(network, pricer, master, group)


@inline
def _price_trips_from_base(network: TripNetwork, pricer: Pricer, master: Master, group: int) -> None:
    """Trips that report in one period share a deadline: a span from its start or, in exact pricing, from its end.

    A period in which the best trip then lasts too long is priced again in shorter periods, and so on.
    """
    problem = network.stand_ins
    query = pricer.query
    longest = problem.rules.max_span if query.is_exact else query.longest
    opens = problem.flights[query.low].departure - DAY - query.offset
    whole = problem.calendar.end + 2 * BEYOND_EVERY_FLIGHT
    step = query.step if longest < whole else whole + query.offset
    while _first_from(problem, query, query.low, opens) < query.high:
        overlong = _price_period(network, pricer, master, group, opens, opens + step, SHORT_PERIOD, longest)
        short = opens
        while overlong:
            if overlong & 1:
                _price_short_period(network, pricer, master, group, short, longest)
            overlong >>= 1
            short += SHORT_PERIOD
        opens += step


@inline
def _price_short_period(
    network: TripNetwork, pricer: Pricer, master: Master, group: int, opens: int, longest: int
) -> None:
    overlong = _price_period(network, pricer, master, group, opens, opens + SHORT_PERIOD, SHORTEST_PERIOD, longest)
    while overlong:
        if overlong & 1:
            _price_period(network, pricer, master, group, opens, opens + SHORTEST_PERIOD, SHORTEST_PERIOD, longest)
        overlong >>= 1
        opens += SHORTEST_PERIOD


@kernel
def _price_period(
    network: TripNetwork, pricer: Pricer, master: Master, group: int, opens: int, closes: int, part: int, longest: int
) -> int:
    """Price the period's trips. Returns a bit for each `part` minutes in which a trip that gains lasts too long."""
    problem = network.stand_ins
    query = pricer.query
    member = problem.members[group]
    rows = first_row(network, query, group)
    low = _first_from(problem, query, query.low, opens)
    home_by = (closes if query.is_exact else opens) + longest
    # No brief is longer than a day. A flight that departs after the deadline gets no way home, so none may be read.
    stop = _first_from(problem, query, low, min(closes + DAY, home_by))
    if stop > low:
        find_ways_home(network, pricer, master, group, low, home_by)
    overlong = 0
    for first in range(low, stop):
        flight = problem.flights[first]
        if flight.origin != member.base or not opens <= flight.report < closes:
            continue
        value = _trip_value(problem, pricer, member, first) - time_price(network, pricer, master, rows, flight.report)
        value += query.slack * minute_price(master, rows)
        if query.strain_price > 0 and flight.from_airport != query.home_airport and value < math.inf:
            value += _swap_correction(problem, query, flight, problem.flights[_last_flight(pricer, first)])
        deadline = flight.report + SHORTEST_PERIOD + longest
        if value < 0 and least_deadline(problem, query, member, _last_flight(pricer, first)) > deadline:
            overlong |= 1 << (flight.report - opens) // part
        else:
            _offer(network, pricer, master, group, first, value)
    return overlong


@inline
def _swap_correction(problem: Problem, query: PricingQuery, first: FlightRow, last: FlightRow) -> float:
    """For a trip that leaves from another airport than the one that its way home was priced for."""
    if last.destination != first.origin:
        return 0.0
    is_swap = last.to_airport != first.from_airport
    return swap_price(problem, query) * (int(is_swap) - int(last.to_airport != query.home_airport))


@inline
def _last_flight(pricer: Pricer, first: int) -> int:
    """The last flight of the best trip that starts with flight `first`."""
    number = last = first
    streak = 0
    while number != NONE:
        arc = pricer.arcs[way_of(pricer, number, streak).arc]
        way = way_of(pricer, arc.last, streak_after(arc, streak))
        last = arc.last
        number = way.next
        streak = way.next_streak
    return last


@inline
def _price_trips_home(network: TripNetwork, pricer: Pricer, master: Master, group: int) -> None:
    """Offer the best trip home for each of the group's members who begins away and has none yet."""
    problem = network.stand_ins
    query = pricer.query
    solved_for = -NO_LIMIT
    for number in range(len(network.owners)):
        owner = network.owners[number]
        row = master.rows[query.first_start_row + number]
        if owner.group != group or owner.member == NONE or row.demand < MET:
            continue
        member = problem.members[number]
        deadline = min(owner.deadline, member.trip_start + _longest_trip(problem, query))
        if deadline != solved_for:
            find_ways_home(network, pricer, master, group, query.low, deadline)
            solved_for = deadline
        first = _best_first_flight(problem, pricer, member, deadline)
        if first != NONE:
            _offer(network, pricer, master, number, first, _trip_value(problem, pricer, member, first) - price_of(row))


@inline
def _best_first_flight(problem: Problem, pricer: Pricer, member: MemberRow, deadline: int) -> int:
    query = pricer.query
    best = NONE
    least = math.inf
    for number in range(query.low, _first_from(problem, query, query.low, deadline)):
        flight = problem.flights[number]
        is_rested = sets_out(problem.rules, member, member.start_airport, flight) >= member.rested
        is_soon_enough = flight.report - first_wait_from(member) <= longest_layover(problem.rules, query)
        is_possible = flight.origin == member.start_city and is_rested and is_soon_enough
        if is_possible and _trip_value(problem, pricer, member, number) < least:
            best = number
            least = _trip_value(problem, pricer, member, number)
    return best


@inline
def _trip_value(problem: Problem, pricer: Pricer, member: MemberRow, first: int) -> float:
    """The value of the best trip that starts with this flight."""
    return way_of(pricer, first, 0).home + leaving_pay(problem, member, first * SEATS)


@inline
def _longest_trip(problem: Problem, query: PricingQuery) -> int:
    """`max_trip` plus a rest. A bound has no limit: on a trip that ends away, a deadline is stricter than the rule."""
    return problem.rules.max_trip + problem.rules.least_rest if query.mode == LEGAL_TRIPS else 2 * NO_LIMIT


@inline
def _first_from(problem: Problem, query: PricingQuery, low: int, minute: int) -> int:
    """Of the query's flights from `low` on, the first that departs at this minute or later."""
    return min(max(first_flight_from(problem, minute), low), query.high)


@kernel
def _offer(network: TripNetwork, pricer: Pricer, master: Master, owner: int, first: int, reduced_cost: float) -> None:
    query = pricer.query
    trip = pricer.trip[0]
    query.worst = min(query.worst, reduced_cost)
    if reduced_cost >= -query.tolerance:
        return
    trip.count = 0
    number = first
    streak = 0
    while number != NONE and trip.count + MAX_DUTY_LEGS <= MAX_LEGS:
        arc = pricer.arcs[way_of(pricer, number, streak).arc]
        trace_duty(network, pricer, arc, trip)
        way = way_of(pricer, arc.last, streak_after(arc, streak))
        number = way.next
        streak = way.next_streak
    if query.mode == LOWER_PRICES:
        _lower_prices(network, pricer, master, owner, trip, reduced_cost)
    elif number == NONE:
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
