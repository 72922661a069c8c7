"""What users are told of a member who was given no legal line. Only a proof may say that there is none."""

from collections.abc import Sequence
from typing import NamedTuple

from crewsched.checker.proofs.no_legal_roster import has_a_clash, is_cut_off
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.company_rules import GROW_WHILE_AWAY
from crewsched.checker.rules.rule_words import violation_in_portuguese
from crewsched.kernel.packing.packed import Packed
from crewsched.model.errors import NoLegalRosterError
from crewsched.model.instance import Member
from crewsched.model.phrase import Phrase, joined
from crewsched.model.relaxations import can_be_relaxed
from crewsched.model.roster import LEG_ACTIVITIES, Assignment, Violation

SHOWN_VIOLATIONS = 3
SHOWN_PINS = 8
# More legs could mend these, so they say little about why a line with pins is illegal.
CURABLE = ("continuity", "ends_away", "off_away_from_base", "max_span", "days_off", "weekend_off", *GROW_WHILE_AWAY)

_PINS_CLASH = Phrase(
    "{name}'s pinned rows ({pins}) break a rule: {broken}", "As linhas fixas de {name} violam uma regra: {broken}"
)
_ACTIVITIES_CLASH = Phrase(
    "{name}'s pre-assigned activities break a rule: {broken}",
    "As atividades pré-atribuídas de {name} violam uma regra: {broken}",
)
_PINS_CUT_OFF = Phrase(
    "{name}'s pinned rows ({pins}) cannot be joined: no flights lead to each of them and home in time. {broken}",
    "As linhas fixas de {name} não são viáveis: não há voos a tempo até cada uma e de volta à base. {broken}",
)
_STRANDED = Phrase(
    "{name} is stranded at {place}: no flights lead to {base} in time. {broken}",
    "{name} está em {place}, sem volta legal a {base} a tempo: {broken}",
)
_NOT_FOUND = Phrase(
    "No legal roster was found for {name}{given}{haste}. With no flight added: {broken}",
    "Não foi encontrada uma escala legal para {name}{given}{haste}. Sem acrescentar voos: {broken}",
)
_WITH_PINS = Phrase(" with the pinned rows ({pins})", " com as linhas fixas ({pins})")
_WITH_FROZEN_ROWS = Phrase(" after the frozen rows", " após as linhas congeladas")
_FROM_AWAY = Phrase(" from {place}", " a partir de {place}")
_IN_HASTE = Phrase(" in the short time that stop.seconds left", " no pouco tempo que stop.seconds deixou")
_OUTSIDE = Phrase(
    "the activities outside the horizon do not fit, or the line lacks a way home.",
    "as atividades fora do período não cabem, ou falta a volta à base.",
)
_NOTHING = Phrase("", "")


class Lineless(NamedTuple):
    crew: str
    cause: Phrase
    is_proven: bool  # True: no legal roster exists. False: none was found


def no_roster_error(faults: Sequence[Lineless], *advice: str) -> NoLegalRosterError:
    heading = "no legal roster exists:" if any(fault.is_proven for fault in faults) else "no legal roster was found:"
    return NoLegalRosterError("\n".join([heading, *(fault.cause.english for fault in faults), *advice]))


def proof_against(packed: Packed, member: Member) -> Phrase | None:
    """The unfilled message, if the member provably has no legal line. Frozen rows may be excused, so prove nothing."""
    if packed.frozen_until or not can_be_relaxed(packed.rules):
        return None
    kept = _kept_rows(packed, member)
    legs = (row for row in kept if row.activity in LEG_ACTIVITIES and row.flight_id in packed.instance.flight_by_id)
    timeline = Timeline(packed.instance, packed.rules, member, tuple(legs))
    if has_a_clash(timeline):
        return _PINS_CLASH if kept else _ACTIVITIES_CLASH
    if is_cut_off(timeline):
        return _PINS_CUT_OFF if timeline.legs else _STRANDED
    return None


def explained(packed: Packed, member: Member, violations: list[Violation], was_hasty: bool) -> Lineless:
    """The violations are those of the line that holds only what must stay."""
    proof = proof_against(packed, member)
    kept = _kept_rows(packed, member)
    pins = ", ".join([row.flight_id or row.activity for row in kept if row.is_pinned][:SHOWN_PINS])
    is_away = not packed.instance.in_one_city(member.start_airport, member.base)
    given = _WITH_PINS if pins else _WITH_FROZEN_ROWS if kept else _FROM_AWAY if is_away else _NOTHING
    shown = [found for found in violations if found.rule not in CURABLE] or violations
    cause = (proof or _NOT_FOUND).filled(
        name=member.id,
        pins=pins,
        place=member.start_airport,
        base=member.base,
        given=given.filled(pins=pins, place=member.start_airport),
        haste=_IN_HASTE if was_hasty else _NOTHING,
        broken=joined([_named(found) for found in shown[:SHOWN_VIOLATIONS]], " ") if shown else _OUTSIDE,
    )
    return Lineless(member.id, cause, proof is not None)


def in_a_wrong_seat(name: str, violations: list[Violation]) -> Lineless:
    opening = Phrase("a pinned row breaks a rule: {broken}", "uma linha fixa viola uma regra: {broken}")
    causes = [opening.filled(broken=_named(found)) for found in violations[:SHOWN_VIOLATIONS]]
    return Lineless(name, joined(causes, "; "), True)


def _kept_rows(packed: Packed, member: Member) -> list[Assignment]:
    return packed.replan.kept_rows(member.id) if packed.replan else []


def _named(found: Violation) -> Phrase:
    return joined([Phrase(str(found), violation_in_portuguese(found)), found.sentence], ". ")
