"""Proofs that no roster can fill a seat. The proof that nobody can get there and back is in `reach.py`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from crewsched.checker.proofs.reach import Reach
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules import company_rules, duty_rules
from crewsched.checker.rules.rule_words import IN_PORTUGUESE
from crewsched.checker.rules.seat_rules import missing_qualification
from crewsched.checker.verdict import member_violations
from crewsched.model.clocks import clock_at
from crewsched.model.horizon import WEEK
from crewsched.model.instance import Flight, Instance, Member
from crewsched.model.phrase import Phrase
from crewsched.model.roster import Violation, leg_row
from crewsched.model.rules import Rules

DUTY_LIMITS = (duty_rules.max_duty, duty_rules.max_duty_block, duty_rules.max_landings, company_rules.duty_buffer)
MOST_DUTIES = 2000  # duties tried around one flight; if there are more, nothing is proven


def no_legal_duty(reach: Reach, flight: Flight) -> Phrase | None:
    """Why no legal duty can hold the flight, if that can be proven.

    A flight too long alone may fit a longer duty, since another report time, brief or night brings other limits.
    So every duty around it is tried, with the other legs as deadheads, which add no block time or landings.
    """

    def violations(flights: Sequence[Flight], base: str) -> list[Violation]:
        rows = tuple(leg_row("", each, "" if each is flight else None) for each in flights)
        instance = replace(reach.instance, flights=tuple(flights))
        member = Member("", base, flights[0].origin)
        return member_violations(Timeline(instance, reach.rules, member, rows), DUTY_LIMITS)

    # Night in the air is read on the base's clock, so one base is tried for each clock.
    by_zone = {clock_at(reach.instance, reach.rules, base).timezone: base for base in reach.bases or [flight.origin]}
    alone = [violations([flight], base) for base in by_zone.values()]
    if not all(alone):
        return None
    duties = list(islice(_duties_around(reach, flight), MOST_DUTIES))
    if len(duties) == MOST_DUTIES or not all(violations(duty, base) for duty in duties for base in by_zone.values()):
        return None
    found = alone[0][0]
    return Phrase(
        f"no legal duty holds the flight: {found.rule} is {found.limit}, and it alone takes {found.actual}",
        f"nenhuma jornada legal comporta o voo: sozinho ele já excede a regra de {IN_PORTUGUESE[found.rule]}",
    )


def nobody_qualified(instance: Instance, flight: Flight, seat: str) -> Phrase:
    lacking = sorted({missing_qualification(instance, m, flight, seat) or "" for m in instance.crew} - {f"rank {seat}"})
    if not lacking:
        return Phrase(f"nobody is qualified: there is no {seat}", "ninguém é qualificado: não há quem tenha a função")
    return Phrase(
        f"nobody is qualified: each {seat} lacks {' or '.join(lacking)}",
        f"ninguém é qualificado: falta habilitação válida em {' ou '.join(each.split()[-1] for each in lacking)}",
    )


def _duties_around(reach: Reach, flight: Flight) -> Iterator[tuple[Flight, ...]]:
    """Every series of connecting flights that holds this one, and is no longer than any duty may be."""
    longest = longest_duty(reach.rules)
    if longest is None:  # then the limits on block time and landings are the same for every duty
        return

    def with_earlier(duty: tuple[Flight, ...]) -> Iterator[tuple[Flight, ...]]:
        yield duty
        for inbound in reach.connections_to(duty[0]):
            if duty[-1].arrival - inbound.departure <= longest:
                yield from with_earlier((inbound, *duty))

    def with_later(duty: tuple[Flight, ...]) -> Iterator[tuple[Flight, ...]]:
        yield duty
        for outbound in reach.connections_from(duty[-1]):
            if outbound.arrival - duty[0].departure <= longest:
                yield from with_later((*duty, outbound))

    for start in with_earlier((flight,)):
        yield from with_later(start)


def longest_duty(rules: Rules) -> int | None:
    """An upper bound on a legal duty's minutes, or None if duties have no limit."""
    if rules.duty_table:
        return max(duty for row in rules.duty_table.values() for duty, _ in row)
    if rules.max_duty is None:
        # The all-night limit does not bind a duty that reaches into the day, so only a loose bound holds.
        return None if rules.max_duty_all_night is None else WEEK
    return max(rules.max_duty, rules.max_duty_all_night or 0)
