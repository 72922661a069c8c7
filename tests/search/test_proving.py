"""How an island gets to a bound for each of its categories before the run ends."""

import pytest

from crewsched.model.timer import Timer
from crewsched.pairing.bound import FIRST_ROUNDS, LAST_EXACT_ROUNDS, improving_bounds, total_of
from crewsched.pairing.column_generation import ColumnGeneration
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.bound_worker import CLOSING_SHARE, FIRST_SHARE, LATER_SHARE
from crewsched.search.hybrid.search import HybridSearch, prepare
from crewsched.search.interface import Epoch, IslandSpec, completed

from builders import config, flight, instance, member, pack


def proving_for(*ranks):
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
    return search.proving, search.proving.work(search.context, search.cheapest.lines, Epoch(1, None, None), Timer(None))


def test_it_claims_most_while_only_some_categories_have_a_bound():
    proving, steps = proving_for("captain", "first_officer")
    shares = {}
    for _ in steps:
        proving.credit = 0
        shares.setdefault(sum(map(bool, proving.bounds)), proving.claim(1))
    assert shares == {0: FIRST_SHARE, 1: CLOSING_SHARE, 2: LATER_SHARE}
    assert proving.claim(1) == 0


def test_a_first_proof_from_a_roster_takes_few_exact_rounds_and_loses_little(monkeypatch):
    proving, steps = proving_for("captain")
    *_, settled = improving_bounds(proving.relaxation)
    are_exact = []
    round_steps = ColumnGeneration.round_steps

    def noted(pairing, *arguments):
        are_exact.append(bool(pairing.query["is_exact"]))
        return round_steps(pairing, *arguments)

    monkeypatch.setattr(ColumnGeneration, "round_steps", noted)
    first = next(bound for _ in steps if (bound := total_of(proving.bounds)))
    assert (len(are_exact), sum(are_exact)) == (FIRST_ROUNDS, LAST_EXACT_ROUNDS)
    assert first.score == pytest.approx(settled.score, rel=0.02)

    are_exact.clear()
    next(None for _ in steps if len(are_exact) == FIRST_ROUNDS)
    assert sum(are_exact) > LAST_EXACT_ROUNDS
