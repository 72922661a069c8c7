"""What the bound is proven on. The search leaves out some legal ways to fly, and a proof must not.

The search takes no deadhead before the horizon or long after it, and never goes on with a duty of the history.
Outside a re-plan it calls nobody out, and sends nobody off to be taken home by leave.
"""

import math
from dataclasses import replace

import numpy as np

from crewsched.checker.proofs.reach import Reach
from crewsched.checker.roster.least_rest import zones_spanned
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.duty_limits import longest_simple_duty
from crewsched.kernel.data.layout import PAD_DAYS, SEATS, Line, Problem
from crewsched.kernel.data.records import Array, new_records
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.kernel.packing.packed import Packed
from crewsched.model.clocks import standard_time_at
from crewsched.model.errors import InputError
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.instance import ON_CALL_KINDS, Flight, Instance
from crewsched.model.relaxations import can_be_relaxed
from crewsched.model.rules import FAR_ZONES, Rules
from crewsched.pairing.bound import Relaxation
from crewsched.pairing.network import TripNetwork, trip_network
from crewsched.pairing.unsettled import Clock, first_clocks, for_any_body, later_clocks

WIDEST_MARGIN = (PAD_DAYS - 2) * DAY  # the kernels' calendar must also hold the night after a flight


def relaxation_of(packed: Packed, network: TripNetwork, max_duties: int) -> Relaxation | None:
    """The relaxed problem, which is the search's own if that leaves nothing out. None if a trip cannot be priced."""
    if not can_be_relaxed(packed.rules):
        return None
    if any(0 < each.start < packed.instance.horizon.end for member in packed.instance.crew for each in member.leaves):
        return None
    instance = _without_on_call(packed.instance)
    wide = replace(packed, instance=instance, margins=(WIDEST_MARGIN, WIDEST_MARGIN), next_month="ignore")
    if len(wide.flights) < len(instance.flights) and (packed.rules.max_span or math.inf) > WIDEST_MARGIN:
        return None
    if _may_share_a_meal(packed):
        return None
    continuations = _continuations(instance, packed.rules)
    crew = len(instance.crew)
    is_whole = instance is packed.instance and len(wide.flights) == len(packed.flights) and not continuations
    if is_whole and not first_clocks(packed.problem) and not later_clocks(packed.problem, network):
        return Relaxation(packed.problem, network, _must_fly(packed), np.zeros(0, int), _given_pay(packed, crew))

    # A member who continues the history's last duty fills its seats free, and a double (a copy of the member)
    # starts at each airport where that duty may end.
    doubles = [
        replace(instance.crew[who], start_airport=airport, past_legs=(), past_activities=())
        for who, flights in continuations.items()
        for airport in sorted({flight.destination for flight in flights})
    ]
    wide = replace(wide, instance=replace(instance, crew=(*instance.crew, *doubles)))
    must_fly = _must_fly(wide)
    must_fly[crew:] = must_fly[list(continuations)] = False
    free_legs = {
        wide.flight_numbers[flight.id] * SEATS + wide.seats[rank]
        for flights in continuations.values()
        for flight in flights
        for rank in flight.seats
    }
    try:
        problem, wide_network = _for_any_body(wide, max_duties, continuations)
    except InputError:  # too many duties
        return None
    given_pay = _given_pay(wide, crew)
    return Relaxation(problem, wide_network, must_fly, np.array(sorted(free_legs), int), given_pay)


def _for_any_body(
    packed: Packed, max_duties: int, continuations: dict[int, list[Flight]]
) -> tuple[Problem, TripNetwork]:
    """The problem and its network, loosened if a member could come to keep another place's clock."""
    problem = packed.problem
    network = trip_network(problem, max_duties)
    first = first_clocks(problem)
    for who, flights in continuations.items() if problem.rules["follows_body"] else ():
        timeline = Timeline(packed.instance, packed.rules, packed.instance.crew[who], ())
        place = timeline.body_in([work for work in timeline.works if work.legs][-1]).place
        if any(
            zones_spanned(packed.instance, packed.rules, (place, each.destination)) >= FAR_ZONES for each in flights
        ):
            first.add(Clock(packed.clocks.number(place), standard_time_at(packed.instance, packed.rules, place)))
    later = later_clocks(problem, network)
    return for_any_body(packed, first, later, max_duties) if first or later else (problem, network)


def _must_fly(packed: Packed) -> Array:
    """By member: do they begin away, and may not stay there?

    A home line is no proof of that. It may have legs only for next month's sake, or where a shift would do as well.
    """
    members = packed.problem.members.copy()
    members["looks_ahead"] = False
    idle = new_records(Line, len(members))
    evaluate_roster(replace(packed.problem, members=members), idle)
    return (idle["violation_penalty"] > 0) & (members["start_city"] != members["base"])


def _without_on_call(instance: Instance) -> Instance:
    """A call-out may cut any standby or reserve to nothing."""
    if not any(each.kind in ON_CALL_KINDS for member in instance.crew for each in member.activities):
        return instance
    crew = (
        replace(member, activities=tuple(each for each in member.activities if each.kind not in ON_CALL_KINDS))
        for member in instance.crew
    )
    return replace(instance, crew=tuple(crew))


def _given_pay(packed: Packed, members: int) -> float:
    """The pay for pre-assigned work of the first `members` members. Any later ones are doubles."""
    return float(packed.problem.members["given_pay"][:members].sum())


def _may_share_a_meal(packed: Packed) -> bool:
    """Two works that touch one window earn one meal, where pricing counts two."""
    pay = packed.costs.pay
    meals = [meal for rank in packed.instance.ranks if pay for meal in pay.of(rank).meals.values()]
    return any(meal.length + HOUR >= packed.rules.least_rest for meal in meals)  # a change of the clock may add one


def _continuations(instance: Instance, rules: Rules) -> dict[int, list[Flight]]:
    """By member, the flights that the history's last duty could go on to."""
    if not instance.has_history:
        return {}
    reach = Reach(instance, rules)
    longest = longest_simple_duty(rules) or WIDEST_MARGIN
    continuations = {}
    for who, member in enumerate(instance.crew):
        duties = [work for work in Timeline(instance, rules, member, ()).works if work.legs]
        if not duties:
            continue
        began = duties[-1].legs[0].flight.departure
        reached = [duties[-1].legs[-1].flight]
        seen = set()
        for inbound in reached:
            for flight in reach.connections_from(inbound):
                if flight.arrival - began <= longest and flight.id not in seen:
                    seen.add(flight.id)
                    reached.append(flight)
        if len(reached) > 1:
            continuations[who] = reached[1:]
    return continuations
