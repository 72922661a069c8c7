"""A roster with all that judging it needs. Derived values are cached, for the report to use again."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from crewsched.checker.account import Account, account_of
from crewsched.checker.explanations.overview import Overview, overview_of
from crewsched.checker.objectives.fairness import Load, spreads_of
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
    def accounts(self) -> list[Account]:
        """In the order of the crew list, as `loads` are."""
        return [account_of(timeline, self.costs, self.frozen_until) for timeline in self.timelines]

    @cached_property
    def overview(self) -> Overview:
        return overview_of(self.timelines, self.costs.delays)

    def take(self, accounts: list[Account], overview: Overview | None = None) -> None:
        """Keep these, which other processes have worked out for this roster."""
        self.__dict__.update({"accounts": accounts} | ({"overview": overview} if overview else {}))

    @cached_property
    def loads(self) -> list[Load]:
        return [account.load for account in self.accounts]

    @cached_property
    def spreads(self) -> Load:
        return spreads_of(self.instance, self.loads)

    @cached_property
    def changes_of_captain(self) -> list[bool]:
        lead = self.instance.lead_rank
        captains = {flight: set(names) for (flight, seat), names in self.seating.items() if seat == lead}
        own = zip(self.instance.crew, self.accounts)
        return [each for member, account in own for each in changes_of_captain(member.id, account.trips, captains)]
