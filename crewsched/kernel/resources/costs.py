"""What a duty, a leg and a layover cost by the thesis, and what hotels cost. `pay.py` has the rest of pay in reais."""

from crewsched.kernel.data.layout import FlightRow, MemberRow, Problem, RulesRow
from crewsched.kernel.jit import inline
from crewsched.model.horizon import DAY


@inline
def opening_cost(member: MemberRow, first: FlightRow) -> float:
    """What a duty costs before any of it is flown."""
    return member.duty_minute * (member.reference_duty - (first.departure - first.report))


@inline
def leg_cost(rules: RulesRow, member: MemberRow, flight: FlightRow, operated: bool) -> float:
    if operated:
        return -member.duty_minute * (flight.block + rules.min_connection)
    return member.deadhead_minute * flight.block


@inline
def layover_cost(problem: Problem, member: MemberRow, place: int, minutes: int) -> float:
    """In a city or, more exactly, at an airport away from home."""
    if place == member.base:
        return 0.0
    return problem.overnight[member.seat, place] * nights_in(minutes)


@inline
def nights_in(layover_minutes: int) -> int:
    return max(1, (layover_minutes + DAY - 1) // DAY)
