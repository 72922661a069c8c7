"""`delay_risk` and `strain`, part by part."""

import math
from dataclasses import replace

import pytest

from crewsched.model.instance import Activity, Airport
from crewsched.model.sleepiness import sleepy_chance

from builders import at, flies, flight, found, instance, member, off, pack, round_trip, verdict_on, with_history

CITY = {"A": Airport(city="TWIN"), "C": Airport(city="TWIN")}


def chance(minutes):
    return 0.28 * math.exp(-minutes / 18) + 0.04 * math.exp(-minutes / 79)


def near(value):
    return pytest.approx(value, abs=6e-4)


def parts(flights, *overrides, rows=(), who=None, figures=None, ridden=(), **more):
    packed = pack(instance([*flights, *ridden], [who or member()], **more), "lei13475", *overrides, **figures or {})
    return verdict_on(packed, [*flies(flights), *flies(ridden, activity="deadhead"), *rows]).hardships


@pytest.mark.parametrize(
    ("report", "landing", "expected"),
    [
        ("09:00", "15:00", 0.0436),
        ("05:00", "07:00", 0.1423),
        ("02:00", "05:00", 0.4092),
        ("15:00", "24:30", 0.5307),
        ("23:00", "29:00", 0.6805),
    ],
)
def test_the_chance_of_a_sleepy_landing(report, landing, expected):
    flown = at(0, landing) - at(0, report)
    assert sleepy_chance(at(0, report), flown + 30, flown) == pytest.approx(expected, abs=5e-5)


def test_only_a_pilots_operated_landings_count_and_by_the_bases_clock():
    out, back = round_trip(1, "05:30", minutes=90)
    assert parts([out], ridden=[back])["sleepy_landings"] == near(0.1423)
    assert parts([out], who=member(rank="attendant"))["sleepy_landings"] == 0
    assert parts([replace(out, crew_type="composite")])["sleepy_landings"] == 0
    three_hours_behind = {"A": Airport(timezone="America/Sao_Paulo")}
    assert parts([flight("AB", 1, "05:30", 150)], airports=three_hours_behind)["sleepy_landings"] == near(0.4092)


@pytest.mark.parametrize(
    ("tails", "numbers", "risk"),
    [(("T1", "T2"), "11", chance(10)), (("T1", "T1"), "12", 0), (("", "T1"), "12", chance(10)), (("", ""), "11", 0)],
)
def test_only_a_change_of_aircraft_has_a_margin(tails, numbers, risk):
    flights = [
        replace(*each[:1], aircraft=each[1], number=each[2]) for each in zip(round_trip(1, ground=40), tails, numbers)
    ]
    assert parts(flights)["connection_risk"] == near(risk)


def test_an_airports_own_least_connection_takes_from_the_margin():
    airports = {"B": Airport(min_connection=35)}
    assert parts(round_trip(1, ground=40), airports=airports)["connection_risk"] == near(chance(5))


def test_an_estimated_tail_spares_a_margin_but_makes_no_connection_legal():
    known = [replace(each, aircraft="T1") for each in round_trip(1, ground=20)]
    estimated = [replace(each, has_estimated_aircraft=True) for each in known]
    assert not found("min_connection", known) and found("min_connection", estimated)
    assert not found("min_connection", [replace(each, number="7") for each in estimated])
    assert parts(estimated)["connection_risk"] == 0


def test_a_duty_s_margin_counts_the_night_by_sevenths():
    assert parts([flight("AB", 1, "08:00", 470)])["duty_risk"] == near(chance(10))
    assert parts([flight("AB", 1, "10:20", 470)])["duty_risk"] == near(chance(10 - 10 / 7))


def test_a_rest_has_a_margin_only_after_a_duty():
    training = member(activities=(Activity(at(1, "23:50"), at(2, "02:00"), "training"),))
    assert parts([flight("AB", 1, "10:00"), flight("BA", 2, "00:20")])["rest_risk"] == near(chance(20))
    assert parts([flight("BA", 1, "10:00"), flight("AB", 2, "14:30")], who=training)["rest_risk"] == near(chance(20))


def test_an_airlines_buffers_are_part_of_the_margins():
    flights = [*round_trip(1, "08:00", 210, ground=40), flight("AB", 2, "06:00")]
    assert parts(flights, figures={"duty_buffer": 10, "rest_buffer": 30, "connection_buffer": 10}) == parts(flights)


def test_the_figures_of_delays_and_the_weights_of_strain_are_settings():
    flights = [*round_trip(1, ground=40), *round_trip(2, "04:00")]
    usual = parts(flights)
    own = parts(flights, "delays.short_chance=0", "delays.long_chance=0", "strain.backward_starts=3")
    assert usual["delay_risk"] > 0 == own["delay_risk"] and own["strain"] == near(usual["strain"] + 2)


@pytest.mark.parametrize(("clock", "count"), [("04:00", 1), ("04:01", 0)])
def test_a_backward_start_reports_within_18_hours_of_the_duty_before(clock, count):
    assert parts([*round_trip(1, "10:00"), *round_trip(2, clock)])["backward_starts"] == count


@pytest.mark.parametrize(("out", "back", "count"), [("AB", "BA", 0), ("CB", "BC", 0), ("AB", "BC", 1), ("CB", "BA", 1)])
def test_an_airport_swap_ends_a_trip_at_another_airport_than_it_left(out, back, count):
    assert parts([flight(out, 1, "10:00"), flight(back, 2, "10:00")], airports=CITY)["airport_swaps"] == count


def test_the_historys_last_duty_counts_as_the_one_before():
    back = flight("BC", 0, "06:00")
    made = with_history(instance([back], airports=CITY), flies([flight("AB", -1, "15:30")]), 0)
    hardships = verdict_on(pack(made), flies([back])).hardships
    assert (hardships["backward_starts"], hardships["airport_swaps"], hardships["rest_risk"]) == (
        1,
        1,
        near(chance(30)),
    )


def test_days_off_that_are_not_whole_days_are_broken():
    """April 2021 asks for ten, and its Saturdays are days 2, 9, 16 and 23."""
    whole = parts(round_trip(20), rows=off(at(1), at(11)), days=30)
    shifted = parts(
        round_trip(20), rows=[*off(at(2, "01:00"), at(7, "01:00")), *off(at(11, "01:00"), at(16, "01:00"))], days=30
    )
    assert [(each["broken_days_off"], each["missing_weekends"]) for each in (whole, shifted)] == [(0, 0), (2, 1)]


def test_vacation_gives_a_weekend_but_no_days_off_and_a_short_month_needs_none():
    away = member(activities=(Activity(at(0), at(15), "vacation"),))
    hardships = parts(round_trip(20), who=away, days=30)
    assert (hardships["broken_days_off"], hardships["missing_weekends"]) == (5, 0)
    assert parts(round_trip(20), days=27)["missing_weekends"] == 0
