"""How each objective is measured. `declarations.py` declares them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

from crewsched.checker.roster.changes import changes, cost_of_changes
from crewsched.checker.roster.view import RosterView
from crewsched.model.instance import Shift


def uncovered(view: RosterView) -> int:
    return len(view.empty_seats)


def cost(view: RosterView) -> float:
    return math.fsum(amount for account in view.accounts for amount in account.cost_parts.values())


def balance(view: RosterView) -> float:
    by_rank = defaultdict(list)
    instance = view.instance
    for member, account in zip(instance.crew, view.accounts):
        if account.duties:
            available = max(1, instance.days_available(member))
            by_rank[member.rank].append(account.load.hours * instance.horizon.days / available)
    squares = []
    for rank_hours in by_rank.values():
        mean = fmean(rank_hours)
        squares += [(flown - mean) ** 2 for flown in rank_hours]
    return math.sqrt(fmean(squares)) if squares else 0.0


def crew_used(view: RosterView) -> int:
    return sum(bool(account.duties) for account in view.accounts)


def requests_denied(view: RosterView) -> float:
    return math.fsum(account.denied_weight for account in view.accounts)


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
    return math.fsum(account.hardships.delay_risk for account in view.accounts)


def strain(view: RosterView) -> float:
    return math.fsum(account.hardships.strain for account in view.accounts)


def shortfalls(view: RosterView) -> Iterator[Shift]:
    """Each shift that lacks members, with the count that is missing."""
    staffed = Counter(shift for account in view.accounts for shift in account.shifts)
    for shift in view.instance.on_call:
        if (missing := shift.count - staffed[shift]) > 0:
            yield replace(shift, count=missing)
