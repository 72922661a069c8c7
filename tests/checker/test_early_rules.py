"""Each rule on early work holds exactly at its limit, and is broken one minute past it."""

import pytest

from crewsched.checker.rules.early_rules import RULES
from crewsched.model.instance import Activity, Airport

from builders import at, flies, flight, found, instance, member, pack, round_trip, verdict_on, with_history

WEST = Airport(timezone="Etc/GMT+1")  # an hour behind the instance


def trips(*days, clock="06:29"):
    """They report 30 minutes before `clock`, and are released three hours after it."""
    return [each for day in days for each in round_trip(day, clock)]


def test_early_work_on_two_days_in_a_row_at_most():
    assert found("early_hours_in_a_row", trips(0, 1, 2))
    assert not found("early_hours_in_a_row", trips(0, 1, 3) + trips(2, clock="06:30"))


def test_early_work_on_four_days_in_168_hours_at_most():
    assert found("early_hours_168", trips(0, 1, 3, 4, 6))
    assert not found("early_hours_168", trips(0, 1, 3, 4, 7), figures={"early_reset": False}, days=9)


@pytest.mark.parametrize(("clock", "is_broken"), [("04:29", True), ("04:30", False)])
def test_48_hours_without_work_restart_the_count(clock, is_broken):
    flights = trips(0, 1, clock="01:00") + trips(3, clock=clock) + trips(4, 6)
    assert bool(found("early_hours_168", flights)) == is_broken
    assert found("early_hours_168", flights, figures={"early_reset": False})


@pytest.mark.parametrize(("clock", "is_broken"), [("05:29", True), ("06:29", True), ("06:30", False)])
def test_under_appendix_b_those_hours_must_hold_two_nights(clock, is_broken):
    # Released at 04:00, the member has one whole night, and a second only if free until 06:00.
    flights = (
        trips(0, 1, clock="01:00") + trips(3, clock=clock) + trips(4, 6, 7, clock="01:00")[: 4 + 2 * (not is_broken)]
    )
    assert bool(found("early_hours_168", flights, rules="rbac117b", days=9)) == is_broken
    assert not found("early_hours_168", flights, rules="lei13475", days=9)


@pytest.mark.parametrize(
    ("rule", "rules"), [("early_hours_in_a_row", "lei13475"), ("early_duties_in_a_row", "rbac117b")]
)
def test_the_third_may_only_ride_home(rule, rules):
    two = [*trips(0), flight("AB", 1, "05:00")]
    home = flight("BA", 2, "05:00")
    assert not found(rule, two, ridden=[home], rules=rules)
    assert found(rule, [*two, home], rules=rules)
    assert found(rule, two, ridden=[flight("BC", 2, "05:00")], rules=rules)
    assert found(rule, trips(0, 1), ridden=trips(2), rules=rules)
    assert found(rule, two, ridden=[home], rules=rules, figures={"early_ride_home": False})


def test_early_hours_are_those_of_the_base():
    assert found("early_hours_in_a_row", trips(0, 1, 2, clock="07:29"), airports={"A": WEST})
    assert not found("early_hours_in_a_row", trips(0, 1, 2, clock="07:30"), airports={"A": WEST})
    plain = {"local_clocks": False}
    assert not found("early_hours_in_a_row", trips(0, 1, 2, clock="07:29"), airports={"A": WEST}, figures=plain)


def test_under_appendix_b_also_those_of_the_airport_where_the_work_starts():
    flights = [*trips(0), flight("AB", 1, "05:00"), flight("BA", 2, "07:29")]
    assert found("early_hours_in_a_row", flights, rules="rbac117b", airports={"B": WEST})
    assert not found("early_hours_in_a_row", flights, rules="lei13475", airports={"B": WEST})


def test_a_free_night_does_not_break_a_row_of_early_works():
    assert found("early_duties_in_a_row", trips(0, 1, 3), rules="rbac117b")
    assert not found("early_duties_in_a_row", trips(0, 1, 3) + trips(2, clock="11:00"), rules="rbac117b")
    assert not found("early_duties_in_a_row", trips(0, 1, 3), rules="lei13475")


@pytest.mark.parametrize(("clock", "is_broken"), [("06:29", False), ("06:30", True), ("08:30", True), ("08:31", False)])
def test_no_morning_report_after_two_early_works(clock, is_broken):
    assert bool(found("morning_after_early", trips(0, 1) + trips(2, clock=clock), rules="rbac117b")) == is_broken
    assert bool(found("morning_after_early", trips(0, 1), ridden=trips(2, clock=clock), rules="rbac117b")) == is_broken


def test_the_morning_is_barred_whatever_lies_between():
    """The second early work ends at 01:00, which leaves room for a duty that afternoon."""
    flights = trips(0, clock="06:00") + trips(0, clock="22:00") + [flight("AB", 1, "15:00")]
    [violation] = found("morning_after_early", [*flights, flight("BA", 2, "07:00")], rules="rbac117b")
    assert violation.time == "2021-04-03 06:30"


@pytest.mark.parametrize(("first", "is_broken"), [("04:01", True), ("04:00", False)])
def test_the_morning_is_free_again_48_hours_after_the_first_of_them(first, is_broken):
    flights = trips(0, clock=first) + trips(1) + trips(2, clock="07:30")
    assert bool(found("morning_after_early", flights, rules="rbac117b")) == is_broken


def test_four_early_works_leave_room_for_one_other_in_168_hours():
    week = trips(0, 1, 3, 4) + trips(2, clock="11:00")

    def with_work(kind, start):
        who = member(activities=(Activity(start, start + 240, kind),))
        return found("after_four_early", week, rules="rbac117b", who=who)

    assert not found("after_four_early", week, rules="rbac117b")
    assert found("after_four_early", week + trips(5, clock="11:00"), rules="rbac117b")
    assert not found("after_four_early", week, ridden=trips(5, clock="11:00"), rules="rbac117b")
    assert with_work("standby", at(5, "11:00")) and not with_work("training", at(5, "11:00"))


@pytest.mark.parametrize(("first", "is_broken"), [("11:01", True), ("11:00", False)])
def test_those_168_hours_run_from_the_start_of_any_work(first, is_broken):
    flights = trips(0, clock=first) + trips(1, 2, 4, 6) + trips(7, clock="11:00")
    assert bool(found("after_four_early", flights, rules="rbac117b", days=9)) == is_broken


@pytest.mark.parametrize(
    ("rule", "past", "own"),
    [
        ("early_hours_in_a_row", trips(-2, -1), trips(0)),
        ("early_hours_168", trips(-6, -5, -3, -2), trips(0)),
        ("early_duties_in_a_row", trips(-3, -1), trips(0)),
        ("morning_after_early", trips(-2, -1), trips(0, clock="07:00")),
        ("after_four_early", trips(-5, -4) + trips(-3, clock="11:00") + trips(-2, -1), trips(0, clock="11:00")),
    ],
)
def test_a_history_counts_but_breaks_no_rule_by_itself(rule, past, own):
    def broken(history, flown):
        made = with_history(instance(own), flies(history), 0)
        return {each.rule for each in verdict_on(pack(made, "rbac117b"), flies(flown)).violations}

    assert rule in broken(past, own)
    earlier = [flight(each.origin + each.destination, -2, f"0:{each.departure}") for each in past + own]
    assert not broken(earlier, []) & {each.name for each in RULES}
