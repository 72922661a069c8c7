"""The figures under `rules`: an airline's own file, and figures that differ by the class of aircraft."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from crewsched.config.config_files import pop_parent
from crewsched.config.likely_figures import refuse_hours
from crewsched.model.errors import InputError
from crewsched.model.instance import AIRCRAFT_CLASSES
from crewsched.model.rules import CLASS_LIMITS, MixedRules, Rules, strictest
from crewsched.tables.vocabulary import suggestion
from crewsched.tables.yaml_files import read_yaml, validated

RuleFigures = dict[str, Any]

DEFAULT_RULES = "lei13475"
MAPS = (
    "duty_table",
    "added_crew",
    "added_crew_table",
    "adaptation",
    "articles",
)  # their keys are no classes of aircraft


def read_rule_file(path: Path) -> tuple[str, RuleFigures]:
    """The rule set that an airline's file starts from, and the figures it changes."""
    figures = read_yaml(path, allows_blanks=False)
    parent = pop_parent(figures, DEFAULT_RULES, f"{path}: ")
    refuse_unlikely_rules(f"{path}: ", figures)
    return parent, {"name": path.stem} | figures


def refuse_unlikely_rules(place: str, figures: RuleFigures) -> None:
    for name, figure in figures.items():
        if name not in Rules.model_fields:
            raise InputError(f"{place}{name}: unknown rule{suggestion(str(name), Rules.model_fields)}")
        _refuse_unknown_classes(f"{place}{name}", name, figure)
        refuse_hours(place, name, figure)


def rules_for(figures: RuleFigures, classes: Collection[str]) -> Rules:
    """The rules for an instance that flies these classes of aircraft."""
    resolved = {
        aircraft_class: validated(
            Rules, {name: for_class(each, aircraft_class) for name, each in figures.items()}, "rules."
        )
        for aircraft_class in AIRCRAFT_CLASSES
        if aircraft_class in classes
    }
    first, *others = resolved.values()
    differing = [name for name, figure in first if any(getattr(other, name) != figure for other in others)]
    if not differing:
        return first
    if refused := [name for name in differing if name not in CLASS_LIMITS]:
        raise InputError(
            f"rules.{refused[0]}: differs between {' and '.join(resolved)}, which this instance mixes; "
            f"only {', '.join(CLASS_LIMITS)} may. Give it one figure, or the instance one aircraft_class"
        )
    limits = {name: {each: getattr(rules, name) for each, rules in resolved.items()} for name in differing}
    strictest_limits = {name: strictest(by_class.values()) for name, by_class in limits.items()}
    return MixedRules.model_validate(dict(first) | strictest_limits | {"class_limits": limits})


def changed_set(figures: RuleFigures, changes: RuleFigures) -> RuleFigures:
    changed = figures | {rule: changed_figure(figures[rule], figure) for rule, figure in changes.items()}
    if isinstance(changes.get("articles"), dict):
        changed["articles"] = (figures["articles"] or {}) | changes["articles"]
    return changed


def changed_figure(old: object, new: object) -> object:
    """A figure for some classes leaves the other classes' as they were."""
    if not isinstance(new, dict) or not is_by_class(new):
        return new
    return {name: for_class(old, name) for name in AIRCRAFT_CLASSES} | new


def for_class(figure: object, aircraft_class: str) -> object:
    return figure.get(aircraft_class, figure) if isinstance(figure, dict) and is_by_class(figure) else figure


def is_by_class(figure: object) -> bool:
    return isinstance(figure, dict) and bool(figure) and set(figure) <= set(AIRCRAFT_CLASSES)


def _refuse_unknown_classes(place: str, name: str, figure: object) -> None:
    """Only the figures for the instance's classes are validated later, so a misspelt class would pass unseen."""
    if isinstance(figure, dict) and name not in MAPS:
        for key in map(str, figure.keys() - set(AIRCRAFT_CLASSES)):
            raise InputError(f"{place}: '{key}' is no class of aircraft{suggestion(key, AIRCRAFT_CLASSES)}")
