"""The steps that an operator can take."""

import pytest

from crewsched.kernel.data.lines import flatten

from builders import at, cost_search, generation_of, instance, lines_of, member, pack, round_trip, verdict_on_lines

PILOTS = {"captain": 1, "first_officer": 1}
FIRST, CLASHING, LATER = (
    round_trip(day, time, seats=PILOTS) for day, time in ((1, "10:00"), (1, "10:05"), (3, "10:00"))
)
CREW = [member("a"), member("b"), member("c", "B"), member("f", rank="first_officer")]
PACKED = pack(instance(FIRST + CLASHING + LATER, CREW, days=8, conflicts=(("b", "f"),)))


@pytest.fixture
def generation():
    return generation_of(cost_search(PACKED), lines_of(PACKED, FIRST + LATER, CLASHING, [], FIRST))


def test_a_trip_passes_to_a_colleague(generation):
    mother = generation.child
    first, later = generation.trips(0)
    assert (later.departure, later.arrival) == (at(3, "10:00"), at(3, "12:30"))
    assert generation.give({0: [first], 1: [later, *generation.trips(1)]})
    assert generation.block_hours.tolist() == [2, 4, 0, 2] and mother["count"].tolist() == [4, 2, 0, 2]
    verdict = verdict_on_lines(PACKED, generation.child)
    assert verdict.legal and verdict.objectives == generation.objectives


def test_trips_that_would_break_a_rule_are_not_given(generation):
    before = flatten(generation.child).tolist()
    first, later = generation.trips(0)
    [clashing] = generation.trips(1)
    for why, trips in {
        "a seat filled twice": {1: [clashing, later]},
        "two places at once": {0: [first, clashing], 1: []},
        "another base": {0: [first], 2: [later]},
        "another rank": {0: [first], 3: [later]},
        "a conflict": {0: [clashing, later], 1: [first]},
        "no such leg": {1: [later._replace(legs=(10**6,))]},
        "too many legs": {0: [first] * 500},
    }.items():
        assert not generation.give(trips) and flatten(generation.child).tolist() == before, why


def test_a_member_who_does_not_exist_never_reaches_a_kernel(generation):
    with pytest.raises(IndexError):
        generation.anneal([0, 4], 0.1, 1)
    generation.rematch([0, 1] * 9, 1)
    generation.anneal([], 0.1, 1)
    generation.pair_anew([], 3)
    assert verdict_on_lines(PACKED, generation.child).legal
