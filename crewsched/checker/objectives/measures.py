"""How each objective is measured. `declarations.py` declares them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

from crewsched.checker.objectives.delay_risk import risks_of
from crewsched.checker.objectives.member_cost import hours_flown
from crewsched.checker.objectives.requests import denied_weight
from crewsched.checker.objectives.strain import strain_of
from crewsched.checker.roster.call_outs import shifts_staffed
from crewsched.checker.roster.changes import changes, cost_of_changes
from crewsched.checker.roster.view import RosterView
from crewsched.model.instance import Shift


def uncovered(view: RosterView) -> int:
    return len(view.empty_seats)


def cost(view: RosterView) -> float:
    return math.fsum(amount for parts in view.cost_parts for amount in parts.values())


def balance(view: RosterView) -> float:
    by_rank = defaultdict(list)
    for timeline in view.timelines:
        if timeline.duties:
            available = max(1, timeline.instance.days_available(timeline.member))
            by_rank[timeline.member.rank].append(hours_flown(timeline) * timeline.horizon.days / available)
    squares = []
    for rank_hours in by_rank.values():
        mean = fmean(rank_hours)
        squares += [(flown - mean) ** 2 for flown in rank_hours]
    return math.sqrt(fmean(squares)) if squares else 0.0


def crew_used(view: RosterView) -> int:
    return sum(bool(timeline.duties) for timeline in view.timelines)


def requests_denied(view: RosterView) -> float:
    return math.fsum(map(denied_weight, view.timelines))


def shortfall(view: RosterView) -> int:
    return sum(shift.count for shift in shortfalls(view))


def change_cost(view: RosterView) -> float:
    if view.initial is None:
        return 0.0
    return cost_of_changes(changes(view.initial, view), view.costs)


def inequity(view: RosterView) -> float:
    weights = view.costs.fairness
    return view.spreads.hours + weights.early * view.spreads.early + weights.away * view.spreads.away


def crew_changes(view: RosterView) -> int:
    return sum(view.changes_of_captain)


def delay_risk(view: RosterView) -> float:
    return math.fsum(risk for timeline in view.timelines for risk in risks_of(timeline, view.costs.delays).values())


def strain(view: RosterView) -> float:
    return math.fsum(strain_of(timeline).weighted(view.costs.strain) for timeline in view.timelines)


def shortfalls(view: RosterView) -> Iterator[Shift]:
    """Each shift that lacks members, with the count that is missing."""
    staffed = Counter(
        shift for timeline in (view.timelines if view.instance.on_call else ()) for shift in shifts_staffed(timeline)
    )
    for shift in view.instance.on_call:
        if (missing := shift.count - staffed[shift]) > 0:
            yield replace(shift, count=missing)
