"""What a roster costs, how fair it is, and which requests it denies."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

from crewsched.checker.timeline import Timeline, Work, brief_at
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.instance import Instance, Request, Shift
from crewsched.model.rules import Costs, Pay


def member_cost(timeline: Timeline, costs: Costs) -> float:
    return sum(cost_parts(timeline, costs).values())


def layovers(timeline: Timeline) -> Iterator[tuple[str, int]]:
    """The airport and paid nights of each stay away from base that follows work."""
    leaves = [*(work.start for work in timeline.own_works[1:]), timeline.horizon.end]
    for work, until in zip(timeline.own_works, leaves):
        if work.destination != timeline.member.base:
            yield work.destination, max(1, math.ceil((until - work.end) / DAY))


def balance(timelines: Sequence[Timeline]) -> float:
    by_rank = defaultdict(list)
    for timeline in timelines:
        if timeline.duties:
            days = timeline.horizon.days
            available = max(1, days - len(timeline.instance.vacation_days(timeline.member)))
            flown = hours_flown(timeline)
            by_rank[timeline.member.rank].append(flown * days / available)
    squares = []
    for rank_hours in by_rank.values():
        mean = fmean(rank_hours)
        squares += [(flown - mean) ** 2 for flown in rank_hours]
    return math.sqrt(fmean(squares)) if squares else 0.0


def denied_requests(timeline: Timeline) -> list[Request]:
    at, blocks = timeline.horizon.at, timeline.blocks
    requests = timeline.member.requests
    return [r for r in requests if not any(block.start <= at(r.day) and at(r.day + 1) <= block.end for block in blocks)]


def requests_denied(timeline: Timeline) -> float:
    return sum(request.weight for request in denied_requests(timeline))


def hours_flown(timeline: Timeline) -> float:
    return sum(map(_own_block, timeline.duties)) / HOUR


def shortfalls(instance: Instance, timelines: Sequence[Timeline]) -> Iterator[Shift]:
    """Each shift that lacks members, with the count that is missing."""
    staffed = Counter(
        (work.start, work.end, work.kind, timeline.member.base, timeline.member.rank)
        for timeline in (timelines if instance.on_call else ())
        for work in timeline.own_works
    )
    for shift in instance.on_call:
        if (missing := shift.count - staffed[shift.start, shift.end, shift.kind, shift.base, shift.rank]) > 0:
            yield replace(shift, count=missing)


def cost_parts(timeline: Timeline, costs: Costs) -> dict[str, float]:
    pay, duties = costs.of(timeline.member.rank), timeline.duties
    own_prices = [(timeline.instance.airport(airport).overnight_cost, nights) for airport, nights in layovers(timeline)]
    ridden = sum(leg.flight.block for leg in timeline.legs if not leg.operated)
    return {
        "salaries": pay.salary * bool(duties),
        "extra_hours": _extra_hours(timeline, pay),
        "duties": sum(_duty_cost(timeline, pay, duty) for duty in duties),
        "deadheads": pay.duty_minute * pay.deadhead_factor * ridden,
        "layovers": sum(nights * (pay.overnight if price is None else price) for price, nights in own_prices),
    }


def _own_block(duty: Work) -> int:
    return sum(leg.flight.block for leg in duty.legs if leg.operated and not leg.is_past)


def _extra_hours(timeline: Timeline, pay: Pay) -> float:
    horizon = timeline.horizon
    monthly = [
        sum(_own_block(duty) for duty in timeline.duties if horizon.booking_day(duty.start) in month.days) / HOUR
        for month in horizon.months
    ]
    return pay.extra_hour * sum(max(0.0, flown - pay.guaranteed_hours) for flown in monthly)


def _duty_cost(timeline: Timeline, pay: Pay, duty: Work) -> float:
    """A duty that began in the history was opened at last month's expense."""
    rules = timeline.rules
    opening = 0 if duty.legs[0].is_past else pay.reference_duty - brief_at(timeline.instance, rules, duty.origin)
    used = sum(leg.flight.block + rules.min_connection for leg in duty.legs if leg.operated and not leg.is_past)
    return pay.duty_minute * (opening - used)
