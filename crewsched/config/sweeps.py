"""From one command line, or an experiment's file, to the overrides of each job.

Hydra expands each value, but its sweeper cannot combine them: its grammar rejects a path with an accent, and it
builds every job before we could refuse a sweep that has too many.
"""

import json
import math
import os
import re
from collections.abc import Mapping, Sequence
from itertools import islice, pairwise, product

from hydra.core.override_parser.types import Glob

from crewsched.config.composition import Composition, composed
from crewsched.config.config_files import EXPERIMENT, FILE_KEYS, ConfigFiles
from crewsched.config.overrides import PATH_KEYS, REMOVE, calls_a_sweep, keyed, parsed, refuse_unlikely, unquoted
from crewsched.config.values import is_taken_as_typed
from crewsched.model.errors import InputError

MAX_JOBS = 10_000
ONE_PER_SWEEP = ("out", "ray.address")  # taken whole, commas and all
LISTS = ("islands.stj", "islands.crossover")


def files_ask_for_a_sweep(overrides: Sequence[str], command: str) -> bool:
    given = keyed(each for each in overrides if each.partition("=")[0].strip("+ ") in FILE_KEYS)
    if len(_experiments_in(given)) > 1:
        return True
    files = ConfigFiles.named_in(given)
    return files.plain_experiment() is not None or _composition(command, files).is_sweep


def sweep(overrides: Sequence[str], command: str = "config") -> list[list[str]]:
    """One list of overrides for each combination of the values that `seed=1,2` and `seed=range(1,4)` stand for."""
    given = keyed(overrides)
    own = _as_typed(_composition(command, _files_without_experiment(given)).params)
    jobs: list[list[str]] = []
    for experiment in _experiments_in(own | given):
        files = ConfigFiles.named_in(given | {EXPERIMENT: experiment})
        if (plain := files.plain_experiment()) is not None:
            _refuse_out_of_shape(plain, str(files.experiment))
        settings = own | _as_typed(plain or _composition(command, files).params)
        settings = keyed(f"{key}={value}" for key, value in [*settings.items(), *given.items()] if key != EXPERIMENT)
        is_composed = files.experiment and plain is None
        jobs += _combinations(settings, [f"{EXPERIMENT}={experiment}"] * bool(is_composed), MAX_JOBS - len(jobs))
    return jobs


def _composition(command: str, files: ConfigFiles) -> Composition:
    return Composition({}) if files == ConfigFiles() else composed(command, files)


def _files_without_experiment(given: Mapping[str, str]) -> ConfigFiles:
    return ConfigFiles.named_in({key: value for key, value in given.items() if key != EXPERIMENT})


def _experiments_in(given: Mapping[str, str]) -> list[str]:
    return _values(EXPERIMENT, given.get(EXPERIMENT, "null"), _files_without_experiment(given))


def _combinations(settings: Mapping[str, str], common: list[str], most: int) -> list[list[str]]:
    files = _files_without_experiment(settings)
    axes = [[f"{key}={each}" for each in _values(key, value, files)] for key, value in settings.items()]
    if math.prod(map(len, axes)) > most:
        raise InputError(f"this sweep has more than {MAX_JOBS:,} jobs, the limit")
    return [[*common, *job] for job in product(*axes)]


def _values(key: str, value: str, files: ConfigFiles) -> list[str]:
    if key in ONE_PER_SWEEP and calls_a_sweep(value):
        raise InputError(f"{key}={value}: this cannot be swept; for a folder to each job, write out=runs/${{seed}}")
    if key in ONE_PER_SWEEP or key.startswith(("--", REMOVE)):
        return [value]
    is_path = key in PATH_KEYS or (key in ("rules", "pay", EXPERIMENT) and ".y" in value)
    is_hydras = calls_a_sweep(value) or re.search(r"""^['"].*['"] *,|, *['"].*['"]$""", value)
    if is_path and (not is_hydras or os.path.lexists(unquoted(value))):
        return [value] if value != unquoted(value) or os.path.lexists(value) else _paths_in(value)
    if "," not in value and "(" not in value:
        return [value]  # not parsed, since Hydra's grammar refuses some plain texts
    override = parsed(f"{key}={value}")
    if not override.is_sweep_override():
        return [value]
    if not override.is_discrete_sweep():
        raise InputError(f"{key}={value}: list the values, as in 1,2,3 or range(1,4)")
    refuse_unlikely(key, value)  # Hydra would turn 1.500 into 1.5
    if isinstance(pattern := override.value(), Glob):
        values = pattern.filter(files.options(key))
    else:
        values = list(islice(override.sweep_string_iterator(), MAX_JOBS + 1))
    if not values:
        raise InputError(f"{key}={value}: stands for no value")
    is_text = is_path or is_taken_as_typed(key)
    return [re.sub(r"\\(.)", r"\1", each) if is_text and each == unquoted(each) else each for each in values]


def _paths_in(value: str) -> list[str]:
    """Split a list of paths at the commas that are neither escaped nor in an interpolation."""
    kept_whole = r"\$\{[^}]*\}" + r"|\\," * (os.sep == "/")
    commas = [found.start() for found in re.finditer(f"{kept_whole}|,", value) if found[0] == ","]
    return [value[start + 1 : end] for start, end in pairwise([-1, *commas, len(value)])]


def _as_typed(settings: Mapping[str, object]) -> dict[str, str]:
    return {key: value if isinstance(value, str) else json.dumps(value) for key, value in settings.items()}


def _refuse_out_of_shape(settings: Mapping[str, object], place: str) -> None:
    if not settings:
        raise InputError(f"{place}: holds no setting; write lines such as 'seed: 1,2,3'")
    for key, value in settings.items():
        if isinstance(value, list) and key not in LISTS:
            raise InputError(f"{place}: {key}: write the values to sweep without brackets, such as 'seed: 1,2,3'")
