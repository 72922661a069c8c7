"""The margins of a member's roster that a delay could use up."""

import math
from itertools import pairwise
from typing import NamedTuple

from crewsched.checker.roster.timeline import Timeline, once, once_a_work
from crewsched.checker.roster.works import Work
from crewsched.checker.rules.duty_rules import duty_margin, spare_rests
from crewsched.model.instance import Flight
from crewsched.model.risks import Delays

CONNECTION = "connection"
DUTY = "duty"
REST = "rest"
MARGIN_KINDS = (CONNECTION, DUTY, REST)


class Margin(NamedTuple):
    kind: str
    minutes: float  # by which `inbound` may land late
    inbound: Flight
    onward: Flight | None  # the flight that waits for the member if it is used up; None if there is none
    first: Flight | None = None  # of the duty, for a duty's margin


@once
def margins_of(timeline: Timeline) -> list[Margin]:
    """In time order. An airline's own buffers are part of the margins: a delay may use them up within the law."""
    margins = []
    spare_before = {id(later): (earlier, spare) for earlier, later, spare in spare_rests(timeline) if earlier.legs}
    for work in timeline.own_works:
        if id(work) in spare_before:
            earlier, spare = spare_before[id(work)]
            margins.append(Margin(REST, spare, earlier.legs[-1].flight, work.legs[0].flight if work.legs else None))
        if work.legs:
            margins += _connections(timeline, work)
            minutes = duty_margin(timeline, work, timeline.body_in(work))
            if minutes < math.inf:
                margins.append(Margin(DUTY, minutes, work.legs[-1].flight, None, work.legs[0].flight))
    return margins


@once_a_work
def _connections(timeline: Timeline, duty: Work) -> list[Margin]:
    return [
        Margin(CONNECTION, spare_ground(timeline, inbound.flight, onward.flight), inbound.flight, onward.flight)
        for inbound, onward in pairwise(duty.legs)
        if not onward.is_past and not inbound.flight.shares_aircraft(onward.flight)
    ]


def spare_ground(timeline: Timeline, inbound: Flight, onward: Flight) -> int:
    """The minutes beyond the least for a change of aircraft."""
    least = max(timeline.rules.min_connection_change, timeline.instance.airport(onward.origin).min_connection)
    return onward.departure - inbound.arrival - least


@once
def risks_of(timeline: Timeline, delays: Delays) -> dict[str, float]:
    """The expected number of margins used up, by kind."""
    risks = dict.fromkeys(MARGIN_KINDS, 0.0)
    for margin in margins_of(timeline):
        risks[margin.kind] += delays.chance_over(margin.minutes)
    return risks


@once
def unavoidable_risk(timeline: Timeline, delays: Delays) -> float:
    """The risk to the duties' limits that would stay if each held only its tightest operated leg."""
    return sum(delays.chance_over(margin_alone(timeline, duty)) for duty in timeline.duties)


def margin_alone(timeline: Timeline, duty: Work) -> float:
    """The least margin of any of the duty's operated legs, each as a duty of its own; but no less than the duty's."""
    own = duty_margin(timeline, duty, timeline.body_in(duty))
    return own if len(duty.legs) == 1 and duty.landings else max(own, _least_alone(timeline, duty))


@once_a_work
def _least_alone(timeline: Timeline, duty: Work) -> float:
    alone = (timeline.duty_of([leg]) for leg in duty.legs if leg.operated and not leg.is_past)
    return min((duty_margin(timeline, each, timeline.body_in(each)) for each in alone), default=math.inf)
