"""The violations that the frozen days hold already, and that no later row can mend."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.rulebook import LimitRule, Rule
from crewsched.model.instance import FREE_KINDS, Activity
from crewsched.model.roster import Assignment, Violation, frozen_rows


def avoidable(timeline: Timeline, frozen_until: int, rules: Sequence[Rule]) -> list[Violation]:
    """The member's violations, less those that the frozen rows alone cause with the same figures."""
    text = timeline.horizon.text(frozen_until)
    at_best = _each_violation(_with_nothing_more(timeline, frozen_until), rules)
    # A delay in the frozen days may push a rest into time off that is pre-assigned after them.
    past_mending = {each for each in at_best if each.time < text or each.rule == "off_before_rest_ends"}
    return [each for each in _each_violation(timeline, rules) if each not in past_mending]


def _with_nothing_more(timeline: Timeline, frozen_until: int) -> Timeline:
    """The best that could follow the frozen rows: free time from the end of the rest, at home."""
    member = timeline.member
    given = tuple(each for each in member.activities if each.start < frozen_until or each.kind in FREE_KINDS)
    frozen = replace(timeline, member=replace(member, activities=given), rows=frozen_rows(timeline.rows, frozen_until))
    rested = [work.end + rest for work, rest in zip(frozen.works, frozen.rests)]
    start = max([frozen_until, *rested])
    end = max(start + 1, timeline.horizon.end)
    if frozen.is_home(frozen.stay_at(start + 1).sets_out_from):
        return replace(frozen, rows=(*frozen.rows, Assignment(member.id, "off", start, end)))
    return replace(frozen, member=replace(member, activities=(*given, Activity(start, end, "leave"))))


def _each_violation(timeline: Timeline, rules: Iterable[Rule]) -> Iterator[Violation]:
    """Report each rolling window separately. If merged, an old violation could hide a new one that overlaps it."""
    for rule in rules:
        if isinstance(rule, LimitRule):
            apart = (reading._replace(until=None) for reading in rule.read(timeline))
            yield from (rule.violation(timeline, found) for found in rule.scale.findings(apart))
        else:
            yield from rule.violations(timeline)
