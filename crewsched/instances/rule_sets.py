"""The key `rules` of `instance.yaml`: a bundled rule set's name, an airline's rule file, or such a file's figures."""

from collections.abc import Mapping
from pathlib import Path

from crewsched.config.config_files import ConfigFiles, is_yaml
from crewsched.config.reading import read_config
from crewsched.config.rule_figures import RuleFigures, changed_figure, read_rule_file, refuse_unlikely_rules, rules_for
from crewsched.model.errors import InputError
from crewsched.model.instance import AIRCRAFT_CLASSES
from crewsched.model.rules import Rules
from crewsched.tables.vocabulary import suggestion

DEFAULT_RULES = "lei13475"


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
    parents = own.pop("defaults", [DEFAULT_RULES])
    names = [str(name) for name in (parents if isinstance(parents, list) else [parents]) if name != "_self_"]
    if len(names) != 1:
        raise InputError(f"rules.defaults must name one rule set, such as [{DEFAULT_RULES}]")
    if own.keys() == Rules.model_fields.keys():
        return own
    refuse_unlikely_rules("rules.", own)
    return _changed_set(names[0], {"name": "own"} | own)


def _changed_set(parent: str, changes: RuleFigures) -> RuleFigures:
    figures = read_config([f"rules={_bundled_name(parent)}"]).values["rules"]
    changed = figures | {rule: changed_figure(figures[rule], figure) for rule, figure in changes.items()}
    if isinstance(changes.get("articles"), dict):
        changed["articles"] = (figures["articles"] or {}) | changes["articles"]
    return changed


def _bundled_name(name: str) -> str:
    names = ConfigFiles().options("rules")
    if name.lower() not in names:
        raise InputError(f"rules: '{name}' is neither {', '.join(names)} nor a .yaml file{suggestion(name, names)}")
    return name.lower()
