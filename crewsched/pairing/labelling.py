"""The best way from each flight to a group's base, found backwards in time over the valued duties.

The best way depends on the streak of early duties before it. Ignoring that, pricing would keep finding illegal trips.
"""

import math

import numpy as np

from crewsched.kernel.data.layout import NO_LIMIT, NONE, SEATS, FlightRow, MemberRow, Problem
from crewsched.kernel.data.lines import is_operated
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.resources.costs import layover_cost
from crewsched.kernel.resources.pay import returning_pay
from crewsched.kernel.resources.risks import rest_risk
from crewsched.kernel.resources.trip import (
    rested_if_unsettled,
    sets_out,
    soonest_rested,
    soonest_rested_at_home,
)
from crewsched.model.horizon import DAY
from crewsched.model.risks import BACKWARD_START
from crewsched.model.rules import EARLY_RESET, EARLY_WORKS_IN_A_ROW
from crewsched.pairing.foreign_duties import earned_by_layover, lands_abroad
from crewsched.pairing.master import Master
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.pricer import (
    LEGAL_TRIPS,
    STREAKS,
    Pricer,
    PricingQuery,
    WayHome,
    block_price,
    change_cost,
    credit_price,
    first_row,
    longest_layover,
    streak_after,
    swap_price,
    time_price,
    way_of,
)

TIGHT_REST = 60  # minutes beyond the least


@kernel
def find_ways_home(network: TripNetwork, pricer: Pricer, master: Master, group: int, low: int, deadline: int) -> None:
    problem = network.stand_ins
    member = problem.members[group]
    rows = first_row(network, pricer.query, group)
    streaks = STREAKS if pricer.query.counts_streaks else 1
    block_rise = block_price(master, rows) - pricer.query.block_price
    credit_rise = credit_price(master, rows) - pricer.query.credit_price
    high = low
    while high < pricer.query.high and problem.flights[high].departure < deadline:
        high += 1
    for number in range(high - 1, low - 1, -1):
        if pricer.priced[number].ends_a_duty:
            ending = _ending_value(network, pricer, master, member, rows, number, deadline)
            for streak in range(streaks):
                _set_onward(network, pricer, member, number, streak, high, ending)
        for streak in range(streaks):
            if streak == 0 or not _starts_as_if_fresh(pricer, number, streak):
                _set_home(problem, pricer, number, streak, high, block_rise, credit_rise)
            _set_better(problem, pricer, number, streak, high)


@inline
def _ending_value(
    network: TripNetwork, pricer: Pricer, master: Master, member: MemberRow, rows: int, number: int, deadline: int
) -> float:
    """The value of ending a trip with this flight: at home or, with an open end, away. Infinite if not allowed."""
    problem = network.stand_ins
    flight = problem.flights[number]
    if least_deadline(problem, pricer.query, member, number) > deadline:
        return math.inf
    meals = returning_pay(problem, member, number * SEATS)
    if flight.destination == member.base:
        swap = swap_price(problem, pricer.query) * (flight.to_airport != pricer.query.home_airport)
        return meals + swap + time_price(network, pricer, master, rows, flight.rested)
    horizon_end = problem.calendar.end
    if not problem.run.open_end or horizon_end - flight.release > longest_layover(problem.rules, pricer.query):
        return math.inf
    waiting = layover_cost(problem, member, flight.destination, horizon_end - flight.release)
    return meals + waiting + time_price(network, pricer, master, rows, horizon_end)


@inline
def least_deadline(problem: Problem, query: PricingQuery, member: MemberRow, number: int) -> int:
    """The earliest deadline that a trip meets if it ends with this flight."""
    flight = problem.flights[number]
    rested = soonest_rested(problem.rules, member, flight)
    if flight.destination == member.base:
        return rested
    home = soonest_rested_at_home(problem, member, number) if query.mode == LEGAL_TRIPS else 0
    return max(problem.calendar.end + DAY, rested + DAY, home)


@inline
def _set_onward(
    network: TripNetwork, pricer: Pricer, member: MemberRow, number: int, streak: int, high: int, ending: float
) -> None:
    problem = network.stand_ins
    flight = problem.flights[number]
    way = way_of(pricer, number, streak)
    way.onward = ending
    way.next = NONE
    way.next_report = NO_LIMIT
    way.next_streak = streak
    if flight.destination == member.base:
        return
    if streak > 0 and _takes_the_fresh_way(problem, flight, way, way_of(pricer, number, 0)):
        return
    _try_departures(network, pricer, member, number, way, network.after_rest[number], streak, high)
    if streak > 0 and pricer.query.is_exact:
        _try_departures(network, pricer, member, number, way, network.after_reset[number], 0, high)
    sequel = pricer.priced[number].sequel
    if sequel != NONE and sequel < high:
        _try_onward(network, pricer, member, number, way, sequel, streak)


