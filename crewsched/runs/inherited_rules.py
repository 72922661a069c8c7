"""Which rules and pay a command works under: its own, or else its roster's, or else its instance's."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from crewsched.config.pay_sets import AS_THE_INSTANCE, is_same_pay
from crewsched.config.reading import Config
from crewsched.config.rule_figures import RuleFigures
from crewsched.config.rule_sets import bundled_set, differing_rules, renewed, with_the_rest_off
from crewsched.model.errors import InputError
from crewsched.model.instance import Instance
from crewsched.results.observer import Observer
from crewsched.storage import solved_under
from crewsched.storage.solved_under import SolvedUnder
from crewsched.tables.grids import Source

RULES_SHOWN = 5


def settled(
    config: Config, instance: Instance, rosters: Sequence[Source], observer: Observer, for_new_roster: bool
) -> Config:
    """The config with the rules and pay of the first roster that records any, unless the user named others."""
    return settled_under(config, instance, origin_of(config, instance, rosters), observer, for_new_roster)


def origin_of(config: Config, instance: Instance, rosters: Sequence[Source]) -> SolvedUnder | None:
    for roster in rosters:
        with suppress(*[InputError] * config.names_rules):  # then the record is needed only for a warning
            if origin := solved_under.of_roster(roster):
                return origin
    path = config.path("instance")
    if path and path.resolve().name == "instance" and not instance.rules:  # an earlier release's copy has no rules
        return solved_under.of_run_folder(path.resolve().parent, str(path.parent))
    return None


def settled_under(
    config: Config, instance: Instance, origin: SolvedUnder | None, observer: Observer, for_new_roster: bool
) -> Config:
    """A stored roster is judged under the rules of its time. One being made or published must obey newer ones too."""
    notes = [*_on_rules(config, instance, origin, for_new_roster)]
    if origin:
        config = config.under(renewed(origin.rules) if for_new_roster else with_the_rest_off(origin.rules))
        if origin.pay != AS_THE_INSTANCE and config.values["pay"] == AS_THE_INSTANCE:
            config = config.paying(origin.pay)
            if not is_same_pay(origin.pay, instance.pay):
                notes.append(f"The pay is that of {origin.place}, and not the instance's; pay= names another.")
    config = config.for_instance(instance)
    for note in (*notes, *config.pay_notes(instance)):
        observer.note(note)
    return config


def as_declared(instance: Instance, config: Config) -> Instance:
    """Mark the instance as starting rested if the command says `history=none` and it has no history."""
    is_declared = config.values.get("history") == "none" and not instance.has_history
    return replace(instance, starts_rested=True) if is_declared else instance


def _on_rules(config: Config, instance: Instance, origin: SolvedUnder | None, for_new_roster: bool) -> Iterator[str]:
    listed = bundled_set(instance.rules) if isinstance(instance.rules, str) else dict(instance.rules or {})
    stored = renewed(origin.rules) if origin else {}
    if config.names_rules:
        earlier = f"{origin.place} was solved under" if origin else "the instance names"
        if other := _other_set(stored or listed, config.values["rules"]):
            yield f"Warning: the command's rules, {config.values['rules']['name']}, are used, though {earlier} {other}."
    elif origin:
        other = _other_set(listed, stored)
        but = f", though the instance names {other}; rules= chooses" * bool(other)
        yield f"Rules: {stored['name']}, as in {origin.place}{but}."
        if gained := ", ".join(differing_rules(origin.rules, stored)):
            use = "They apply here" if for_new_roster else "They are not judged here, but an export must obey them"
            yield f"{stored['name']} has gained rules since: {gained}. {use}."


def _other_set(other: RuleFigures, taken: RuleFigures) -> str:
    """Name the `other` rule set for a message; blank if its figures are the same as those of `taken`."""
    differing = differing_rules(other, taken) if other else []
    if differing and other["name"] == taken["name"]:
        return f"{other['name']} with another {', '.join(differing[:RULES_SHOWN])}"
    return other["name"] if differing else ""
