"""Each move of the annealer, alone."""

import numpy as np
import pytest

from crewsched.kernel.data.layout import SEATS, Line
from crewsched.kernel.data.lines import all_legs, all_shifts, flatten, legs_of, set_legs
from crewsched.kernel.data.random import new_stream
from crewsched.kernel.data.records import new_records
from crewsched.kernel.evaluator.evaluate import evaluate_roster, evaluated
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.local_search.annealer import LocalSearch
from crewsched.search.hybrid.local_search.moves import anneal
from crewsched.search.hybrid.local_search.state import HAND_OVER, MOVES, REBUILD_ONE, REBUILD_SEVERAL, SWAP, TAKE_SEAT
from crewsched.search.legalise import make_legal

from builders import (
    PAY,
    RULE_SETS,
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

COLD = 1e-6


def local_search(packed, lines, move, temperature=COLD, members=None):
    assert evaluate_roster(packed.problem, lines)
    local = LocalSearch(packed.problem, home_lines(packed), 1260.0, new_stream(1))
    local.begin(lines, np.arange(len(lines)) if members is None else np.array(members))
    local.annealing.penalty_weights[:] = local.control["least_penalty_weight"] = 10_000
    local.control["temperature"] = temperature
    local.control["shift_weight"] = 6000
    local.control["shares"] = np.arange(len(MOVES)) >= move
    return local


def annealed(local, rounds=3):
    anneal(local.problem, local.annealing, local.router, local.prices, local.home_lines, rounds)
    return local.annealing.lines


def moved(packed, lines, move, **more):
    return [flights_in(packed, line) for line in annealed(local_search(packed, lines, move, **more))]


def test_a_swap_lets_two_who_wait_for_each_others_flight_trade_their_ways_home():
    early, late = flight("AB", 0, "08:00"), flight("AB", 0, "18:00")
    evening, next_day = flight("BA", 0, "20:00"), flight("BA", 1, "09:00")
    far = flight("BA", 2, "10:00")
    packed = pack(instance([early, late, evening, next_day, far], [member("a"), member("b")]))
    before = lines_of(packed, [early, next_day], [late, far])
    assert moved(packed, before, SWAP) == [[early, next_day], [late, far]]  # no trade is cheaper
    before = lines_of(packed, [early, far], [late, next_day])
    assert moved(packed, before, SWAP) == [[early, next_day], [late, far]]


def test_a_hand_over_gives_a_members_only_trip_to_a_colleague_and_saves_a_salary():
    packed = pack(instance(round_trip(0) + round_trip(1), [member("a"), member("b")]))
    assert sorted(map(len, moved(packed, lines_of(packed, round_trip(0), round_trip(1)), HAND_OVER))) == [0, 4]


def test_no_move_touches_a_member_outside_the_neighbourhood():
    packed = pack(instance(round_trip(0) + round_trip(1), [member("a"), member("b")]))
    for move in range(len(MOVES)):
        assert moved(packed, lines_of(packed, round_trip(0), round_trip(1)), move, members=[0])[1] == round_trip(1)


def test_a_member_who_deadheads_takes_the_empty_seat():
    packed = pack(instance(round_trip(0)))
    lines = lines_of(packed, round_trip(0))
    lines["legs"][0, 1] -= 1
    local = local_search(packed, lines, TAKE_SEAT)
    assert legs_of(annealed(local)[0]).tolist() == [1, SEATS + 1] and not local.annealing.empty.any()


def test_the_dearer_of_two_on_one_flight_gets_its_seat_and_the_other_deadheads():
    crew = [member("a"), member("b", rank="first_officer", also_ranks=frozenset(["captain"]))]
    packed = pack(instance(round_trip(0), crew), "lei13475", "costs.by_rank.first_officer.deadhead_factor=9")
    lines = lines_of(packed, round_trip(0), [])
    set_legs(lines[1], [0, SEATS])
    packed.problem.members["idle_rides_allowed"] = 2
    assert [(legs_of(line) % SEATS).tolist() for line in annealed(local_search(packed, lines, TAKE_SEAT))] == [
        [0, 0],
        [1, 1],
    ]


def test_rebuilding_one_member_fills_open_flights():
    packed = pack(instance(round_trip(1)))
    assert moved(packed, lines_of(packed, []), REBUILD_ONE) == [round_trip(1)]


def test_rebuilding_several_joins_two_half_empty_duties():
    packed = pack(instance(round_trip(1) + round_trip(1, "13:00"), [member("a"), member("b")]))
    before = lines_of(packed, round_trip(1), round_trip(1, "13:00"))
    assert sorted(map(len, moved(packed, before, REBUILD_SEVERAL))) == [0, 4]


@pytest.mark.parametrize("move", range(len(MOVES)), ids=MOVES)
def test_a_hot_move_keeps_the_books_right(move):
    changed = 0
    for seed in (1, 2, 4):
        packed = pack(with_shifts(random_instance(seed, flights_a_day=8)), RULE_SETS[seed % 4], *PAY * (seed > 1))
        start = annealed(local_search(packed, home_lines(packed), REBUILD_ONE, 300), 1)
        start["legs"][:, 1] -= start["legs"][:, 1] % SEATS  # a deadhead, beside a seat to take
        evaluate_roster(packed.problem, start)
        make_legal(packed.problem, start, home_lines(packed), new_records(Line, 2))
        local = local_search(packed, start, move, 3000)
        lines = annealed(local)
        aboard = np.bincount(all_legs(lines), minlength=len(packed.problem.need))
        is_seat = np.arange(len(aboard)) % SEATS > 0
        assert (local.annealing.empty == packed.problem.need - aboard)[
            is_seat
        ].all() and local.annealing.empty.min() >= 0
        on_call = np.bincount(all_shifts(lines), minlength=len(packed.problem.shifts))
        assert (local.annealing.unstaffed == packed.problem.shifts["need"] - on_call).all()
        open_legs = local.annealing.open_legs[: local.control["open_count"]]
        assert sorted(open_legs) == np.flatnonzero(local.annealing.empty).tolist()
        assert lines["terms"] == pytest.approx(evaluated(packed.problem, flatten(lines))["terms"])
        make_legal(packed.problem, lines, local.home_lines, local.annealing.trials)
        assert verdict_on_lines(packed, lines).legal
        changed += not np.array_equal(flatten(lines), flatten(start))
    assert changed
