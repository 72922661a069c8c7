"""Islands divide construction and the bound between them."""

import json
from collections import deque
from dataclasses import replace
from itertools import cycle

import numpy as np
import pytest

import crewsched
from crewsched.islands.hand_out import HandOut
from crewsched.kernel.data.lines import flatten
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.construction.parts import dealt
from crewsched.search.hybrid.search import HybridSearch, prepare
from crewsched.search.interface import IslandSpec

from builders import config, pack, verdict_on_lines

ALGORITHM = config().settings().algorithm
TWO_BASES = crewsched.load("two-bases")


@pytest.fixture(autouse=True)
def every_instance_is_large(monkeypatch):
    monkeypatch.setattr("crewsched.search.hybrid.construction.first_roster.LEAST_DIVIDED", 0)


def constructed(packed, islands, moves=(), turns=None, **spec):
    """As the driver does, with the islands falling free in `turns`. After each step in `moves`, one is restarted."""
    setup = replace(prepare(packed, home_lines(packed), ALGORITHM), relaxation=None)

    def new(number):
        return HybridSearch(setup, ALGORITHM, IslandSpec(number, islands, "E3", "CA-UP", 1, **spec), 1)

    searches = [new(number) for number in range(islands)]
    states = [None] * islands
    hand_out = HandOut(states)
    step = 0
    for number in cycle(turns or range(islands)):
        if all(search.is_built for search in searches):
            return searches
        work = None if searches[number].is_built else hand_out.next_for(number)
        is_lost = work and any((step := step + 1) in moves for _ in searches[number].start(None, *work))
        states[number] = searches[number].state()
        hand_out.announce(searches[number].ready_parts)
        if is_lost:
            searches[number] = new(number)
            searches[number].restore(states[number])
            hand_out.forget(number)


@pytest.mark.usefixtures("whole_searches")
@pytest.mark.parametrize("islands", [2, 5])
def test_no_part_is_solved_twice_and_all_islands_get_one_legal_roster(islands):
    packed = pack(TWO_BASES)
    searches = constructed(packed, islands)
    solved = [name for search in searches for name in search.first_roster.own]
    assert sorted(solved) == sorted(searches[0].first_roster.results)
    assert all(f"window.1.{number}" in solved for number in range(islands)) and "seam.1.0" in solved
    assert all(search.first_roster.own for search in searches)
    assert len({flatten(search.cheapest.lines).tobytes() for search in searches}) == 1
    verdict = verdict_on_lines(packed, searches[0].cheapest.lines)
    assert verdict.legal and verdict.objectives.uncovered < 0.01 * TWO_BASES.seats and verdict.together > 0.9


def test_a_slow_island_gets_fewer_parts_and_the_roster_is_the_same():
    packed = pack(TWO_BASES)
    even = constructed(packed, 2)
    quick, slow = constructed(packed, 2, turns=[0, 0, 0, 0, 0, 1])
    assert len(quick.first_roster.own) > 2 * len(slow.first_roster.own) > 0
    assert flatten(even[0].cheapest.lines).tolist() == flatten(slow.cheapest.lines).tolist()


def test_without_migration_each_island_does_all_the_work_on_all_the_crew():
    for search in constructed(pack(TWO_BASES), 2, shares_work=False):
        assert sorted(search.first_roster.own) == sorted(search.first_roster.results)
        search.neighbourhoods.take_share(0)
        assert len(search.neighbourhoods.crew) == len(TWO_BASES.crew)


def test_an_island_that_is_replaced_in_any_stage_builds_the_same_roster():
    packed = pack(TWO_BASES)
    straight, moved = (constructed(packed, 2, moves) for moves in ((), {7, 50, *range(120, 520, 37)}))
    assert flatten(straight[0].cheapest.lines).tolist() == flatten(moved[0].cheapest.lines).tolist()


def test_progress_rises_to_the_end():
    packed = pack(TWO_BASES)
    search = HybridSearch(
        prepare(packed, home_lines(packed), ALGORITHM), ALGORITHM, IslandSpec(0, 1, "E3", "CA-UP", 1), 1
    )
    shown = [search.progress for _ in search.start(None)]
    deque(search.start(None))
    assert shown == sorted(shown) and len(set(shown)) > 20 and search.progress == 1


def test_a_run_adds_up_the_islands_bounds_and_counts_each_ones_time(tmp_path):
    overrides = ["cores=3", "stop.generations=40", "alternatives=1"]
    result = crewsched.solve(TWO_BASES, out=tmp_path, overrides=overrides)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert 0.8 * result.objectives.cost < summary["lower_bound"] <= result.objectives.score
    assert all(0 < each["cpu_seconds"] > each["construction_cpu_seconds"] for each in summary["islands"])


def test_the_other_ranks_follow_the_captains_as_rostered_and_not_as_paired():
    [search] = constructed(pack(TWO_BASES), 1)
    order = [name.partition(".")[0] for name in search.first_roster.own]
    assert list(dict.fromkeys(order)) == ["window", "captains", "followers", "ranks"]
    rostering = search.first_roster.rostering
    leads = rostering.flown_leads(search.first_roster.results)
    captains = np.flatnonzero(search.problem.members["seat"] == search.context.lead_seat)
    assert sorted(leads.keys) == sorted(search.context.trips_of(search.cheapest.lines, captains).keys)


def test_the_largest_parts_are_dealt_first():
    assert dealt([1, 5, 3, 3], 2) == [[1, 0], [2, 3]] and dealt([1], 3) == [[0], [], []]
