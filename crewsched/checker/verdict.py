"""Judge a whole roster."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from statistics import fmean

from crewsched.checker.explanations.assumptions import assumed_rested, history_assumption
from crewsched.checker.objectives.declarations import OBJECTIVES, Objectives, measured
from crewsched.checker.objectives.hardships import PARTS, total_hardships
from crewsched.checker.objectives.member_cost import PAY_PARTS
from crewsched.checker.objectives.pay import fixed_pay
from crewsched.checker.roster.view import RosterView
from crewsched.checker.rules import (
    seat_rules,
)
from crewsched.checker.rules.member_rules import MEMBER_RULES
from crewsched.model.horizon import Horizon
from crewsched.model.instance import SetAside
from crewsched.model.phrase import Phrase
from crewsched.model.roster import EmptySeat, Violation

SEAT_RULES = (seat_rules.qualification, seat_rules.over_covered, seat_rules.conflict)
RULE_NAMES = (*(rule.name for rule in MEMBER_RULES), *(rule.__name__ for rule in SEAT_RULES))


@dataclass(frozen=True)
class Verdict:
    objectives: Objectives
    violations: tuple[Violation, ...]
    empty_seats: tuple[EmptySeat, ...]
    duties: int
    deadheads: int
    overnights: int
    set_aside: tuple[SetAside, ...] = ()  # the members who were not judged
    spread_hours: float = 0.0  # the three terms of inequity
    spread_early: float = 0.0
    spread_away: float = 0.0
    together: float = 1.0  # the share of a follower's consecutive legs that keep the same captain
    cost_parts: Mapping[str, float] = field(default_factory=dict, hash=False)
    fixed_pay: float | None = None  # None without pay
    avoidable: tuple[Violation, ...] = ()  # all violations but those that frozen rows cause by themselves
    rules: str = ""  # the name of the rule set
    assumed_rested: tuple[str, ...] = ()  # the members whose last week the history does not show
    assumption: Phrase | None = None  # that assumption in words
    hardships: Mapping[str, float] = field(default_factory=dict, hash=False)  # by the names in `Hardships`

    @property
    def legal(self) -> bool:
        return not self.violations


def after_the_frozen_days(violations: Iterable[Violation], horizon: Horizon, frozen_until: int) -> list[Violation]:
    """Drop the violations in the frozen days. This is enough for the rules on seats, which judge each flight alone."""
    return [found for found in violations if not frozen_until or found.time >= horizon.text(frozen_until)]


def judge(view: RosterView) -> Verdict:
    in_seats = [found for rule in SEAT_RULES for found in rule(view.instance, view.seating)]
    violations = [found for account in view.accounts for found in account.violations] + in_seats
    new = [found for account in view.accounts for found in account.avoidable]
    new += after_the_frozen_days(in_seats, view.instance.horizon, view.frozen_until)
    pay = view.costs.pay
    parts = Counter[str]()
    for account in view.accounts:
        parts.update(account.cost_parts)
    salaries = [fixed_pay(view.instance.horizon, pay.of(member.rank)) for member in view.instance.crew if pay]
    return Verdict(
        measured({each.name: each.measure(view) for each in OBJECTIVES}, view.costs.empty_seat, pay is not None),
        tuple(violations),
        view.empty_seats,
        duties=sum(account.duties for account in view.accounts),
        deadheads=sum(row.activity == "deadhead" for row in view.roster),
        overnights=round(sum(load.away for load in view.loads)),
        set_aside=view.instance.set_aside,
        spread_hours=round(view.spreads.hours, 3),
        spread_early=round(view.spreads.early, 3),
        spread_away=round(view.spreads.away, 3),
        together=round(1 - fmean(view.changes_of_captain or [False]), 4),
        cost_parts={name: round(amount, 2) for name, amount in parts.items()},
        fixed_pay=round(math.fsum(salaries), 2) if pay else None,
        avoidable=tuple(new),
        rules=view.rules.name,
        assumed_rested=assumed_rested(view.instance),
        assumption=history_assumption(view.instance),
        hardships=total_hardships([account.hardships for account in view.accounts])._asdict(),
    )


def figures_of(verdict: Verdict) -> dict[str, float]:
    """The objectives and counts, by their column names in tables."""
    counts = {"duties": verdict.duties, "deadheads": verdict.deadheads, "overnights": verdict.overnights}
    return asdict(verdict.objectives) | counts


def details_of(verdict: Verdict) -> dict[str, float | None]:
    """What lies behind the objectives. The amounts in reais are None without pay."""
    has_pay = verdict.fixed_pay is not None
    figures = {name: getattr(verdict, name) for name in ("spread_hours", "spread_early", "spread_away", "together")}
    parts = {name: verdict.cost_parts.get(name, 0.0) if has_pay else None for name in PAY_PARTS}
    return figures | parts | {"fixed_pay": verdict.fixed_pay}


def hardships_in(verdict: Verdict) -> dict[str, float]:
    """The parts of `delay_risk` and `strain`, and how many members are poorly served."""
    return {name: verdict.hardships[name] for name in PARTS}
