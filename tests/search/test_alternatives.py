"""Searching under weights, and polishing what is offered."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from crewsched.checker.objectives.declarations import traded
from crewsched.kernel.data.lines import cut_into_trips, flatten, legs_of, set_legs
from crewsched.kernel.data.random import new_stream
from crewsched.kernel.evaluator.evaluate import evaluate_roster, evaluated
from crewsched.model.instance import Shift
from crewsched.model.requests import Request
from crewsched.model.timer import Timer
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.local_search.annealer import LocalSearch
from crewsched.search.hybrid.local_search.polish import polished, served
from crewsched.search.hybrid.objective.line_objective import new_weighing
from crewsched.search.hybrid.objective.scalarisation import Weights
from crewsched.search.hybrid.objective.weight_vectors import WeightSpace, spread_levels
from crewsched.search.hybrid.population.elite import Elite
from crewsched.search.hybrid.population.merge import new_merger
from crewsched.search.hybrid.search import HybridSearch, prepare
from crewsched.search.interface import Epoch, IslandSpec, completed
from crewsched.search.measures import objectives_of

from builders import at, config, flight, instance, lines_of, member, pack, round_trip

ALGORITHM = config().settings().algorithm
TEAM = {"captain": 1, "first_officer": 1}
# B's captain costs a hotel and two seats to bring, and only then can A's have her day off and less of the work.
DILEMMA = instance(
    [flight("BA", 0, "14:00", seats={}), *round_trip(1, "14:00"), flight("AB", 1, "17:30", seats={}), *round_trip(5)],
    [member("a", requests=(Request(1),)), member("b", "B")],
    days=9,
    pay="cct",
)


def polish(packed, lines):
    assert evaluate_roster(packed.problem, lines)
    local = LocalSearch(packed.problem, home_lines(packed), 500.0, new_stream(1))
    return polished(local, lines, Timer(None)).copy()


def island(packed, **spec):
    setup = replace(prepare(packed, home_lines(packed), ALGORITHM), relaxation=None)
    search = HybridSearch(setup, ALGORITHM, IslandSpec(0, 1, "E3", "CA-UP", 1, **spec), 1)
    completed(search, search.start(None))
    return search


def trades(packed, lines):
    """Every roster that one trade of whole trips leads to."""
    for pair in combinations(range(len(lines)), 2):
        nothing = np.zeros(0, int)
        offers = [[nothing, *cut_into_trips(packed.problem, who, legs_of(lines[who]))] for who in pair]
        for given in product(*offers):
            other = lines.copy()
            for who, out, back in zip(pair, given, reversed(given)):
                set_legs(other[who], np.union1d(np.setdiff1d(legs_of(lines[who]), out), back))
            if evaluate_roster(packed.problem, other):
                yield objectives_of(packed.problem, other)


@pytest.mark.parametrize("seats", [{"captain": 1}, TEAM], ids=["by swaps too", "by whole trips alone"])
def test_polishing_leaves_no_trade_of_trips_that_mends_something_for_nothing(seats):
    trips = [round_trip(day, ("05:00", "14:00")[day % 2], 40 + 10 * day, seats=seats) for day in range(0, 16, 3)]
    crew = [member(name, requests=(Request(3 * n), Request(9 + 3 * n))) for n, name in enumerate("abc")]
    packed = pack(instance([each for trip in trips for each in trip], crew, days=18, pay="cct"), undefined_day=False)
    rough = lines_of(packed, [each for trip in trips[::3] for each in trip], trips[1] + trips[2] + trips[4], trips[5])
    smooth = polish(packed, rough)
    before, after = (objectives_of(packed.problem, each) for each in (rough, smooth))
    assert (after.cost, before.requests_denied) == (before.cost, 5)
    assert after.requests_denied < 5 and after.inequity < before.inequity
    others = [np.array(traded(each)) for each in trades(packed, smooth)]
    assert len(others) > 5 and not any(
        (each <= traded(after)).all() and (each < traded(after)).any() for each in others
    )


def test_polishing_pays_no_salary_for_a_request():
    packed = pack(instance(round_trip(0) + round_trip(3), [member("a", requests=(Request(0),)), member("b")]))
    flown = lines_of(packed, round_trip(0) + round_trip(3), [])
    assert polish(packed, flown)["count"].tolist() == [0, 4]
    packed = pack(replace(packed.instance, crew=(packed.instance.crew[0], member("b", requests=(Request(3, 2),)))))
    assert polish(packed, flown)["count"].tolist() == [4, 0]


def test_shifts_are_shared_evenly():
    shifts = tuple(Shift(at(day, "11:00"), at(day, "17:00"), "standby", "A", "captain", 1) for day in range(3, 27, 2))
    packed = pack(instance(round_trip(0), [member(name) for name in "abcd"], days=27, on_call=shifts))
    search = island(packed, seeks_alternatives=False)
    [offered] = completed(search, search.finish(None, [])).candidates
    assert evaluated(packed.problem, offered.legs)["shift_count"].tolist() == [3, 3, 3, 3]


def test_an_aim_changes_the_trips_while_the_search_runs():
    search = island(pack(DILEMMA))
    for number in range(1, 10):
        report = completed(search, search.evolve(Epoch(number, 12, None), []))
    cheapest, *aimed = (each.objectives for each in report.candidates)
    granting = min(aimed, key=lambda each: each.requests_denied)
    assert (cheapest.requests_denied, granting.requests_denied) == (1, 0) and granting.cost > cheapest.cost + 600


def test_a_limit_steers_even_the_cheapest_roster():
    search = island(pack(DILEMMA), seeks_alternatives=False, limits={"requests_denied": 0})
    denied = [search.cheapest.objectives.requests_denied for _ in search.evolve(Epoch(1, 80, None), [])]
    assert (denied[0], min(denied)) == (1, 0)


def test_a_limit_on_cost_lowers_an_aims_weights_until_it_is_met():
    packed = pack(DILEMMA)
    lines = island(packed).cheapest.lines
    elite = Elite(packed.problem, lines, Weights.of(inequity=100), WeightSpace(packed.problem, {}, 500, False), 1)
    elite.steer({"cost": 1})
    lowered = elite.weights["inequity"]
    elite.steer({"cost": 1e6})
    assert lowered < elite.weights["inequity"] < 100


def test_an_elite_takes_from_a_migrant_only_what_is_better_under_its_own_weights():
    wishes = Request(0), Request(6)  # the second is granted, so that `a` is never poorly served
    packed = pack(instance(round_trip(0) + round_trip(3), [member("a", requests=wishes), member("b")]))
    cheap, kind = lines_of(packed, round_trip(0) + round_trip(3), []), lines_of(packed, round_trip(3), round_trip(0))
    assert evaluate_roster(packed.problem, cheap) and evaluate_roster(packed.problem, kind)
    merger = new_merger(packed.problem, new_weighing(packed.problem, 0))
    for weight, expected in ((1999, cheap), (2001, kind)):
        space = WeightSpace(packed.problem, {}, 500, False)
        elite = Elite(packed.problem, cheap, Weights.of(requests_denied=weight), space, 1)
        elite.merge(merger, kind, objectives_of(packed.problem, kind), False)
        assert np.array_equal(flatten(elite.lines), flatten(expected))


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("islands", [1, 2, 5, 24])
def test_the_islands_aims_all_differ_and_each_objective_has_one_at_its_highest_sensible_worth(islands, is_large):
    space = WeightSpace(pack(DILEMMA).problem, ALGORITHM.weights, 1.0, False)
    own = [space.aims(ALGORITHM.aims, IslandSpec(each, islands, "E1", "CA-UP", 1), is_large) for each in range(islands)]
    aims = [aim for each in own for aim in each]
    assert all(own) and len(set(aims)) == len(aims) == max(4 if is_large else 9, islands)
    for name in ("inequity", "requests_denied", "delay_risk", "strain"):
        factors = [aim[name] / space.worths[name] for aim in aims]
        assert 0.1 <= min(factors) < 0.4 and max(factors) == pytest.approx(10)


@pytest.mark.parametrize(("count", "objectives"), [(2, 1), (9, 3), (9, 6), (16, 5)])
def test_each_objective_has_every_level_once_and_no_two_go_together(count, objectives):
    levels = spread_levels(count, objectives)
    assert all(sorted(each) == pytest.approx(np.linspace(0, 1, count)) for each in levels.T)
    assert len(np.unique(levels.T, axis=0)) == objectives and not levels[0].any()


def test_the_aims_get_more_time_where_one_of_them_may_be_recommended():
    shares = [island(pack(DILEMMA), within=within).elites.aims_share for within in (None, 0.1, 0)]
    assert shares == [0.7, 0.7, 0.35]


@pytest.mark.parametrize(("priority", "weight", "flyer"), [(2, 1, "a"), (2, 0.5, "a"), (0.5, 1, "b")])
def test_polishing_leaves_no_trade_that_serves_a_higher_priority_at_no_loss(priority, weight, flyer):
    """Both want the day off, and `a` has a second request, so that neither outcome leaves anyone poorly served."""
    crew = [
        member("a", requests=(Request(3), Request(8, 9))),
        member("b", requests=(Request(3, weight), Request(8, 9)), priority=priority),
    ]
    packed = pack(instance(round_trip(3), crew, days=12, pay="cct"))
    for flown in ([round_trip(3), []], [[], round_trip(3)]):
        lines = lines_of(packed, *flown)
        assert evaluate_roster(packed.problem, lines)
        local = LocalSearch(packed.problem, home_lines(packed), 500.0, new_stream(1))
        assert "ab"[served(local, lines, Timer(None))["count"].argmax()] == flyer


def test_denials_are_spread_so_that_nobody_is_poorly_served():
    """Denying `a` both days weighs least, but is more than half of what she asks."""
    crew = [
        member("a", requests=(Request(2), Request(6))),
        member("b", requests=(Request(2, 1.2), Request(6, 1.2))),
    ]
    packed = pack(instance(round_trip(2) + round_trip(6), crew, days=12), "lei13475", "pay=cct", "worth.inequity=0")
    search = island(packed)
    completed(search, search.evolve(Epoch(1, 4, None), []))
    assert search.elites.favourite.lines["count"].tolist() == [2, 2]


@pytest.mark.parametrize(
    "asked",
    [
        Request(2, 1, "layover", 4, airport="C"),
        Request(2, 1, "no_layover", 4, airport="B"),
        Request(3, 1, "report_after", 1, at(0, "09:00")),
        Request(4, 1, "release_by", 1, at(0, "15:00")),
    ],
    ids=lambda each: each.kind,
)
@pytest.mark.parametrize("asker", [0, 1])
def test_the_search_gives_each_member_the_trip_that_they_ask_for(asked, asker):
    flights = [flight("AB", 3, "07:00"), flight("BA", 4, "17:00"), flight("AC", 3, "10:00"), flight("CA", 4, "11:00")]
    crew = [member(name, requests=(asked,) * (number == asker)) for number, name in enumerate("ab")]
    favourite = island(pack(instance(flights, crew, days=9, pay="cct"))).elites.favourite.objectives
    assert (favourite.uncovered, favourite.requests_denied) == (0, 0)


def test_a_favourite_that_is_too_dear_to_be_recommended_lowers_its_weights_but_keeps_some():
    packed = pack(DILEMMA)
    space = WeightSpace(packed.problem, {}, 500, False)
    elite = Elite(packed.problem, island(packed).cheapest.lines, Weights.of(inequity=100), space, 1)
    for _ in range(50):
        elite.steer({}, dearest=1)
    assert elite.weights["inequity"] == pytest.approx(40)
    for _ in range(50):
        elite.steer({}, dearest=1e9)
    assert elite.weights["inequity"] == 100
