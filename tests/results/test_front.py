from dataclasses import astuple, replace

import pytest

import crewsched
from crewsched.checker.objectives import LEADING, OBJECTIVES, PRIORITIES, TRADED, Objectives
from crewsched.results.front import front
from crewsched.results.labels import labels_of


def kept(*points, most=12):
    return [astuple(each)[:5] for each in front([Objectives(*point) for point in points], lambda each: each, most)]


def test_the_front_holds_the_best_coverage_without_dominated_rosters_or_near_copies():
    cheap, fair, small = (1, 100, 5.0, 9, 4), (1, 120, 1.0, 9, 4), (1, 130, 6.0, 8, 4)
    assert kept(small, (2, 10, 0.0, 1, 0), fair, (1, 125, 1.0, 9, 5), (1, 101, 4.9, 9, 4), cheap, cheap) == [
        cheap,
        fair,
        small,
    ]


def test_a_full_front_keeps_its_extremes_and_its_middle():
    points = [(0, 100 + step, 1.0, 20 - step, 0) for step in range(11)]
    assert kept(*points, most=3) == [points[0], points[5], points[10]]


def test_labels():
    points = [(0, 100, 9.0, 5, 9), (0, 102, 3.0, 5, 3), (0, 110, 1.0, 6, 9), (0, 110, 9.0, 6, 0)]
    labels = labels_of([crewsched.Objectives(*point) for point in points])
    assert labels == [["cheapest", "fewest crew"], ["best compromise"], ["fairest"], ["most requests granted"]]


@pytest.mark.parametrize("objective", [each for each in TRADED if each is not LEADING], ids=lambda each: each.name)
def test_a_gain_in_any_traded_objective_earns_a_place_and_its_label(objective):
    cheap = Objectives(**{each.name: 10 for each in OBJECTIVES})
    better = replace(cheap, cost=11, **{objective.name: 5})
    assert front([better, replace(cheap, cost=12), cheap], lambda each: each, 12) == [cheap, better]
    assert labels_of([cheap, better]) == [["cheapest"], [objective.best.english]]


@pytest.mark.parametrize("objective", PRIORITIES, ids=lambda each: each.name)
def test_nothing_makes_up_for_a_loss_in_an_earlier_tier(objective):
    dear = Objectives(**{each.name: 10 for each in TRADED})
    assert front([Objectives(**{objective.name: 1}), dear], lambda each: each, 12) == [dear]


def test_the_cost_of_changes_counts_in_choosing():
    kept, changed = Objectives(cost=100), Objectives(cost=90, change_cost=20)
    assert front([changed, kept], lambda each: each, 12) == [kept]
