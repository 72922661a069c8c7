"""An airline's own limits, each at its boundary."""

from datetime import date

import pytest

from crewsched.checker.explanations.empty_seats import explain_empty_seats
from crewsched.checker.rules.company_rules import RULES
from crewsched.model.instance import Activity, Airport, Expiry
from crewsched.model.timer import Timer

from builders import (
    RULE_SETS,
    at,
    flies,
    flight,
    found,
    instance,
    member,
    off,
    pack,
    round_trip,
    verdict_on,
    view_of,
    with_history,
)

MID_APRIL = date(2021, 4, 16)


def broken(rule, figure, flights, rows=(), **more):
    return [(each.limit, each.actual) for each in found(rule, flights, rows, figures={rule: figure}, **more)]


def after(history, rule, figure, flights, **more):
    packed = pack(with_history(instance(flights, **more), flies(history), 0), **{rule: figure})
    return [each.actual for each in verdict_on(packed, flies(flights)).violations if each.rule == rule]


@pytest.mark.parametrize("rules", RULE_SETS)
def test_all_are_off_in_the_sets_of_the_law(rules):
    figures = pack(instance(round_trip(0)), rules).rules
    assert [rule.name for rule in RULES if getattr(figures, rule.name, None) is not None] == []


def test_the_example_sets_every_one_on_top_of_rbac117b():
    law, company = (pack(instance(round_trip(0)), name).rules for name in ("rbac117b", "rbac117b-company"))
    changed = {name for name, figure in company if figure != getattr(law, name)}
    assert changed == {"name", *(rule.name for rule in RULES)} - {"max_hours_month"}


def test_a_duty_ends_its_buffer_before_the_limit_and_past_the_limit_only_the_law_is_named():
    def lasting(minutes):
        return [flight("AB", 0, "08:00", 200), flight("BA", 0, "13:00", minutes - 360)]

    assert not broken("duty_buffer", 30, lasting(510))
    assert broken("duty_buffer", 30, lasting(511)) == [("9h00 less 0h30", "8h31")]
    assert not broken("duty_buffer", 30, lasting(541)) and found("max_duty", lasting(541))


def test_the_rest_buffer_follows_a_duty_and_delays_free_time_too():
    out = flight("AB", 0, "10:00")
    assert not broken("rest_buffer", 60, [out, flight("BA", 1, "01:00")])
    assert broken("rest_buffer", 60, [out, flight("BA", 1, "00:59")]) == [("13h00 (rest with the buffer)", "12h59")]
    assert not broken("rest_buffer", 60, round_trip(0), off(at(1, "02:00"), at(3)))
    assert broken("rest_buffer", 60, round_trip(0), off(at(1, "01:59"), at(3)))
    trainee = member(activities=(Activity(at(0, "09:00"), at(0, "17:00"), "training"),))
    assert not broken("rest_buffer", 60, round_trip(1, "05:30"), who=trainee)


@pytest.mark.parametrize(("tail", "least"), [("", 30), ("PR-A", 15)])
def test_the_connection_buffer_is_added_to_either_least_connection_and_to_no_cost(tail, least):
    flights = round_trip(0, ground=least + 10, aircraft=tail)
    assert not broken("connection_buffer", 10, flights)
    assert broken("connection_buffer", 10, round_trip(0, ground=least + 9, aircraft=tail))
    with_it, without = (verdict_on(pack(instance(flights), connection_buffer=n), flies(flights)) for n in (10, None))
    assert with_it.objectives == without.objectives


def test_a_layover_runs_from_release_to_report_and_to_the_horizons_end():
    out = flight("AB", 0, "10:00")
    assert not broken("max_layover", 1440, [out, flight("BA", 1, "12:00")])
    assert broken("max_layover", 1440, [out, flight("BA", 1, "12:01")]) == [("24h00", "24h01 at B")]
    assert broken("max_layover", 1440, [out], days=2, open_end=True) == [("24h00", "36h30 at B")]
    assert not broken("max_layover", 1440, round_trip(0) + round_trip(4))


def test_the_first_wait_counts_from_the_historys_release_or_the_start():
    away = member(start_airport="B")
    assert not broken("max_layover", 1440, [flight("BA", 1, "00:30")], who=away)
    assert broken("max_layover", 1440, [flight("BA", 1, "00:31")], who=away)
    assert after([flight("AB", -1, "10:00")], "max_layover", 1440, [flight("BA", 0, "12:01")]) == ["24h01 at B"]


