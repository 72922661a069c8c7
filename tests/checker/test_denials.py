from dataclasses import replace

from crewsched.checker.explanations.denials import explain_denials
from crewsched.model.instance import Request

from builders import flies, flight, instance, member, pack, round_trip, view_of, with_history


def test_a_past_flight_without_an_id_is_named_by_its_route():
    made = with_history(
        instance(round_trip(3), [member(requests=(Request(0, 1),))]), flies([flight("BA", -1, "19:00")]), 0
    )
    [ana] = made.crew
    nameless = tuple(leg._replace(flight=replace(leg.flight, id="")) for leg in ana.past_legs)
    [denial] = explain_denials(view_of(pack(replace(made, crew=(replace(ana, past_legs=nameless),))), []))
    assert denial.reason.startswith("the rest after the duty with B-A, until")
