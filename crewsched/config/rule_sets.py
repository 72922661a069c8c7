"""Whole rule sets, as figures: the bundled ones, and how any other differs from them."""

import copy
from functools import cache

from crewsched.config.composition import composed
from crewsched.config.config_files import ConfigFiles
from crewsched.config.rule_figures import RuleFigures, for_class
from crewsched.model.instance import AIRCRAFT_CLASSES
from crewsched.model.rules import Rules
from crewsched.tables.yaml_files import validated

WORDS = ("name", "articles")  # descriptive keys, which affect no roster


def bundled_names() -> list[str]:
    return ConfigFiles().options("rules")


def bundled_set(name: str) -> RuleFigures:
    return copy.deepcopy(_bundled_set(name))


def with_the_rest_off(figures: RuleFigures) -> RuleFigures:
    return figures | {name: off for name, off in Rules.defaults().items() if name not in figures}


def differing_rules(figures: RuleFigures, others: RuleFigures) -> list[str]:
    """The rules whose values differ, whatever the notation: 30 equals "0:30", and null equals false."""
    pairs = list(zip(_by_class(figures), _by_class(others)))
    names = (name for name in Rules.model_fields if name not in WORDS)
    return [name for name in names if any(getattr(one, name) != getattr(other, name) for one, other in pairs)]


def as_changes(figures: RuleFigures) -> str | RuleFigures:
    """The name of a bundled set that has these figures, or else what a rule file would hold to give them."""
    figures = with_the_rest_off(figures)
    parent = _parent_of(figures)
    changes = {name: figures[name] for name in differing_rules(figures, _bundled_set(parent))}
    is_bundled = figures["name"] == parent and not changes
    return parent if is_bundled else {"defaults": [parent], "name": figures["name"], **changes}


def renewed(stored: RuleFigures) -> RuleFigures:
    """A set that an earlier release stored, with the rules that its bundled set has gained since."""
    if not Rules.model_fields.keys() - stored.keys():
        return stored
    return bundled_set(_parent_of(stored)) | stored


def _parent_of(figures: RuleFigures) -> str:
    """The bundled set of the same name, or else the most similar: a stored set does not record its parent."""
    if figures["name"] in bundled_names():
        return str(figures["name"])
    return min(bundled_names(), key=lambda name: len(differing_rules(_bundled_set(name) | figures, _bundled_set(name))))


def _by_class(figures: RuleFigures) -> list[Rules]:
    return [
        validated(Rules, {name: for_class(each, aircraft_class) for name, each in figures.items()}, "rules.")
        for aircraft_class in AIRCRAFT_CLASSES
    ]


@cache
def _bundled_set(name: str) -> RuleFigures:
    return with_the_rest_off(composed("config", ConfigFiles(), [f"rules='{name}'"]).values["rules"])
