"""Moving hours between bases, and keeping what an aim has found when another roster fills a seat."""

from dataclasses import replace

import pytest

from crewsched.kernel.data.lines import flatten
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.model.horizon import DAY
from crewsched.model.requests import Request
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.objective.scalarisation import Weights
from crewsched.search.hybrid.operators.generation import Generation
from crewsched.search.hybrid.search import HybridSearch, prepare
from crewsched.search.interface import Epoch, IslandSpec, completed
from crewsched.search.measures import objectives_of

from builders import (
    config,
    flight,
    flights_in,
    generation_of,
    instance,
    lines_of,
    member,
    pack,
    round_trip,
    verdict_on_lines,
)

ALGORITHM = config().settings().algorithm
# A crew is large if one neighbourhood cannot hold it.
AS_IF_LARGE = config("algorithm.operators.reassign.members=[1,1]").settings().algorithm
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


def search_from(packed, lines, islands=1, algorithm=ALGORITHM):
    """Every elite has this roster."""
    setup = replace(prepare(packed, home_lines(packed), algorithm), relaxation=None)
    search = HybridSearch(setup, algorithm, IslandSpec(0, islands, "E3", "CA-UP", 1), 1)
    assert evaluate_roster(packed.problem, lines)
    for elite in search.elites:
        elite.take(lines)
    search.population.offer(objectives_of(packed.problem, lines), flatten(lines))
    return search


@pytest.mark.parametrize(("weight", "moved"), [(1, {0}), (5000, {1, 2, 3, 4})])
def test_one_window_moves_a_part_of_a_bases_excess_if_the_weight_pays_for_it(weight, moved):
    """B's captain is 10 h short, and each shuttle gives them one."""
    mother = shared_on([])
    search = search_from(SHUTTLES, mother)
    for _ in range(4):
        generation = generation_of(search, mother, weights=Weights.of(inequity=weight))
        search.operators["window"].model_copy(update={"days": (8, 8)}).level(generation)
        child = generation.child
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
    context.aim(lines, Weights.of(inequity=100))
    captains = context.network.group_of[:2]
    assert context.hours.excess[captains].tolist() == [0, 0]
    assert context.team_hours(context.trips_of(lines)).excess[captains] == pytest.approx([1 / 2, -1 / 6])


@pytest.mark.usefixtures("whole_searches")
def test_the_fairest_aim_pays_to_move_hours_between_bases_and_the_cheapest_does_not():
    search = search_from(SHUTTLES, shared_on([]), 1, AS_IF_LARGE)
    report = completed(search, search.evolve(Epoch(1, 120, None), []))
    assert {each.objectives.uncovered for each in report.candidates} == {0}
    fairest = max(search.elites, key=lambda elite: elite.weights["inequity"])
    assert fairest.objectives.inequity <= 5 < search.cheapest.objectives.inequity == 10


def test_a_window_keeps_clear_of_a_seat_that_may_yet_be_filled_unless_it_is_there_to_fill_it(monkeypatch):
    """Otherwise the elites' trips would drift apart there, and none could take the seat from another."""
    lines = lines_of(SHUTTLES, FLIGHTS[4:], [])
    search = search_from(SHUTTLES, lines)
    centres = []
    monkeypatch.setattr(Generation, "pair_anew", lambda _, members, days, centre: centres.append(centre / DAY))
    window = search.operators["window"].model_copy(update={"days": (4, 4)})
    for _ in range(25):
        generation = generation_of(search, lines)
        for _ in range(4):
            window.breed(generation)
        assert generation.pairings.max() <= 2 and (generation.pairings > 0).sum() >= 14
    assert min(centres) >= 5.5  # the seats are on day 1, the days up to 3 are near, and a window reaches two days back
    search.operators["fill"].breed(generation)
    assert centres[-1] < 3


def test_an_elite_keeps_who_flies_what_when_it_gets_a_migrants_seat():
    """The migrant has the first two trips the other way round, which denies both requests."""
    first, second, third = (round_trip(day) for day in (1, 3, 5))
    crew = [member("a", requests=(Request(3, 500),)), member("b", requests=(Request(1, 500),))]
    packed = pack(instance(first + second + third, crew, days=9, pay="cct"))
    search = search_from(packed, lines_of(packed, first, second), 5, AS_IF_LARGE)
    for elite in search.elites.aimed:
        elite.effort = 1
    migrant = flatten(lines_of(packed, second + third, first))
    search._receive([migrant])
    assert [elite.objectives.uncovered for elite in search.elites.aimed] == [2] * len(search.elites.aimed)
    report = completed(search, search.finish(None, []))
    assert report.operators["catch_up"].gains > 0
    assert all(flights_in(packed, elite.lines[0])[:2] == first for elite in search.elites.aimed)
    assert {each.objectives.uncovered for each in report.candidates} == {0}


def test_an_elite_that_cannot_graft_a_seat_still_has_it_at_the_end(monkeypatch):
    monkeypatch.setattr("crewsched.search.hybrid.operators.catch_up.grafted", lambda context, mother, *_: mother)
    first, second, third = (round_trip(day) for day in (1, 3, 5))
    crew = [member("a", requests=(Request(3, 5000),)), member("b", requests=(Request(1, 5000),))]
    packed = pack(instance(first + second + third, crew, days=9, pay="cct"))
    search = search_from(packed, lines_of(packed, first, second), 5, AS_IF_LARGE)
    for elite in search.elites.aimed:
        elite.effort = 1
    report = completed(search, search.finish(0, [flatten(lines_of(packed, second + third, first))]))
    assert {elite.objectives.uncovered for elite in search.elites.tended} == {0} and len(search.elites.tended) > 1
    assert {each.objectives.uncovered for each in report.candidates} == {0}
