"""No line rides for nothing."""

import pytest

from crewsched.kernel.data.layout import Line
from crewsched.kernel.data.records import new_records
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.kernel.packing.replan import packed_replan
from crewsched.model.replan import Replan
from crewsched.search.legalise import make_legal

from builders import flies, flight, flights_in, instance, lines_of, pack, round_trip, verdict_on_lines

OUT, BACK = flight("AB", 0, "08:00"), flight("BA", 1, "14:00")
LOOP = [flight("BC", 1, "08:00"), flight("CD", 1, "10:00"), flight("DB", 1, "12:00")]


def riding(packed, flights, ridden):
    lines = lines_of(packed, flights)
    lines["legs"][0, : len(flights)] -= [each in ridden for each in flights]
    assert verdict_on_lines(packed, lines).legal
    return lines


def is_offered(flights, ridden, **more):
    packed = pack(instance(flights, **more), days_off=None)
    return evaluate_roster(packed.problem, riding(packed, flights, ridden))


@pytest.mark.parametrize(("ridden", "is_round"), [(LOOP, True), (LOOP[1:], False), (LOOP[::2], False)])
def test_deadheads_in_a_row_may_not_come_back_within_a_duty(ridden, is_round):
    assert is_offered([OUT, *LOOP, BACK], ridden) != is_round


def test_one_deadhead_is_a_round_ride_if_its_flight_lands_where_it_left():
    circuit = flight("BB", 1, "12:00")
    assert is_offered([OUT, circuit, BACK], []) and not is_offered([OUT, circuit, BACK], [circuit])


def test_a_trip_operates_at_least_one_leg():
    assert is_offered([OUT, BACK], [OUT])
    assert not is_offered([OUT, BACK], [OUT, BACK])
    assert not is_offered([OUT], [OUT], days=2, open_end=True)


def test_what_the_planner_has_pinned_stays():
    trip = round_trip(1)
    blind = pack(instance(trip))
    pinned = [row._replace(is_pinned=True) for row in flies(trip[:1], activity="deadhead")]
    packed = packed_replan(blind.instance, blind.rules, blind.costs, Replan(tuple(pinned)))
    assert evaluate_roster(packed.problem, riding(packed, trip, trip))


def test_a_round_ride_is_cut_out_and_the_seats_around_it_are_kept():
    flights = [OUT, *LOOP, BACK]
    packed = pack(instance(flights))
    lines = riding(packed, flights, LOOP)
    evaluate_roster(packed.problem, lines)
    make_legal(packed.problem, lines, new_records(Line, 1), new_records(Line, 2))
    assert flights_in(packed, lines[0]) == [OUT, BACK]


def test_one_who_needs_an_idle_ride_is_given_no_second():
    flights = [flight("AB", 1, "10:00"), flight("BA", 2, "10:00"), flight("AB", 3, "10:00"), flight("BA", 4, "10:00")]
    packed = pack(instance(flights), days_off=None)
    packed.problem.members["idle_rides_allowed"] = 1
    assert evaluate_roster(packed.problem, riding(packed, flights, flights[:2]))
    assert not evaluate_roster(packed.problem, riding(packed, flights, flights))
