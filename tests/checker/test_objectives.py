import pickle
from dataclasses import asdict, replace

import pytest

from crewsched.checker.objectives.declarations import OBJECTIVES, Objectives, measured, new_columns_last, restored
from crewsched.model.instance import Activity, Airport
from crewsched.model.requests import Request

from builders import at, flies, flight, instance, member, off, pack, round_trip, verdict_on


def objectives(flights, rows, *overrides, **more):
    return verdict_on(pack(instance(flights, **more), "lei13475", *overrides), rows).objectives


def test_a_duty_costs_its_unused_minutes_and_a_member_a_salary():
    assert objectives(round_trip(0), flies(round_trip(0))).cost == 2000 + 2 * (630 - 30 - 2 * (60 + 15))
    assert replace(objectives(round_trip(0), []), strain=0) == Objectives(uncovered=2)


def test_a_deadhead_costs_three_times_its_minutes():
    assert objectives(round_trip(0), flies(round_trip(0), activity="deadhead")).cost == 2000 + 1200 + 6 * 120


def test_a_layover_costs_each_started_day_at_the_airports_price():
    trip = [flight("AB", 0, "10:00"), flight("BA", 1, "12:01")]
    assert objectives(trip, flies(trip)).cost == 2000 + 2 * 1050 + 2 * 200
    assert (
        objectives(trip, flies(trip), airports={"B": Airport(overnight_cost=320, brief=31)}).cost == 2000 + 2098 + 320
    )


def test_the_first_wait_is_free_and_the_last_runs_to_the_horizons_end():
    trip = [flight("BC", 3, "10:00")]
    assert objectives(trip, flies(trip), crew=[member(start_airport="B")]).cost == 2000 + 1050 + 4 * 200


def test_hours_beyond_the_guarantee_are_paid_by_month_and_rank():
    flights = round_trip(0) + round_trip(30)
    plain = objectives(flights, flies(flights), days=31).cost
    paid = objectives(flights, flies(flights), "costs.by_rank.captain.guaranteed_hours=1.5", days=31).cost
    assert paid - plain == 2 * 0.5 * 10


def test_balance_is_within_ranks_and_scaled_for_vacation():
    crew = [
        member(),
        member("bia", activities=(Activity(at(5), at(10), "vacation"),)),
        member("caio", rank="attendant"),
    ]
    rows = flies(round_trip(0)) + flies(round_trip(1), "bia") + flies(round_trip(2), "caio")
    balance = objectives(round_trip(0) + round_trip(1) + round_trip(2), rows, crew=crew, days=10).balance
    assert balance == round((2 / 3) ** 0.5, 3)  # 2 h and 4 h around 3 h; the attendant is the mean of one


def test_a_request_is_granted_by_a_whole_calendar_day():
    crew = [member(requests=(Request(1, 2.5), Request(2)))]
    assert objectives(round_trip(0), off(at(1, "00:01"), at(3)), crew=crew).requests_denied == 2.5


def test_the_score_takes_the_price_of_an_empty_seat_and_keeps_it():
    figures = objectives(round_trip(0), [], "costs.empty_seat=700")
    assert (
        figures.score == 1400
        and replace(figures, cost=1).score == 1401 == pickle.loads(pickle.dumps(figures)).score + 1
    )
    assert figures == objectives(round_trip(0), []) and objectives(round_trip(0), []).score == 20_000


def test_programs_may_still_give_the_first_objectives_by_position():
    figures = asdict(Objectives(1, 2, 3, 4, 5, 6, 7))
    assert list(figures.items())[:7] == [
        ("uncovered", 1),
        ("cost", 2),
        ("balance", 3),
        ("crew_used", 4),
        ("requests_denied", 5),
        ("shortfall", 6),
        ("change_cost", 7),
    ]


def test_an_objective_that_nobody_measured_is_an_error_but_one_that_was_never_stored_has_its_default():
    with pytest.raises(NotImplementedError, match="balance"):
        measured({each.name: 1 for each in OBJECTIVES if each.name != "balance"}, 10, False)
    assert restored({"cost": 5, "uncovered": 2, "retired": 1}, 10) == Objectives(uncovered=2, cost=5)


def test_a_newer_objective_moves_no_column(monkeypatch):
    monkeypatch.setattr("crewsched.checker.objectives.declarations.FORMAT_1", ("uncovered", "cost"))
    assert list(new_columns_last(dict.fromkeys(["id", "cost", "balance", "label"]))) == [
        "id",
        "cost",
        "label",
        "balance",
    ]
