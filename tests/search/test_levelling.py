"""Moving hours between bases, and keeping what an aim has found when another roster fills a seat."""

from dataclasses import replace

import numpy as np
import pytest

from crewsched.kernel.data.lines import flatten
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.model.instance import Request
from crewsched.model.timer import Timer
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.objective.base_hours import spread_between_bases
from crewsched.search.hybrid.objective.scalarisation import Weights
from crewsched.search.hybrid.objective.weight_vectors import MOVES_NO_HOURS, Aim, aims_of
from crewsched.search.hybrid.operators.catalogue import level
from crewsched.search.hybrid.population.elite import Elite
from crewsched.search.hybrid.search import HybridSearch, prepare
from crewsched.search.interface import Epoch, IslandSpec, completed
from crewsched.search.measures import objectives_of

from builders import config, flight, flights_in, instance, lines_of, member, pack, round_trip, verdict_on_lines

ALGORITHM = config().settings().algorithm
DAYS = [day for first in range(1, 22, 5) for day in (first, first + 1)]
TEAM = {"captain": 1, "first_officer": 1}


def shuttle(day, **more):
    """One member of A can fly all four. One of B can fly the middle two, for a further lunch."""
    times = ("10:00", "11:00", "12:00", "13:00")
    return [flight(route, day, clock, 30, **more) for route, clock in zip(("AB", "BA", "AB", "BA"), times)]


FLIGHTS = [each for day in DAYS for each in shuttle(day)]
SHUTTLES = pack(instance(FLIGHTS, [member("a"), member("b", "B")], days=26, pay="cct"))


def shared_on(days):
    """B's captain flies on these."""
    theirs = [each for day in days for each in shuttle(day)[1:3]]
    lines = lines_of(SHUTTLES, [each for each in FLIGHTS if each not in theirs], theirs)
    assert evaluate_roster(SHUTTLES.problem, lines)
    return lines


def search_from(packed, lines, islands=1):
    """Every elite has this roster."""
    setup = replace(prepare(packed, home_lines(packed), ALGORITHM), relaxation=None)
    search = HybridSearch(setup, ALGORITHM, IslandSpec(0, islands, "E3", "CA-UP", 1), 1)
    assert evaluate_roster(packed.problem, lines)
    for elite in search.elites:
        elite.take(lines)
    search.population.offer(objectives_of(packed.problem, lines), flatten(lines))
    return search


@pytest.fixture
def every_crew_is_large(monkeypatch):
    monkeypatch.setattr("crewsched.search.hybrid.objective.weight_vectors.WIDEST", 0)
    monkeypatch.setattr("crewsched.search.hybrid.operators.catalogue.LARGEST", 0)


def test_the_spread_between_bases_leaves_out_what_colleagues_can_even_out():
    packed = pack(replace(SHUTTLES.instance, crew=(member("a"), member("c"), member("b", "B"), member("d", "B"))))
    lines = lines_of(packed, FLIGHTS, [], [], [])
    assert evaluate_roster(packed.problem, lines)
    assert spread_between_bases(packed.problem, lines) == 5 < verdict_on_lines(packed, lines).spread_hours


@pytest.mark.parametrize(("weight", "moved"), [(1, {0}), (5000, {1, 2, 3, 4})])
def test_one_window_moves_a_part_of_a_bases_excess_if_the_weight_pays_for_it(weight, moved):
    """B's captain is 10 h short, and each shuttle gives them one."""
    mother = shared_on([])
    context = search_from(SHUTTLES, mother).context
    for _ in range(4):
        context.aim(mother, Weights(inequity=weight))
        child = level(context, mother, np.arange(2), Timer(None))
        verdict = verdict_on_lines(SHUTTLES, child)
        assert verdict.legal and verdict.objectives.uncovered == 0 and child["block"][1] / 60 in moved


def test_captains_answer_for_the_hours_of_those_who_fly_with_them():
    """The captains have 2 h each. A's first officer has 2 h too, but a fair share of 1 h, as B has three."""
    from_b = [flight("BA", 3, "10:00", seats=TEAM), flight("AB", 3, "11:30", seats=TEAM)]
    from_a = round_trip(1, seats=TEAM)
    officers = [member(name, base, rank="first_officer") for name, base in zip("cdef", "ABBB")]
    packed = pack(instance(from_a + from_b, [member("a"), member("b", "B"), *officers], pay="cct"))
    lines = lines_of(packed, from_a, from_b, from_a, from_b, [], [])
    context = search_from(packed, lines).context
    context.aim(lines, Weights(inequity=100))
    captains = context.network.group_of[:2]
    assert context.hours.excess[captains].tolist() == [0, 0]
    assert context.team_hours(context.trips_of(lines)).excess[captains] == pytest.approx([1 / 2, -1 / 6])


