from crewsched.checker.proofs.reach import Reach
from crewsched.checker.rules.day_off_rules import days_off_due
from crewsched.instances.leaves import with_leave_taken
from crewsched.model.instance import Activity

from builders import at, flies, flight, found, instance, member, off, pack, round_trip, verdict_on


def on_leave(start, end, *others, **more):
    return member(activities=tuple(sorted([Activity(start, end, "leave"), *others])), **more)


def test_leave_may_start_on_a_layover_before_the_rest_has_ended_and_ends_at_base():
    flights = [flight("AB", 0, "18:00"), *round_trip(4)]
    packed = pack(instance(flights, [on_leave(at(0, "22:00"), at(3))]), days_off=None)
    verdict = verdict_on(packed, [*flies(flights), *off(at(3), at(4)), *off(at(5, "06:00"), at(7))])
    assert verdict.violations == () and verdict.overnights == 1


def test_after_leave_a_member_is_no_longer_at_the_layover():
    [violation] = found("continuity", [flight("AB", 0, "18:00"), flight("BA", 4, "10:00")], who=on_leave(at(1), at(3)))
    assert (violation.limit, violation.actual) == ("a start from A", "from B")


def test_work_in_leave_is_named():
    [violation] = found("work_in_leave", round_trip(1), who=on_leave(at(1), at(3)))
    assert violation.sentence.english.startswith("The member has flights AB1@10:00, BA1@11:30 during the leave")


def test_even_a_short_leave_ends_a_span():
    flights = [each for day in range(9) for each in round_trip(day)]
    rest = off(at(9, "06:00"), at(12))
    assert found("max_span", flights, rest, days=12)
    assert not found("max_span", flights, rest, who=on_leave(at(4, "15:00"), at(4, "20:00")), days=12)


def test_days_off_are_due_pro_rata_as_for_a_vacation():
    made = instance(round_trip(0), [on_leave(at(10), at(25))], days=30)
    assert days_off_due(made, pack(made).rules, made.crew[0], made.horizon.months[0]) == 5


def test_leave_cancels_the_ground_work_in_it_and_says_so():
    notes = []
    training = Activity(at(2, "09:00"), at(2, "17:00"), "training")
    made = with_leave_taken(instance(round_trip(0), [on_leave(at(1), at(3), training)]), notes)
    assert training not in made.crew[0].activities
    assert notes == ["ana is on leave, and misses the training at 2021-04-03 09:00"]


def test_no_seat_is_proven_unfillable_for_want_of_a_way_home_that_leave_gives():
    one_way = flight("AB", 0, "18:00")
    for crew, is_proven in ((member(), True), (on_leave(at(1), at(3)), False)):
        packed = pack(instance([one_way], [crew]))
        assert bool(Reach(packed.instance, packed.rules).obstacle(one_way, [crew])) == is_proven
