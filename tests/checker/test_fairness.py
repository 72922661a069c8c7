"""Inequity, and crews that stay together."""

import math

import pytest

from crewsched.model.instance import Activity

from builders import at, flies, flight, instance, member, pack, round_trip, verdict_on

TEAM = {"captain": 1, "first_officer": 1}


def verdict(crew, *flown, overrides=(), days=10):
    flights = dict.fromkeys(each.id for own in flown for each in own)
    by_id = {each.id: each for own in flown for each in own}
    packed = pack(instance([by_id[name] for name in flights], crew, days), "lei13475", *overrides)
    return verdict_on(packed, [row for who, own in zip(crew, flown) for row in flies(own, who.id)])


def test_a_member_who_does_not_fly_counts_in_inequity_and_not_in_balance():
    trip = [flight("AB", 0, "05:00", 120), flight("BA", 1, "10:00", 120)]
    found = verdict([member("a"), member("b")], trip, [])
    assert (found.spread_hours, found.spread_early, found.spread_away) == (2, 0.5, 1)
    assert (found.objectives.inequity, found.objectives.balance) == (2 + 4 * 0.5 + 2 * 1, 0)
    weights = "fairness.early=10", "fairness.away=0"
    assert verdict([member("a"), member("b")], trip, [], overrides=weights).objectives.inequity == 7


def test_a_fair_share_follows_the_days_free_of_vacation_and_one_with_none_is_left_out():
    half, none = (
        member(name, activities=(Activity(at(day), at(10), "vacation"),)) for name, day in (("b", 5), ("c", 0))
    )
    assert verdict([member("a"), half, none], round_trip(0) + round_trip(1), round_trip(2), []).objectives.inequity == 0


def test_hours_are_shared_within_a_rank_and_fleet_and_early_work_within_a_base_too():
    early = round_trip(0, "05:00")
    found = verdict([member("a"), member("b", base="B")], early, [])
    assert (found.spread_hours, found.spread_early) == (1, 0)
    for other in (member("b", rank="first_officer"), member("b", fleets=frozenset(["ATR"]))):
        assert verdict([member("a"), other], early, []).objectives.inequity == 0
    assert verdict([member("a"), member("b"), member("c")], early, [], []).spread_hours == pytest.approx(
        math.sqrt(8 / 9), abs=1e-3
    )


def test_a_change_of_captain_counts_within_a_trip_only():
    crew = [member("a"), member("b"), member("f", rank="first_officer")]
    first, second = round_trip(0, seats=TEAM), round_trip(2, seats=TEAM)
    between_trips = verdict(crew, first, second, first + second)
    assert (between_trips.objectives.crew_changes, between_trips.together) == (0, 1)
    within = verdict(crew, [first[0], *second], first[1:], first + second)
    assert (within.objectives.crew_changes, within.together) == (1, 0.5)
    assert verdict(crew, first[:1], [], first).objectives.crew_changes == 0  # the second leg has no captain


def test_without_captains_the_complements_first_rank_leads():
    crew = [member("a", rank="purser"), member("b", rank="purser"), member("c", rank="attendant")]
    trip = round_trip(0, seats={"purser": 1, "attendant": 1})
    assert verdict(crew, trip[:1], trip[1:], trip).objectives.crew_changes == 1
