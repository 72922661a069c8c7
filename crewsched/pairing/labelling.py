"""The best way from each flight to a base, found backwards in time.

The best way depends on the streak of early duties before it. Ignoring that, pricing would keep finding illegal trips.
Several searches share one pass over the flights, so their groups must be alike in all but their bases and prices.
"""

from crewsched.kernel.data.lanes import load, store, where
from crewsched.kernel.data.layout import Problem
from crewsched.kernel.data.lines import first_flight_from
from crewsched.kernel.data.records import Records
from crewsched.kernel.jit import inline, kernel
from crewsched.pairing.every_duty import try_every_duty
from crewsched.pairing.labels import Groups, values_at
from crewsched.pairing.layovers import try_ending, try_layovers
from crewsched.pairing.master import Master
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.pricer import Pricer, Search, block_price, credit_price, first_row
from crewsched.pairing.shortlist import is_never_listed, list_best_ways, try_listed_duties


@kernel
def find_ways_home(network: TripNetwork, pricer: Pricer, master: Master, searches: Records[Search], low: int) -> None:
    """Label the flights from `low` on, up to the latest deadline."""
    problem = network.stand_ins
    query = pricer.query
    groups = Groups()
    _describe(network, pricer, master, searches, groups)
    member = problem.members[searches[0].group]
    for number in range(groups.high - 1, low - 1, -1):
        streaks = pricer.priced[number].streaks
        for streak in range(streaks):
            try_layovers(network, pricer, member, number, streak, groups.high)
        if streaks:
            try_ending(network, pricer, master, searches, number, streaks)
        try_listed_duties(problem, pricer, groups, number)
        if query.tries_every_duty or is_never_listed(network, query, number):
            try_every_duty(network, pricer, member, groups, number)
        _set_least_home(problem, pricer, number, groups.high)
    if query.tries_every_duty:
        list_best_ways(network, pricer, member, groups, low)


@inline
def _describe(network: TripNetwork, pricer: Pricer, master: Master, searches: Records[Search], groups: Groups) -> None:
    problem = network.stand_ins
    query = pricer.query
    groups.lanes = len(searches)
    for lane in range(len(searches)):
        rows = first_row(network, query, searches[lane].group)
        groups.block_rises[lane] = block_price(master, rows) - query.block_price
        groups.credit_rises[lane] = credit_price(master, rows) - query.credit_price
        groups.bases[lane] = problem.members[searches[lane].group].base
        groups.high = max(groups.high, min(first_flight_from(problem, searches[lane].deadline), query.high))


@inline
def _set_least_home(problem: Problem, pricer: Pricer, number: int, high: int) -> None:
    """No streak makes a way home better, so this bounds them all."""
    slot = problem.flights[number].slot
    least = values_at(pricer.homes, 0, slot)
    if pricer.departures[slot + 1].flight < high:
        later = load(pricer.least_homes[slot + 1])
        least = where(later < least, later, least)
    store(pricer.least_homes[slot], least)
