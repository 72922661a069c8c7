"""What makes two runs the same run: their settings, and what their input holds, wherever it lies."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

from crewsched.files.config import PATH_KEYS
from crewsched.files.instance_writer import head_of, tables_of
from crewsched.model.instance import Instance
from crewsched.model.replan import Replan

Recipe = dict[str, Any]  # by dotted key

FINGERPRINTS = ("instance_fingerprint", "initial_fingerprint")
CIRCUMSTANCES = (*PATH_KEYS, "overwrite", "resume", "ray", "checkpoint")
FREE_ON_RESUME = ("stop.", "cores", "islands.count", "language", "alternatives")


def fingerprints_of(instance: Instance, replan: Replan | None) -> dict[str, str | None]:
    """The same for an instance under any name and in any file format."""
    head = {key: value for key, value in head_of(instance).items() if key not in ("name", "format_version")}
    # A column that no row uses is left out, so that adding one to the format changes no fingerprint.
    tables = {
        name: [{column: cell for column, cell in row.items() if cell not in ("", None)} for row in rows]
        for name, rows in tables_of(instance)
    }
    initial = replan and digest([[astuple(row) for row in replan.initial], sorted(replan.left_empty.items())])
    return dict(zip(FINGERPRINTS, (digest([head, tables]), initial or None)))


def recipe_of(values: Mapping[str, Any], fingerprints: Mapping[str, Any]) -> Recipe:
    """`fingerprints` may be a run's summary."""
    recipe = {key: fingerprints.get(key) for key in FINGERPRINTS}
    for key, value in values.items():
        if key not in CIRCUMSTANCES:
            recipe |= (
                {f"{key}.{name}": each for name, each in value.items()} if isinstance(value, dict) else {key: value}
            )
    return json.loads(json.dumps(recipe, default=str))


def differences(stored: Recipe, wanted: Recipe, ignoring: tuple[str, ...] = ()) -> list[str]:
    """A setting that is newer than the stored run makes no difference."""
    return [key for key in stored if key in wanted and stored[key] != wanted[key] and not key.startswith(ignoring)]


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()[:16]
