"""A search may end before its time is up."""

import json
from dataclasses import replace

import pytest

import crewsched
from crewsched.checker.objectives.declarations import restored
from crewsched.islands.stopping import LEAST_PATIENCE, PATIENCE, FrontWatch

ROSTER = restored({"uncovered": 1, "cost": 100_000, "balance": 10}, 10_000)


def stopped_by(folder, *overrides):
    crewsched.solve(crewsched.load("regional-14"), rules="lei7183", out=folder, overrides=["islands=1", *overrides])
    return json.loads((folder / "summary.json").read_text())


def test_it_stops_once_the_gap_is_small_enough(tmp_path):
    summary = stopped_by(tmp_path, "stop.gap=0.05", "stop.generations=100000")
    assert summary["stopped_by"] == "gap" and summary["gap"] <= 0.05


def test_with_no_limit_it_stops_once_the_front_has_settled(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("crewsched.islands.stopping.LEAST_PATIENCE", 0.1)
    monkeypatch.setattr("crewsched.runs.preparation.LEAST_SECONDS", 10_000)
    monkeypatch.setattr("crewsched.runs.preparation.MOST_SECONDS", 10_000)
    summary = stopped_by(tmp_path)
    assert summary["stopped_by"] == "settled" and summary["lower_bound"]


def test_with_a_limit_it_goes_on(tmp_path, monkeypatch):
    monkeypatch.setattr(FrontWatch, "has_settled", lambda *_: True)
    monkeypatch.setattr("crewsched.search.hybrid.search.relaxation_of", lambda *_: None)
    assert stopped_by(tmp_path, "stop.seconds=4")["stopped_by"] == "time"


@pytest.mark.parametrize(
    ("change", "is_news"),
    [
        ({"cost": 99_990}, False),
        ({"cost": 99_900}, True),
        ({"balance": 9}, True),
        ({"uncovered": 0, "cost": 2e5}, True),
    ],
)
def test_only_a_real_gain_is_news(change, is_news):
    watch = FrontWatch(is_replan=False)
    watch.see([ROSTER], 0)
    watch.see([replace(ROSTER, **change)], LEAST_PATIENCE)
    assert watch.has_settled(LEAST_PATIENCE) != is_news


def test_small_gains_add_up_and_a_long_search_waits_longer():
    watch = FrontWatch(is_replan=False)
    for second in range(1000):
        watch.see([replace(ROSTER, cost=100_000 - 10 * second)], second)
        assert not watch.has_settled(second)
    assert not watch.has_settled(990 / (1 - PATIENCE)) and watch.has_settled(1000 / (1 - PATIENCE))
