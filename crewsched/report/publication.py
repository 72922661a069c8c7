"""A roster that is being exported, with what several of its files show."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from crewsched.checker.margins import Totals, totals
from crewsched.checker.pay import fixed_pay, minutes_over_the_week, pay_slip
from crewsched.checker.roster_view import RosterView
from crewsched.checker.timeline import Timeline
from crewsched.model.horizon import HOUR
from crewsched.model.pay import RankPay
from crewsched.report.crew_lists import CrewLists
from crewsched.report.days import DayEntry, days_of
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


IN_HOURS = Earnings._fields[:3]


@dataclass(frozen=True)
class Publication:
    """Its lists are by member."""

    view: RosterView
    wording: Wording

    @cached_property
    def months(self) -> list[list[list[DayEntry]]]:
        return [days_of(timeline, self.wording) for timeline in self.view.timelines]

    @cached_property
    def totals(self) -> list[Totals]:
        return [totals(timeline) for timeline in self.view.timelines]

    @cached_property
    def earnings(self) -> list[Earnings]:
        """Empty without pay."""
        pay = self.view.costs.pay
        return [_earnings(timeline, pay.of(timeline.member.rank)) for timeline in self.view.timelines if pay]

    @cached_property
    def crew_lists(self) -> CrewLists:
        return CrewLists(self.view, self.wording)


def _earnings(timeline: Timeline, rates: RankPay) -> Earnings:
    slip = pay_slip(timeline, rates)
    minutes = slip.credit, slip.guarantee, minutes_over_the_week(timeline, rates)
    fixed = fixed_pay(timeline.horizon, rates)
    earned = [
        round(each, 2) for each in (fixed, slip.extra_hours, slip.night_premium, slip.sunday_premium, slip.per_diems)
    ]
    figures = *(each / HOUR for each in minutes), *earned, sum(earned), slip.hotels, slip.tickets
    return Earnings(*(round(each, 2) for each in figures))
