"""Why a seat is empty."""

from collections.abc import Sequence

from crewsched.checker import duty_rules
from crewsched.checker.seat_rules import missing_qualification
from crewsched.checker.timeline import Timeline
from crewsched.model.instance import Flight, Instance, Member
from crewsched.model.roster import Assignment, EmptySeat, Roster
from crewsched.model.rules import Rules
from crewsched.model.run import Gap


def explain_gaps(instance: Instance, rules: Rules, roster: Roster, empty_seats: Sequence[EmptySeat]) -> tuple[Gap, ...]:
    return tuple(
        Gap(name, seat, _reason(instance, rules, instance.flight_by_id[name], seat)) for name, seat in empty_seats
    )


def _reason(instance: Instance, rules: Rules, flight: Flight, seat: str) -> str:
    row = Assignment("", "flight", flight.departure, flight.arrival, flight_id=flight.id)
    alone = Timeline(instance, rules, Member("", flight.origin, flight.origin), (row,))
    for rule in (duty_rules.max_duty, duty_rules.max_duty_block, duty_rules.max_landings):
        for found in rule(alone):
            return f"no legal duty holds this flight: {found.rule} is {found.limit}, and it alone takes {found.actual}"
    if all(missing_qualification(instance, member, flight, seat) for member in instance.crew):
        return f"nobody is qualified for the {seat}'s seat"
    return f"the search found no {seat} who could take it within the rules"
