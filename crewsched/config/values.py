"""Overrides of single values, applied to what Hydra composed, and then the interpolations.

Hydra parses them and OmegaConf sets them. Hydra's own way of applying them takes six times as long for each job of a
sweep, refuses `+` on a key that exists and `~` on a null, and deletes the setting that `~` should switch off.
"""

import re
from collections.abc import Mapping
from typing import Any

from omegaconf import DictConfig, OmegaConf

from crewsched.config.composition import dotted_keys
from crewsched.config.overrides import PATH_KEYS, REMOVE, as_text, hydra_faults, parsed, path_in, unquoted
from crewsched.config.rule_figures import changed_figure, is_by_class
from crewsched.model.errors import InputError
from crewsched.model.instance import AIRCRAFT_CLASSES
from crewsched.model.tuning import TUNING_MAPS
from crewsched.tables.vocabulary import suggestion

TEXT_KEYS = ("freeze_before", "start", "end", "alternative", "seat", "ray.address")
# Maps whose keys the user chooses, at any depth. `~` removes an entry from them.
OPEN_MAPS = (
    "costs.by_rank.",
    "rules.duty_table.",
    "rules.articles.",
    "complement",
    *(f"algorithm.{key}." for key in TUNING_MAPS),
)

Moments = dict[object, str]  # what each `${now:...}` stands for


def changed(defaults: dict[str, Any], given: Mapping[str, str]) -> DictConfig:
    """Apply the overrides. OmegaConf is slow, so it gets only the overridden groups, unless any value has `${`."""
    known = known_keys(defaults)
    groups = {key.removeprefix(REMOVE).partition(".")[0] for key in given}
    may_refer = "${" in repr((defaults, given))
    values = OmegaConf.create({key: each for key, each in defaults.items() if may_refer or key in groups})
    for key, text in given.items():
        name = key.removeprefix(REMOVE)
        if name in (*PATH_KEYS, "flight") and name not in defaults:
            raise InputError(f"{name}: not a setting of this command")
        refuse_unknown(name, known)
        with hydra_faults(f"{name}: "):
            if key.startswith(REMOVE):
                _remove(values, name, text)
            else:
                _set(values, name, path_in(name, text) if _is_a_timetable(name, defaults) else value_in(name, text))
    return values


def resolved(values: DictConfig, moments: Moments) -> dict[str, Any]:
    OmegaConf.get_cache(values)["now"] = moments
    raw: Any = OmegaConf.to_container(values)
    result = {}
    for key, written in raw.items():
        if "${hydra" in repr(written).replace("\\${", ""):
            raise InputError(f"{key}: Hydra's own values are not known here; name a setting, such as ${{seed}}")
        is_path = key in PATH_KEYS and written is not None
        with hydra_faults(f"{key}: "):
            value = values[key] if "${" in repr(written) else written
            result[key] = OmegaConf.to_container(value, resolve=True) if OmegaConf.is_config(value) else value
        if is_path and result[key] is not None:
            result[key] = _as_path(key, str(written), result[key])
    return result


def names_a_setting(values: DictConfig, key: str) -> bool:
    """Does this value depend on another, and not only on the clock or the environment?"""
    raw: Any = OmegaConf.to_container(values)
    return bool(re.search(r"(?<!\\)\$\{[\w.]+\}", str(raw.get(key))))


def is_taken_as_typed(key: str) -> bool:
    """Is this key's value plain text, which may hold spaces and needs no quotes?"""
    return key in TEXT_KEYS or key.startswith("codes.")


def known_keys(defaults: dict[str, Any]) -> list[str]:
    by_class = (f"rules.{rule}.{name}" for rule in defaults.get("rules", ()) for name in AIRCRAFT_CLASSES)
    return [*dotted_keys(defaults), *by_class]


def refuse_unknown(name: str, known: list[str], place: str = "") -> None:
    if name not in known and not name.startswith(OPEN_MAPS):
        raise InputError(f"{place}{name}: unknown setting{suggestion(name, known)}")


def _is_a_timetable(key: str, defaults: Mapping[str, object]) -> bool:
    """`flights` is a path in `next`, and a number in `generate`."""
    return key == "flights" and defaults[key] is None


def value_in(key: str, text: str) -> object:
    if key in PATH_KEYS:
        return path_in(key, text)
    if key == "flight":  # an id may hold anything
        return as_text(unquoted(text))
    is_text = is_taken_as_typed(key) and "'" not in text and text != "null"
    override = parsed(f"{key}='{unquoted(text)}'" if is_text else f"{key}={text}")
    if override.is_sweep_override():
        raise InputError(f"{override.input_line}: add -m to run each value, or write a list as [a,b]")
    return override.value()


def _set(values: DictConfig, key: str, value: object) -> None:
    match key.split("."):
        case ["rules", rule, aircraft_class] if aircraft_class in AIRCRAFT_CLASSES:
            values.rules[rule] = changed_figure(_rule_in(values, rule), {aircraft_class: value})
        case ["rules", rule] if is_by_class(value):
            values.rules[rule] = changed_figure(_rule_in(values, rule), value)
        case [group] if group != "complement" and _is_a_group(values, group) and not isinstance(value, dict):
            raise InputError(f"{key}: holds several settings; name one, such as {key}.{next(iter(values[key]))}")
        case _:
            OmegaConf.update(values, key, value, force_add=True)


def _remove(values: DictConfig, key: str, text: str) -> None:
    """Apply `~key`: delete an entry of one of OPEN_MAPS, or set any other setting to null."""
    parent, _, name = key.rpartition(".")
    entries = OmegaConf.select(values, parent) if parent and key.startswith(OPEN_MAPS) else None
    if text and OmegaConf.select(values, key) != value_in(key, text):
        raise InputError(f"~{key}={text}: its value is {OmegaConf.select(values, key)}")
    if entries is None:
        _set(values, key, None)
        return
    found = [each for each in entries if str(each) == name] if OmegaConf.is_dict(entries) else []
    if not found:
        raise InputError(f"~{key}: {parent} has no such entry")
    del entries[found[0]]


def _is_a_group(values: DictConfig, key: str) -> bool:
    return OmegaConf.is_dict(OmegaConf.select(values, key, throw_on_resolution_failure=False))


def _rule_in(values: DictConfig, rule: str) -> object:
    rules: Any = OmegaConf.to_container(values.rules)
    return rules[rule]


def _as_path(key: str, written: str, value: object) -> str:
    if isinstance(value, dict | list) or ("{'" in str(value) and "{'" not in written):
        raise InputError(f"{key}={written}: this must be one path; name a single setting, such as ${{rules.name}}")
    return str(value)
