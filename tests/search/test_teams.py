"""Crews stay together, and their empty seats gather."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest

import crewsched
from crewsched.kernel.data.layout import SEATS
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.pairing.categories import categories_of
from crewsched.pairing.network import MOST_GROUPS, trip_network
from crewsched.search.interface import Epoch, completed
from crewsched.search.measures import objectives_of

from builders import (
    at,
    child_of,
    cost_search,
    flight,
    generation_of,
    instance,
    lines_of,
    member,
    pack,
    round_trip,
    verdict_on_lines,
)

PILOTS = {"captain": 1, "first_officer": 1}


def crew_of(**counts):
    return [member(f"{rank}{number}", rank=rank) for rank, count in counts.items() for number in range(count)]


def first_verdict(packed):
    search = cost_search(packed)
    return verdict_on_lines(packed, completed(search, search.start(None)).candidates[0].legs)


def crossing(day, seats):
    """Either flight out connects with either flight back, at the same cost."""
    times = ("AB", "10:00"), ("AB", "10:05"), ("BA", "12:00"), ("BA", "12:05")
    return [flight(route, day, time, seats=seats) for route, time in times]


@pytest.mark.parametrize("pay", [None, "cct"])
def test_a_whole_team_flies_its_captains_trips_and_no_attendant_rides_a_freighter(pay):
    flights = [each for day in range(6) for each in crossing(day, PILOTS | {"attendant": 3})]
    flights += round_trip(2, "15:00", seats=PILOTS)
    verdict = first_verdict(pack(instance(flights, crew_of(captain=4, first_officer=4, attendant=9), days=9, pay=pay)))
    assert (verdict.legal, verdict.objectives.uncovered, verdict.together, verdict.deadheads) == (True, 0, 1, 0)


def test_captains_keep_to_flights_with_the_same_seats_where_that_is_free():
    small, large = (PILOTS | {"attendant": count} for count in (2, 3))
    flights = [
        replace(each, seats=seats)
        for day in range(4)
        for each, seats in zip(crossing(day, {}), [(small, large, large, small), (small, large, small, large)][day % 2])
    ]
    verdict = first_verdict(
        pack(instance(flights, crew_of(captain=3, first_officer=3, attendant=8), days=8, pay="cct"))
    )
    assert (verdict.objectives.uncovered, verdict.together, verdict.deadheads) == (0, 1, 0)


def test_where_two_ranks_are_short_they_leave_the_same_flights():
    flights = [each for day in range(4) for each in crossing(day, PILOTS)]
    packed = pack(instance(flights, crew_of(captain=1, first_officer=1), days=8))
    search = cost_search(packed)
    completed(search, search.start(None))
    verdict = verdict_on_lines(packed, completed(search, search.evolve(Epoch(1, 20, None), [])).candidates[0].legs)
    assert verdict.objectives.uncovered == 16 and len({each.flight_id for each in verdict.empty_seats}) == 8


def test_the_local_search_brings_a_first_officer_back_to_the_captain():
    out, other_out, back, other_back = flights = crossing(1, PILOTS)
    packed = pack(instance(flights, crew_of(captain=2, first_officer=2), days=8))
    lines = lines_of(packed, [out, back], [other_out, other_back], [out, other_back], [other_out, back])
    assert evaluate_roster(packed.problem, lines) and objectives_of(packed.problem, lines).crew_changes == 2
    for moved in ([0, 1], [2, 3]):
        assert objectives_of(packed.problem, child_of(cost_search(packed), "anneal", lines, moved)).crew_changes == 0


def test_when_captains_find_better_trips_their_crews_follow():
    mornings, noons = (round_trip(1, time, seats=PILOTS) for time in ("08:00", "11:00"))
    packed = pack(instance(mornings + noons, crew_of(captain=2, first_officer=2), days=8))
    lines = lines_of(packed, mornings, noons, mornings, noons)
    generation = generation_of(cost_search(packed), lines)
    generation.pair_anew([0, 1], 4, at(1))
    verdict = verdict_on_lines(packed, generation.child)
    assert (verdict.legal, verdict.objectives.uncovered, verdict.duties, verdict.together) == (True, 0, 2, 1)


def test_fleets_stay_apart_however_many_groups_there_are():
    """Pooled across fleets, a group would be given trips that none of its members may fly."""
    bases = [f"B{number}" for number in range(MOST_GROUPS // 3)]
    flights = [replace(flight("AB", 0, "10:00", number=fleet, seats=PILOTS), fleet=fleet) for fleet in ("ATR", "320")]
    crew = [
        member(f"{rank}{fleet}{base}", base, rank=rank, fleets=frozenset([fleet]))
        for rank in PILOTS
        for fleet in ("ATR", "320")
        for base in bases
    ]
    problem = pack(instance(flights, crew)).problem
    categories = categories_of(problem, trip_network(problem, 1000))
    assert categories.count == 4 and np.bincount(categories.of_members).tolist() == [len(bases)] * 4
    assert len(set(categories.of_legs.reshape(-1, SEATS)[:, 1:3].ravel())) == 4


def test_a_flight_without_a_pilot_is_flagged_and_one_that_lacks_only_some_attendants_is_not(tmp_path):
    flights = [
        *round_trip(0, seats=PILOTS | {"attendant": 2}),
        flight("CD", 1, "10:00", seats=PILOTS | {"attendant": 1}),
    ]
    crewsched.solve(
        instance(flights, crew_of(captain=1, first_officer=1, attendant=1)),
        out=tmp_path,
        overrides=["stop.generations=1"],
    )
    with (tmp_path / "uncovered.csv").open() as file:
        flags = {(row["flight_id"], row["cannot_go"]) for row in csv.DictReader(file)}
    assert flags == {(flights[0].id, "0"), (flights[1].id, "0"), (flights[2].id, "1")}
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["flights_short"], summary["flights_that_cannot_go"]) == (3, 1)


def test_more_seats_than_can_be_solved_are_refused(monkeypatch):
    monkeypatch.setattr("crewsched.runs.preparation.MAX_SEATS", 3)
    with pytest.raises(crewsched.InputError, match="has 4 seats, and at most 3"):
        crewsched.solve(instance(round_trip(0, seats=PILOTS)))
