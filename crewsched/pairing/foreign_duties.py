"""A *foreign duty* starts at home, and is legal only for an unacclimatised member who keeps a clock from abroad.

Such a member has first come to keep that clock, and may then start only two works before adapting again. So in the
bound each chance of coming to keep one *earns* two foreign duties, and a row of the master counts both.
"""

from crewsched.kernel.data.layout import NONE, SEATS, Line, RulesRow
from crewsched.kernel.data.lines import flight_for, is_operated
from crewsched.kernel.jit import inline
from crewsched.kernel.resources.duty import ANY_REST, DutyState, duty_fits, extend_duty, start_duty
from crewsched.model.rules import FAR_ZONES, MOST_ZONES, UNACCLIMATISED_CUT, UNACCLIMATISED_WORKS_IN_A_ROW
from crewsched.pairing.network import TripNetwork

EARNED = UNACCLIMATISED_WORKS_IN_A_ROW


@inline
def may_be_foreign(network: TripNetwork, first: int) -> bool:
    """Would a duty that starts with this flight gain by being foreign?"""
    return len(network.foreign) > 0 and network.foreign[first].band != NONE


@inline
def depends_on_foreign_price(network: TripNetwork, first: int) -> bool:
    """May a duty that starts with this flight be foreign, or earn foreign duties?"""
    return may_be_foreign(network, first) or (len(network.foreign) > 0 and network.foreign[first].may_drift)


@inline
def limit_duty(network: TripNetwork, duty: DutyState, first: int, is_foreign: bool) -> None:
    """Give a duty the limits of a foreign one, or of any other. Its first flight has the looser of the two."""
    if len(network.foreign):
        duty.band = network.foreign[first].band if is_foreign else network.foreign[first].usual_band
        duty.cut = UNACCLIMATISED_CUT * is_foreign


@inline
def lands_abroad(network: TripNetwork, flight: int) -> bool:
    return len(network.foreign) > 0 and network.foreign[flight].lands_abroad


@inline
def earned_by_duty(network: TripNetwork, first: int, last: int) -> int:
    return EARNED * (lands_abroad(network, last) and network.foreign[first].may_drift)


@inline
def earned_by_layover(network: TripNetwork, inbound: int, outbound: int) -> int:
    problem = network.stand_ins
    layover = problem.flights[outbound].report - problem.flights[inbound].release
    return EARNED * (lands_abroad(network, inbound) and layover >= _least_time_to_adapt(problem.rules))


@inline
def earned_by_trip(network: TripNetwork, owner: int, trip: Line) -> int:
    """What the trip, just evaluated, earns, less the foreign duties that it has."""
    problem = network.stand_ins
    member = problem.members[owner]
    duty = DutyState()
    earned = index = position = 0
    last = NONE
    while position < trip.count:
        leg = trip.legs[position]
        first = leg // SEATS
        if last != NONE:
            earned += earned_by_layover(network, last, first)
        start_duty(problem.rules, duty, flight_for(problem, member, leg), is_operated(leg), member.is_pilot, ANY_REST)
        for later in range(position + 1, problem.works[index].legs_to):
            leg = trip.legs[later]
            extend_duty(problem.rules, duty, flight_for(problem, member, leg), is_operated(leg))
        last = leg // SEATS
        limit_duty(network, duty, first, False)
        earned += earned_by_duty(network, first, last) - (not duty_fits(problem.rules, duty))
        position = problem.works[index].legs_to
        index += 1
    return earned


@inline
def _least_time_to_adapt(rules: RulesRow) -> int:
    least = rules.time_to_adapt[FAR_ZONES, 0]
    for zones in range(FAR_ZONES, MOST_ZONES + 1):
        least = min(least, rules.time_to_adapt[zones, 0], rules.time_to_adapt[zones, 1])
    return least
