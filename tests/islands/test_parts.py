from dataclasses import astuple

import pytest

from crewsched.checker.objectives import Objectives
from crewsched.islands.topology import island_specs, senders
from crewsched.results.front import front

from builders import config


def combinations(*overrides, cores=2):
    return [(spec.stj, spec.crossover) for spec in island_specs(config(*overrides).settings().islands, cores, 1)]


def test_all_runs_the_twelve_combinations():
    assert len(set(combinations("islands=all"))) == 12


def test_the_default_has_a_different_island_for_each_core():
    assert len(set(combinations(cores=5))) == 5
    assert len(combinations("islands=3")) == 3


def test_lists_of_any_length_give_every_combination():
    assert len(set(combinations("islands.stj=[E1,E2]", "islands.crossover=[CA-MP,CA-UP]", cores=4))) == 4
    assert combinations("islands.stj=STJ-E2", "islands.crossover=cp-mp", cores=1) == [("E2", "CP-MP")]


@pytest.mark.parametrize(
    ("topology", "expected"), [("ring", [[2], [0], [1]]), ("full", [[1, 2], [0, 2], [0, 1]]), ("none", [[], [], []])]
)
def test_topologies(topology, expected):
    assert senders(topology, 3, 1, 0) == expected
    assert senders(topology, 1, 1, 0) == [[]]


def test_random_migration_can_be_replayed_and_never_loops():
    epochs = [senders("random", 4, 1, epoch) for epoch in range(30)]
    assert epochs == [senders("random", 4, 1, epoch) for epoch in range(30)]
    assert {routes[2][0] for routes in epochs} == {0, 1, 3}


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
