import pytest

from crewsched.model.instance import Activity, Shift

from builders import at, flies, found, instance, member, off, pack, round_trip, verdict_on


def on_call(kind, start, end):
    return member(activities=(Activity(at(1, start), at(1, end), kind),))


@pytest.mark.parametrize("kind", ["standby", "reserve"])
@pytest.mark.parametrize(
    ("departure", "needs_rest"), [("08:30", 0), ("10:00", 0), ("12:30", 0), ("12:31", 1), ("08:29", 1)]
)
def test_a_duty_that_reports_during_or_at_the_end_needs_no_rest(kind, departure, needs_rest):
    assert len(found("rest", round_trip(1, departure), who=on_call(kind, "08:00", "12:00"))) == needs_rest


def test_reserve_counts_as_part_of_the_duty_and_standby_does_not():
    flights = round_trip(1, "12:30", minutes=150)
    [violation] = found("max_duty", flights, who=on_call("reserve", "08:00", "12:00"))
    assert (violation.limit, violation.actual) == ("9h00", "10h30 with the reserve")
    assert not found("max_duty", flights, who=on_call("standby", "08:00", "12:00"))


@pytest.mark.parametrize(
    ("rules", "minutes", "is_broken"), [("rbac117b", 75, 0), ("rbac117b", 76, 1), ("lei13475", 76, 0)]
)
def test_standby_and_duty_together_last_at_most_16_hours_under_rbac(rules, minutes, is_broken):
    flights = round_trip(1, "18:30", minutes=minutes)
    broken = found("max_standby_and_duty", flights, rules=rules, who=on_call("standby", "06:00", "18:00"))
    assert len(broken) == is_broken


@pytest.mark.parametrize("listed_until", ["09:30", "12:00"])
def test_a_shift_is_staffed_and_long_enough_whether_it_is_listed_cut_or_whole(listed_until):
    shift = Shift(at(1, "08:00"), at(1, "12:00"), "standby", "A", "captain", 1)
    packed = pack(instance(round_trip(1), on_call=(shift,)), "lei13475", "pay=cct", "pay.guarantee=0", days_off=None)
    rows = [*off(0, at(1)), *flies(round_trip(1)), *off(at(2, "06:00"), at(7))]
    verdict = verdict_on(packed, [*rows, *off(at(1, "08:00"), at(1, listed_until), activity="standby")])
    assert verdict.violations == () and verdict.objectives.shortfall == 0
    third_of_the_time_elapsed = packed.costs.pay.of("captain").hourly / 2
    assert verdict.objectives.cost - verdict_on(packed, rows).objectives.cost == pytest.approx(
        third_of_the_time_elapsed, abs=0.01
    )
