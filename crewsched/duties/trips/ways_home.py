"""The best way from each flight to a group's base, found backwards in time over the valued duties."""

import math

import numpy as np

from crewsched.duties.trips.master import Master
from crewsched.duties.trips.network import TripNetwork
from crewsched.duties.trips.pricer import (
    LEGAL_TRIPS,
    Pricer,
    block_price,
    first_row,
    time_price,
)
from crewsched.kernel.duty import home_by, layover_cost
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.layout import NONE, Problem
from crewsched.model.horizon import DAY


@kernel
def find_ways_home(network: TripNetwork, pricer: Pricer, master: Master, group: int, low: int, deadline: int) -> None:
    problem, stops = network.stand_ins, pricer.stops
    rows, high = first_row(network, pricer.query[0], group), low
    repricing = block_price(master, rows) - pricer.query[0].valued_at
    while high < pricer.query[0].high and problem.flights[high].departure < deadline:
        high += 1
    for number in range(high - 1, low - 1, -1):
        _set_onward(network, pricer, master, group, rows, number, high, deadline)
        stop, home = stops[number], math.inf
        for index in range(stop.arcs_from, stop.arcs_to):
            arc = pricer.arcs[np.uint64(index)]
            value = arc.value + repricing * arc.block + stops[np.uint64(arc.last)].onward
            if value < home and arc.last < high:
                home, stop.arc = value, index
        _set_home(problem, pricer, number, high, home)


@inline
def _set_onward(
    network: TripNetwork, pricer: Pricer, master: Master, group: int, rows: int, number: int, high: int, deadline: int
) -> None:
    problem, stops = network.stand_ins, pricer.stops
    rules, member, flight, stop = problem.rules[0], problem.members[group], problem.flights[number], stops[number]
    stop.onward, stop.next, rested = math.inf, NONE, flight.release + rules.least_rest
    if flight.destination == member.base:
        if rested <= deadline:
            stop.onward = time_price(network, pricer, master, rows, rested)
        return
    home = home_by(problem, member, number) if pricer.query[0].mode == LEGAL_TRIPS else 0
    if rules.open_end and max(rules.end + DAY, rested + DAY, home) <= deadline:
        stop.onward = layover_cost(problem, member, flight.destination, rules.end - flight.release)
        stop.onward += time_price(network, pricer, master, rows, rules.end)
    # A later departure costs no fewer nights, so only those with a lower value than all before can be best.
    later = problem.departures[network.after_rest[number]]
    while later != NONE and later < high:
        value = layover_cost(problem, member, flight.destination, problem.flights[later].report - flight.release)
        if value + stops[later].home < stop.onward:
            stop.onward, stop.next = value + stops[later].home, later
        later = stops[later].better


@inline
def _set_home(problem: Problem, pricer: Pricer, number: int, high: int, home: float) -> None:
    stops, later = pricer.stops, problem.departures[problem.flights[number].slot + 1]
    while later != NONE and later < high and stops[later].home >= home:
        later = stops[later].better
    stops[number].home, stops[number].better = home, later
