"""What one member's roster costs."""

import math
from collections.abc import Iterator

from crewsched.checker.timeline import Timeline, Work, brief_at
from crewsched.model.costs import Costs, RankCosts
from crewsched.model.horizon import DAY, HOUR


def hours_flown(timeline: Timeline) -> float:
    return sum(map(_own_block, timeline.duties)) / HOUR


def member_cost(timeline: Timeline, costs: Costs) -> float:
    return sum(cost_parts(timeline, costs).values())


def layovers(timeline: Timeline) -> Iterator[tuple[str, int]]:
    """The airport and paid nights of each stay away from home that follows work."""
    leaves = [*(work.start for work in timeline.own_works[1:]), timeline.horizon.end]
    for work, until in zip(timeline.own_works, leaves):
        if not timeline.is_home(work.destination):
            yield work.destination, nights_in(until - work.end)


def nights_in(layover_minutes: int) -> int:
    return max(1, math.ceil(layover_minutes / DAY))


def cost_parts(timeline: Timeline, costs: Costs) -> dict[str, float]:
    rates = costs.of(timeline.member.rank)
    duties = timeline.duties
    own_prices = [(timeline.instance.airport(airport).overnight_cost, nights) for airport, nights in layovers(timeline)]
    deadhead_minutes = sum(leg.flight.block for leg in timeline.legs if not leg.operated)
    return {
        "salaries": rates.salary * bool(duties),
        "extra_hours": _extra_hours(timeline, rates),
        "duties": sum(_duty_cost(timeline, rates, duty) for duty in duties),
        "deadheads": rates.duty_minute * rates.deadhead_factor * deadhead_minutes,
        "layovers": sum(nights * (rates.overnight if price is None else price) for price, nights in own_prices),
    }


def _own_block(duty: Work) -> int:
    return sum(leg.flight.block for leg in duty.legs if leg.operated and not leg.is_past)


def _extra_hours(timeline: Timeline, rates: RankCosts) -> float:
    horizon = timeline.horizon
    monthly = [
        sum(_own_block(duty) for duty in timeline.duties if horizon.booking_day(duty.start) in month.days) / HOUR
        for month in horizon.months
    ]
    return rates.extra_hour * sum(max(0.0, flown - rates.guaranteed_hours) for flown in monthly)


def _duty_cost(timeline: Timeline, rates: RankCosts, duty: Work) -> float:
    """A duty that began in the history was opened at last month's expense."""
    rules = timeline.rules
    opening = 0 if duty.legs[0].is_past else rates.reference_duty - brief_at(timeline.instance, rules, duty.origin)
    used = sum(leg.flight.block + rules.min_connection for leg in duty.legs if leg.operated and not leg.is_past)
    return rates.duty_minute * (opening - used)
