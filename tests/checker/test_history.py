"""What the days before the horizon carry in. The history below is written in the same days, so it has negative ones."""

from dataclasses import replace

import pytest

from builders import at, flies, flight, instance, off, pack, round_trip, verdict_on, with_history


def broken(past_rows, flights, rows=(), rules="lei13475", **figures):
    problem = with_history(instance(flights, open_end=True), past_rows, 0)
    return {found.rule for found in verdict_on(pack(problem, rules, **figures), [*flies(flights), *rows]).violations}


def test_place_and_rest():
    past = flies([flight("AB", -1, "20:00")])
    assert "continuity" in broken(past, [flight("AB", 0, "12:00")])
    assert "rest" in broken(past, [flight("BA", 0, "09:59")])
    assert not {"rest", "continuity"} & broken(past, [flight("BA", 0, "10:00")])


def test_the_span_goes_on_until_a_whole_day_off():
    past = flies(round_trip(-5)) + off(at(-1, "10:00"), 0)
    assert "max_span" in broken(past, round_trip(1), off(at(2, "01:00"), at(7)))
    assert "max_span" not in broken(past, round_trip(1), off(0, at(1, "09:30")) + off(at(2, "01:00"), at(7)))


def test_early_starts_and_late_finishes():
    assert "early_hours_in_a_row" in broken(
        flies(round_trip(-2, "05:00") + round_trip(-1, "05:00")), round_trip(0, "05:00")
    )
    assert "late_finish" in broken(flies(round_trip(-1, "20:00")), round_trip(1, "05:00"), rules="lei7183")


@pytest.mark.parametrize(("rule", "day", "limit"), [("max_work_7_days", -6, 419), ("max_block_28_days", -27, 239)])
def test_rolling_totals(rule, day, limit):
    assert rule in broken(flies(round_trip(day)), round_trip(0), **{rule: limit})
    assert rule not in broken(flies(round_trip(day)), round_trip(1), **{rule: limit})


def test_a_day_off_that_straddles_the_boundary_can_be_a_single_one():
    past = flies(round_trip(-2, "06:30")) + off(at(-2, "22:00"), 0)
    assert "single_day_off" in broken(past, round_trip(0, "08:00"))
    assert "single_day_off" not in broken(past, round_trip(0, "10:30"))


def test_what_lies_wholly_in_the_past_is_neither_judged_nor_paid_for():
    past = flies(
        round_trip(-9) + round_trip(-9, "15:00") + [f for day in (-8, -7, -6) for f in round_trip(day, "04:00")]
    )
    problem = with_history(instance(round_trip(3)), past + off(at(-5), 0), 0)
    rows = flies(round_trip(3)) + off(0, at(3)) + off(at(4, "01:00"), at(7))
    verdict = verdict_on(pack(problem), rows)
    assert verdict.legal and verdict.objectives == verdict_on(pack(replace(instance(round_trip(3)))), rows).objectives
