"""What the checker finds in one member's timeline. A roster's verdict adds these up, and judges the seats.

An account needs nothing of the other members, so a large crew's can be drawn up on many cores.
"""

from typing import NamedTuple

from crewsched.checker.objectives.fairness import Load, load_of
from crewsched.checker.objectives.hardships import Hardships, hardships_of
from crewsched.checker.objectives.member_cost import cost_parts
from crewsched.checker.objectives.requests import denied_weight, shares_granted
from crewsched.checker.objectives.teams import flights_by_trip
from crewsched.checker.roster.call_outs import shifts_staffed
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.member_rules import avoidable_violations, known_violations
from crewsched.model.costs import Costs
from crewsched.model.instance import Shift
from crewsched.model.roster import Violation


class Account(NamedTuple):
    violations: list[Violation]
    avoidable: list[Violation]  # all but those that frozen rows cause by themselves
    cost_parts: dict[str, float]
    load: Load
    hardships: Hardships
    duties: int
    granted: list[float]  # the share of each request
    denied_weight: float
    shifts: list[Shift]  # on call
    trips: list[list[str]]  # the ids of the flights that the member operates on each


def account_of(timeline: Timeline, costs: Costs, frozen_until: int) -> Account:
    return Account(
        violations=known_violations(timeline),
        avoidable=avoidable_violations(timeline, frozen_until),
        cost_parts=cost_parts(timeline, costs),
        load=load_of(timeline),
        hardships=hardships_of(timeline, costs),
        duties=len(timeline.duties),
        granted=shares_granted(timeline),
        denied_weight=denied_weight(timeline),
        shifts=list(shifts_staffed(timeline)) if timeline.instance.on_call else [],
        trips=flights_by_trip(timeline),
    )
