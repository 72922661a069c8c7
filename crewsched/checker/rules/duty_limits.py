"""How long one duty may last and fly: by its crew type, its report, and the member's rank and state."""

from bisect import bisect_left
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from crewsched.checker.roster.body_clock import Body
from crewsched.checker.roster.works import Work
from crewsched.model.clocks import clock_at
from crewsched.model.crew_types import ADDED_CREWS, COMPOSITE, CREW_TYPE_WORDS, REST_CLASSES, SIMPLE
from crewsched.model.horizon import WEEK, hours
from crewsched.model.instance import Flight, Instance
from crewsched.model.phrase import Phrase
from crewsched.model.rules import BLOCK_BELOW_DUTY, DUTY_TABLE_LEGS, UNACCLIMATISED_CUT, Rules, strictest

Row = TypeVar("Row")
_NOT_ALLOWED = Phrase("the rules do not allow {crew}", "as regras não admitem {crew}")
_DOMESTIC = Phrase("{crew} may fly only an international flight", "{crew} só pode fazer voo internacional")
_POOR_FACILITY = Phrase(
    "{crew} needs rest class {needed} or better, and {fleet} has {held}",
    "{crew} exige descanso a bordo de classe {needed} ou melhor, e {fleet} tem {held}",
)
_TOO_SHORT = Phrase("{crew} needs a leg of {least} or more", "{crew} exige etapa de {least} ou mais")
_NOT_ALONE = Phrase("{crew} flies one leg in a duty", "{crew} faz uma só etapa na jornada")


class DutyLimits(NamedTuple):
    duty: int | None
    block: int | None


def why_unfit(instance: Instance, rules: Rules, flight: Flight) -> Phrase | None:
    """Why the flight's added crew may not fly it, in any duty; or None."""
    crew = CREW_TYPE_WORDS[flight.crew_type]
    figures = rules.added_crew_of(flight.crew_type)
    held = instance.rest_class_of(flight.fleet)
    if figures is None:
        return _NOT_ALLOWED.filled(crew=crew)
    if not flight.international:
        return _DOMESTIC.filled(crew=crew)
    if figures.rest_class and (held is None or held > figures.rest_class):
        fleet = Phrase(f"the {flight.fleet or 'aircraft'}", f"o {flight.fleet or 'avião'}")
        has = Phrase(f"class {held}", f"classe {held}") if held else Phrase("no rest_class", "rest_class em branco")
        return _POOR_FACILITY.filled(crew=crew, needed=figures.rest_class, fleet=fleet, held=has)
    if flight.crew_type == COMPOSITE and flight.block < (rules.shortest_composite_leg or 0):
        return _TOO_SHORT.filled(crew=crew, least=hours(rules.shortest_composite_leg or 0))
    return None


def crew_type_fault(instance: Instance, rules: Rules, duty: Work) -> tuple[Flight, Phrase] | None:
    """The first operated leg whose added crew may not fly it in this duty, and why."""
    for flight in (leg.flight for leg in duty.legs if leg.operated and leg.flight.crew_type != SIMPLE):
        if len(duty.legs) > 1:
            return flight, _NOT_ALONE.filled(crew=CREW_TYPE_WORDS[flight.crew_type])
        if why := why_unfit(instance, rules, flight):
            return flight, why
    return None


def has_added_crew(instance: Instance, rules: Rules, duty: Work) -> bool:
    """Do an added crew's limits apply? A deadhead on a flight that is unfit for its crew has a simple crew's."""
    return duty.crew_type != SIMPLE and not why_unfit(instance, rules, duty.legs[0].flight)


def added_crew_limits(rules: Rules, crew_type: str, rest_class: int | None, is_pilot: bool, report: int) -> DutyLimits:
    """The limits of an acclimatised member. `report` is the time of day on their body's clock."""
    figures = rules.added_crew_of(crew_type)
    assert figures
    if not rules.added_crew_table:
        return DutyLimits(figures.duty, figures.block)
    column = (rest_class or REST_CLASSES[-1]) - 1
    column = column if is_pilot else max(0, column - 1)  # the cabin has the limits of pilots who rest one class better
    cell = row_at(rules.added_crew_table, report)[column][ADDED_CREWS.index(crew_type)]
    return DutyLimits(strictest([figures.duty, cell]), strictest([figures.block, cell - BLOCK_BELOW_DUTY]))


def table_limits(instance: Instance, rules: Rules, duty: Work, start: int, body: Body, is_pilot: bool) -> DutyLimits:
    """An added crew's limits, or a simple crew's cell of the duty table, for a duty that counts from `start`."""
    report = clock_at(instance, rules, body.place).clock(start)
    if has_added_crew(instance, rules, duty):
        rest_class = instance.rest_class_of(duty.legs[0].flight.fleet)
        limits = added_crew_limits(rules, duty.crew_type, rest_class, is_pilot, report)
    elif rules.duty_table:
        limits = DutyLimits(*row_at(rules.duty_table, report)[bisect_left(DUTY_TABLE_LEGS, duty.landings)])
    else:
        return DutyLimits(None, None)
    cut = 0 if body.is_acclimatised else UNACCLIMATISED_CUT
    return DutyLimits(*(None if limit is None else limit - cut for limit in limits))


def row_at(table: Mapping[int, Row], time_of_day: int) -> Row:
    return table[max(opens for opens in table if opens <= time_of_day)]


def longest_simple_duty(rules: Rules) -> int | None:
    """An upper bound on the minutes of a simple crew's duty, as every duty of several legs is. None: no limit."""
    if rules.duty_table:
        return max(duty for row in rules.duty_table.values() for duty, _ in row)
    if rules.max_duty is None:
        # The all-night limit does not bind a duty that reaches into the day, so only a loose bound holds.
        return None if rules.max_duty_all_night is None else WEEK
    return max(rules.max_duty, rules.max_duty_all_night or 0)