@inline
def _try_departures(
    network: TripNetwork,
    pricer: Pricer,
    member: MemberRow,
    number: int,
    way: WayHome,
    slot: int,
    streak: int,
    high: int,
) -> None:
    """Try the departures from this slot on. A later one costs no fewer nights, so it must beat all before in value.

    That does not hold while a delay could well use up the rest.
    """
    problem = network.stand_ins
    rules = problem.rules
    flight = problem.flights[number]
    latest_report = flight.release + longest_layover(rules, pricer.query)
    rested = rested_if_unsettled(rules, member, flight) if pricer.query.is_cautious else flight.rested
    later = problem.departures[slot]
    while later != NONE and later < high and problem.flights[later].report <= latest_report:
        following = problem.flights[later]
        if sets_out(rules, member, flight.to_airport, following) < rested:  # after a transfer, or a cautious rest
            later = problem.departures[following.slot + 1]
            continue
        _try_onward(network, pricer, member, number, way, later, streak)
        may_earn = lands_abroad(network, number)  # by a longer layover, which may then be the better one
        is_tight = pricer.query.delay_price > 0 and following.report - rested < TIGHT_REST
        later = problem.departures[following.slot + 1] if may_earn or is_tight else way_of(pricer, later, streak).better


@inline
def _try_onward(
    network: TripNetwork, pricer: Pricer, member: MemberRow, number: int, way: WayHome, later: int, streak: int
) -> None:
    problem = network.stand_ins
    flight = problem.flights[number]
    value = layover_cost(problem, member, flight.destination, problem.flights[later].report - flight.release)
    value += way_of(pricer, later, streak).home - pricer.query.foreign_price * earned_by_layover(network, number, later)
    if pricer.query.delay_price > 0:
        spare_rest = sets_out(problem.rules, member, flight.to_airport, problem.flights[later]) - flight.rested
        value += pricer.query.delay_price * rest_risk(problem, spare_rest)
    if pricer.query.change_price > 0:
        before = pricer.priced[number]
        after = pricer.priced[later]
        if is_operated(before.leg) and is_operated(after.leg):
            value += change_cost(pricer.query, before.team, after.team)
    if value < way.onward:
        way.onward = value
        way.next = later
        way.next_report = problem.flights[later].report
        way.next_streak = streak


@inline
def _takes_the_fresh_way(problem: Problem, flight: FlightRow, way: WayHome, fresh: WayHome) -> bool:
    """The best way without a streak is the best with one too, if its first rest ends the streak."""
    if fresh.next != NONE:
        following = problem.flights[fresh.next]
        is_reset = problem.rules.early_reset and following.report - flight.release >= EARLY_RESET
        skips_a_day = not problem.rules.early_duties and following.first_early > flight.last_early + 1
        if not is_reset and not skips_a_day:
            return False
    way.onward = fresh.onward
    way.next = fresh.next
    way.next_report = fresh.next_report
    way.next_streak = 0
    return True


@inline
def _starts_as_if_fresh(pricer: Pricer, number: int, streak: int) -> bool:
    """The best first duty without a streak is the best with one too, if it is allowed then and ends the streak."""
    fresh = way_of(pricer, number, 0)
    if fresh.home < math.inf and (pricer.arcs[fresh.arc].is_early or not pricer.arcs[fresh.arc].may_be_third):
        return False
    way = way_of(pricer, number, streak)
    way.home = fresh.home
    way.arc = fresh.arc
    return True


@inline
def _set_home(
    problem: Problem, pricer: Pricer, number: int, streak: int, high: int, block_rise: float, credit_rise: float
) -> None:
    """The rises are how far this group's prices exceed those with which the arcs were valued."""
    here = pricer.priced[number]
    way = way_of(pricer, number, streak)
    home = math.inf
    backward_price = pricer.query.strain_price * problem.risks.backward_start
    backward_until = problem.flights[number].report + BACKWARD_START
    for index in range(here.arcs_from, here.arcs_to):
        arc = pricer.arcs[np.uint64(index)]
        value = arc.value + block_rise * arc.block + credit_rise * arc.credit
        after = way_of(pricer, arc.last, streak_after(arc, streak))
        value += after.onward + backward_price * (after.next_report <= backward_until)
        if value < home and arc.last < high and (streak < EARLY_WORKS_IN_A_ROW or arc.may_be_third):
            home = value
            way.arc = index
    way.home = home


@inline
def _set_better(problem: Problem, pricer: Pricer, number: int, streak: int, high: int) -> None:
    way = way_of(pricer, number, streak)
    later = problem.departures[problem.flights[number].slot + 1]
    while later != NONE and later < high and way_of(pricer, later, streak).home >= way.home:
        later = way_of(pricer, later, streak).better
    way.better = later
