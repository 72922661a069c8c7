"""The default search's operators, one at a time, and what evolution makes of a poor roster."""

from dataclasses import replace

import numpy as np
import pytest

from crewsched import load
from crewsched.kernel.evaluate import evaluate_roster
from crewsched.kernel.lines import flatten
from crewsched.model.instance import Shift
from crewsched.model.timer import Timer
from crewsched.results.run import Tally
from crewsched.search.home import home_lines
from crewsched.search.hybrid.operators import OPERATORS, Operator
from crewsched.search.hybrid.search import HybridSearch, prepare
from crewsched.search.interface import Epoch, IslandSpec, completed
from crewsched.search.measures import objectives_of

from builders import at, config, flight, flights_in, instance, lines_of, member, pack, round_trip, verdict_on_lines

ALGORITHM = config().settings().algorithm
BY_NAME = {operator.name: operator for operator in OPERATORS}
DAYS = range(1, 4)
# One member can fly each day's two round trips in one duty. Here each has a duty and a member of its own.
MORNINGS = [each for day in DAYS for each in round_trip(day, "08:00")]
NOONS = [each for day in DAYS for each in round_trip(day, "11:00")]
SPLIT = pack(instance(MORNINGS + NOONS, [member(name) for name in "abc"], days=8))


def search_from(packed, lines, operators=OPERATORS):
    """With this roster in place of a constructed one."""
    setup = replace(prepare(packed, home_lines(packed), ALGORITHM), relaxation=None)
    search = HybridSearch(setup, ALGORITHM, IslandSpec(0, 1, "E3", "CA-UP", 1, seeks_alternatives=False), 1, operators)
    assert evaluate_roster(packed.problem, lines)
    search.cheapest.take(lines)
    search.population.offer(objectives_of(packed.problem, lines), flatten(lines))
    return search


def child_of(search, name, neighbourhood=(0, 1, 2)):
    return BY_NAME[name].breed(search.context, search.cheapest.lines, np.array(neighbourhood), Timer(None))


@pytest.mark.parametrize("name", BY_NAME)
def test_a_child_is_legal_and_leaves_its_mother_and_the_other_members_alone(name):
    others = round_trip(6)
    packed = pack(instance(MORNINGS + NOONS + others, [member(each) for each in "abc"], days=8))
    search = search_from(packed, lines_of(packed, MORNINGS, NOONS, others))
    mother = flatten(search.cheapest.lines)
    for _ in range(5):
        child = child_of(search, name, (0, 1))
        verdict = verdict_on_lines(packed, child)
        assert verdict.legal and verdict.objectives == objectives_of(packed.problem, child)
        assert flights_in(packed, child[2]) == others and np.array_equal(flatten(search.cheapest.lines), mother)


@pytest.mark.parametrize("name", ["reheat", "reroute", "replan", "crossover"])
def test_it_joins_duties_that_belong_together(name):
    search = search_from(SPLIT, lines_of(SPLIT, MORNINGS, NOONS, []))
    verdicts = [verdict_on_lines(SPLIT, child_of(search, name)) for _ in range(5)]
    assert min((verdict.objectives.uncovered, verdict.duties) for verdict in verdicts) == (0, len(DAYS))


def test_retiring_shares_out_one_members_trips():
    packed = pack(instance(MORNINGS, [member(name) for name in "abc"], days=8))
    search = search_from(packed, lines_of(packed, MORNINGS[:4], MORNINGS[4:], []))
    assert sorted(child_of(search, "retire")["count"]) == [0, 0, 6]
    alone = search_from(packed, lines_of(packed, MORNINGS, [], []))
    assert child_of(alone, "retire") is alone.cheapest.lines


def test_staffing_pays_a_salary_to_free_the_only_member_who_may_take_a_shift():
    """A captain of another base could fly the trip instead."""
    flights = [flight("BA", 0, "08:00", seats={}), *round_trip(1), flight("AB", 2, "10:00", seats={})]
    shift = Shift(at(1, "10:00"), at(1, "15:00"), "reserve", "A", "captain", 1)
    packed = pack(instance(flights, [member("a"), member("b", "B")], days=8, on_call=(shift,)))
    search = search_from(packed, lines_of(packed, round_trip(1), []))
    before = search.cheapest.objectives
    after = objectives_of(packed.problem, child_of(search, "staff", (0, 1)))
    assert (before.uncovered, before.shortfall, after.uncovered, after.shortfall) == (0, 1, 0, 0)
    assert after.cost > before.cost
    assert completed(search, search.evolve(Epoch(0, 100, None), [])).candidates[0].objectives == after


def test_no_shift_is_staffed_at_the_price_of_a_seat():
    shifts = tuple(Shift(at(day, "10:00"), at(day, "15:00"), "reserve", "A", "captain", 1) for day in (1, 2, 3, 4))
    packed = pack(instance([flight("AB", 0, "10:00"), flight("BA", 4, "10:00")], days=9, on_call=shifts))
    search = search_from(packed, lines_of(packed, packed.flights))
    after = completed(search, search.evolve(Epoch(0, 20, None), [])).candidates[0].objectives
    assert (after.uncovered, after.shortfall) == (0, 4)


def test_crossover_fixes_the_fathers_trips_before_the_rest_is_paired(monkeypatch):
    father = lines_of(SPLIT, [], [], MORNINGS + NOONS)
    search = search_from(SPLIT, lines_of(SPLIT, MORNINGS, NOONS, []))
    monkeypatch.setattr(search.population, "draw", lambda rng: flatten(father))
    monkeypatch.setattr("crewsched.search.hybrid.windows.dive", lambda *_: [])
    scored = []
    monkeypatch.setattr(search.context.pairing, "score", lambda trips: scored.append(trips) or 0)
    for _ in range(10):
        child_of(search, "crossover")
    inherited = {tuple(trip.legs) for trips in scored[::2] for trip in trips}
    assert inherited and inherited <= {tuple(trip.legs) for trip in search.context.trips_of(father, 2)}


def test_evolution_takes_a_poor_roster_to_the_optimum():
    """97,320 is proven by the bound."""
    packed = pack(load("regional-14"), "lei7183")
    search = search_from(packed, home_lines(packed))
    scores = [search.report().candidates[0].objectives.score]
    scores += [search.report().candidates[0].objectives.score for _ in search.evolve(Epoch(0, 12, None), [])]
    assert scores == sorted(scores, reverse=True)
    assert (scores[0], scores[-1]) == (2_080_000, 97_320) and verdict_on_lines(packed, search.cheapest.lines).legal


def test_a_state_is_restored_by_name_when_operators_are_added_removed_and_reordered():
    search = search_from(SPLIT, lines_of(SPLIT, MORNINGS, NOONS, []))
    before = completed(search, search.evolve(Epoch(0, 15, None), [])).operators
    idle = Operator("idle", lambda context, mother, neighbourhood, timer: mother)
    released = {key: array for key, array in search.state().items() if not key.endswith(".names") and "aim" not in key}
    expected = {name: before[name] for name in before if name != "reheat"} | {"idle": Tally(0, 0)}
    for state in (search.state(), released):
        later = search_from(SPLIT, lines_of(SPLIT, MORNINGS, NOONS, []), (idle, *reversed(OPERATORS[1:])))
        later.restore(state)
        assert later.report().operators == expected
        assert later.selectors["selector"].efforts[:0:-1].tolist() == search.selectors["selector"].efforts[1:].tolist()
    assert completed(later, later.evolve(Epoch(1, 15, None), [])).operators["idle"].tries > 0
