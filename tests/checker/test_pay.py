"""Pay in reais, part by part."""

from dataclasses import replace
from datetime import date

import pytest

from crewsched.checker.objectives.guaranteed_pay import guaranteed_pay
from crewsched.checker.objectives.pay import minutes_over_the_week, pay_slip
from crewsched.model.instance import Activity, Airport

from builders import at, flies, flight, instance, member, pack, round_trip, verdict_on, view_of, with_history

HOURLY = 121.62
MEAL = 105.03
SATURDAY, SUNDAY, MONDAY = 2, 3, 4


def paid(flights, ridden=(), overrides=(), who=None, days=30, **more):
    made = instance([*flights, *ridden], [who or member()], days, timezone="America/Sao_Paulo", **more)
    return pack(made, "lei13475", "pay=cct", *overrides), [*flies(flights), *flies(ridden, activity="deadhead")]


def slip_of(packed, rows):
    return pay_slip(view_of(packed, rows).timelines[0], packed.costs.pay.of(packed.instance.crew[0].rank))


def slip(*arguments, **more):
    return slip_of(*paid(*arguments, **more))


def test_a_weekend_in_recife():
    flown = [
        flight("AB", SATURDAY, "13:00", 120),
        flight("BC", SATURDAY, "17:00", 165),
        flight("CB", SUNDAY, "10:00", 90),
    ]
    packed, rows = paid(flown, [flight("BA", SUNDAY, "12:45", 150)])
    verdict = verdict_on(packed, rows)
    parts = {"extra_hours": 0, "premiums": 535.13, "per_diems": 315.09, "hotels": 350, "tickets": 150}
    assert (verdict.cost_parts, verdict.objectives.cost, verdict.fixed_pay) == (parts, 1350.22, 11122.70)
    assert slip_of(packed, rows).credit == 9 * 60


@pytest.mark.parametrize(("clock", "night"), [("17:00", 0), ("17:07", 7), ("05:53", 7), ("06:00", 0), ("23:30", 60)])
def test_the_night_runs_from_21_to_09_utc_and_weighs_eight_sevenths(clock, night):
    found = slip([flight("AB", MONDAY, clock)])
    assert found.credit == pytest.approx(60 + night / 7)
    assert found.night_premium == pytest.approx(0.2 * HOURLY * night * 8 / 7 / 60)


def test_only_the_minutes_on_a_sunday_or_a_holiday_earn_that_premium():
    assert slip([flight("AB", SATURDAY, "23:21")]).sunday_premium == pytest.approx(HOURLY * 24 / 60)
    assert slip([flight("AB", MONDAY, "10:00")]).sunday_premium == 0
    assert slip(
        [flight("AB", MONDAY, "10:00")], holidays=frozenset([date(2021, 4, 5)])
    ).sunday_premium == pytest.approx(HOURLY)


@pytest.mark.parametrize(("base", "premium"), [("A", HOURLY), ("B", 0)])
def test_a_bases_own_holiday_is_paid_to_its_members_alone(base, premium):
    holidays = {base: frozenset([date(2021, 4, 5)])}
    assert slip([flight("AB", MONDAY, "10:00")], base_holidays=holidays).sunday_premium == pytest.approx(premium)


@pytest.mark.parametrize(("minutes", "extra"), [(150, 0), (151, 2)])
def test_extra_hours_begin_at_the_guarantee(minutes, extra):
    found = slip(round_trip(MONDAY, minutes=minutes), overrides=["pay.guarantee=300"])
    assert found.extra_hours == pytest.approx(extra * HOURLY / 60)


def test_the_guarantee_is_pro_rata_to_the_days_in_the_horizon_that_are_free_of_vacation():
    away = member(activities=(Activity(at(10), at(14, "12:00"), "vacation"),))
    assert slip(round_trip(0), who=away, days=20).guarantee == 54 * 60 * 15 / 30


def test_each_month_has_its_own_guarantee():
    found = slip(round_trip(0), days=31, first=date(2021, 3, 31), overrides=["pay.guarantee=3100"])
    assert found.extra_hours == pytest.approx((120 - 100) * HOURLY / 60)


def test_reserve_is_credited_in_full_and_standby_by_a_third_with_no_meal():
    def on(kind):
        found = slip(round_trip(9, "14:00"), who=member(activities=(Activity(at(1, "10:00"), at(1, "16:00"), kind),)))
        return found.credit - 120, found.per_diems

    assert [on(kind) for kind in ("reserve", "standby", "training")] == [(360, MEAL), (120, 0), (0, MEAL)]


def test_ground_work_in_next_month_is_not_paid_in_this_one():
    later = member(activities=(Activity(at(30, "10:00"), at(30, "16:00"), "reserve"),))
    assert slip(round_trip(9, "14:00"), who=later) == slip(round_trip(9, "14:00"))


@pytest.mark.parametrize(("clock", "meals"), [("13:30", 1), ("13:31", 0), ("15:59", 0), ("16:00", 1), ("21:00", 1)])
def test_the_ends_of_a_meal_window_count(clock, meals):
    assert slip(round_trip(MONDAY, clock)).per_diems == meals * MEAL


@pytest.mark.parametrize(("clock", "breakfast"), [("06:30", 0.25), ("06:31", 0)])
def test_a_layover_earns_lunch_and_dinner_once_and_the_hotel_serves_a_late_breakfast(clock, breakfast):
    found = slip([flight("AB", MONDAY, "10:30"), flight("BA", MONDAY + 2, clock)])
    assert (found.per_diems, found.hotels) == (pytest.approx((4 + breakfast) * MEAL), 2 * 350)


