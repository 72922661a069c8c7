"""All the rules on one member's timeline."""

from collections.abc import Iterable

from crewsched.checker.roster.timeline import Timeline, once
from crewsched.checker.rules import company_rules, day_off_rules, duty_rules, early_rules, night_rules, total_rules
from crewsched.checker.rules.frozen_violations import avoidable
from crewsched.checker.rules.rulebook import Rule
from crewsched.model.roster import Violation

MEMBER_RULES = (
    *duty_rules.RULES,
    *total_rules.RULES,
    *total_rules.ON_CALL_RULES,
    *night_rules.RULES,
    *early_rules.RULES,
    *day_off_rules.RULES,
    *company_rules.RULES,
)


def member_violations(timeline: Timeline, rules: Iterable[Rule] = MEMBER_RULES) -> list[Violation]:
    return sorted((found for rule in rules for found in rule.violations(timeline)), key=lambda found: found.time)


@once
def known_violations(timeline: Timeline) -> list[Violation]:
    return member_violations(timeline)


def avoidable_violations(timeline: Timeline, frozen_until: int) -> list[Violation]:
    violations = known_violations(timeline)
    return avoidable(timeline, frozen_until, MEMBER_RULES) if violations and frozen_until else violations
