"""What follows a duty on the best way home: a layover and a later departure, or the end of the trip."""

import math

import numpy as np

from crewsched.kernel.data.lanes import every_lane, in_any_lane, load, where
from crewsched.kernel.data.layout import NONE, SEATS, MemberRow, Problem
from crewsched.kernel.data.lines import is_operated
from crewsched.kernel.data.records import Records
from crewsched.kernel.jit import inline
from crewsched.kernel.resources.costs import layover_cost, nights_in
from crewsched.kernel.resources.pay import returning_pay
from crewsched.kernel.resources.risks import rest_risk
from crewsched.kernel.resources.trip import (
    rested_if_unsettled,
    soonest_rested,
    soonest_rested_at_home,
    transfer_before,
)
from crewsched.model.horizon import DAY, HOUR
from crewsched.pairing.foreign_duties import EARNED, earned_by_layover, lands_abroad
from crewsched.pairing.labels import TRIP_ENDS, set_label, values_at
from crewsched.pairing.master import Master
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.pricer import (
    LEGAL_TRIPS,
    Pricer,
    PricingQuery,
    Search,
    change_cost,
    longest_layover,
    swap_price,
    time_price,
)

STRETCH = 6 * HOUR  # of reports, after which a search asks whether any later departure can be better


@inline
def try_layovers(network: TripNetwork, pricer: Pricer, member: MemberRow, number: int, streak: int, high: int) -> None:
    """Label the end of this flight with the best departure before flight `high`."""
    problem = network.stand_ins
    query = pricer.query
    flight = problem.flights[number]
    team = pricer.priced[number].team if is_operated(pricer.priced[number].leg) else NONE
    latest_report = flight.release + longest_layover(problem.rules, query)
    rested = rested_if_unsettled(problem.rules, member, flight) if query.is_cautious else flight.rested
    most_earned = query.foreign_price * EARNED * lands_abroad(network, number)
    reset = network.after_reset[number]
    best = every_lane(math.inf)
    choices = every_lane(TRIP_ENDS)
    slot = network.after_rest[number] + 0
    later = pricer.departures[slot]
    while later.flight < high and later.report <= latest_report:
        nights = nights_in(later.report - flight.release)
        hotel = problem.overnight[member.seat, flight.destination] * nights
        if not in_any_lane(load(pricer.least_homes[slot]) + (hotel - most_earned) < best):
            break
        until = min(later.report + STRETCH, flight.release + nights * DAY, latest_report)
        while later.flight < high and later.report <= until:
            sets_out = later.report - transfer_before(problem.rules, flight.to_airport, later.airport)
            cost = hotel + change_cost(query, team, later.team)
            cost += query.delay_price * rest_risk(problem, sets_out - flight.rested)
            if most_earned > 0:
                cost -= query.foreign_price * earned_by_layover(network, number, later.flight)
            if sets_out >= rested:  # a transfer, or a cautious rest, may bar it
                values = values_at(pricer.homes, streak * (slot < reset), slot) + cost
                choices = where(values < best, later.flight, choices)
                best = where(values < best, values, best)
            slot += 1
            later = pricer.departures[np.uint64(slot)]
    set_label(pricer.onwards, streak, number, best, choices)


@inline
def try_ending(
    network: TripNetwork, pricer: Pricer, master: Master, searches: Records[Search], number: int, streaks: int
) -> None:
    """A trip that reaches its base must end there."""
    problem = network.stand_ins
    for lane in range(len(searches)):
        search = searches[lane]
        is_home = problem.flights[number].destination == problem.members[search.group].base
        if not is_home and search.deadline < problem.calendar.end:
            continue
        ending = _ending_value(network, pricer, master, search, number)
        for streak in range(streaks):
            if is_home or ending <= pricer.onwards.values[streak, number, lane]:
                pricer.onwards.values[streak, number, lane] = ending
                pricer.onwards.choices[streak, number, lane] = TRIP_ENDS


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
def _ending_value(network: TripNetwork, pricer: Pricer, master: Master, search: Search, number: int) -> float:
    """The value of ending a trip with this flight: at home or, with an open end, away. Infinite if not allowed."""
    problem = network.stand_ins
    member = problem.members[search.group]
    flight = problem.flights[number]
    if least_deadline(problem, pricer.query, member, number) > search.deadline:
        return math.inf
    meals = returning_pay(problem, member, number * SEATS)
    if flight.destination == member.base:
        swap = swap_price(problem, pricer.query) * (flight.to_airport != search.home_airport)
        return meals + swap + time_price(network, pricer, master, search.group, flight.rested)
    horizon_end = problem.calendar.end
    if not problem.run.open_end or horizon_end - flight.release > longest_layover(problem.rules, pricer.query):
        return math.inf
    waiting = layover_cost(problem, member, flight.destination, horizon_end - flight.release)
    return meals + waiting + time_price(network, pricer, master, search.group, horizon_end)
