"""What both algorithms promise on any instance."""

from dataclasses import astuple, replace

import numpy as np
import pytest

from crewsched import NoLegalRosterError, load
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.model.instance import Activity
from crewsched.search.algorithms import new_search, prepare
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.objective.line_objective import new_weighing
from crewsched.search.hybrid.population.merge import new_merger, take_better_components
from crewsched.search.interface import Epoch, IslandSpec, completed

from builders import (
    PAY,
    RULE_SETS,
    at,
    config,
    flight,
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


def merger_of(packed):
    return new_merger(packed.problem, new_weighing(packed.problem, 0))


def search_on(packed, name, seed=1):
    algorithm = config(f"algorithm={name}", "algorithm.population=8").settings().algorithm
    spec = IslandSpec(0, 1, ("E1", "E2", "E3")[seed % 3], ("CS-MP", "CP-MP", "CA-MP", "CA-UP")[seed % 4], seed)
    return new_search(prepare(packed, home_lines(packed), algorithm, None), algorithm, spec, 1)


@pytest.mark.parametrize("name", ["hybrid", "thesis"])
def test_every_roster_is_legal_and_truly_reported(name, seeds):
    solved = 0
    for seed in seeds(15):
        made = random_instance(seed, flights_a_day=8)
        pay = PAY * (name == "hybrid" and seed % 2)
        packed = pack(with_shifts(made) if seed % 3 else made, RULE_SETS[seed % 4], *pay, extra_landing=seed % 3 < 2)
        try:
            search = search_on(packed, name, seed)
        except NoLegalRosterError:
            continue
        first = completed(search, search.start(None))
        reports = [
            first,
            completed(search, search.evolve(Epoch(0, 12, None), first.emigrants)),
            completed(search, search.finish(0.2, [])),
        ]
        for candidate in (candidate for report in reports for candidate in report.candidates):
            verdict = verdict_on_lines(packed, candidate.legs)
            assert verdict.violations == ()
            assert astuple(verdict.objectives) == pytest.approx(astuple(candidate.objectives), abs=0.011)
        assert reports[1].candidates[0].objectives.uncovered < packed.instance.seats
        solved += 1
    assert solved > len(seeds(15)) / 2


@pytest.mark.parametrize("name", ["hybrid", "thesis"])
def test_a_seed_decides_the_rosters(name):
    def run(seed):
        search = search_on(pack(load("regional-14"), "lei7183"), name, seed)
        completed(search, search.start(None))
        return completed(search, search.evolve(Epoch(0, 8, None), [])).candidates[0].legs.tolist()

    assert run(1) == run(1) != run(13)


def after_steps(packed, name, seed, is_moved):
    """The final state and rosters, where `is_moved(step)` says if a new search takes over after that step."""
    search, step = search_on(packed, name, seed), 0
    for phase in (
        lambda search: search.start(None),
        lambda search: search.evolve(Epoch(1, 25 - search.report().generation, None), []),
    ):
        while any(is_moved(step := step + 1) for _ in phase(search)):
            state, search = search.state(), search_on(packed, name, seed)
            search.restore(state)
    state = {key: array.tolist() for key, array in search.state().items() if key != "tallies.seconds"}
    return state, [candidate.legs.tolist() for candidate in completed(search, search.finish(None, [])).candidates]


@pytest.mark.parametrize("name", ["hybrid", "thesis"])
def test_a_restored_search_goes_on_exactly_as_the_original(monkeypatch, name, seeds):
    monkeypatch.setattr("crewsched.search.hybrid.search.STEPS_PER_GENERATION", 0)
    monkeypatch.setattr("crewsched.search.thesis.search.GENES_PER_CALL", 1)
    moves = {3, 8, 20, 60, 100, 101, 103, 110, 117, 124, 131}
    for seed, _ in zip((1, 2, 4), seeds(5)):
        pay = PAY * (name == "hybrid" and seed < 4)
        packed = pack(with_shifts(random_instance(seed, flights_a_day=8)), RULE_SETS[seed % 4], *pay)
        assert after_steps(packed, name, seed, moves.__contains__) == after_steps(packed, name, seed, lambda _: False)


def test_the_hybrid_rides_to_a_flight_that_needs_it():
    flights = [flight("AB", 0, "08:00", seats={}), flight("BA", 0, "10:00")]
    packed = pack(instance(flights))
    search = search_on(packed, "hybrid")
    verdict = verdict_on_lines(packed, completed(search, search.start(None)).candidates[0].legs)
    assert (verdict.objectives.uncovered, verdict.deadheads) == (0, 1)


def test_merging_adds_up_gains_made_on_different_crew():
    first, second, third, fourth = (round_trip(day) for day in range(4))
    packed = pack(instance(first + second + third + fourth, [member(name) for name in "abcd"]), days_off=None)
    ours, theirs = (
        lines_of(packed, first + second, [], third, fourth),
        lines_of(packed, first, second, [], third + fourth),
    )
    assert evaluate_roster(packed.problem, ours) and evaluate_roster(packed.problem, theirs)
    assert take_better_components(packed.problem, merger_of(packed), ours, theirs, False) == 1
    assert [flights_in(packed, line) for line in ours] == [first + second, [], [], third + fourth]


def test_two_islands_that_merge_equal_rosters_agree():
    packed = pack(instance(round_trip(0), [member("a"), member("b")]))
    rosters = [lines_of(packed, round_trip(0), []), lines_of(packed, [], round_trip(0))]
    assert all(evaluate_roster(packed.problem, lines) for lines in rosters)
    merged = [lines.copy() for lines in rosters]
    for lines, donor in zip(merged, reversed(rosters)):
        take_better_components(packed.problem, merger_of(packed), lines, donor, False)
    assert np.array_equal(merged[0]["count"], merged[1]["count"])


def test_one_who_begins_away_gets_the_way_home_that_the_activities_allow():
    cheap, early = flight("BA", 2, "10:00", 30), [flight("BC", 0, "08:00"), flight("CA", 0, "10:00")]
    trainee = member(start_airport="B", activities=(Activity(at(2, "09:00"), at(2, "17:00"), "training"),))
    packed = pack(instance([cheap, *early], [trainee]))
    assert flights_in(packed, home_lines(packed)[0]) == early


def test_every_member_without_a_legal_roster_is_named_with_the_cause():
    clash = (Activity(at(1, "09:00"), at(1, "17:00"), "training"), Activity(at(2), at(3), "off"))
    crew = [member("lost", start_airport="B"), member("fine"), member("busy", activities=clash)]
    with pytest.raises(NoLegalRosterError) as raised:
        home_lines(pack(instance([flight("AB", 0, "10:00")], crew)))
    heading, lost, busy = str(raised.value).splitlines()
    assert heading == "no legal roster exists:"
    assert lost.startswith("lost is stranded at B") and "busy off_before_rest_ends at" in busy


@pytest.mark.parametrize(
    ("next_month", "way_home", "is_flown"),
    [("ignore", 9, True), ("timetable", 9, False), ("timetable", 7, True), ("weekly", 2, False), ("weekly", 0, True)],
)
def test_nobody_is_left_where_next_month_cannot_bring_them_home_in_time(next_month, way_home, is_flown):
    """Leaving on day 3, the member must be rested at base by 09:30 on day 9."""
    flights = [flight("AB", 3, "10:00"), flight("BA", way_home, "10:00", seats={})]
    packed = replace(pack(instance(flights, open_end=True)), next_month=next_month)
    assert evaluate_roster(packed.problem, lines_of(packed, flights[:1])) == is_flown
