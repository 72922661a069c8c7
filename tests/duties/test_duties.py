import itertools

import pytest

from crewsched.duties.partition import partition, partition_days
from crewsched.duties.table import duty_costs, enumerate_duties
from crewsched.model.errors import InputError

from builders import flight, instance, pack, round_trip

FIGURE_4_1 = [
    flight("AB", 0, "09:00", 60, "1", aircraft="E195-01"),
    flight("BC", 0, "11:00", 120, "2", aircraft="E195-01"),
    flight("CB", 0, "14:00", 120, "3", aircraft="E195-02"),
]


def named(packed, duties, numbers):
    rows = duties.table[list(numbers)]
    return ["".join(packed.flights[f].id for f in duties.flights[row["legs_from"] : row["legs_to"]]) for row in rows]


def test_figure_4_1_has_six_duties_with_cost_4_1():
    packed = pack(instance(FIGURE_4_1), "lei7183")
    duties = enumerate_duties(packed.problem, 100)
    members = packed.problem.members
    costs = dict(
        zip(
            named(packed, duties, range(len(duties.table))),
            duty_costs(packed.problem, duties, members[0], members["base"]),
        )
    )
    assert costs == {"1": 1250, "12": 980, "123": 710, "2": 1130, "23": 860, "3": 1130}


def test_enumeration_respects_the_limits_of_a_duty():
    packed = pack(instance(FIGURE_4_1), "lei7183", max_landings=2, max_duty_block=200)
    duties = enumerate_duties(packed.problem, 100)
    assert sorted(named(packed, duties, range(len(duties.table)))) == ["1", "12", "2", "3"]


def test_too_many_duties_are_refused_with_the_setting_to_change():
    with pytest.raises(InputError, match=r"more than 5 possible duties.*rules\.max_connection"):
        enumerate_duties(pack(instance(FIGURE_4_1), "lei7183").problem, 5)


def test_model_4_4_finds_the_optimum_that_greed_misses():
    columns = [(3, [0, 1, 2]), (2.5, [0, 1]), (2.5, [2, 3]), (9, [3]), (4, [0]), (4, [1])]
    counts = partition(columns, [1] * 4, range(4), 10_000, None)
    exact = [
        use
        for use in itertools.product((0, 1), repeat=len(columns))
        if sorted(f for (_, flights), used in zip(columns, use) if used for f in flights) == [0, 1, 2, 3]
    ]
    assert tuple(counts) == min(exact, key=lambda use: sum(cost * used for (cost, _), used in zip(columns, use)))
    assert partition(columns, [1] * 4, range(4), 10_000, 0) == [1, 0, 0, 1, 0, 0]


def test_a_flight_that_fits_no_duty_does_not_spoil_its_day():
    packed = pack(instance([*FIGURE_4_1, flight("AC", 0, "06:00", 700, "x")]), "lei7183")
    duties = enumerate_duties(packed.problem, 100)
    assert named(packed, duties, partition_days(packed.problem, duties, None).duties) == ["123"]


def test_a_flight_after_midnight_is_covered_once():
    packed = pack(instance(round_trip(0, "23:00")), "lei7183")
    duties = enumerate_duties(packed.problem, 100)
    chosen = duties.table[partition_days(packed.problem, duties, None).duties]
    assert (chosen["legs_to"] - chosen["legs_from"]).tolist() == [2]


def test_of_equally_cheap_days_the_one_with_the_longest_layover_is_taken():
    """Whoever is left at B may have come on either flight, and the other goes on to A."""
    flights = [flight("AB", 0, "09:00", 60, "early"), flight("AB", 0, "09:30", 60, "late")]
    packed = pack(instance([*flights, flight("BA", 0, "11:30", 60, "home")]), "lei7183")
    duties = enumerate_duties(packed.problem, 100)
    members = packed.problem.members
    each = named(packed, duties, range(len(duties.table)))
    costs = dict(zip(each, duty_costs(packed.problem, duties, members[0], members["base"])))
    assert costs["early"] + costs["latehome"] == costs["late"] + costs["earlyhome"]
    assert named(packed, duties, partition_days(packed.problem, duties, None).duties) == ["early", "latehome"]