def test_a_trip_runs_from_home_to_home_and_may_have_begun_in_the_history():
    out = flight("AB", 0, "10:00")
    assert not broken("max_trip", 2880, [out, flight("BA", 2, "08:00"), *round_trip(3)])
    assert broken("max_trip", 2880, [out, flight("BA", 2, "08:01")]) == [("48h00", "48h01")]
    history = [*round_trip(-5), flight("AB", -2, "10:00"), flight("BC", -1, "10:00")]
    assert not after(history, "max_trip", 2880, [flight("CA", 0, "08:00")])
    assert after(history, "max_trip", 2880, [flight("CA", 0, "08:01")]) == ["48h01"]


def test_only_whole_calendar_days_count_and_they_are_pro_rata():
    """Seven days of April owe 7/30 of eight, which is two."""
    assert not broken("min_calendar_days_off", 8, round_trip(0), off(at(2), at(4)))
    assert broken("min_calendar_days_off", 8, round_trip(0), off(at(2, "00:01"), at(4, "23:59"))) == [
        ("at least 2", "1")
    ]
    on_leave = member(activities=(Activity(at(3), at(7), "vacation"),))
    assert broken("min_calendar_days_off", 8, round_trip(0), who=on_leave) == [("at least 1", "0")]


def test_early_duties_are_counted_by_calendar_month_with_the_historys():
    assert not broken("max_early_duties_month", 1, round_trip(0, "06:29") + round_trip(3, "06:30"))
    assert broken("max_early_duties_month", 1, round_trip(0, "06:29") + round_trip(3, "06:29")) == [("1", "2")]
    history, flights = round_trip(-2, "05:00"), round_trip(1, "05:00")
    assert not after(history, "max_early_duties_month", 1, flights)
    assert after(history, "max_early_duties_month", 1, flights, first=MID_APRIL) == ["2"]


def test_nights_away_are_those_that_the_cost_counts():
    out = flight("AB", 0, "10:00")
    assert not broken("max_nights_away_month", 2, [out, flight("BA", 2, "12:00")])
    assert broken("max_nights_away_month", 2, [out, flight("BA", 2, "12:01")]) == [("2", "3")]
    history, flights = [flight("AB", -4, "10:00"), flight("BA", -2, "10:00")], [out, flight("BA", 1, "10:00")]
    assert after(history, "max_nights_away_month", 2, flights, first=MID_APRIL) == ["3"]


def test_a_members_own_cap_is_on_operated_hours():
    assert not found("max_hours_month", round_trip(0), who=member(max_hours_month=2), ridden=round_trip(2))
    [over] = found("max_hours_month", round_trip(0, minutes=61), who=member(max_hours_month=2))
    assert (over.limit, over.actual) == ("2h00", "2h02")
    assert found("max_hours_month", round_trip(0), who=member(max_hours_month=0))


@pytest.mark.parametrize("what", [("licence",), ("medical",), ("fleet", "ATR"), ("airport", "B"), ("rank", "captain")])
def test_a_flight_must_land_by_the_end_of_the_last_valid_day(what):
    who = member(airports=frozenset("B"), expiries=(Expiry(1, *what),))
    more = {"who": who, "airports": {"B": Airport(restricted=True)}}
    assert not found("qualification", [flight("AB", 1, "23:00", fleet="ATR")], **more)
    late = flight("AB", 1, "23:01", fleet="ATR")
    [expired] = found("qualification", [late], **more)
    assert expired.actual == f"{' '.join(what)} expired on 2021-04-02"
    assert not found("qualification", [], ridden=[late], **more)


def test_an_expired_qualification_bars_only_what_needs_it():
    who = member(expiries=(Expiry(-9, "fleet", "ATR"), Expiry(-9, "rank", "first_officer")))
    assert not found("qualification", round_trip(0, fleet="A320"), who=who)


def test_a_seat_after_everyones_expiry_is_proven_empty_and_one_before_it_is_not():
    made = instance(round_trip(0) + round_trip(3), [member(expiries=(Expiry(1, "medical"),))])
    view = view_of(pack(made), [])
    explained = explain_empty_seats(view, view.empty_seats, Timer(None))
    assert [each.proven for each in explained] == [False, False, True, True]
    assert explained[-1].reason == "proven: nobody is qualified: each captain lacks a valid medical"
