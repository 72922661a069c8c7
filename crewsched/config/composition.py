"""Compose the config files with Hydra. A user's own files get the same checks as the command line."""

import copy
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from hydra.types import RunMode
from omegaconf import OmegaConf

from crewsched.config.config_files import EXPERIMENT, ConfigFiles, refuse_hydras_own
from crewsched.config.overrides import as_text, hydra_faults
from crewsched.config.paths import CONF
from crewsched.config.rule_figures import refuse_unlikely_rules
from crewsched.model.errors import InputError
from crewsched.model.tuning import TUNING_MAPS
from crewsched.tables.text_files import read_text
from crewsched.tables.yaml_files import read_yaml

ROOT = "crewsched-root"  # names the config that lists the others, and the copy of an experiment's file
WHOLE_IF_NAMED = ("rules", "algorithm")
SWEEP_SETTINGS = ("hydra.mode", "hydra.sweeper.params")


@dataclass(frozen=True)
class Composition:
    values: dict[str, Any]  # not yet resolved
    params: dict[str, Any] = field(default_factory=dict)  # hydra.sweeper.params
    is_sweep: bool = False
    own_files: dict[Path, int] = field(default_factory=dict)  # with the time of their last change
    chooses_rules: bool = False  # one of `own_files` lists a rule set under `defaults`


_KNOWN: dict[tuple[object, ...], Composition] = {}  # Hydra is too slow to call for each job of a sweep


def composed(command: str, files: ConfigFiles, choices: Sequence[str] = ()) -> Composition:
    """`choices` are overrides of config groups. The result is a copy, which the caller may change."""
    if files == ConfigFiles():
        return Composition(copy.deepcopy(_bundled(command, tuple(choices))))
    key = command, files, *choices
    if key not in _KNOWN or any(_changed_at(path) != time for path, time in _KNOWN[key].own_files.items()):
        _KNOWN[key] = _with_own_files(command, files, choices)
    return copy.deepcopy(_KNOWN[key])


def dotted_keys(values: Any, prefix: str = "") -> Iterator[str]:
    for key, value in values.items():
        yield f"{prefix}{key}"
        if isinstance(value, dict):
            yield from dotted_keys(value, f"{prefix}{key}.")


@cache
def _bundled(command: str, choices: tuple[str, ...]) -> Any:
    with hydra_faults(), _hydra_in(CONF):
        return OmegaConf.to_container(compose(command, list(choices)))


def _with_own_files(command: str, files: ConfigFiles, choices: Sequence[str]) -> Composition:
    primary = files.primary or command
    named = [path for path in (files.find(primary), files.experiment) if path]
    for path in named:
        read_yaml(path)  # names the line at fault, as Hydra may not
    with tempfile.TemporaryDirectory() as scratch, _faults_in(named[-1]):
        searched = _write_root(Path(scratch), primary, files)
        with _hydra_in(Path(scratch)):
            loader = GlobalHydra.instance().config_loader()
            names = [
                each.config_path or "" for each in loader.compute_defaults_list(ROOT, [*choices], RunMode.RUN).defaults
            ]
            own = _own_files(searched, [name for name in names if name != command or files.primary])
            own += [path for path in named if CONF not in path.parents]
            for path in own:
                _refuse_doubts(path)
            values: Any = OmegaConf.to_container(compose(ROOT, list(choices), return_hydra_config=True))
    hydra = values.pop("hydra")
    for group in ("launcher", "sweeper"):
        if hydra["runtime"]["choices"][f"hydra/{group}"] != "basic":
            refuse_hydras_own(f"hydra/{group}", f"{named[-1]}: ")
    for path in (path for path in own if path.parent.name == "rules" and "name" not in read_yaml(path)):
        if path.stem == hydra["runtime"]["choices"].get("rules"):
            values["rules"]["name"] = as_text(path.stem)  # otherwise it would keep its parent set's name
    params = {str(key).lstrip("+"): value for key, value in (hydra["sweeper"]["params"] or {}).items()}
    is_sweep = hydra["mode"] == RunMode.MULTIRUN or (bool(params) and hydra["mode"] != RunMode.RUN)
    values = _completed(values, command, named[-1])
    chooses_rules = any(re.search(r"\brules['/]", repr(read_yaml(path).get("defaults"))) for path in own)
    return Composition(values, params, is_sweep, {path: _changed_at(path) for path in own}, chooses_rules)


