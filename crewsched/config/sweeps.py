"""From one command line, or an experiment's file, to the overrides of each job."""

import json
import math
import os
from collections.abc import Sequence
from itertools import islice, product
from pathlib import Path

from crewsched.config.paths import CONF
from crewsched.config.reading import PATH_KEYS, check_choice, parsed, split, unquoted
from crewsched.model.errors import InputError
from crewsched.tables.yaml_files import read_yaml

MAX_JOBS = 10_000
ONE_PER_SWEEP = ("out", "ray.address")  # taken whole, commas and all


def names_an_experiment(overrides: Sequence[str]) -> bool:
    return any(override.partition("=")[0].strip("+ ") == "experiment" for override in overrides)


def sweep(overrides: Sequence[str]) -> list[list[str]]:
    """One list of overrides for each combination of the values that `seed=1,2` and `seed=range(1,4)` stand for."""
    given = {key.lstrip("+"): value for key, value in map(split, overrides)}
    if "experiment" in given:
        given = _experiment(unquoted(given.pop("experiment"))) | given
    axes = [[f"{key}={each}" for each in _values(key, value)] for key, value in given.items()]
    if math.prod(map(len, axes)) > MAX_JOBS:
        raise InputError(f"this sweep has more than {MAX_JOBS:,} jobs, the limit")
    for key, axis in zip(given, axes):
        if not axis:
            raise InputError(f"{key}={given[key]}: stands for no value")
    return [list(job) for job in product(*axes)]


def _values(key: str, value: str) -> list[str]:
    if key in ONE_PER_SWEEP:
        return [value]
    if key in PATH_KEYS or (key in ("rules", "pay") and ".y" in value):
        return [value] if value != unquoted(value) or os.path.lexists(value) else value.split(",")
    if "," not in value and "(" not in value:
        return [value]  # which may be a text that Hydra's grammar would refuse
    override = parsed(f"{key}={value}")
    if override.is_sweep_override() and not (override.is_choice_sweep() or override.is_range_sweep()):
        raise InputError(f"{key}={value}: list the values, as in 1,2,3 or range(1,4)")
    return list(islice(override.sweep_string_iterator(), MAX_JOBS + 1)) if override.is_sweep_override() else [value]


def _experiment(name: str) -> dict[str, str]:
    is_file = name.lower().endswith((".yaml", ".yml"))
    path = Path(name).expanduser() if is_file else CONF / "experiment" / f"{check_choice('experiment', name)}.yaml"
    settings = read_yaml(path)
    if not settings:
        raise InputError(f"{path}: holds no setting; write lines such as 'seed: 1,2,3'")
    for key, value in settings.items():
        if isinstance(value, dict):
            raise InputError(f"{path}: {key}: write each setting on a line of its own, such as 'stop.seconds: 30,60'")
        if isinstance(value, list) and key not in ("islands.stj", "islands.crossover"):
            raise InputError(f"{path}: {key}: write the values to sweep without brackets, such as 'seed: 1,2,3'")
    return {key.lstrip("+"): value if isinstance(value, str) else json.dumps(value) for key, value in settings.items()}