def test_an_elite_takes_the_cheapest_roster_that_meets_its_quota():
    rosters = [shared_on(DAYS[:count]) for count in (0, 3, 5, 8)]
    figures = [objectives_of(SHUTTLES.problem, each) for each in rosters]
    assert [each.inequity for each in figures] == [10, 7, 5, 2] and figures[1].cost < figures[2].cost
    merger = search_from(SHUTTLES, rosters[0]).elites.merger
    elite = Elite(SHUTTLES.problem, rosters[0], Aim(Weights(inequity=1)), Weights(), 1000)
    elite.quota = 6
    assert elite.urgency == 1000
    for number in (3, 1, 2, 0, 3, 1):
        elite.merge(merger, rosters[number], figures[number], False)
    assert elite.objectives == figures[2] and elite.urgency == 1


def test_only_a_large_crew_has_quotas_in_place_of_great_weights(monkeypatch):
    spec = IslandSpec(0, 1, "E3", "CA-UP", 1)
    assert not any(aim.evenness for aim in aims_of(SHUTTLES.problem, spec, 1.0))
    monkeypatch.setattr("crewsched.search.hybrid.objective.weight_vectors.WIDEST", 0)
    aims = aims_of(SHUTTLES.problem, spec, 1.0)
    *others, fairest = sorted(aim.weights.inequity for aim in aims)
    assert len({aim.evenness for aim in aims}) > 5 and (max(others), fairest) == (MOVES_NO_HOURS, pytest.approx(1))


def test_quotas_spread_the_elites_along_a_straight_front(every_crew_is_large):
    search = search_from(SHUTTLES, shared_on([]))
    report = completed(search, search.evolve(Epoch(1, 120, None), []))
    assert {each.objectives.uncovered for each in report.candidates} == {0}
    assert len({each.objectives.inequity for each in report.candidates}) >= 5
    assert [elite.quota for elite in search.elites if elite.urgency > 1] == []


def test_an_elite_keeps_who_flies_what_when_it_gets_a_migrants_seat(every_crew_is_large):
    """The migrant has the first two trips the other way round, which denies both requests."""
    first, second, third = (round_trip(day) for day in (1, 3, 5))
    crew = [member("a", requests=(Request(3, 500),)), member("b", requests=(Request(1, 500),))]
    packed = pack(instance(first + second + third, crew, days=9, pay="cct"))
    search = search_from(packed, lines_of(packed, first, second), islands=5)
    for elite in search.elites.aimed:
        elite.effort = 1
    migrant = flatten(lines_of(packed, second + third, first))
    search._receive([migrant])
    assert [elite.objectives.uncovered for elite in search.elites.aimed] == [2]
    report = completed(search, search.finish(None, []))
    assert report.operators["catch_up"].gains > 0
    assert all(flights_in(packed, elite.lines[0])[:2] == first for elite in search.elites.aimed)
    assert {each.objectives.uncovered for each in report.candidates} == {0}


def test_an_elite_that_cannot_graft_a_seat_still_has_it_at_the_end(every_crew_is_large, monkeypatch):
    monkeypatch.setattr("crewsched.search.hybrid.operators.crossover.grafted", lambda context, mother, *_: mother)
    first, second, third = (round_trip(day) for day in (1, 3, 5))
    crew = [member("a", requests=(Request(3, 5000),)), member("b", requests=(Request(1, 5000),))]
    packed = pack(instance(first + second + third, crew, days=9, pay="cct"))
    search = search_from(packed, lines_of(packed, first, second), islands=5)
    for elite in search.elites.aimed:
        elite.effort = 1
    completed(search, search.finish(0, [flatten(lines_of(packed, second + third, first))]))
    assert {elite.objectives.uncovered for elite in search.elites} == {0}


def test_what_colleagues_can_even_out_does_not_put_an_elite_over_its_quota():
    """Or it would take a dearer roster, and pass over the alternative that it is there to hold."""
    packed = pack(replace(SHUTTLES.instance, crew=(member("a"), member("c"), member("b", "B"), member("d", "B"))))
    lines = lines_of(packed, FLIGHTS, [], [], [])
    assert evaluate_roster(packed.problem, lines)
    elite = Elite(packed.problem, lines, Aim(Weights(inequity=1)), Weights(), 1000)
    elite.quota = 5
    assert elite.objectives.inequity > 8 and elite.urgency == 1
