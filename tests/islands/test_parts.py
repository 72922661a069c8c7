import time
from copy import deepcopy
from dataclasses import replace

import pytest

import crewsched
from crewsched.config.reading import read_config
from crewsched.islands.island import Island
from crewsched.islands.topology import island_specs, senders
from crewsched.model.timer import Timer
from crewsched.results.observer import Observer
from crewsched.runs.preparation import prepared_run
from crewsched.runs.tasks import task_of
from crewsched.search.algorithms import new_search, state_for
from crewsched.search.interface import completed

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


def test_the_search_gets_back_the_time_kept_for_alternatives_that_it_has_not_found():
    task = task_of(read_config(["stop.seconds=100"]), crewsched.load("two-bases"), Observer())
    with prepared_run(task, None, False, Observer(), Timer(None)) as run:
        for_twelve = run.timer.seconds
        limits = []
        for found in (1, 5, 10, 40):
            run.leave_time_for(found, 1)
            limits.append(run.timer.seconds)
    assert 100 > limits[0] > limits[1] > limits[2] == limits[3] == for_twelve


def test_neither_the_limit_nor_the_progress_counts_the_time_that_a_node_compiles(monkeypatch):
    build = Island.build
    monkeypatch.setattr(Island, "build", lambda *given: replace(build(*given), seconds_compiling=1000))
    built = []
    monkeypatch.setattr(time, "monotonic", lambda real=time.monotonic: real() + 1000 * bool(built))
    monkeypatch.setattr(Island, "warm_up", lambda *_: built.append(True) or True)
    seen = []
    overrides = "algorithm=thesis", "algorithm.population=4", "stop.generations=2", "islands=1"
    crewsched.solve(crewsched.load("regional-14"), seconds=900, overrides=overrides, progress=seen.append)
    building = [each for each in seen if each.stage.startswith("Building")]
    assert building and max(each.fraction for each in building) < 0.5 and seen[-1].generation == 2


def test_an_island_that_joins_a_run_starts_from_a_neighbours_rosters_with_random_numbers_of_its_own():
    task = task_of(read_config(["rules=lei7183"]), crewsched.load("regional-14"), Observer())
    with prepared_run(task, None, False, Observer(), Timer(None)) as run:
        first, second = (
            new_search(deepcopy(run.setup), run.settings.algorithm, spec, 1)
            for spec in island_specs(run.settings.islands, 2, 1)
        )
    built = completed(first, first.start(None))
    second.restore(state_for(second.spec, first.state(), is_new=True))
    joined = second.report()
    assert joined.candidates[0].objectives == built.candidates[0].objectives
    assert built.operators["construction"].tries == 1 and not any(each.tries for each in joined.operators.values())
    assert all((first.state()[key] != second.state()[key]).any() for key in ("rng", "stream"))
