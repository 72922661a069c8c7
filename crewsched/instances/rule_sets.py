"""The key `rules` of `instance.yaml`: a bundled rule set's name, an airline's rule file, or such a file's figures."""

from collections.abc import Mapping
from pathlib import Path

from crewsched.config.config_files import is_yaml, pop_parent
from crewsched.config.rule_figures import (
    DEFAULT_RULES,
    RuleFigures,
    changed_set,
    read_rule_file,
    refuse_unlikely_rules,
    rules_for,
)
from crewsched.config.rule_sets import bundled_names, bundled_set
from crewsched.model.errors import InputError
from crewsched.model.instance import AIRCRAFT_CLASSES
from crewsched.model.rules import Rules
from crewsched.tables.vocabulary import suggestion


def chosen_rules(given: object, folder: Path) -> str | RuleFigures:
    """A bundled set's name, or every figure of an airline's own set. A file is looked for in `folder`."""
    if isinstance(given, Mapping):
        figures = _inline_figures({str(name): figure for name, figure in given.items()})
    elif is_yaml(name := str(given).strip()):
        figures = _changed_set(*read_rule_file(folder / Path(name).expanduser()))
    else:
        return _bundled_name(name)
    for aircraft_class in AIRCRAFT_CLASSES:
        rules_for(figures, [aircraft_class])
    return figures


def _inline_figures(own: RuleFigures) -> RuleFigures:
    """A set that gives every figure, as a run's copy does, takes nothing from another."""
    parent = pop_parent(own, DEFAULT_RULES, "rules.")
    if own.keys() == Rules.model_fields.keys():
        return own
    refuse_unlikely_rules("rules.", own)
    return _changed_set(parent, {"name": "own"} | own)


def _changed_set(parent: str, changes: RuleFigures) -> RuleFigures:
    return changed_set(bundled_set(_bundled_name(parent)), changes)


def _bundled_name(name: str) -> str:
    names = bundled_names()
    if name.lower() not in names:
        raise InputError(f"rules: '{name}' is neither {', '.join(names)} nor a .yaml file{suggestion(name, names)}")
    return name.lower()
