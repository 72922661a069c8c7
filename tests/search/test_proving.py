"""How an island gets to a bound for each of its categories before the run ends."""

import pytest

from crewsched.pairing.bound import FIRST_ROUNDS, improving_bounds, total_of
from crewsched.pairing.column_generation import ColumnGeneration
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.bound_worker import FIRST_RATIO, LATER_RATIO
from crewsched.search.hybrid.search import HybridSearch, prepare
from crewsched.search.interface import IslandSpec, completed

from builders import config, flight, instance, member, pack


def proving_for(*ranks, seconds_left=None):
    """And its steps, from the first roster."""
    seats = dict.fromkeys(ranks, 1)
    legs = ("AB", "08:00"), ("BA", "10:00")
    flights = [flight(route, day, time, seats=seats) for day in range(3) for route, time in legs]
    packed = pack(instance(flights, [member(rank, "A", rank=rank) for rank in ranks]))
    algorithm = config().settings().algorithm
    search = HybridSearch(
        prepare(packed, home_lines(packed), algorithm), algorithm, IslandSpec(0, 1, "E3", "CA-UP", 1), 1
    )
    completed(search, search.start(None))

    def steps():
        while not search.proving.is_settled:
            search.proving.step(search.context, search.cheapest.lines, seconds_left)
            yield

    return search.proving, steps()


@pytest.fixture
def are_exact(monkeypatch):
    """For each round of column generation from now on."""
    noted = []
    round_steps = ColumnGeneration.round_steps

    def noting(pairing, *arguments):
        noted.append(bool(pairing.query["is_exact"]))
        return round_steps(pairing, *arguments)

    monkeypatch.setattr(ColumnGeneration, "round_steps", noting)
    return noted


def test_it_is_owed_most_until_all_its_categories_have_a_bound():
    proving, steps = proving_for("captain", "first_officer")
    ratios = {}
    for _ in steps:
        proving.owed = 0
        proving.wait(1)
        ratios.setdefault(sum(map(bool, proving.bounds)), proving.owed)
    assert ratios == {0: FIRST_RATIO, 1: FIRST_RATIO, 2: LATER_RATIO}
    assert not proving.is_due


def test_a_first_proof_from_a_roster_takes_few_exact_rounds_and_loses_little(are_exact):
    proving, steps = proving_for("captain")
    *_, settled = improving_bounds(proving.relaxation)
    are_exact.clear()
    first = next(bound for _ in steps if (bound := total_of(proving.bounds)))
    assert len(are_exact) <= FIRST_ROUNDS and 0 < sum(are_exact) < FIRST_ROUNDS / 10
    assert first.score == pytest.approx(settled.score, rel=0.02)


def test_with_no_time_left_the_first_proof_comes_at_once(are_exact):
    proving, steps = proving_for("captain", seconds_left=1e-9)
    *_, settled = improving_bounds(proving.relaxation)
    are_exact.clear()
    first = next(bound for _ in steps if (bound := total_of(proving.bounds)))
    assert len(are_exact) == 1 and first.score <= settled.score
