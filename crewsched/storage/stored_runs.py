"""A run folder, read back."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from crewsched.checker.objectives.declarations import OBJECTIVES
from crewsched.config.reading import Config, with_defaults
from crewsched.instances.carried import read_with_carried
from crewsched.instances.rosters import read_roster
from crewsched.model.errors import InputError
from crewsched.model.instance import Instance, SetAside
from crewsched.model.roster import Roster
from crewsched.storage.folders import INCOMING, Folder, LocalFolder
from crewsched.storage.run_files import move_in
from crewsched.storage.run_folder import FORMAT_VERSION
from crewsched.tables.cells import as_number
from crewsched.tables.grids import Source, read_grid
from crewsched.tables.layouts import Layout
from crewsched.tables.reading import read_table
from crewsched.tables.text_files import read_text
from crewsched.tables.vocabulary import synonyms
from crewsched.tables.yaml_files import read_yaml


@dataclass(frozen=True)
class StoredRun:
    folder: Path
    instance: Instance
    config: Config
    summary: dict[str, Any]
    labels: dict[str, list[str]]  # by alternative, the recommended one first
    change_costs: dict[str, float]
    whole_instance: Instance  # with the members who were set aside
    stored_rules: dict[str, Any]  # without the rules that are newer than the run

    def roster(self, alternative: str) -> Roster:
        return read_roster(Source(self.folder / "alternatives" / f"{alternative}.csv"), self.instance)

    def progress(self) -> list[dict[str, Any]]:
        return read_progress(LocalFolder(self.folder))


def read_figures(folder: Folder) -> tuple[dict[str, Any], dict[str, Any]]:
    """A run's summary and its settings, without its rosters."""
    if INCOMING in folder.names() and "summary.json" not in folder.names():
        with folder.held():
            move_in(folder)  # a run was killed while its files were being moved into place
    if "summary.json" not in folder.names():
        raise InputError(f"{folder}: not a finished run: it has no summary.json")
    path = folder / "summary.json"
    try:
        with folder.copied("summary.json") as copy:
            summary = json.loads(read_text(copy))
        version = summary["format_version"]
    except (json.JSONDecodeError, KeyError, TypeError):
        raise InputError(f"{path}: damaged, or not written by crewsched") from None
    if version != FORMAT_VERSION:
        raise InputError(f"{path}: format_version {version!r}, and this crewsched reads {FORMAT_VERSION}; upgrade it")
    with folder.copied("config.yaml") as copy:
        values = read_yaml(copy)
    if not all(isinstance(values.get(key), dict) for key in ("rules", "costs")):
        raise InputError(f"{folder / 'config.yaml'}: the rules and costs of the run are missing")
    return summary, with_defaults(values)


def read_progress(folder: Folder) -> list[dict[str, Any]]:
    with folder.copied("progress.parquet") as copy:
        header, *rows = read_grid(Source(copy))
    return [dict(zip(map(str, header), row)) for row in rows]


def read_alternatives(folder: Folder) -> list[dict[str, float]]:
    """Each alternative's objectives, and its `island` if it has one."""
    names = [*(each.name for each in OBJECTIVES), "island"]
    layout = Layout("alternatives", synonyms(**dict.fromkeys(names, "")), ("uncovered", "cost"))
    with folder.copied("alternatives.csv") as copy:
        table = read_table(Source(copy), layout)
    return [{name: row.read(name, _as_written, 0.0) for name in names if name in row.values} for row in table]


def _as_written(cell: object) -> float:
    """A run writes 1.234 for a little over one, which in a user's table could be a thousand."""
    try:
        return float(str(cell))
    except ValueError:
        return as_number(cell)


def read_run(folder: Path) -> StoredRun:
    summary, values = read_figures(LocalFolder(folder))
    labels = {}
    change_costs = {}
    layout = Layout("alternatives", synonyms(id="", label="", change_cost=""), ("id",))
    for row in read_table(Source(folder / "alternatives.csv"), layout):
        name = row.text("id", required=True)
        if name and not name.isalnum():
            row.fault("id", f"'{name}' is not an alternative's id")
        labels[name] = row.listed("label")
        change_costs[name] = row.amount("change_cost", 1e15) or 0.0
    if not labels:
        raise InputError(f"{folder / 'alternatives.csv'}: lists no roster")
    whole = read_with_carried(folder / "instance", is_stored=True)
    instance = whole.without(_set_aside(folder, summary))
    rules = read_yaml(folder / "config.yaml")["rules"]
    return StoredRun(folder, instance, Config(values), summary, labels, change_costs, whole, rules)


def _set_aside(folder: Path, summary: dict[str, Any]) -> list[SetAside]:
    try:
        listed = summary.get("set_aside", ())
        return [SetAside(str(e["crew"]), str(e["cause"]), str(e.get("cause_in_portuguese", ""))) for e in listed]
    except (KeyError, TypeError):
        raise InputError(f"{folder / 'summary.json'}: set_aside must list each member's crew and cause") from None
