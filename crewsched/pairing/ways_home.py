"""The best way from each flight to a group's base, found backwards in time over the valued duties."""

import math

import numpy as np

from crewsched.kernel.duty import home_by, layover_cost, sets_out, transfer_after
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.layout import NONE, Problem
from crewsched.model.horizon import DAY
from crewsched.pairing.master import Master
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.pricer import (
    LEGAL_TRIPS,
    Pricer,
    block_price,
    first_row,
    time_price,
)


@kernel
def find_ways_home(network: TripNetwork, pricer: Pricer, master: Master, group: int, low: int, deadline: int) -> None:
    problem = network.stand_ins
    priced = pricer.priced
    rows = first_row(network, pricer.query, group)
    high = low
    repricing = block_price(master, rows) - pricer.query.valued_at
    while high < pricer.query.high and problem.flights[high].departure < deadline:
        high += 1
    for number in range(high - 1, low - 1, -1):
        _set_onward(network, pricer, master, group, rows, number, high, deadline)
        here = priced[number]
        home = math.inf
        for index in range(here.arcs_from, here.arcs_to):
            arc = pricer.arcs[np.uint64(index)]
            value = arc.value + repricing * arc.block + priced[np.uint64(arc.last)].onward
            if value < home and arc.last < high:
                home = value
                here.arc = index
        _set_home(problem, pricer, number, high, home)


@inline
def _set_onward(
    network: TripNetwork, pricer: Pricer, master: Master, group: int, rows: int, number: int, high: int, deadline: int
) -> None:
    problem = network.stand_ins
    priced = pricer.priced
    rules = problem.rules
    member = problem.members[group]
    flight = problem.flights[number]
    here = priced[number]
    here.onward = math.inf
    here.next = NONE
    rested = flight.release + rules.least_rest
    if flight.destination == member.base:
        if rested + transfer_after(rules, member, flight) <= deadline:
            here.onward = time_price(network, pricer, master, rows, rested)
        return
    horizon_end = problem.calendar.end
    home = home_by(problem, member, number) if pricer.query.mode == LEGAL_TRIPS else 0
    if problem.terms.open_end and max(horizon_end + DAY, rested + DAY, home) <= deadline:
        here.onward = layover_cost(problem, member, flight.destination, horizon_end - flight.release)
        here.onward += time_price(network, pricer, master, rows, horizon_end)
    # A later departure costs no fewer nights, so only those with a lower value than all before can be best.
    later = problem.departures[network.after_rest[number]]
    while later != NONE and later < high:
        following = problem.flights[later]
        if sets_out(rules, member, flight.to_airport, following) < rested:  # it leaves from the city's other airport
            later = problem.departures[following.slot + 1]
            continue
        value = layover_cost(problem, member, flight.destination, following.report - flight.release)
        if value + priced[later].home < here.onward:
            here.onward = value + priced[later].home
            here.next = later
        later = priced[later].better


@inline
def _set_home(problem: Problem, pricer: Pricer, number: int, high: int, home: float) -> None:
    priced = pricer.priced
    later = problem.departures[problem.flights[number].slot + 1]
    while later != NONE and later < high and priced[later].home >= home:
        later = priced[later].better
    priced[number].home = home
    priced[number].better = later