def _write_root(folder: Path, primary: str, files: ConfigFiles) -> ConfigFiles:
    """Hydra takes its search path only from a primary config, and experiments only from a folder of that name."""
    defaults: list[object] = [f"{primary}@_global_"]
    if files.experiment:
        (folder / EXPERIMENT).mkdir()
        (folder / EXPERIMENT / f"{ROOT}.yaml").write_text(read_text(files.experiment), "utf-8")
        defaults.append(f"{EXPERIMENT}/{ROOT}@_global_")
    beside = [files.experiment.parents[1]] if files.experiment and files.experiment.parent.name == EXPERIMENT else []
    searched = ConfigFiles(tuple(dict.fromkeys([*files.folders, *beside])))
    root = {
        "defaults": [*defaults, "_self_"],
        "hydra": {"searchpath": [as_text(f"file://{each}") for each in searched.folders]},
    }
    (folder / f"{ROOT}.yaml").write_text(yaml.safe_dump(root), "utf-8")
    return searched


def _own_files(files: ConfigFiles, names: Sequence[str]) -> list[Path]:
    for name in names:
        files.refuse_hidden(name)
    return [path for path in map(files.find, names) if path and CONF not in path.parents]


def _refuse_doubts(path: Path) -> None:
    settings = read_yaml(path, allows_blanks=False)
    hydras = list(dotted_keys({"hydra": settings.get("hydra")}))
    for key in hydras:
        if not key.startswith(SWEEP_SETTINGS) and not any(other.startswith(f"{key}.") for other in hydras):
            refuse_hydras_own(key, f"{path}: ")


def _completed(values: dict[str, Any], command: str, place: Path) -> Any:
    """The values, plus the bundled default of whatever the user's files leave out."""
    bundled = _bundled(command, ())
    whole = [key for key in WHOLE_IF_NAMED if isinstance(values.get(key), dict) and "name" in values[key]]
    config = OmegaConf.create({key: {} if key in whole else value for key, value in bundled.items()})
    with hydra_faults(f"{place}: "):
        for key, value in values.items():
            if isinstance(bundled.get(key), dict) and not isinstance(value, dict):
                choice = f", or choose it under defaults: '- override /{key}: {value}'" * (CONF / key).is_dir()
                raise InputError(f"{place}: {key}: must hold its settings, each on a line of its own{choice}")
            OmegaConf.update(config, str(key), value, force_add=True)
    completed: Any = OmegaConf.to_container(config)
    if "algorithm" in whole and (own := completed["algorithm"])["name"] == "hybrid":
        # Its maps stay as the file has them, so that a run's config.yaml repeats a run without some operator.
        lacking = {key: each for key, each in bundled["algorithm"].items() if key not in TUNING_MAPS or key not in own}
        completed["algorithm"] = OmegaConf.to_container(OmegaConf.merge(lacking, own))
    refuse_unlikely_rules(f"{place}: rules.", completed.get("rules", {}))
    return completed


def _changed_at(path: Path) -> int:
    return path.stat().st_mtime_ns if path.exists() else 0


@contextmanager
def _hydra_in(folder: Path) -> Iterator[None]:
    """A private Hydra instance. If the calling program has its own, that one is restored afterwards."""
    callers = GlobalHydra.instance().hydra
    GlobalHydra.instance().clear()
    try:
        with initialize_config_dir(str(folder), version_base="1.3"):
            yield
    finally:
        if callers is not None:
            GlobalHydra.instance().initialize(callers)


@contextmanager
def _faults_in(path: Path) -> Iterator[None]:
    """Turn any exception into an InputError: Hydra has no single exception type for a malformed file."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = " ".join((str(error) or str(error.__cause__)).partition("\n\n")[0].split())
        cause = cause.replace(f"{EXPERIMENT}/{ROOT}", path.stem).replace(ROOT, path.stem)
        if "No match in the defaults list" in cause:
            cause = f"{cause.partition('. ')[0]}: start the file with 'defaults: [config, _self_]'"
        raise InputError(f"{path}: {cause}") from None
