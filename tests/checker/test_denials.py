"""Why a request was not granted further."""

from dataclasses import replace

import pytest

from crewsched.checker.explanations.denials import denials_of
from crewsched.kernel.packing.unpack import unpack
from crewsched.model.instance import Activity, Shift
from crewsched.model.requests import Request
from crewsched.model.timer import Timer
from crewsched.results.observer import Observer
from crewsched.runs.denials import Explainer

from builders import at, flies, flight, instance, lines_of, member, off, pack, round_trip, view_of, with_history

TO_B = [flight("AB", 3, "10:00"), flight("BA", 4, "10:00")]


def explained(crew, *flown, more=(), timer=None, rows=(), frozen_until=0, figures=None, **head):
    flights = [*(each for own in flown for each in own), *more]
    packed = pack(instance(flights, crew, days=12, **{"pay": "cct"} | head), **figures or {})
    view = replace(view_of(packed, (*unpack(packed, lines_of(packed, *flown)), *rows)), frozen_until=frozen_until)
    denials = Explainer(view, Observer()).denials_in(view, timer or Timer(None))
    assert all(each.why.portuguese != each.why.english and "{" not in "".join(each.why) for each in denials)
    return denials


def test_a_denied_request_says_what_stood_in_its_way():
    flights = [flight("AB", 0, "10:00"), flight("BA", 2, "18:00")]
    packed = pack(instance(flights, [member(requests=tuple(Request(day) for day in (0, 1, 3, 4, 9)))]))
    denials = denials_of(view_of(packed, (*flies(flights), *off(at(3, "07:30"), at(7)))).timelines[0])
    assert [denial.reason.split(" ")[:3] for denial in denials] == [
        ["the", "duty", "with"],
        ["a", "layover", "at"],
        ["the", "rest", "after"],
        ["the", "date", "lies"],
    ]


def test_a_past_flight_without_an_id_is_named_by_its_route():
    made = with_history(
        instance(round_trip(3), [member(requests=(Request(0, 1),))]), flies([flight("BA", -1, "19:00")]), 0
    )
    [ana] = made.crew
    nameless = tuple(leg._replace(flight=replace(leg.flight, id="")) for leg in ana.past_legs)
    [denial] = denials_of(view_of(pack(replace(made, crew=(replace(ana, past_legs=nameless),))), []).timelines[0])
    assert denial.reason.startswith("the rest after the duty with B-A, until") and denial.cause == "fixed"


def test_a_fixed_activity_is_the_cause_only_once_nothing_else_is_in_the_way():
    ana = member(activities=(Activity(at(3, "09:00"), at(3, "11:00"), "training"),), requests=(Request(3, length=4),))
    [denial] = explained([ana], [], more=round_trip(9))
    assert (denial.cause, denial.granted) == ("fixed", 0.75) and denial.reason.startswith("training, 2021-04-04 09:00")
    [denial] = explained([ana], round_trip(6, "08:00"))
    assert (denial.cause, denial.granted) == ("empty_seat", 0.5) and "the duty with AB6" in denial.reason


def test_a_frozen_day_is_fixed():
    [denial] = explained([member(requests=(Request(3),)), member("bia")], round_trip(3), [], frozen_until=at(5))
    assert denial.cause == "fixed"


def test_work_that_no_colleague_can_take_would_leave_its_seats_empty():
    other = [flight("AC", 3, "10:00"), flight("CA", 3, "12:00")]
    [denial] = explained([member(requests=(Request(3),)), member("bia")], round_trip(3), other)
    assert denial.cause == "empty_seat" and "seats would be empty: 2." in denial.reason


def test_the_rule_that_keeps_a_colleague_from_taking_the_work_is_named():
    crew = [member(requests=(Request(3),)), member("bia", max_hours_month=1)]
    [denial] = explained(crew, round_trip(3), [])
    assert denial.cause == "empty_seat" and "a colleague break max_hours_month" in denial.reason


def test_the_rule_that_the_member_would_break_is_named():
    crew = [member(max_hours_month=1, requests=(Request(0, 1, "layover", 9, airport="B"),)), member("bia")]
    [denial] = explained(crew, [], TO_B)
    assert denial.cause == "rule" and "Granting more would break max_hours_month" in denial.reason


def test_a_colleagues_request_of_higher_priority_is_the_cause():
    crew = [member(requests=(Request(3),)), member("bia", requests=(Request(3),), priority=3)]
    [denial] = explained(crew, round_trip(3), [])
    assert denial.cause == "colleague" and "a weight of 1, but deny 3 of a colleague's" in denial.reason
    assert "bia" not in denial.reason


def test_the_cost_of_the_best_trade_is_given_in_reais():
    crew = [member(requests=(Request(3),)), member("bia", activities=(Activity(at(6), at(12), "vacation"),))]
    packed = pack(
        instance(round_trip(3), crew, days=12), "lei13475", "pay=cct", "pay.guarantee=6:00", "worth.inequity=0"
    )
    view = view_of(packed, unpack(packed, lines_of(packed, round_trip(3), [])))
    [denial] = Explainer(view, Observer()).denials_in(view, Timer(None))
    # Bia's guarantee for her six days is 1h12, so 48 of the 120 minutes are extra. Ana's is 2h24.
    hourly = packed.costs.pay.of("captain").hourly
    assert denial.cause == "cost" and denial.reason.endswith(f"The best trade would cost R$ {0.8 * hourly:.0f}.")


def test_a_layover_that_no_trip_has_would_cost_its_hotel():
    [denial] = explained([member(requests=(Request(0, 1, "layover", 9, airport="B"),))], round_trip(3))
    assert denial.cause == "cost" and "at least R$ 350" in denial.reason


def test_a_trade_that_costs_nothing_is_pointed_out():
    crew = [member(requests=(Request(0, 1, "no_layover", 9, airport="B"),)), member("bia")]
    [denial] = explained(crew, TO_B, [])
    assert denial.cause == "none" and "A trade with bia would grant more" in denial.reason


def test_a_place_on_call_that_is_in_the_way_would_be_empty():
    shift = Shift(at(3, "08:00"), at(3, "12:00"), "reserve", "A", "captain", 1)
    rows = off(shift.start, shift.end, activity="reserve")
    crew = [member(requests=(Request(3, 1, "report_after", figure=600),))]
    [denial] = explained(crew, [], more=round_trip(9), on_call=(shift,), rows=rows)
    assert denial.cause == "empty_seat" and "on call" in denial.reason


@pytest.mark.parametrize(("seconds", "cause"), [(0, ""), (None, "none")])
def test_once_time_is_up_a_denial_says_only_what_is_in_the_way(seconds, cause):
    [denial] = explained([member(requests=(Request(3),)), member("bia")], round_trip(3), [], timer=Timer(seconds))
    assert denial.cause == cause and denial.reason.startswith("the duty with AB3")
