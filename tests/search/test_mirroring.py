"""The other ranks copy the captains' whole lines."""

import numpy as np
import pytest

from crewsched.kernel.data.lines import flatten
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.search.interface import completed
from crewsched.search.measures import objectives_of

from builders import (
    child_of,
    cost_search,
    generation_of,
    instance,
    lines_of,
    member,
    pack,
    random_instance,
    round_trip,
    verdict_on_lines,
)

PILOTS = {"captain": 1, "first_officer": 1}
PAIR = [member("c"), member("f", rank="first_officer")]


def mirrored(search, mother):
    before = flatten(mother)
    child = child_of(search, "mirror", mother)
    assert np.array_equal(flatten(mother), before)
    return child


def verdict_after(packed, *flown):
    mother = lines_of(packed, *flown)
    assert evaluate_roster(packed.problem, mother)
    verdict = verdict_on_lines(packed, flatten(mirrored(cost_search(packed), mother)))
    assert verdict.legal
    return verdict


def test_a_trip_that_the_captain_gains_is_gained_for_the_team():
    first, second = (round_trip(day, seats=PILOTS) for day in (1, 2))
    verdict = verdict_after(pack(instance(first + second, PAIR, days=8)), first, first)
    assert (verdict.objectives.uncovered, verdict.together) == (0, 1)


def test_ranks_come_to_leave_the_same_flights():
    one, other = (round_trip(1, time, seats=PILOTS) for time in ("10:00", "10:05"))
    verdict = verdict_after(pack(instance(one + other, PAIR, days=8)), one, other)
    assert verdict.objectives.uncovered == 4 and len({each.flight_id for each in verdict.empty_seats}) == 2


def test_a_rank_with_twice_the_seats_takes_two_copies_and_no_seat_too_many():
    counts = {1: 2, 2: 2, 3: 1}
    flights = [each for day in counts for each in round_trip(day, seats={"captain": 1, "attendant": counts[day]})]
    crew = [member("c"), *(member(name, rank="attendant") for name in "xyz")]
    assert verdict_after(pack(instance(flights, crew, days=8)), flights, [], [], []).objectives.uncovered == 0


def test_a_copy_goes_to_a_member_who_may_fly_it_with_that_captain():
    flights = round_trip(1, seats=PILOTS, fleet="ATR")
    fleets = {"w": "320", "x": "ATR", "y": "ATR", "z": "ATR"}
    crew = [member("c"), *(member(name, rank="first_officer", fleets=frozenset([fleets[name]])) for name in fleets)]
    packed = pack(instance(flights, crew, days=8, conflicts=(("c", "x"), ("c", "z"))))
    assert verdict_after(packed, flights, [], [], [], []).objectives.uncovered == 0


def test_it_has_work_only_while_the_cheapest_roster_has_empty_seats():
    flights = round_trip(1, seats=PILOTS)
    packed = pack(instance(flights, PAIR, days=8))
    search = cost_search(packed)
    mirror = search.operators["mirror"]
    assert not mirror.has_work(generation_of(search, lines_of(packed, flights, flights)))
    short = generation_of(search, lines_of(packed, flights, []))
    assert mirror.has_work(short)
    search.context.is_aimed = True
    assert not mirror.has_work(short)


def test_it_copes_without_captains():
    flights = round_trip(1, seats=PILOTS)
    assert verdict_after(pack(instance(flights, PAIR[1:], days=8)), flights).objectives.uncovered == 4


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 7])  # 5 and 6 have no legal roster
def test_the_child_is_legal_whatever_the_airline(seed):
    packed = pack(random_instance(seed, days=9, crew=10))
    search = cost_search(packed)
    completed(search, search.start(None))
    child = mirrored(search, search.cheapest.lines)
    verdict = verdict_on_lines(packed, child)
    assert verdict.legal and verdict.objectives == objectives_of(packed.problem, child)
