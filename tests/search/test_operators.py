"""The default search's operators, one at a time, and what evolution makes of a poor roster."""

from dataclasses import replace

import numpy as np
import pytest

from crewsched import load
from crewsched.kernel.evaluate import evaluate_roster
from crewsched.kernel.lines import flatten
from crewsched.model.timer import Timer
from crewsched.results.run import Tally
from crewsched.search.home import home_lines
from crewsched.search.hybrid.operators import OPERATORS, Operator
from crewsched.search.hybrid.search import HybridSearch, prepare
from crewsched.search.interface import Epoch, IslandSpec, completed
from crewsched.search.measures import objectives_of

from builders import config, flights_in, instance, lines_of, member, pack, round_trip, verdict_on_lines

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
    search = HybridSearch(setup, ALGORITHM, IslandSpec(0, 1, "E3", "CA-UP", 1), 1, operators)
    assert evaluate_roster(packed.problem, lines)
    search.elite = lines
    search.population.offer(objectives_of(packed.problem, lines), flatten(lines))
    return search


def child_of(search, name, neighbourhood=(0, 1, 2)):
    return BY_NAME[name].breed(search.context, search.elite, np.array(neighbourhood), Timer(None))


@pytest.mark.parametrize("name", BY_NAME)
def test_a_child_is_legal_and_leaves_its_mother_and_the_other_members_alone(name):
    others = round_trip(6)
    packed = pack(instance(MORNINGS + NOONS + others, [member(each) for each in "abc"], days=8))
    search = search_from(packed, lines_of(packed, MORNINGS, NOONS, others))
    mother = flatten(search.elite)
    for _ in range(5):
        child = child_of(search, name, (0, 1))
        verdict = verdict_on_lines(packed, child)
        assert verdict.legal and verdict.objectives == objectives_of(packed.problem, child)
        assert flights_in(packed, child[2]) == others and np.array_equal(flatten(search.elite), mother)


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
    assert child_of(alone, "retire") is alone.elite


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
    assert (scores[0], scores[-1]) == (2_080_000, 97_320) and verdict_on_lines(packed, search.elite).legal


def test_a_state_is_restored_by_name_when_operators_are_added_removed_and_reordered():
    search = search_from(SPLIT, lines_of(SPLIT, MORNINGS, NOONS, []))
    before = completed(search, search.evolve(Epoch(0, 15, None), [])).operators
    idle = Operator("idle", lambda context, mother, neighbourhood, timer: mother)
    released = {key: array for key, array in search.state().items() if not key.endswith(".names")}
    for state in (search.state(), released):
        later = search_from(SPLIT, lines_of(SPLIT, MORNINGS, NOONS, []), (idle, *reversed(OPERATORS[1:])))
        later.restore(state)
        assert later.report().operators == {name: before[name] for name in before if name != "reheat"} | {
            "idle": Tally(0, 0)
        }
        assert later.selector.efforts[:0:-1].tolist() == search.selector.efforts[1:].tolist()
    assert completed(later, later.evolve(Epoch(1, 15, None), [])).operators["idle"].tries > 0
