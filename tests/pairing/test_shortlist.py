import numpy as np
import pytest

from crewsched.kernel.data.layout import SEATS
from crewsched.pairing.column_generation import FULL_ONE_IN, ColumnGeneration, Scope
from crewsched.pairing.master_rows import Month
from crewsched.pairing.network import trip_network

from builders import flight, instance, member, pack

SHUTTLES = [
    flight(route, day, f"{hour:02}:{minute}", 40)
    for day in range(4)
    for hour in range(8, 18)
    for route, minute in (("AB", "00"), ("BA", "10"))
]
PROBLEM = pack(instance(SHUTTLES, [member(name, "AB"[name < "e"]) for name in "abcdefgh"], pay="cct")).problem
NETWORK = trip_network(PROBLEM, 10**6)


@pytest.fixture
def pairing():
    month = Month(PROBLEM, NETWORK, np.zeros(len(PROBLEM.members), bool))
    members = np.flatnonzero(PROBLEM.members["seat"] == 1)
    seats = PROBLEM.need * (np.arange(len(PROBLEM.need)) % SEATS == 1)
    scope = Scope(seats, members, range(len(PROBLEM.flights)), month.away(members))
    pairing = ColumnGeneration(month, scope, np.zeros(len(month.rows)), np.random.default_rng(1))
    for _ in range(2 * FULL_ONE_IN):
        pairing.round(40)
    return pairing


def best_ways(pairing, tries_every_duty, searches):
    """By slot and lane, without a streak."""
    pairing.query["tries_every_duty"] = tries_every_duty
    list(pairing.price(pairing.groups, searches))
    return pairing.pricer.homes.values[0, PROBLEM.flights["slot"], : len(searches)].copy()


def whole_month(pairing):
    pairing.query["is_exact"] = True
    pairing.set_deadlines()
    first = pairing.searches(pairing.groups)[0]
    return [first._replace(group=group, closes=10**4, deadline=10**4, part=10**4) for group in pairing.groups]


def test_the_shortlist_is_short_and_yet_holds_a_duty_for_nearly_every_seat(pairing):
    [pricer] = pairing.pricers.values()
    listings = np.concatenate([row[:count] for row, count in zip(pricer.listings, pricer.listed)])
    operated = {number for each in listings for number in each["operated"][: each["seats"]]}
    assert len(listings) < 0.3 * len(NETWORK.nodes)
    assert len(operated) > 0.95 * len(SHUTTLES)


def test_a_listed_duty_keeps_its_value_while_the_prices_stay(pairing):
    searches = whole_month(pairing)
    every = best_ways(pairing, True, searches)
    listed = best_ways(pairing, False, searches)
    assert (listed >= every - 1e-6).all() and np.isclose(listed, every).mean() > 0.9


def test_searches_that_share_a_pass_find_what_each_finds_alone(pairing):
    searches = whole_month(pairing)
    together = best_ways(pairing, True, searches)
    alone = np.hstack([best_ways(pairing, True, [each]) for each in searches])
    assert len(searches) == 2 and not np.allclose(*together.T)
    assert together == pytest.approx(alone)
