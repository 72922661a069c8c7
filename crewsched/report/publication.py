"""A roster that is being exported, with what several of its files show."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from crewsched.checker.explanations.assumptions import assumed_rested, history_assumption, lacks_history
from crewsched.checker.explanations.denials import Denial
from crewsched.checker.explanations.margins import Totals, totals
from crewsched.checker.objectives.hardships import Hardships
from crewsched.checker.objectives.pay import fixed_pay, minutes_over_the_week, pay_slip
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.roster.view import RosterView
from crewsched.model.horizon import HOUR
from crewsched.model.pay import UNRATED_FIGURES, RankPay
from crewsched.report.crew_lists import CrewLists
from crewsched.report.days import DayEntry, days_of
from crewsched.report.local_times import LocalTimes
from crewsched.report.words import Wording


class Earnings(NamedTuple):
    credit_hours: float
    guarantee_hours: float
    hours_over_week: float
    fixed_pay: float  # reais, as are the rest
    extra_hours: float
    night_premium: float
    sunday_premium: float
    per_diems: float
    total_pay: float
    hotels: float
    tickets: float
    ground_time: float
    simulator: float
    weekly_rest: float
    remuneration: float


IN_HOURS = Earnings._fields[:3]
REMUNERATION = ("fixed_pay", "extra_hours", "night_premium", "sunday_premium", *UNRATED_FIGURES)


@dataclass(frozen=True)
class Publication:
    """`months`, `totals`, `hardships` and `earnings` have one item for each member, in the order of the crew list."""

    view: RosterView
    wording: Wording
    rules_cell: str  # the rule set, as the roster's column `solved_under` records it
    denials: Sequence[Denial] = ()

    def work_out(self) -> None:
        """Fill the caches that several files need, before processes go their own ways to write them."""
        for name in ("months", "totals", "earnings"):
            getattr(self, name)

    @cached_property
    def draft(self) -> str:
        """The mark that every page bears if the crew is an estimate; else nothing."""
        return self.wording.say("draft") * any(member.is_estimate for member in self.view.instance.crew)

    @cached_property
    def basis(self) -> str:
        """A note that names the rule set, and says so if all members are assumed to start rested."""
        instance = self.view.instance
        assumption = history_assumption(instance) if lacks_history(instance) else None
        rules = self.wording.say("rules", rules=self.view.rules.name)
        return f"{rules} {assumption.in_language(self.wording.language)}" if assumption else rules

    def basis_for(self, name: str) -> str:
        """`basis` for one member's page, plus a note if the history exists but has nothing recent of this member."""
        return f"{self.basis} {self.wording.say('rested')}" if name in self._left_out_of_history else self.basis

    @cached_property
    def _left_out_of_history(self) -> set[str]:
        instance = self.view.instance
        return set() if lacks_history(instance) else set(assumed_rested(instance))

    @cached_property
    def months(self) -> list[list[list[DayEntry]]]:
        return [days_of(timeline, self.wording, self.times) for timeline in self.view.timelines]

    @cached_property
    def totals(self) -> list[Totals]:
        return [totals(timeline) for timeline in self.view.timelines]

    @cached_property
    def hardships(self) -> list[Hardships]:
        return [account.hardships.rounded(2) for account in self.view.accounts]

    @cached_property
    def earnings(self) -> list[Earnings]:
        """Each member's earnings; empty if the roster was priced without pay."""
        pay = self.view.costs.pay
        return [_earnings(timeline, pay.of(timeline.member.rank)) for timeline in self.view.timelines if pay]

    @cached_property
    def times(self) -> LocalTimes:
        return LocalTimes(self.view.instance, self.view.rules)

    @cached_property
    def pay_left_out(self) -> str:
        """A sentence on what the totals of pay leave out; else nothing."""
        pay = self.view.costs.pay
        left_out = pay and pay.left_out(self.view.instance.ranks)
        return f"{left_out.in_language(self.wording.language)}." if left_out else ""

    @cached_property
    def crew_lists(self) -> CrewLists:
        return CrewLists(self.view, self.wording)


def _earnings(timeline: Timeline, rates: RankPay) -> Earnings:
    """Per diems are paid to the member, but are no part of their remuneration (Lei 13.475 art. 55)."""
    slip = pay_slip(timeline, rates)
    amounts = {name: figure for name, figure in slip._asdict().items() if name in Earnings._fields}
    amounts |= {"fixed_pay": fixed_pay(timeline.horizon, rates)}
    amounts = {name: round(figure, 2) for name, figure in amounts.items()}
    amounts["remuneration"] = sum(amounts[name] for name in REMUNERATION)
    amounts["total_pay"] = amounts["remuneration"] + amounts["per_diems"]
    minutes = slip.credit, slip.guarantee, minutes_over_the_week(timeline, rates)
    figures = {name: each / HOUR for name, each in zip(IN_HOURS, minutes)} | amounts
    return Earnings(**{name: round(figure, 2) for name, figure in figures.items()})
