"""Which patches of two rosters are worth taking, and how their trips find members."""

from dataclasses import replace

import numpy as np

from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.model.instance import Activity, Airport
from crewsched.model.timer import Timer
from crewsched.search.hybrid.objective.scalarisation import Weights
from crewsched.search.hybrid.operators.patches import better_patches, fuller_patches, grafted
from crewsched.search.initial import seats_left

from builders import at, cost_search, flight, flights_in, instance, lines_of, member, pack, round_trip, verdict_on_lines


def context_for(packed, *rosters, weights=None):
    """With the trips of each roster. The weights are set for the first."""
    context = cost_search(packed).context
    assert all(evaluate_roster(packed.problem, each) for each in rosters)
    context.aim(rosters[0], weights or Weights())
    return context, *map(context.trips_of, rosters)


def test_no_weight_on_fairness_buys_an_empty_seat():
    packed = pack(instance(round_trip(1), [member("a"), member("b", "B")], pay="cct"))
    rosters = lines_of(packed, round_trip(1), []), lines_of(packed, [], [])
    context, full, empty = context_for(packed, *rosters, weights=Weights.of(inequity=1e6))
    assert context.month.scores(full, context.dual_offsets, context.hours.prices, context.risk_prices).sum() > 0
    assert better_patches(context, full, empty).is_empty
    assert fuller_patches(context, empty, full).gained.size == 1


def test_a_trip_that_a_colleague_at_the_citys_other_airport_flies_is_no_patch():
    airports = {"A": Airport(city="TWIN"), "C": Airport(city="TWIN")}
    packed = pack(instance(round_trip(1), [member("a"), member("c", "C")], pay="cct", airports=airports))
    rosters = lines_of(packed, round_trip(1), []), lines_of(packed, [], round_trip(1))
    context, ours, theirs = context_for(packed, *rosters, weights=Weights.of(inequity=100))
    assert ours.owners != theirs.owners and better_patches(context, ours, theirs).is_empty


def test_with_pay_a_new_trip_is_not_run_into_an_old_one():
    """That would save a lunch, but matching could never part the two."""
    morning, noon = round_trip(1, "10:00"), round_trip(1, "13:00")
    packed = pack(instance(morning + noon, [member("a")], pay="cct"))
    mother = lines_of(packed, morning)
    context, _, trips = context_for(packed, mother, lines_of(packed, noon))
    context.local.begin(mother, np.arange(1))
    context.assign(context.local, trips, np.ones(1, bool))
    assert flights_in(packed, context.local.annealing.lines[0]) == morning


def test_a_later_trip_home_moves_its_members_next_trip_to_a_colleague():
    early, late = flight("BA", 0, "10:00"), flight("BA", 2, "10:00")
    busy = member("b", activities=(Activity(at(0), at(1), "off"),))
    made = instance([early, late, *round_trip(1)], [member("a", start_airport="B"), busy], pay="cct")
    packed = pack(replace(made, open_end=True))
    mother = lines_of(packed, [early, *round_trip(1)], [])
    context, ours, theirs = context_for(packed, mother, lines_of(packed, [late], []))
    child = grafted(context, mother, ours.take(np.array([0])), theirs, Timer(None))
    assert [flights_in(packed, line) for line in child] == [[late], round_trip(1)]
    assert verdict_on_lines(packed, child).legal


def test_a_rank_that_waits_for_its_new_trips_does_not_take_their_seats():
    """Without the middle day's trip, the first officer has an undefined day, which flying it would mend."""
    pilots = {"captain": 1, "first_officer": 1}
    before, after = (round_trip(day, time, seats=pilots) for day, time in ((1, "08:00"), (3, "12:00")))
    morning, noon = (round_trip(2, time, seats=pilots) for time in ("08:00", "11:00"))
    crew = [*map(member, "ab"), *(member(name, rank="first_officer") for name in "fg")]
    packed = pack(instance(before + morning + noon + after, crew, days=9, pay="cct"), max_single_days_off=0)
    mother = lines_of(packed, before + noon + after, morning, before + noon + after, morning)
    context, ours, theirs = context_for(packed, mother, lines_of(packed, morning + noon, [], morning + noon, []))
    lost = ours.take(packed.problem.flights["departure"][ours.first_flights] // 1440 == 2)
    assign, seats_free = context.assign, []

    def watched(local, trips, is_planned):
        seats_free.append(seats_left(packed.problem, local.annealing.lines)[trips.legs].tolist())
        assert not local.annealing.lines["violation_penalty"][~local.annealing.is_active].any()
        assign(local, trips, is_planned)

    context.assign = watched
    verdict = verdict_on_lines(packed, grafted(context, mother, lost, theirs, Timer(None)))
    assert seats_free == [[1] * 4] * 2 and verdict.legal and verdict.objectives.uncovered == 0
