"""The router, on one member and a handful of flights."""

import numpy as np

from crewsched.kernel.data.layout import NO_LIMIT, NONE, SEATS, Line
from crewsched.kernel.data.lines import legs_of
from crewsched.kernel.data.random import new_stream
from crewsched.kernel.data.records import new_records, pack_into
from crewsched.search.routes.router import new_router, route

from builders import at, flight, instance, member, pack, round_trip

PRIZE = 5000


def routed(flights, origin="A", destination="A", taken=(), crew=None, figures=None, **query):
    """The legs, as the ids of their flights and in brackets for a deadhead; None if there is no way."""
    packed = pack(instance(flights, crew), **(figures or {}))
    problem, router, found = packed.problem, new_router(packed.problem), new_records(Line, 1)
    empty = problem.need.copy()
    for each in taken:
        empty[packed.flights.index(each) * SEATS + 1] = 0
    places = {"origin": packed.places.city[origin], "destination": packed.places.city.get(destination, NONE)}
    usual = {"bonus": PRIZE, "noise": 0, "since": NO_LIMIT, "earliest": 0, "latest": at(7), "until": at(7)}
    unused = {"deadheads_anywhere": False, "flights_seen": 0, "sets_out_by": NO_LIMIT, "before": router.query["before"]}
    pack_into(router.query, **usual | places | unused | query)
    if not route(problem, router, empty, np.zeros(len(empty)), new_stream(1), 0, found[0]):
        return None
    return [("{}" if leg % SEATS else "({})").format(packed.flights[leg // SEATS].id) for leg in legs_of(found[0])]


def test_it_flies_the_empty_seats_that_pay_for_their_duty():
    assert routed(round_trip(0)) == ["AB0@10:00", "BA0@11:30"]
    assert routed(round_trip(0), bonus=400) == []  # the duty costs 900


def test_it_deadheads_to_an_empty_seat_and_home_from_one():
    out, back = round_trip(0)
    assert routed([out, back], taken=[out]) == ["(AB0@10:00)", "BA0@11:30"]
    assert routed([out, back], taken=[back]) == ["AB0@10:00", "(BA0@11:30)"]


def test_it_deadheads_through_an_airport_with_nothing_to_fly_only_if_asked():
    way = [flight("BC", 0, "10:00", seats={}), flight("CA", 0, "12:00", seats={})]
    assert routed(way, origin="B") is None
    assert routed(way, origin="B", deadheads_anywhere=True) == ["(BC0@10:00)", "(CA0@12:00)"]


def test_it_takes_no_seat_that_the_member_is_not_qualified_for():
    flights = [flight("AB", 0, "10:00"), flight("BA", 0, "12:00", fleet="ATR")]
    assert routed(flights, crew=[member(fleets=frozenset(["E195"]))]) == ["AB0@10:00", "(BA0@12:00)"]


def test_it_keeps_to_connections_rest_and_the_limits_of_a_duty():
    out, tight, unrested, rested = (
        flight(*each) for each in (("AB", 0, "10:00"), ("BA", 0, "11:29"), ("BA", 0, "23:59"), ("BA", 1, "00:00"))
    )
    assert routed([out, tight, unrested]) == []
    assert routed([out, tight, unrested, rested]) == [out.id, rested.id]
    assert len(routed(round_trip(0) + round_trip(0, "13:00"), figures={"max_landings": 3})) == 2


def test_it_keeps_within_its_window():
    flights = round_trip(0) + round_trip(2)
    assert len(routed(flights, earliest=at(0, "09:30"), latest=at(3, "01:00"))) == 4
    assert routed(flights, earliest=at(0, "09:31"), latest=at(3, "00:59")) == []


def test_it_prefers_the_way_with_fewer_nights_away_and_may_end_anywhere():
    out, soon, late = flight("AB", 0, "10:00"), flight("BA", 1, "10:00"), flight("BA", 3, "10:00")
    assert routed([out, late, soon]) == [out.id, soon.id]
    assert routed([out], destination=None) == [out.id]
