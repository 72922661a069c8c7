"""A large crew's elites are constructed again, each under its own weights."""

from dataclasses import astuple, replace

import numpy as np
import pytest

from crewsched import NoLegalRosterError
from crewsched.kernel.data.lines import flatten
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.model.timer import Timer
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.construction.first_roster import FirstRoster
from crewsched.search.hybrid.construction.rebuild import rebuilt
from crewsched.search.hybrid.operators import patches
from crewsched.search.hybrid.search import HybridSearch, prepare
from crewsched.search.interface import Epoch, IslandSpec, completed
from crewsched.search.measures import objectives_of

from builders import (
    PAY,
    RULE_SETS,
    config,
    flights_in,
    instance,
    lines_of,
    member,
    pack,
    random_instance,
    round_trip,
    verdict_on_lines,
    with_shifts,
)

AS_IF_LARGE = config("algorithm.operators.reassign.members=[1,1]").settings().algorithm
TEAM = {"captain": 1, "first_officer": 1}
DAYS = (1, 4, 7)
# Both touch lunch, which is paid twice if two members share them.
MORNINGS = [each for day in DAYS for each in round_trip(day, "09:30", seats=TEAM)]
NOONS = [each for day in DAYS for each in round_trip(day, "12:40", seats=TEAM)]
CREW = [member("a"), member("b"), *(member(name, rank="first_officer") for name in "fg")]
PACKED = pack(instance(MORNINGS + NOONS, CREW, days=10, pay="cct"))
APART = MORNINGS, NOONS, MORNINGS, NOONS


def roster(*flights):
    lines = lines_of(PACKED, *flights)
    assert evaluate_roster(PACKED.problem, lines)
    return lines


def search_from(lines):
    setup = replace(prepare(PACKED, home_lines(PACKED), AS_IF_LARGE), relaxation=None)
    search = HybridSearch(setup, AS_IF_LARGE, IslandSpec(0, 1, "E3", "CA-UP", 1), 1)
    for elite in search.elites:
        elite.take(lines)
    search.population.offer(objectives_of(PACKED.problem, lines), flatten(lines))
    return search


def rebuilt_from(mother, keeps_captains=False):
    search = search_from(mother)
    steps = rebuilt(search.context, search.spec, mother, search.cheapest.weights, keeps_captains, Timer(None))
    try:
        while True:
            next(steps)
    except StopIteration as ended:
        return ended.value


def rebuild_all(search, seconds=None):
    while search.rebuilding.step(Timer(seconds), 10):
        pass
    return [elite for elite in search.elites if elite.is_rebuilt]


def test_a_rebuilt_roster_is_legal_and_has_cheaper_trips_in_every_rank():
    mother = roster(*APART)
    before, after = (verdict_on_lines(PACKED, each) for each in (mother, rebuilt_from(mother)))
    assert after.legal and after.objectives.uncovered == 0 and after.objectives.cost < before.objectives.cost
    assert (before.duties, after.duties) == (12, 6)


def test_it_fills_no_seat_that_the_mother_leaves_empty():
    mother = roster(MORNINGS, NOONS[2:], MORNINGS, NOONS[2:])
    assert objectives_of(PACKED.problem, rebuilt_from(mother)).uncovered == 4


def test_the_captains_can_be_kept():
    mother = roster(*APART)
    child = rebuilt_from(mother, keeps_captains=True)
    assert np.array_equal(flatten(child[:2]), flatten(mother[:2])) and verdict_on_lines(PACKED, child).legal


def test_a_category_that_loses_a_seat_keeps_its_lines(monkeypatch):
    monkeypatch.setattr(FirstRoster, "lines", lambda self: self.context.home_lines)
    mother = roster(*APART)
    assert np.array_equal(flatten(rebuilt_from(mother)), flatten(mother))


def test_a_category_that_fills_a_seat_twice_keeps_its_lines(monkeypatch):
    monkeypatch.setattr(FirstRoster, "lines", lambda self: roster(MORNINGS + NOONS, NOONS, MORNINGS, NOONS))
    mother = roster(*APART)
    assert np.array_equal(flatten(rebuilt_from(mother)), flatten(mother))


