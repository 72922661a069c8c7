"""What makes two runs the same run: their settings, and what their input holds, wherever it lies."""

import hashlib
import json
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from crewsched.config.overrides import PATH_KEYS
from crewsched.config.reading import with_defaults
from crewsched.instances.writing import head_of, tables_of
from crewsched.model.instance import Instance
from crewsched.model.replan import Replan
from crewsched.model.rules import Rules
from crewsched.model.settings import Algorithm
from crewsched.model.tuning import TUNING_MAPS

RunSignature = dict[str, Any]  # by dotted key

FINGERPRINTS = ("instance_fingerprint", "initial_fingerprint")
CIRCUMSTANCES = (*PATH_KEYS, "overwrite", "resume", "derive_days_off", "history", "ray", "checkpoint")
FREE_ON_RESUME = ("stop.", "cores", "islands.count", "language", "alternatives", "limits.", "recommend.", "worth.")
CHANGED_DEFAULTS = [("migration.seconds", 2, None)]  # (key, default in format 1, default now): these count as equal


def fingerprints_of(instance: Instance, replan: Replan | None) -> dict[str, str | None]:
    """Digests of the instance and the initial roster, which do not depend on names or file formats."""
    if not instance.pay:  # deadhead_only matters only to pay, so without pay all seatless flights are alike
        flights = tuple(replace(each, deadhead_only=not each.seats) for each in instance.flights)
        instance = replace(instance, flights=flights)
    instance = replace(instance, crew=tuple(replace(each, name="") for each in instance.crew))  # names change no roster
    # The rules are among a run's settings, and `history: none` changes no roster.
    apart = ("name", "format_version", "rules", "history")
    head = {key: value for key, value in head_of(instance).items() if key not in apart}
    # A column that no row uses is left out, so that adding one to the format changes no fingerprint.
    tables = {
        name: [{column: cell for column, cell in row.items() if cell not in ("", None)} for row in rows]
        for name, rows in tables_of(instance)
    }
    initial = replan and digest([replan.initial, sorted(replan.left_empty.items())])
    return dict(zip(FINGERPRINTS, (digest([head, tables]), initial or None)))


def signature_of(values: Mapping[str, Any], fingerprints: Mapping[str, Any]) -> RunSignature:
    """`fingerprints` may be a run's summary."""
    signature = {key: fingerprints.get(key) for key in FINGERPRINTS}
    for key, value in with_defaults(dict(values)).items():
        if key not in CIRCUMSTANCES:
            signature |= _dotted(key, value, math.inf if key == "algorithm" else 1)
    for key in TUNING_MAPS:  # list the keys, so that removing an entry counts as a difference
        if isinstance(entries := values.get("algorithm", {}).get(key), dict):
            signature[f"algorithm.{key}"] = sorted(entries)
    signature.setdefault("pay.name", signature.pop("pay", None))
    for words in ("rules.articles", "pay.own"):  # they change no roster
        signature.pop(words, None)
    return json.loads(json.dumps(signature, default=str))


def completed_signature(stored: RunSignature) -> RunSignature:
    """Fill in the settings that a stored run predates: rules, pay and limits as off, any other as its default."""
    defaults = signature_of({"rules": {}, "costs": {}, "algorithm": Algorithm.defaults()}, {})
    return stored | {key: value for key, value in defaults.items() if key not in stored}


def newer_rules(stored: RunSignature) -> dict[str, object]:
    """The rules that a stored run did not know, each with the value that switches it off."""
    newer = completed_signature(stored).keys() - stored.keys()
    return {name: off for name, off in Rules.defaults().items() if f"rules.{name}" in newer}


def differences(stored: RunSignature, wanted: RunSignature, ignoring: tuple[str, ...] = ()) -> list[str]:
    """The keys whose values differ. One that the stored run lacks even after `completed_signature` is ignored."""
    stored = completed_signature(stored)
    compared = (key for key in stored if key in wanted and not key.startswith(ignoring))
    changed = (key for key in compared if _plain(stored[key]) != _plain(wanted[key]))
    return [key for key in changed if (key, stored[key], wanted[key]) not in CHANGED_DEFAULTS]


def _dotted(key: str, value: object, depth: float) -> RunSignature:
    if not depth or not isinstance(value, dict):
        return {key: value}
    parts = (_dotted(f"{key}.{name}", each, depth - 1) for name, each in value.items())
    return {name: each for part in parts for name, each in part.items()}


def _plain(setting: object) -> object:
    return None if setting is False else setting  # both switch a rule off


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()[:16]
