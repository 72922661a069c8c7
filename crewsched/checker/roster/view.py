"""A roster with all that judging it needs. Derived values are cached, for the report to use again."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from crewsched.checker.objectives.fairness import Load, load_of, spreads_of
from crewsched.checker.objectives.member_cost import cost_parts
from crewsched.checker.objectives.teams import changes_of_captain
from crewsched.checker.roster.timeline import Timeline, shared_timeline
from crewsched.checker.rules import seat_rules
from crewsched.model.costs import Costs
from crewsched.model.instance import Instance
from crewsched.model.roster import EmptySeat, Roster, by_member
from crewsched.model.rules import Rules


@dataclass(frozen=True)
class RosterView:
    instance: Instance
    rules: Rules
    costs: Costs
    roster: Roster
    initial: Roster | None = None  # in a re-plan
    shared: dict[Hashable, Any] = field(default_factory=dict, repr=False, compare=False)  # see `Timeline.shared`
    frozen_until: int = 0  # rows that start earlier are flown, or were not to be changed

    @property
    def worths(self) -> dict[str, float]:
        return self.costs.worths_for(len(self.instance.crew))

    @cached_property
    def timelines(self) -> list[Timeline]:
        rows = by_member(self.roster)
        crew = self.instance.crew
        return [shared_timeline(self.instance, self.rules, each, tuple(rows[each.id]), self.shared) for each in crew]

    @cached_property
    def seating(self) -> seat_rules.Seating:
        return seat_rules.seating_of(self.instance, self.roster)

    @cached_property
    def empty_seats(self) -> tuple[EmptySeat, ...]:
        return tuple(seat_rules.empty_seats(self.instance, self.seating))

    @cached_property
    def cost_parts(self) -> list[dict[str, float]]:
        """Each member's cost by kind, in the order of the crew list, as `loads` are."""
        return [cost_parts(timeline, self.costs) for timeline in self.timelines]

    @cached_property
    def loads(self) -> list[Load]:
        return [load_of(timeline) for timeline in self.timelines]

    @cached_property
    def spreads(self) -> Load:
        return spreads_of(self.instance, self.loads)

    @cached_property
    def changes_of_captain(self) -> list[bool]:
        return [is_change for timeline in self.timelines for is_change in changes_of_captain(timeline, self.seating)]