@pytest.mark.parametrize(("seconds", "count"), [(5, 0), (20, 2), (None, 2)])
def test_the_cheapest_is_rebuilt_if_there_is_time_and_then_a_favourite_that_is_too_dear(seconds, count):
    search = search_from(roster(*APART))
    elites = search.elites
    assert rebuild_all(search, seconds) == [elites.cheapest, elites.favourite][:count]
    assert (elites.favourite.highest_scale < 1) == bool(count)


def test_an_epoch_by_the_clock_ends_with_a_rebuild_so_that_other_islands_hear_of_it():
    search = search_from(roster(*APART))
    report = completed(search, search.evolve(Epoch(1, None, 1000, 1000), []))
    assert (report.operators["rebuild"].gains, report.generation) == (1, 0)


def test_with_ample_time_the_aims_are_rebuilt_too_and_none_twice():
    search = search_from(roster(*APART))
    search.elites.favourite.age = search.elites.youth
    assert rebuild_all(search, 1000) == list(search.elites)
    assert search.tallies["rebuild"]["tries"] == len(list(search.elites))
    later = search_from(roster(*APART))
    later.restore(search.state())
    assert not later.rebuilding.step(Timer(1000), 10)


def test_a_rebuild_that_is_cut_short_by_a_restart_gives_the_same_rosters():
    straight, broken, resumed = (search_from(roster(*APART)) for _ in range(3))
    phase = broken.evolve(Epoch(1, 3, None), [])
    for _ in range(5):
        next(phase)
    assert broken.rebuilding.steps
    resumed.restore(broken.state())
    reports = [completed(each, each.evolve(Epoch(1, 3, None), [])) for each in (straight, resumed)]
    assert [each.legs.tolist() for each in reports[0].candidates] == [
        each.legs.tolist() for each in reports[1].candidates
    ]


def test_an_elite_whose_patch_is_too_large_pairs_anew_for_the_seat(monkeypatch):
    monkeypatch.setattr(patches, "LARGEST_PATCH", 0)
    search = search_from(roster(MORNINGS, NOONS[2:], MORNINGS, NOONS[2:]))
    full = roster(*APART)
    search.population.offer(objectives_of(PACKED.problem, full), flatten(full))
    search.cheapest.is_rebuilt = True
    search._breed(search.cheapest, Timer(None))
    assert search.cheapest.objectives.uncovered == 0


def test_at_the_end_the_aims_that_need_no_trips_are_young_again_and_the_cheapest_roster_has_offspring():
    search = search_from(roster(*APART))
    elites = search.elites
    elites.cheapest.take(roster(MORNINGS + NOONS, [], MORNINGS + NOONS, []))
    elites.grow_apart()
    young = [(each.space.foremost(each.aim), bool(flights_in(PACKED, each.lines[1]))) for each in elites.young()]
    assert young == [("strain", False), ("inequity", True), ("strain", True)]


def test_on_any_instance_every_rebuilt_roster_is_legal_and_truly_reported(seeds, monkeypatch):
    monkeypatch.setattr(patches, "LARGEST_PATCH", 0)
    rebuilds = 0
    for seed in seeds(6):
        made = random_instance(seed, flights_a_day=8)
        packed = pack(with_shifts(made) if seed % 2 else made, RULE_SETS[seed % 4], *PAY)
        try:
            setup = replace(prepare(packed, home_lines(packed), AS_IF_LARGE), relaxation=None)
        except NoLegalRosterError:
            continue
        search = HybridSearch(setup, AS_IF_LARGE, IslandSpec(0, 1, "E3", "CP-MP", seed), 1)
        completed(search, search.start(None))
        search.elites.favourite.age = search.elites.youth
        rebuilds += len(rebuild_all(search, 1000))
        reports = search.report(), completed(search, search.evolve(Epoch(1, 12, None), []))
        for candidate in (each for report in reports for each in report.candidates):
            verdict = verdict_on_lines(packed, candidate.legs)
            assert verdict.violations == ()
            assert astuple(verdict.objectives) == pytest.approx(astuple(candidate.objectives), abs=0.011)
    assert rebuilds > 2 * len(seeds(6))
