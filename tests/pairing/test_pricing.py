"""Pricing finds the trips that the rules allow, and not only better ones that they forbid."""

import numpy as np
import pytest

from crewsched.kernel.layout import SEATS
from crewsched.model.timer import Timer
from crewsched.pairing.column_generation import ColumnGeneration, Scope
from crewsched.pairing.dive import Dive, Pace
from crewsched.pairing.month import Month
from crewsched.pairing.network import trip_network
from crewsched.search.home import home_lines

from builders import flight, instance, member, pack


def only_trip(flights, rules, **figures):
    packed = pack(instance(flights, [member()], days=12), rules, **figures)
    problem = packed.problem
    month = Month(problem, trip_network(problem, 1000), home_lines(packed))
    scope = Scope(problem.need, np.arange(1), range(len(flights)), month.away(np.arange(1)))
    dive = Dive(ColumnGeneration(month, scope, np.zeros(len(month.rows)), np.random.default_rng(0)), Pace(30, 0.1))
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
