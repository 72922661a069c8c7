"""A whole free day at home must touch an off period of 24 h or more."""

import pytest

from crewsched.model.instance import Activity, Airport

from builders import at, flies, flight, found, instance, member, off, pack, round_trip, verdict_on, with_history

LATER = off(at(3, "12:00"), at(7))


def blank_days(flights, rows=(), **more):
    return [each.time[8:10] for each in found("undefined_day", flights, [*rows, *LATER], **more)]


def around_day_1(first="09:30", second="00:30"):
    """The rest ends 14h30 after the first leaves, and the second reports 30 minutes before it leaves."""
    return round_trip(0, first, 45) + round_trip(2, second)


def test_the_day_runs_from_the_end_of_the_rest_to_the_next_report():
    assert blank_days(around_day_1()) == ["02"]
    assert blank_days(around_day_1(first="09:31")) == []
    assert blank_days(around_day_1(second="00:29")) == []


def test_any_minute_of_an_off_period_of_24_hours_defines_it():
    flights = around_day_1(second="23:00") + round_trip(3, "18:00")
    assert blank_days(flights, off(at(1, "23:59"), at(2, "23:59"))) == []
    assert blank_days(flights, off(at(1, "00:01"), at(2))) == ["02"]


def test_a_filler_does_not_define_it():
    assert blank_days(around_day_1(), off(at(1), at(2), activity="rest")) == ["02"]


def test_the_transfer_to_the_citys_other_airport_is_no_free_time():
    city = {code: Airport(city="X") for code in "AC"}
    for clock, expected in (("01:30", ["02"]), ("01:29", [])):
        flights = [*round_trip(0, "09:30", 45), flight("CB", 2, clock), flight("BA", 2, "03:30")]
        assert blank_days(flights, airports=city) == expected


def test_a_layover_and_a_gap_between_two_ground_works_are_exempt():
    assert blank_days([flight("AB", 0, "08:00"), flight("BA", 2, "08:00")]) == []
    course = tuple(Activity(at(day, "08:00"), at(day, "12:00"), "training") for day in (0, 2))
    assert blank_days([], who=member(activities=course)) == []
    assert blank_days(round_trip(2), who=member(activities=course[:1])) == ["02"]


def test_it_holds_at_both_ends_of_the_horizon_and_after_a_history():
    made = instance(round_trip(1, "08:00"), days=3)
    for problem, days in ((made, ["01", "03"]), (with_history(made, flies(round_trip(-1, "12:00")), 0), ["03"])):
        violations = verdict_on(pack(problem), flies(made.flights)).violations
        assert [each.time[8:10] for each in violations if each.rule == "undefined_day"] == days


@pytest.mark.parametrize(("rules", "is_on"), [("rbac117b", True), ("lei7183", False), ("gerad", False)])
def test_only_todays_sets_have_it(rules, is_on):
    assert bool(blank_days(round_trip(2), rules=rules)) == is_on
