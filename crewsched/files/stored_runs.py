"""A run folder, read back."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from crewsched.files.config import Config
from crewsched.files.grids import Source, read_grid, read_text
from crewsched.files.instances import read_instance
from crewsched.files.rosters import read_roster
from crewsched.files.run_folder import FORMAT_VERSION
from crewsched.files.tables import read_table
from crewsched.files.vocabulary import synonyms
from crewsched.files.yaml_files import read_yaml
from crewsched.model.errors import InputError
from crewsched.model.instance import Instance
from crewsched.model.roster import Roster


@dataclass(frozen=True)
class StoredRun:
    folder: Path
    instance: Instance
    config: Config
    summary: dict[str, Any]
    labels: dict[str, list[str]]  # by alternative, the recommended one first
    change_costs: dict[str, float]

    def roster(self, alternative: str) -> Roster:
        return read_roster(Source(self.folder / "alternatives" / f"{alternative}.csv"), self.instance)

    def progress(self) -> list[dict[str, Any]]:
        header, *rows = read_grid(Source(self.folder / "progress.parquet"), {})
        return [dict(zip(map(str, header), row)) for row in rows]


def read_run(folder: Path) -> StoredRun:
    path = folder / "summary.json"
    if not path.is_file():
        raise InputError(f"{folder}: not a finished run: it has no summary.json")
    try:
        summary = json.loads(read_text(path))
        version = summary["format_version"]
    except (json.JSONDecodeError, KeyError, TypeError):
        raise InputError(f"{path}: damaged, or not written by crewsched") from None
    if version != FORMAT_VERSION:
        raise InputError(f"{path}: format_version {version}, and this crewsched reads {FORMAT_VERSION}; upgrade it")
    labels, change_costs = {}, {}
    for row in read_table(Source(folder / "alternatives.csv"), synonyms(id="", label="", change_cost=""), ("id",)):
        name = row.text("id", required=True)
        if name and not name.isalnum():
            row.fault("id", f"'{name}' is not an alternative's id")
        labels[name], change_costs[name] = row.listed("label"), row.amount("change_cost", 1e15) or 0.0
    if not labels:
        raise InputError(f"{folder / 'alternatives.csv'}: lists no roster")
    values = read_yaml(folder / "config.yaml")
    if not all(isinstance(values.get(key), dict) for key in ("rules", "costs")):
        raise InputError(f"{folder / 'config.yaml'}: the rules and costs of the run are missing")
    return StoredRun(folder, read_instance(folder / "instance"), Config(values), summary, labels, change_costs)
