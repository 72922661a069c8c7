"""How a rule on one member's timeline is declared. Violations, margins and the report's columns follow from it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.sentences import sentence_for
from crewsched.model.horizon import hours
from crewsched.model.phrase import Phrase
from crewsched.model.roster import Violation

ROUNDING = 1e-6


class Finding(NamedTuple):
    """Where a rule is broken, with what it asks and what the roster does, in words."""

    minute: int
    limit: object
    actual: object
    facts: Mapping[str, object] = MappingProxyType({})  # values for the placeholders in the rule's sentence
    case: str = ""  # chooses among a rule's sentences


class Reading(NamedTuple):
    """A measured figure and its limit, whether or not the limit is kept."""

    minute: int
    actual: float
    limit: float | None  # None where the rule is off
    remark: str = ""  # text shown after the actual figure
    until: int | None = None  # the end of a rolling window; windows that overlap are reported as one violation
    case: str = ""  # see `Finding.case`


@dataclass(frozen=True)
class Rule:
    name: str
    find: Callable[[Timeline], Iterable[Finding]]

    def violations(self, timeline: Timeline) -> Iterator[Violation]:
        return (self.violation(timeline, found) for found in self.find(timeline))

    def violation(self, timeline: Timeline, found: Finding) -> Violation:
        facts = {"limit": found.limit, "actual": found.actual, **found.facts}
        return Violation(
            timeline.member.id,
            self.name,
            timeline.horizon.text(found.minute),
            str(found.limit),
            str(found.actual),
            (timeline.rules.articles or {}).get(self.name, ""),
            sentence_for(self.name, found.case, timeline, found.minute, facts),
        )


@dataclass(frozen=True)
class Scale:
    """How a limit's readings are judged and shown."""

    is_count: bool = False  # False: the readings are minutes
    is_least: bool = False  # True: the limit is a minimum; False: a maximum

    def share(self, actual: float, limit: float) -> float:
        """1 at the limit, and more beyond it."""
        low, high = (limit, actual) if self.is_least else (actual, limit)
        return low / high if high > 0 else 1.0 + (low > 0)

    def nearest(self, readings: Iterable[Reading]) -> Reading | None:
        """The reading that is nearest to its limit, or furthest beyond it."""
        limited = [each for each in readings if each.limit]
        shares = [each.actual / each.limit for each in limited]  # type: ignore[operator]
        return limited[shares.index(min(shares) if self.is_least else max(shares))] if limited else None

    def findings(self, readings: Iterable[Reading]) -> Iterator[Finding]:
        show = round if self.is_count else hours
        prefix = "at least " if self.is_least and self.is_count else ""
        reported_until = None
        for minute, actual, limit, remark, until, case in readings:
            if limit is None or (reported_until is not None and minute < reported_until):
                continue
            if (limit - actual if self.is_least else actual - limit) > ROUNDING:
                facts = {"limit": show(limit), "actual": show(abs(actual))}
                case = "overlap" if actual < 0 else case
                yield Finding(minute, f"{prefix}{show(limit)}", f"{show(actual)}{remark}", facts, case)
                reported_until = until


Read = Callable[[Timeline], Iterable[Reading]]


@dataclass(frozen=True)
class LimitRule(Rule):
    """A rule that limits a figure, and so has a margin."""

    label: Phrase
    read: Read
    scale: Scale

    def nearest(self, timeline: Timeline) -> Reading | None:
        """The reading nearest to the limit. It is cached if the timeline has been judged."""
        return timeline.known[self.read] if self.read in timeline.known else self.scale.nearest(self.read(timeline))


class RuleBook(list[Rule]):
    """A list of rules. Its decorators turn a function into the rule of the same name, and add that to the list."""

    def rule(self, find: Callable[[Timeline], Iterable[Finding]]) -> Rule:
        self.append(Rule(find.__name__, find))
        return self[-1]

    def limit(
        self, english: str, portuguese: str, is_count: bool = False, is_least: bool = False
    ) -> Callable[[Read], LimitRule]:
        scale = Scale(is_count, is_least)

        def declare(read: Read) -> LimitRule:
            def find(timeline: Timeline) -> Iterator[Finding]:
                readings = list(read(timeline))
                timeline.known[read] = scale.nearest(readings)
                return scale.findings(readings)

            declared = LimitRule(read.__name__, find, Phrase(english, portuguese), read, scale)
            self.append(declared)
            return declared

        return declare
