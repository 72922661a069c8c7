"""How near a member comes to each limit, and the totals that describe their roster."""

from typing import NamedTuple

from crewsched.checker.objectives.member_cost import hours_flown
from crewsched.checker.objectives.requests import denied_weight
from crewsched.checker.roster.layovers import nights_away
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.day_off_rules import days_off_taken, longest_break_from
from crewsched.checker.rules.early_rules import early_days
from crewsched.checker.rules.member_rules import MEMBER_RULES
from crewsched.checker.rules.rulebook import LimitRule
from crewsched.checker.rules.total_rules import work_minutes
from crewsched.model.horizon import HOUR, SATURDAY
from crewsched.model.rules import WEEKEND

LIMITS = tuple(rule for rule in MEMBER_RULES if isinstance(rule, LimitRule))


class Margin(NamedTuple):
    rule: str
    actual: float  # the reading that comes nearest to the limit
    limit: float
    share: float  # 1 at the limit


class Totals(NamedTuple):
    block_hours: float
    work_hours: float
    duties: int
    deadheads: int
    nights_away: int
    early_starts: int
    days_off: int
    weekends_off: int
    requests_denied: float


def margins(timeline: Timeline) -> list[Margin]:
    """The margin to each limit. It uses the readings that the rules judge, so a legal roster has no share above 1."""
    return [
        Margin(rule.name, each.actual, each.limit, rule.scale.share(each.actual, each.limit))
        for rule in LIMITS
        if (each := rule.nearest(timeline)) and each.limit
    ]


def totals(timeline: Timeline) -> Totals:
    horizon = timeline.horizon
    saturdays = [day for day in range(horizon.days) if horizon.date(day).weekday() == SATURDAY]
    latest = timeline.rules.weekend_latest_start or 0
    return Totals(
        block_hours=round(hours_flown(timeline), 2),
        work_hours=round(sum(map(work_minutes, timeline.own_works)) / HOUR, 2),
        duties=len(timeline.duties),
        deadheads=sum(not leg.operated for leg in timeline.legs),
        nights_away=nights_away(timeline),
        early_starts=len({day for work in timeline.works for day in early_days(timeline, work) if day >= 0}),
        days_off=sum(days_off_taken(timeline).values()),
        weekends_off=sum(longest_break_from(timeline, day, latest) >= WEEKEND for day in saturdays),
        requests_denied=denied_weight(timeline),
    )
