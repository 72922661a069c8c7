"""Pricing finds the trips that the rules allow, and not only better ones that they forbid."""

import numpy as np
import pytest

from crewsched.kernel.data.layout import SEATS
from crewsched.model.instance import Airport
from crewsched.model.timer import Timer
from crewsched.pairing.column_generation import ColumnGeneration, Scope
from crewsched.pairing.dive import Dive, Pace
from crewsched.pairing.master_rows import Month
from crewsched.pairing.network import trip_network
from crewsched.search.home_lines.finder import home_lines

from builders import flight, instance, member, pack


def gaining_searches(pairing):
    pricing = pairing.price(pairing.groups, pairing.searches(pairing.groups))
    try:
        while True:
            next(pricing)
    except StopIteration as ended:
        return ended.value


def pairing_of(packed):
    problem = packed.problem
    month = Month(problem, trip_network(problem, 10**6), home_lines(packed)["count"] > 0)
    scope = Scope(problem.need, np.arange(1), range(len(packed.flights)), month.away(np.arange(1)))
    return ColumnGeneration(month, scope, np.zeros(len(month.rows)), np.random.default_rng(0))


def only_trip(flights, rules, **figures):
    packed = pack(instance(flights, [member()], days=12), rules, **figures)
    dive = Dive(pairing_of(packed), Pace(30, 0.1))
    list(dive.steps(Timer(None)))
    [legs] = dive.trips.each()
    return [packed.flights[leg // SEATS] for leg in legs]


@pytest.mark.parametrize(("rules", "barred"), [("lei13475", "05:00"), ("rbac117b", "05:00"), ("rbac117b", "07:00")])
def test_after_two_early_duties_the_way_home_is_a_later_one(rules, barred):
    legal = [flight("AB", 1, "05:00"), flight("BC", 2, "05:00"), flight("CA", 3, "12:00", seats={})]
    assert only_trip([*legal, flight("CA", 3, barred)], rules) == legal


@pytest.mark.parametrize("figures", [{"max_layover": 1800}, {"max_trip": 3600}])
def test_the_way_home_keeps_within_the_airlines_own_limits(figures):
    legal = [flight("AB", 1, "10:00"), flight("BA", 2, "10:00", seats={})]
    assert only_trip([*legal, flight("BA", 4, "10:00")], "lei13475", **figures) == legal


def test_a_trip_that_takes_nearly_the_whole_span_is_found():
    """With its brief, its debrief and the rest after it: 143 of 144 hours."""
    legal = [flight("AB", 1, "10:00"), flight("BA", 6, "19:00")]
    assert only_trip(legal, "lei13475") == legal


def test_a_flight_that_reports_before_a_deadline_and_departs_after_it_is_not_priced():
    """It has no way home yet, and what is stored for it would lead anywhere. No duty fits so long a brief."""
    flights = [flight("AB", day, "05:20") for day in (1, 2)]
    pairing = pairing_of(pack(instance(flights, airports={"A": Airport(brief=1440)})))
    for _ in range(5):
        pairing.round(1)
        assert not (pairing.columns["owner"] == 0).any()
        assert gaining_searches(pairing) == []


def test_a_duty_with_too_many_sets_of_deadheads_still_gets_a_legal_one():
    """Of twenty legs, five may be operated."""
    flights = [flight("AB" if hour % 2 else "BA", 1, f"{hour}:00", 20, aircraft="T") for hour in range(1, 21)]
    packed = pack(instance(flights), max_duty=None, max_landings=5)
    pairing = pairing_of(packed)
    for _ in range(3):
        pairing.round(1)
    assert pairing.network.nodes["depth"].max() == 19
    columns = pairing.columns[pairing.columns["owner"] == 0]
    legs = [pairing.master.entries["leg"][each["first"] : each["stop"]] for each in columns]
    assert max(np.count_nonzero((own > 0) & (own % SEATS > 0)) for own in legs) == 5
