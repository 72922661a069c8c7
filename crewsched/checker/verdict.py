"""Judge a whole roster."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass

from crewsched.checker import (
    company_rules,
    day_off_rules,
    duty_rules,
    early_rules,
    night_rules,
    seat_rules,
    total_rules,
)
from crewsched.checker.member_cost import layovers
from crewsched.checker.objectives import OBJECTIVES, Objectives, measured
from crewsched.checker.roster_view import RosterView
from crewsched.checker.rule import Rule
from crewsched.checker.timeline import Timeline
from crewsched.model.instance import SetAside
from crewsched.model.roster import EmptySeat, Violation

MEMBER_RULES = (
    *duty_rules.RULES,
    *total_rules.RULES,
    *total_rules.ON_CALL_RULES,
    *night_rules.RULES,
    *early_rules.RULES,
    *day_off_rules.RULES,
    *company_rules.RULES,
)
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

    @property
    def legal(self) -> bool:
        return not self.violations


def member_violations(timeline: Timeline, rules: Iterable[Rule] = MEMBER_RULES) -> list[Violation]:
    return sorted((found for rule in rules for found in rule.violations(timeline)), key=lambda found: found.time)


def judge(view: RosterView) -> Verdict:
    violations = [found for timeline in view.timelines for found in member_violations(timeline)]
    violations += [found for rule in SEAT_RULES for found in rule(view.instance, view.seating)]
    return Verdict(
        measured({each.name: each.measure(view) for each in OBJECTIVES}, view.costs.empty_seat),
        tuple(violations),
        view.empty_seats,
        duties=sum(len(timeline.duties) for timeline in view.timelines),
        deadheads=sum(row.activity == "deadhead" for row in view.roster),
        overnights=sum(nights for timeline in view.timelines for _, nights in layovers(timeline)),
        set_aside=view.instance.set_aside,
    )


def figures_of(verdict: Verdict) -> dict[str, float]:
    """By the names that tables give them."""
    counts = {"duties": verdict.duties, "deadheads": verdict.deadheads, "overnights": verdict.overnights}
    return asdict(verdict.objectives) | counts
