"""Limits by the class of aircraft, in an instance that flies several."""

from dataclasses import replace
from datetime import date

import pytest

from crewsched.model.errors import InputError

from builders import flies, instance, member, pack, round_trip, verdict_on, with_history

JET = round_trip(5, fleet="B738")


def mixed(flights, crew=None, **more):
    return instance(
        {each.id: each for each in (*JET, *flights)}.values(), crew, fleet_classes={"ATR": "turboprop"}, **more
    )


def limits_broken(rule, made, rows, *overrides):
    return [each.limit for each in verdict_on(pack(made, *overrides), rows).violations if each.rule == rule]


def test_a_duty_that_mixes_classes_takes_the_stricter_landings_but_a_deadhead_brings_no_class():
    six = [each for clock in ("08:00", "10:00", "12:00") for each in round_trip(0, clock, 30, fleet="ATR")]
    assert not limits_broken("max_landings", mixed(six), flies(six))
    last = replace(six[-1], fleet="B738")
    made = mixed([*six[:-1], last])
    assert limits_broken("max_landings", made, flies([*six[:-1], last])) == ["4"]
    assert not limits_broken("max_landings", made, flies(six[:-1]) + flies([last], activity="deadhead"))


@pytest.mark.parametrize(
    ("rule", "jet_day", "holds_it"),
    [
        ("max_block_month", 29, True),
        ("max_block_month", 30, False),
        ("max_block_28_days", 27, True),
        ("max_block_28_days", 28, False),
    ],
)
def test_a_total_takes_the_stricter_limit_only_if_it_holds_that_class(rule, jet_day, holds_it):
    turboprop, jet = round_trip(0, minutes=200, fleet="ATR"), round_trip(jet_day, minutes=30, fleet="B738")
    override = f"rules.{rule}={{jet:300,turboprop:480}}"
    broken = limits_broken(rule, mixed(turboprop + jet, days=40), flies(turboprop + jet), "lei13475", override)
    assert broken == ["5h00"] * holds_it


@pytest.mark.parametrize(("fleets", "limits"), [(["ATR"], []), (["ATR", "B738"], ["800h00"])])
def test_hours_before_the_horizon_count_as_every_class_that_the_member_may_fly(fleets, limits):
    flights = round_trip(0, fleet="ATR")
    made = mixed(flights, [member(fleets=frozenset(fleets), hours_year=820)])
    assert limits_broken("max_block_year", made, flies(flights)) == limits
    made = with_history(
        mixed(flights, [member(fleets=frozenset(fleets))], first=date(2021, 4, 9)), flies(round_trip(-3)), 0
    )
    assert bool(
        limits_broken("max_block_month", made, flies(flights), "lei13475", "rules.max_block_month.jet=200")
    ) == bool(limits)


def test_a_class_that_is_not_flown_has_no_say():
    made = instance(round_trip(0, fleet="ATR"), fleet_classes={"ATR": "turboprop"})
    assert pack(made, "lei13475", "rules.days_off.jet=11").rules.max_landings == 6


def test_a_figure_that_cannot_differ_within_an_instance_is_refused_by_name():
    with pytest.raises(InputError, match=r"rules\.days_off: differs between jet and turboprop"):
        pack(mixed(round_trip(0, fleet="ATR")), "lei13475", "rules.days_off.jet=11")
