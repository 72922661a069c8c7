"""A line ends so that next month can begin."""

import random
from dataclasses import replace
from datetime import date, timedelta

import pytest

from crewsched.instances.parsing import with_activities
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.kernel.packing.replan import packed_replan
from crewsched.kernel.packing.unpack import unpack
from crewsched.model.instance import Activity, Airport
from crewsched.model.replan import Replan
from crewsched.search.home_lines.finder import home_lines_and_faults

from builders import at, flight, instance, lines_of, member, pack, round_trip, with_history


def training(day, clock="09:00", hours=8):
    return Activity(at(day, clock), at(day, clock) + 60 * hours, "training")


def month(flights, activities, days=7, **more):
    flights = [each if 0 <= each.departure < at(days) else replace(each, seats={}) for each in flights]
    made = instance(flights, days=days, open_end=True, **more)
    return replace(made, crew=(with_activities(member(), activities, made.horizon),))


def may_fly(flown, following=(), activities=(), next_month="timetable", **figures):
    packed = replace(pack(month([*flown, *following], activities), days_off=None, **figures), next_month=next_month)
    return evaluate_roster(packed.problem, lines_of(packed, flown))


@pytest.mark.parametrize("kind", ["training", "off", "vacation"])
def test_the_member_is_rested_at_home_before_a_later_activity(kind):
    """The way home is released at 21:00 on day 8."""
    out, back = [flight("AB", 6, "10:00")], [flight("BA", 8, "19:30")]
    assert may_fly(out, back, [Activity(at(9, "09:00"), at(9, "17:00"), kind)])
    too_soon = [Activity(at(9, "08:59"), at(9, "17:00"), kind)]
    assert not may_fly(out, back, too_soon)
    assert may_fly(out, back, too_soon, "ignore")


def test_the_span_runs_on_through_later_work_that_leaves_no_room_for_days_off():
    """From the report at 09:30 on day 4, it must end by 09:30 on day 10. The way home is rested at 23:30 on day 7."""
    out, back = [flight("AB", 4, "10:00")], [flight("BA", 7, "10:00")]
    assert may_fly(out, back, [training(9, "13:30")])
    assert not may_fly(out, back, [training(9, "13:31")])
    assert may_fly(out, back, [training(9, "23:30")])


def test_free_time_that_next_months_work_cuts_short_ends_no_span():
    flown = [each for day in range(1, 6) for each in round_trip(day)]
    assert may_fly(flown)
    assert not may_fly(flown, activities=[training(7, "00:30")])
    assert may_fly(flown, activities=[training(7, "00:30")], next_month="ignore")


@pytest.mark.parametrize("limit", ["max_work_7_days", "max_work_14_days", "max_work_month"])
def test_the_way_home_and_later_work_keep_within_the_totals(limit):
    """Two hours out, two back, and eight of training, all in April."""
    case = [flight("AB", 6, "10:00")], [flight("BA", 7, "10:00")], [training(11)]
    assert may_fly(*case, **{limit: 720})
    assert not may_fly(*case, **{limit: 719})
    assert may_fly(*case[:2], **{limit: 240}) and not may_fly(*case[:2], **{limit: 239})


@pytest.mark.parametrize(("limit", "minutes"), [("max_layover", 1320), ("max_trip", 1560)])
def test_the_way_home_keeps_within_the_airlines_own_limits(limit, minutes):
    case = [flight("AB", 6, "10:00")], [flight("BA", 7, "10:00")]
    assert may_fly(*case, **{limit: minutes})
    assert not may_fly(*case, **{limit: minutes - 1})


def can_begin(first, lines, flights, activities, rules, figures):
    cut = first.instance.horizon.end
    flights = [replace(each, departure=each.departure - cut, arrival=each.arrival - cut) for each in flights]
    activities = [Activity(each.start - cut, each.end - cut, each.kind) for each in activities if each.start >= cut]
    second = month(flights, activities, days=15, first=first.instance.horizon.last + timedelta(1))
    rows = [row for row in unpack(first, lines) if row.start < cut or row.flight_id]
    return not home_lines_and_faults(pack(with_history(second, rows, cut), rules, **figures))[1]


