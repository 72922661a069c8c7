"""Ground activities that lie at most max_connection apart are one work."""

import pytest

from crewsched.checker.objectives.pay import pay_slip
from crewsched.checker.roster.call_outs import shifts_staffed
from crewsched.checker.rules.total_rules import work_minutes
from crewsched.model.instance import Activity, Shift

from builders import at, found, instance, member, pack, round_trip, view_of


def day_of(*parts):
    return member(activities=tuple(Activity(at(0, start), at(0, end), kind) for kind, start, end in parts))


def timeline_of(who, **more):
    return view_of(pack(instance(round_trip(5), [who], **more), "lei13475", "pay=cct"), []).timelines[0]


@pytest.mark.parametrize(("second", "is_one"), [("12:00", True), ("15:00", True), ("15:01", False), ("11:59", False)])
def test_they_need_no_rest_between_them_unless_they_lie_farther_apart_or_overlap(second, is_one):
    who = day_of(("training", "08:00", "12:00"), ("medical", second, "17:00"))
    assert bool(found("rest", [], who=who)) != is_one


def test_the_break_counts_as_work_and_the_rest_goes_by_the_whole_length():
    def rest_after(end):
        timeline = timeline_of(day_of(("training", "08:00", "12:00"), ("training", "13:00", end)))
        return [work_minutes(work) for work in timeline.works], timeline.rests

    assert rest_after("20:00") == ([720], [720])
    assert rest_after("20:01") == ([721], [960])


def test_standby_cannot_pass_its_limit_by_being_listed_in_two_rows():
    assert not found("standby_length", [], who=day_of(("standby", "06:00", "08:00"), ("standby", "08:00", "18:00")))
    assert found("standby_length", [], who=day_of(("standby", "06:00", "12:00"), ("standby", "12:00", "18:01")))


def test_a_standby_after_a_meeting_is_still_counted_paid_and_staffed():
    who = day_of(("meeting", "08:00", "09:00"), ("standby", "10:00", "16:00"))
    shift = Shift(at(0, "10:00"), at(0, "16:00"), "standby", "A", "captain", 1)
    timeline = timeline_of(who, on_call=(shift,))
    rates = pack(timeline.instance, "lei13475", "pay=cct").costs.pay.of("captain")
    assert list(shifts_staffed(timeline)) == [shift]
    assert pay_slip(timeline, rates).credit == pytest.approx(120)
    assert found("max_standby_month", [], who=who, figures={"max_standby_month": 0})
