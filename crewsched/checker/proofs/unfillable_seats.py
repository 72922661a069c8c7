"""Proofs that no roster can fill a seat. The proof that nobody can get there and back is in `reach.py`."""

from collections.abc import Iterator, Sequence
from itertools import islice

from crewsched.checker.proofs.reach import Reach
from crewsched.checker.roster.body_clock import Body
from crewsched.checker.rules.duty_limits import longest_simple_duty, why_unfit
from crewsched.checker.rules.lone_flights import duty_violations
from crewsched.checker.rules.rule_words import IN_PORTUGUESE
from crewsched.checker.rules.seat_rules import missing_qualification
from crewsched.model.crew_types import SIMPLE
from crewsched.model.instance import Flight, Instance, Member
from crewsched.model.phrase import Phrase, joined
from crewsched.model.roster import Violation

MOST_DUTIES = 2000  # duties tried around one flight; if there are more, nothing is proven


def no_legal_duty(reach: Reach, flight: Flight, rank: str) -> Phrase | None:
    """Why no legal duty of a member of this rank can hold the flight, if that can be proven.

    A flight too long alone may fit a longer duty, since another report time, brief or night brings other limits.
    So every duty around it is tried, with the other legs as deadheads, which add no block time or landings.
    """

    def violations(flights: Sequence[Flight]) -> Iterator[list[Violation]]:
        """On the clock of each base, by which night in the air is read, and on each that a body could keep."""
        for base in reach.one_on_each_clock(reach.bases or [flight.origin]):
            for place in reach.one_on_each_clock([flights[0].origin, *reach.unsettling_airports]):
                member = Member("", base, flights[0].origin, rank)
                yield duty_violations(reach.instance, reach.rules, member, Body(place), flights, flight)

    if not all(violations([flight])):
        return None
    duties = list(islice(_duties_around(reach, flight), MOST_DUTIES))
    if len(duties) == MOST_DUTIES or not all(all(violations(duty)) for duty in duties):
        return None
    if flight.crew_type != SIMPLE and (unfit := why_unfit(reach.instance, reach.rules, flight)):
        return joined([Phrase("no legal duty holds the flight", "nenhuma jornada legal comporta o voo"), unfit], ": ")
    found = next(violations([flight]))[0]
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
    longest = longest_simple_duty(reach.rules)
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