def test_breakfast_at_home_is_always_due():
    assert slip(round_trip(MONDAY, "07:30")).per_diems == 0.25 * MEAL


def test_the_first_wait_is_free_and_the_last_runs_to_the_horizons_end():
    flights = [flight("BA", 1, "15:00"), flight("AB", 3, "15:00")]
    found = slip(flights, who=member(start_airport="B"), days=5, airports={"B": Airport(overnight_cost=90)})
    assert (found.per_diems, found.hotels) == (pytest.approx(3 * MEAL), 2 * 90)


def test_only_another_airlines_flight_takes_a_ticket():
    ours, theirs = flight("AB", 0, "08:00", seats={}), flight("BA", 0, "10:00", seats={}, deadhead_only=True)
    assert [slip(round_trip(5), [each]).tickets for each in (ours, theirs)] == [150, 600]


def test_what_the_history_holds_of_a_duty_is_not_paid_again():
    packed, rows = paid([flight("BA", 0, "00:40")], days=3)
    packed = replace(packed, instance=with_history(packed.instance, flies([flight("AB", -1, "23:00")]), 0))
    found = slip_of(packed, rows)
    assert (found.credit, found.per_diems) == (pytest.approx(60 * 8 / 7), 0)


def test_hours_over_the_week_are_counted_from_monday_to_sunday():
    def over(days):
        packed, rows = paid([each for day in days for each in round_trip(day, "08:00", 225)])
        return minutes_over_the_week(view_of(packed, rows).timelines[0], packed.costs.pay.of("captain"))

    assert (over(range(MONDAY, MONDAY + 5)), over(range(SUNDAY, SUNDAY + 5))) == (5 * 540 - 44 * 60, 0)


def test_each_rank_has_its_own_figures():
    who = member(rank="attendant")
    found = slip([flight("AB", SUNDAY, "10:00")], who=who, overrides=["pay.hotel.attendant=10"], days=4)
    assert (found.sunday_premium, found.hotels) == (pytest.approx(24.32), 10)


def test_a_layover_has_its_airports_per_diem_and_a_duty_that_of_its_dearer_end():
    """Lunch on the way out, dinner and lunch at B, and dinner on the way back; then a dinner on a domestic duty."""
    trip = [
        flight("AB", MONDAY, "11:00", 120),
        flight("BA", MONDAY + 1, "18:00", 120),
        *round_trip(MONDAY + 3, "18:00"),
    ]
    trip[2:] = [
        replace(each, origin=each.origin.replace("B", "C"), destination=each.destination.replace("B", "C"))
        for each in trip[2:]
    ]
    assert slip(trip, airports={"B": Airport(meal=150)}).per_diems == pytest.approx(4 * 150 + MEAL)
    assert slip(trip, airports={"B": Airport(meal=50)}).per_diems == pytest.approx(2 * 50 + 3 * MEAL)


@pytest.mark.parametrize(
    ("overrides", "fleets", "hourly"),
    [
        ((), "A332", 140.84),
        ((), "A320", HOURLY),
        ((), "", 140.84),
        (("pay.hourly.captain=300",), "A332", 300),
        (("pay.hourly_by_fleet.a320.captain=100",), "A320", 100),
        (("pay.hourly_by_fleet={A332:350}",), "A332", 350),
    ],
)
def test_hourly_pay_is_the_highest_of_the_fleets_that_the_member_may_fly(overrides, fleets, hourly):
    flights = [
        *round_trip(SUNDAY, fleet=fleets or "A320"),
        *round_trip(20, fleet="A332"),
        *round_trip(22, fleet="A320"),
    ]
    packed, rows = paid(
        flights, (), overrides, member(fleets=frozenset(fleets.split())), wide_bodies=frozenset(["A332"])
    )
    assert slip_of(packed, rows[:2]).sunday_premium == pytest.approx(2 * hourly)


def test_a_reserve_is_paid_until_the_flight_leaves():
    reserve = Activity(at(MONDAY, "07:00"), at(MONDAY, "13:00"), "reserve")
    assert slip(round_trip(MONDAY, "10:00"), who=member(activities=(reserve,))).credit == 3 * 60 + 120


def test_what_has_no_rate_is_free_and_named_until_an_airline_gives_one():
    who = member(activities=(Activity(at(10, "09:00"), at(10, "13:00"), "training"),))
    flights = round_trip(SUNDAY, ground=90)
    packed, _ = paid(flights, who=who)
    assert slip(flights, who=who).premiums == pytest.approx(2 * HOURLY)
    assert packed.costs.pay.left_out(["captain"]).english.endswith("legs, simulator time, paid weekly rest")
    rates = "pay.ground_time=0.5", "pay.simulator=1", "pay.weekly_rest=0.2"
    priced = slip(flights, (), rates, who)
    expected = 0.75 * HOURLY, 4 * HOURLY, 0.2 * 6.75 * HOURLY
    assert (priced.ground_time, priced.simulator, priced.weekly_rest) == pytest.approx(expected)
    assert paid(flights, (), rates)[0].costs.pay.left_out(["captain"]) is None


@pytest.mark.parametrize(("is_sick", "owed"), [(False, {"ana": 243.24}), (True, {})])
def test_a_replan_owes_the_pay_of_a_cancelled_sunday_but_not_of_one_that_leave_took(is_sick, owed):
    published = flies([*round_trip(SUNDAY), *round_trip(SUNDAY + 2)])
    leave = (Activity(at(SUNDAY), at(SUNDAY + 1), "leave"),) * is_sick
    packed, rows = paid(round_trip(SUNDAY + 2), who=member(activities=leave))
    assert guaranteed_pay(replace(view_of(packed, rows), initial=tuple(published))) == owed
