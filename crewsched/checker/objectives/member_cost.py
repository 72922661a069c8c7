"""What one member's roster costs."""

from crewsched.checker.objectives.pay import pay_slip
from crewsched.checker.roster.layovers import hotel_cost
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.roster.works import Work, brief_at
from crewsched.model.costs import Costs, RankCosts
from crewsched.model.horizon import HOUR

PAY_PARTS = ("extra_hours", "premiums", "per_diems", "hotels", "tickets")


def hours_flown(timeline: Timeline) -> float:
    return sum(map(_own_block, timeline.duties)) / HOUR


def member_cost(timeline: Timeline, costs: Costs) -> float:
    return sum(cost_parts(timeline, costs).values())


def cost_parts(timeline: Timeline, costs: Costs) -> dict[str, float]:
    if costs.pay is None:
        return _thesis_parts(timeline, costs)
    slip = pay_slip(timeline, costs.pay.of(timeline.member.rank))
    amounts = slip.extra_hours, slip.premiums, slip.per_diems, slip.hotels, slip.tickets
    return dict(zip(PAY_PARTS, amounts))


def _thesis_parts(timeline: Timeline, costs: Costs) -> dict[str, float]:
    rates = costs.of(timeline.member.rank)
    duties = timeline.duties
    deadhead_minutes = sum(leg.flight.block for leg in timeline.legs if not leg.operated)
    return {
        "salaries": rates.salary * bool(duties),
        "extra_hours": _extra_hours(timeline, rates),
        "duties": sum(_duty_cost(timeline, rates, duty) for duty in duties),
        "deadheads": rates.duty_minute * rates.deadhead_factor * deadhead_minutes,
        "layovers": hotel_cost(timeline, rates.overnight),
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
    """The thesis's cost of a duty's unused minutes. If it began in the history, last month paid the opening cost."""
    rules = timeline.rules
    opening = 0 if duty.legs[0].is_past else rates.reference_duty - brief_at(timeline.instance, rules, duty.origin)
    used = sum(leg.flight.block + rules.min_connection for leg in duty.legs if leg.operated and not leg.is_past)
    return rates.duty_minute * (opening - used)
