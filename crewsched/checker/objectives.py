"""What a roster costs, how fair it is, and which requests it denies."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean

from crewsched.checker.timeline import Timeline, Work, brief_at
from crewsched.checker.total_rules import by_day
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.rules import Costs, Pay


def member_cost(timeline: Timeline, costs: Costs) -> float:
    if not timeline.duties:
        return 0.0
    pay = costs.of(timeline.member.rank)
    cost = _wages(timeline, pay) + sum(_duty_cost(timeline, pay, duty) for duty in timeline.duties)
    for airport, nights in layovers(timeline):
        own_price = timeline.instance.airport(airport).overnight_cost
        cost += nights * (pay.overnight if own_price is None else own_price)
    return cost


def layovers(timeline: Timeline) -> Iterator[tuple[str, int]]:
    """The airport and paid nights of each stay away from base that follows work."""
    leaves = [*(work.start for work in timeline.works[1:]), timeline.horizon.end]
    for work, until in zip(timeline.works, leaves):
        if work.destination != timeline.member.base:
            yield work.destination, max(1, math.ceil((until - work.end) / DAY))


def balance(timelines: Sequence[Timeline]) -> float:
    by_rank = defaultdict(list)
    for timeline in timelines:
        if timeline.duties:
            days = timeline.horizon.days
            available = max(1, days - len(timeline.instance.vacation_days(timeline.member)))
            flown = sum(duty.block for duty in timeline.duties) / HOUR
            by_rank[timeline.member.rank].append(flown * days / available)
    squares = []
    for rank_hours in by_rank.values():
        mean = fmean(rank_hours)
        squares += [(flown - mean) ** 2 for flown in rank_hours]
    return math.sqrt(fmean(squares)) if squares else 0.0


def requests_denied(timeline: Timeline) -> float:
    at = timeline.horizon.at
    return sum(
        request.weight
        for request in timeline.member.requests
        if not any(block.start <= at(request.day) and at(request.day + 1) <= block.end for block in timeline.blocks)
    )


def _wages(timeline: Timeline, pay: Pay) -> float:
    daily = by_day(timeline, lambda work: work.block / HOUR)
    monthly = [sum(daily[day] for day in month.days) for month in timeline.horizon.months]
    return pay.salary + pay.extra_hour * sum(max(0.0, flown - pay.guaranteed_hours) for flown in monthly)


def _duty_cost(timeline: Timeline, pay: Pay, duty: Work) -> float:
    rules = timeline.rules
    used = brief_at(timeline.instance, rules, duty.origin) + duty.block + duty.landings * rules.min_connection
    ridden = sum(leg.flight.block for leg in duty.legs if not leg.operated)
    return pay.duty_minute * (pay.reference_duty - used + pay.deadhead_factor * ridden)
