"""What the commands say of a roster: its violations, its changes, and who could fill a seat."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict

from crewsched.checker.explanations.assumptions import history_assumption
from crewsched.checker.objectives.declarations import new_columns_last
from crewsched.checker.roster.changes import Change
from crewsched.checker.roster.difference import Difference
from crewsched.checker.roster.view import RosterView
from crewsched.checker.rules import day_off_rules
from crewsched.checker.rules.sentences import rank_in_words
from crewsched.checker.verdict import Verdict, details_of, figures_of, hardships_in
from crewsched.model.horizon import Horizon
from crewsched.model.instance import KINDS_IN_PORTUGUESE, Instance
from crewsched.model.phrase import Phrase
from crewsched.model.rules import Rules
from crewsched.report.crew_lists import named
from crewsched.results.suggestions import Suggestions

MENDED_BY_DERIVING = {rule.name for rule in day_off_rules.RULES} - {"work_in_leave"}
WORDS = {
    "rules": Phrase("Judged under {rules}.", "Julgado pelas regras {rules}."),
    "frozen": Phrase("In the frozen days, and past mending:", "Nos dias congelados, sem conserto:"),
    "derive": Phrase(
        "If only legs were edited, derive_days_off=true cuts the days off anew.",
        "Se só os voos foram editados, derive_days_off=true refaz as folgas.",
    ),
    "called out": Phrase("called out of {kind} at {time}", "acionado de {kind} em {time}"),
    "day off taken": Phrase("day off taken: {date}", "folga retirada: {date}"),
    "question": Phrase("{flight}, {route} at {time}, as {seat}.", "{flight}, {route} em {time}, como {seat}."),
    "held": Phrase(
        "{holder} has this seat. What follows would take it over, and leaves their own way home to you.",
        "{holder} ocupa este posto. Abaixo, quem poderia assumi-lo; a volta de {holder} fica por resolver.",
    ),
    "trip": Phrase("Its trip: {flights}.", "Sua viagem: {flights}."),
    "takers": Phrase("Members who could take it: {count}.", "Tripulantes que poderiam assumi-lo: {count}."),
    "none": Phrase(
        "No way was found for anyone to take it as the rosters stand. A re-plan can move others' work to make room.",
        "Não se achou quem o assuma com as escalas como estão. Um replanejamento pode mover o trabalho de outros.",
    ),
    "taker": Phrase(
        "{number}. {member} ({base}): {flown} of {trip} flights, cost {cost}, change_cost {change_cost}",
        "{number}. {member} ({base}): {flown} de {trip} voos, custo {cost}, change_cost {change_cost}",
    ),
    "blocked": Phrase("The nearest who could not:", "Os mais próximos que não poderiam:"),
}


def print_basis(instance: Instance, rules: Rules, language: str) -> None:
    """Print the rule set, and any assumption about the history, on which a verdict depends."""
    assumption = history_assumption(instance)
    print(_say("rules", language, rules=rules.name), *([assumption.in_language(language)] if assumption else []))


def print_violations(verdict: Verdict, language: str, is_derived: bool = False) -> None:
    """Print each violation in its machine-readable form, with a plain sentence below it."""
    avoidable = set(verdict.avoidable)
    for found in verdict.violations:
        frozen = "" if found in avoidable else f"{_say('frozen', language)} "
        print(found, f"  {frozen}{found.sentence.in_language(language)}", sep="\n")
    if not is_derived and any(
        found.rule in MENDED_BY_DERIVING and "vacation" not in found.limit for found in avoidable
    ):
        print(_say("derive", language))


def print_verdict(verdict: Verdict, rules: str, language: str, is_derived: bool) -> None:
    for member in verdict.set_aside:
        print(member)
    if verdict.assumption:
        print(verdict.assumption.in_language(language))
    print_violations(verdict, language, is_derived)
    figures = new_columns_last(_own_figures(figures_of(verdict)))
    details = figures | details_of(verdict) | hardships_in(verdict)
    print(" ".join(f"{name}={value:.12g}" for name, value in details.items() if value is not None))
    count = len(verdict.violations)
    judged = f"{rules}, without the {len(verdict.set_aside)} set aside" if verdict.set_aside else rules
    judged += ", with the days off derived anew" * is_derived
    print(
        f"Legal under {judged}." if verdict.legal else f"Illegal under {judged}: {count} violation{'s' * (count > 1)}."
    )


def print_difference(difference: Difference, instance: Instance) -> None:
    for change in difference.changes:
        print(f"{change.crew}: cost {difference.cost_by_member[change.crew]:+,.0f}")
        print(*_change_lines(change, instance.horizon, "en"), sep="\n")
    before = asdict(difference.before)
    after = asdict(difference.after)
    for name in _own_figures(before):
        print(f"{name}: {before[name]:.12g} -> {after[name]:.12g} ({round(after[name] - before[name], 3):+.12g})")
    taken = sum(len(change.days_off_taken) for change in difference.changes)
    cost = difference.after.change_cost
    print(f"members_changed={len(difference.changes)} change_cost={cost:.12g} days_off_taken={taken}")


def print_suggestions(found: Suggestions, view: RosterView, language: str) -> None:
    horizon = view.instance.horizon
    flight = found.flight
    route = f"{flight.origin}-{flight.destination}"
    seat = rank_in_words(found.seat)
    print(_say("question", language, flight=flight.id, route=route, time=horizon.text(flight.departure), seat=seat))
    if found.holder:
        print(_say("held", language, holder=found.holder.id))
    if len(found.trip) > 1:
        print(_say("trip", language, flights=", ".join(each.id for each in found.trip)))
    print(_say("takers" if found.takers else "none", language, count=found.count))
    currency = "R$ " * bool(view.costs.pay)
    for number, taker in enumerate(found.takers, 1):
        figures = {
            "flown": sum(row.activity == "flight" for row in taker.change.added),
            "trip": len(found.trip),
            "cost": f"{currency}{taker.cost:+.0f}",
            "change_cost": f"{taker.change_cost:.0f}",
        }
        print(_say("taker", language, number=number, member=named(taker.member), base=taker.member.base, **figures))
        print(*_change_lines(taker.change, horizon, language), sep="\n")
    if found.blocked:
        print(_say("blocked", language))
    for member, why in found.blocked:
        print(f"  {named(member)} ({member.base}): {why.in_language(language)}")


def _change_lines(change: Change, horizon: Horizon, language: str) -> Iterator[str]:
    signed = [*(("-", row) for row in change.dropped), *(("+", row) for row in change.added)]
    for sign, row in sorted(signed, key=lambda pair: pair[1].start):
        route = f"{row.flight_id} {row.origin}-{row.destination} {row.seat}" if row.flight_id else ""
        yield f"  {sign} {horizon.text(row.start)} {row.activity} {route}".rstrip()
    for shift in change.called_from:
        kind = Phrase(shift.kind, KINDS_IN_PORTUGUESE[shift.kind])
        yield f"  ! {_say('called out', language, kind=kind, time=horizon.text(shift.end))}"
    for day in change.days_off_taken:
        yield f"  ! {_say('day off taken', language, date=horizon.date(horizon.day(day.start)))}"


def _say(key: str, language: str, **facts: object) -> str:
    return WORDS[key].filled(**facts).in_language(language)


def _own_figures(figures: Mapping[str, float]) -> dict[str, float]:
    """The figures without change_cost, which describes a pair of rosters and not one alone."""
    return {name: value for name, value in figures.items() if name != "change_cost"}
