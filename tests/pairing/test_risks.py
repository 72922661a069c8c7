"""Pairing prices delays and strain, so that the trips themselves change."""

import numpy as np
import pytest

from crewsched.model.instance import Airport
from crewsched.model.timer import Timer
from crewsched.pairing.column_generation import ColumnGeneration, Scope
from crewsched.pairing.dive import Dive, Pace
from crewsched.pairing.master_rows import Month, RiskPrices
from crewsched.pairing.network import trip_network

from builders import flight, instance, member, pack

CITY = {"A": Airport(city="TWIN"), "C": Airport(city="TWIN")}


def ride(route, day, clock, is_ours):
    """A seat on our own flight costs less than a ticket."""
    return flight(route, day, clock, seats={}, deadhead_only=not is_ours)


def paired(flights, prices, **more):
    packed = pack(instance(flights, [member()], pay="cct", **more), "lei13475", "pay.own_seat=100", "pay.ticket=110")
    problem = packed.problem
    month = Month(problem, trip_network(problem, 10**6), np.zeros(1, bool))
    scope = Scope(problem.need, np.arange(1), range(len(flights)), np.zeros(0, int), risks=prices)
    dive = Dive(ColumnGeneration(month, scope, np.zeros(len(month.rows)), np.random.default_rng(1)), Pace(20, 0.5))
    list(dive.steps(Timer(None)))
    return {packed.flights[leg // 8].id for leg in dive.trips.legs.tolist()}


@pytest.mark.parametrize(
    ("flown", "cheap", "better", "prices"),
    [
        pytest.param([flight("AB", 1, "14:00")], ("BA", 1, "15:30"), ("BA", 1, "16:20"), (150, 0), id="connection"),
        pytest.param([flight("AB", 1, "09:00", 300)], ("BA", 1, "16:00"), ("BA", 1, "15:00"), (150, 0), id="duty"),
        pytest.param([flight("AB", 1, "20:00")], ("BA", 2, "10:00"), ("BA", 2, "11:00"), (150, 0), id="rest"),
        pytest.param([flight("BA", 2, "13:30")], ("AB", 1, "20:00"), ("AB", 1, "19:00"), (0, 75), id="backward start"),
        pytest.param([flight("AB", 1, "14:00")], ("BC", 1, "16:00"), ("BA", 1, "16:00"), (0, 75), id="airport swap"),
        pytest.param([flight("CB", 1, "14:00")], ("BA", 1, "16:00"), ("BC", 1, "16:00"), (0, 75), id="and back"),
        pytest.param([flight("BA", 1, "05:00")], ("AB", 1, "02:00"), ("AB", 1, "03:00"), (0, 2000), id="sleepy"),
    ],
)
def test_a_price_makes_a_trip_pay_a_little_more_to_avoid_a_risk(flown, cheap, better, prices):
    rides = [ride(*cheap, is_ours=True), ride(*better, is_ours=False)]
    flights = [*flown, *rides]
    for own, expected in zip((RiskPrices(), RiskPrices(*prices)), rides):
        assert paired(flights, own, airports=CITY) == {flown[0].id, expected.id}
