"""The default search's operators, one at a time, and what evolution makes of a poor roster."""

from dataclasses import replace

import numpy as np
import pytest

from crewsched import load
from crewsched.config.reading import read_config
from crewsched.kernel.data.lines import flatten
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.model.instance import Shift
from crewsched.model.requests import Request
from crewsched.model.settings import CROSSOVERS
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.local_search.matching import match, new_matcher
from crewsched.search.hybrid.objective.scalarisation import Weights
from crewsched.search.hybrid.operators.base import Operator
from crewsched.search.hybrid.operators.loading import operators_of
from crewsched.search.hybrid.search import HybridSearch, prepare
from crewsched.search.interface import Epoch, IslandSpec, completed
from crewsched.search.measures import objectives_of

from builders import (
    at,
    child_of,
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
GRAFTING = ("fill", "follow", "window", "crossover")  # their new trips may go to any colleague
PILOTS = {"captain": 1, "first_officer": 1}
DAYS = range(1, 4)
# One member can fly each day's two round trips in one duty. Here each has a duty and a member of its own.
MORNINGS = [each for day in DAYS for each in round_trip(day, "08:00")]
NOONS = [each for day in DAYS for each in round_trip(day, "11:00")]
SPLIT = pack(instance(MORNINGS + NOONS, [member(name) for name in "abc"], days=8))


def search_from(packed, lines, crossover="CA-UP"):
    """With this roster in place of a constructed one."""
    setup = replace(prepare(packed, home_lines(packed), ALGORITHM), relaxation=None)
    spec = IslandSpec(0, 1, "E3", crossover, 1, seeks_alternatives=False)
    search = HybridSearch(setup, ALGORITHM, spec, 1)
    assert evaluate_roster(packed.problem, lines)
    search.cheapest.take(lines)
    search.population.offer(objectives_of(packed.problem, lines), flatten(lines))
    return search


def bred(search, name, neighbourhood=None):
    return child_of(search, name, search.cheapest.lines, neighbourhood)


def poor_team_roster():
    """Each operator has something to gain: duties to join, a salary to save, a seat to fill or a request to grant."""
    mornings, noons, third = (
        round_trip(day, time, seats=PILOTS) for day, time in ((1, "08:00"), (1, "11:00"), (4, "10:00"))
    )
    captains = [member("a", requests=(Request(4),)), member("b")]
    packed = pack(
        instance(mornings + noons + third, [*captains, *(member(n, rank="first_officer") for n in "fg")], days=8)
    )
    search = search_from(packed, lines_of(packed, mornings + third, noons, mornings, noons))
    father = lines_of(packed, [], mornings + noons + third, mornings + noons + third, [])
    assert evaluate_roster(packed.problem, father)
    search.population.offer(objectives_of(packed.problem, father), flatten(father))
    return search


def gains_with(operator):
    search = poor_team_roster()
    elite = search.cheapest
    elite.aim = Weights.of(requests_denied=100)
    before = elite.merit
    for members in ([0, 1], [2, 3], [0, 1, 2, 3]) * 2:
        generation = generation_of(search, elite.lines, members, elite.weights)
        if operator.has_work(generation):
            operator.breed(generation)
            elite.merge(search.elites.merger, generation.child, generation.objectives, False)
    return elite.merit < before


@pytest.mark.parametrize("name", ALGORITHM.operators)
def test_every_operator_improves_a_poor_roster(name):
    assert gains_with(operators_of(ALGORITHM)[name])


def test_an_operator_that_does_nothing_would_fail_that():
    class Idle(Operator):
        def breed(self, generation):
            pass

    assert not gains_with(Idle())


@pytest.mark.parametrize("name", ALGORITHM.operators)
def test_a_child_is_legal_and_leaves_its_mother_alone_and_mostly_the_other_members(name):
    others = round_trip(6)
    packed = pack(instance(MORNINGS + NOONS + others, [member(each) for each in "abc"], days=8))
    search = search_from(packed, lines_of(packed, MORNINGS, NOONS, others))
    mother = flatten(search.cheapest.lines)
    for _ in range(5):
        child = bred(search, name, (0, 1))
        verdict = verdict_on_lines(packed, child)
        assert verdict.legal and verdict.objectives == objectives_of(packed.problem, child)
        assert np.array_equal(flatten(search.cheapest.lines), mother)
        assert name in (*GRAFTING, "mirror") or flights_in(packed, child[2]) == others


@pytest.mark.parametrize("name", ["anneal", "remake", "window"])
def test_it_joins_duties_that_belong_together(name):
    search = search_from(SPLIT, lines_of(SPLIT, MORNINGS, NOONS, []))
    verdicts = [verdict_on_lines(SPLIT, bred(search, name)) for _ in range(5)]
    assert min((verdict.objectives.uncovered, verdict.duties) for verdict in verdicts) == (0, len(DAYS))


def test_retiring_shares_out_one_members_trips():
    packed = pack(instance(MORNINGS, [member(name) for name in "abc"], days=8))
    search = search_from(packed, lines_of(packed, MORNINGS[:4], MORNINGS[4:], []))
    assert sorted(bred(search, "retire")["count"]) == [0, 0, 6]
    alone = search_from(packed, lines_of(packed, MORNINGS, [], []))
    assert bred(alone, "retire") is alone.cheapest.lines


def test_staffing_pays_a_salary_to_free_the_only_member_who_may_take_a_shift():
    """A captain of another base could fly the trip instead."""
    flights = [flight("BA", 0, "08:00", seats={}), *round_trip(1), flight("AB", 2, "10:00", seats={})]
    shift = Shift(at(1, "10:00"), at(1, "15:00"), "reserve", "A", "captain", 1)
    packed = pack(instance(flights, [member("a"), member("b", "B")], days=8, on_call=(shift,)))
    search = search_from(packed, lines_of(packed, round_trip(1), []))
    before = search.cheapest.objectives
    after = min(
        (objectives_of(packed.problem, bred(search, "anneal")) for _ in range(6)), key=lambda each: each.shortfall
    )
    assert (before.uncovered, before.shortfall, after.uncovered, after.shortfall) == (0, 1, 0, 0)
    assert after.cost > before.cost
    assert completed(search, search.evolve(Epoch(0, 100, None), [])).candidates[0].objectives == after


def test_no_shift_is_staffed_at_the_price_of_a_seat():
    shifts = tuple(Shift(at(day, "10:00"), at(day, "15:00"), "reserve", "A", "captain", 1) for day in (1, 2, 3, 4))
    packed = pack(instance([flight("AB", 0, "10:00"), flight("BA", 4, "10:00")], days=9, on_call=shifts))
    search = search_from(packed, lines_of(packed, packed.flights))
    after = completed(search, search.evolve(Epoch(0, 20, None), [])).candidates[0].objectives
    assert (after.uncovered, after.shortfall) == (0, 4)


@pytest.mark.parametrize("crossover", CROSSOVERS)
def test_crossover_takes_the_fathers_better_trips_and_not_his_worse(monkeypatch, crossover):
    """Each parent joins the duties of other days."""
    first, later = [each for each in MORNINGS + NOONS if each.departure < at(2)], MORNINGS[2:] + NOONS[2:]
    mother = lines_of(SPLIT, first + MORNINGS[2:], NOONS[2:], [])
    father = lines_of(SPLIT, NOONS[:2], [], MORNINGS[:2] + later)
    search = search_from(SPLIT, mother, crossover=crossover)
    assert evaluate_roster(SPLIT.problem, father)
    monkeypatch.setattr(search.population, "draw", lambda *_: father)
    duties = [verdict_on_lines(SPLIT, mother).duties]
    while (child := bred(search, "crossover")) is not search.cheapest.lines and len(duties) < 4:
        search.cheapest.take(child)
        duties.append(verdict_on_lines(SPLIT, child).duties)
    assert (duties[0], duties[-1]) == (5, len(DAYS)) and search.cheapest.objectives.uncovered == 0


@pytest.mark.parametrize(
    ("crossover", "has_room", "share"), [("CS-MP", False, 1), ("CP-MP", True, 1), ("CP-MP", False, 0.5)]
)
def test_cp_mp_alone_takes_by_chance_a_trip_for_which_the_fathers_member_has_no_room(
    monkeypatch, crossover, has_room, share
):
    """The father's `c` joins the duties of day 1. In the mother, `c` may be flying then."""
    morning, noon, other = MORNINGS[:2], NOONS[:2], round_trip(DAYS[0], "09:00")
    packed = pack(instance(morning + noon + other, [member(name) for name in "abcd"], days=8))
    mother = lines_of(packed, morning, noon, *([[], other] if has_room else [other, []]))
    father = lines_of(packed, [], [], morning + noon, other)
    search = search_from(packed, mother, crossover=crossover)
    monkeypatch.setattr(search.population, "draw", lambda *_: father)
    taken = [bred(search, "crossover") is not search.cheapest.lines for _ in range(100)]
    assert np.mean(taken) == pytest.approx(share, abs=0.15 * (share < 1))


def test_without_crossover_a_roster_is_taken_whole_or_not_at_all():
    """Each parent joins the duties of other days, and its members share no seat with those of the other days."""
    first, later = [each for each in MORNINGS + NOONS if each.departure < at(2)], MORNINGS[2:] + NOONS[2:]
    packed = pack(instance(MORNINGS + NOONS, [member(name) for name in "abcd"], days=8))
    mother = lines_of(packed, first, [], MORNINGS[2:], NOONS[2:])
    father = lines_of(packed, MORNINGS[:2], NOONS[:2], later, [])
    assert evaluate_roster(packed.problem, father)
    search = search_from(packed, mother)
    used = []
    for merger in (search.elites.merger, None):
        search.cheapest.take(mother)
        search.cheapest.merge(merger, father, objectives_of(packed.problem, father), False)
        used.append(search.cheapest.objectives.crew_used)
    assert used == [2, 3]


def test_rematching_finds_a_ring_of_three_in_which_no_two_would_trade():
    """Each would rather have the next one's day off, and minds the third day even more."""
    trips = [round_trip(day) for day in (1, 3, 5)]
    crew = [
        member(name, requests=(Request(1 + 2 * n), Request(1 + 2 * ((n + 2) % 3), 3))) for n, name in enumerate("abc")
    ]
    packed = pack(instance([each for trip in trips for each in trip], crew, days=8, pay="cct"))
    search = search_from(packed, lines_of(packed, *trips))
    search.context.aim(search.cheapest.lines, Weights.of(requests_denied=100))
    local = search.context.local
    local.begin(search.cheapest.lines, np.arange(3))
    match(packed.problem, local.annealing, new_matcher(), np.arange(3), 0, at(8), np.zeros((3, 3)))
    child = local.annealing.lines
    assert objectives_of(packed.problem, child).requests_denied == 0 < search.cheapest.objectives.requests_denied


def test_a_window_is_put_around_an_empty_seat_in_a_long_month():
    packed = pack(instance(MORNINGS + round_trip(55), [member(name) for name in "abc"], days=60))
    search = search_from(packed, lines_of(packed, MORNINGS, [], []))
    for _ in range(4):
        generation = generation_of(search, search.cheapest.lines)
        search.operators["fill"].breed(generation)
        assert verdict_on_lines(packed, generation.child).objectives.uncovered == 0


def test_crossover_can_be_switched_off():
    for overrides, is_listed in (((), True), (("algorithm.crossover=false",), False)):
        algorithm = read_config(overrides).settings().algorithm
        search = HybridSearch(
            prepare(SPLIT, home_lines(SPLIT), algorithm), algorithm, IslandSpec(0, 1, "E3", "CA-UP", 1), 1
        )
        assert ("crossover" in completed(search, search.start(None)).operators) == is_listed


def test_evolution_takes_a_poor_roster_to_the_optimum():
    """97,320 is proven by the bound."""
    packed = pack(load("regional-14"), "lei7183")
    search = search_from(packed, home_lines(packed))
    scores = [search.report().candidates[0].objectives.score]
    scores += [search.report().candidates[0].objectives.score for _ in search.evolve(Epoch(0, 40, None), [])]
    assert scores == sorted(scores, reverse=True)
    assert (scores[0], scores[-1]) == (2_080_000, 97_320) and verdict_on_lines(packed, search.cheapest.lines).legal


def test_each_operators_seconds_and_gains_are_counted_and_stored():
    search = search_from(SPLIT, lines_of(SPLIT, MORNINGS, NOONS, []))
    before = search.cheapest.objectives.score
    report = completed(search, search.evolve(Epoch(0, 15, None), []))
    timed = [tally for tally in report.operators.values() if tally.seconds is not None]
    assert sum(tally.gained for tally in timed) == before - report.candidates[0].objectives.score > 0
    assert sum(tally.tries for tally in timed) == 15 and sum(tally.seconds for tally in timed) > 0
    later = search_from(SPLIT, lines_of(SPLIT, MORNINGS, NOONS, []))
    later.restore(search.state())
    assert later.report().operators == report.operators