def test_whatever_line_is_allowed_leaves_next_month_a_legal_start_and_many_others_do_not(seeds):
    allowed = stranded = 0
    for seed in seeds(50):
        rng = random.Random(seed)
        trips = {day: round_trip(day, rng.choice(["08:00", "11:00", "14:00"]), 200) for day in range(22)}
        flights = [each for day, trip in trips.items() for each in trip if day < 8 or rng.random() < 0.6]
        activities = [training(day, rng.choice(["08:00", "11:00"])) for day in rng.sample(range(8, 13), 2)]
        rules, figures = rng.choice(["lei13475", "rbac117b"]), rng.choice([{}, {"max_trip": 6000, "rest_buffer": 60}])
        blind = pack(month(flights, activities, days=8, first=date(2021, 4, 23)), rules, **figures)
        first = replace(blind, next_month="timetable")
        for _ in range(6):
            days = range(rng.randrange(1, 5), rng.choice([6, 7, 8, 8]))
            flown = [each for day in days for each in trips[day]][: rng.choice([-1, None])]
            lines = lines_of(first, flown)
            if evaluate_roster(first.problem, lines):
                assert can_begin(first, lines, flights, activities, rules, figures), (seed, flown)
                allowed += 1
            elif evaluate_roster(blind.problem, lines):
                stranded += not can_begin(blind, lines, flights, activities, rules, figures)
    assert allowed > len(seeds(50)) / 2 and stranded > len(seeds(50)) / 10


def test_the_member_is_home_for_the_days_off_that_a_long_vacation_leaves_no_room_for():
    """Next month has four days outside the vacation, and so two days off. The way home is rested at 00:00 on day 9."""
    out, vacation = [flight("AB", 6, "10:00")], [Activity(at(11), at(30), "vacation")]

    def is_allowed(clock, activities):
        packed = replace(pack(month([*out, flight("BA", 8, clock)], activities)), next_month="timetable")
        return evaluate_roster(packed.problem, lines_of(packed, out))

    assert is_allowed("10:30", vacation)
    assert not is_allowed("10:31", vacation)
    assert not is_allowed("10:31", [Activity(at(11), at(29), "vacation")]), "a lone free day may hold no day off"
    assert is_allowed("10:31", [Activity(at(11), at(20), "vacation")])


def test_the_last_week_stands_in_from_where_the_timetable_stops():
    """The only flight home leaves once a week: next on day 10."""
    out, weekly = [flight("AB", 6, "10:00")], [flight("BA", 3, "10:00")]
    assert may_fly(out, weekly) and may_fly(out, weekly, [training(11)])
    assert not may_fly(out, weekly, [training(10)])
    assert may_fly(out, [*weekly, flight("BA", 7, "10:00")], [training(10)])
    assert may_fly(out, [*weekly, flight("AC", 9, "10:00")])
    assert not may_fly(out, [*weekly, flight("AC", 10, "11:00")]), "the timetable says that it no longer leaves"


@pytest.mark.parametrize("figures", [{}, {"max_span": None}])
@pytest.mark.parametrize(("minutes", "is_legal"), [(480, True), (481, False)])
def test_nobody_ends_where_no_flight_home_can_legally_be_ridden(minutes, is_legal, figures):
    assert may_fly([flight("AB", 6, "10:00")], [flight("BA", 7, "08:00", minutes)], **figures) == is_legal


def test_an_early_way_home_counts_only_for_one_who_has_early_work_to_spare():
    early = [flight("BA", 7, "04:00")]
    assert may_fly([*round_trip(5, "10:00"), flight("AB", 6, "04:00")], early, early_ride_home=False)
    tired = [*round_trip(5, "04:00"), flight("AB", 6, "04:00")]
    assert may_fly(tired, early), "a third in a row may be a ride home"
    assert not may_fly(tired, early, early_ride_home=False)
    assert may_fly(tired, [*early, flight("BA", 8, "12:00")], early_ride_home=False)


def test_the_way_home_may_leave_from_the_citys_other_airport():
    def may_end_at_b(clock):
        out, city = [flight("AB", 6, "20:00")], {code: Airport(city="X") for code in "BC"}
        packed = replace(pack(month([*out, flight("CA", 7, clock)], (), airports=city)), next_month="timetable")
        return evaluate_roster(packed.problem, lines_of(packed, out))

    assert may_end_at_b("11:00") and not may_end_at_b("10:59")


def test_no_day_is_left_undefined_before_next_months_training():
    """The rest ends at 01:00 on day 7, so day 8 is free, and a single day off needs a start from 10:00."""
    flown = round_trip(6)
    assert not may_fly(flown, activities=[training(9, "00:30")], late_start_for_all=True)
    assert may_fly(flown, activities=[training(9, "01:00")], late_start_for_all=True)
    assert may_fly(flown, activities=[training(8, "23:00")], late_start_for_all=True)


def test_a_replan_looks_ahead_too():
    out = [flight("AB", 6, "10:00")]
    blind = pack(month(out, ()))
    packed = packed_replan(blind.instance, blind.rules, blind.costs, Replan(()))
    assert evaluate_roster(blind.problem, lines_of(blind, out))
    assert not evaluate_roster(packed.problem, lines_of(packed, out))
