"""The runs under a folder, and the settings in which they differ."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from crewsched.files.checkpoint_files import CHECKPOINT
from crewsched.files.folders import Folder
from crewsched.files.recipes import Recipe, recipe_of
from crewsched.files.stored_runs import read_figures, read_progress
from crewsched.files.yaml_files import validated
from crewsched.model.errors import InputError
from crewsched.model.observer import Observer
from crewsched.model.roster import EMPTY_SEAT_COST
from crewsched.model.run import UNFINISHED
from crewsched.summaries.shapes import ProgressRow, Summary

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)
Row = dict[str, Any]

OBJECTIVES = ("uncovered", "cost", "balance", "crew_used", "requests_denied")
NO_SETTINGS = ("seed", "language", "instance_fingerprint", "rules.name", "algorithm.name")  # or columns of their own


@dataclass(frozen=True)
class Record:
    name: str  # its path from the folder that is summarized
    instance: str  # unique to a fingerprint
    summary: dict[str, Any]
    recipe: Recipe
    progress: list[Row]

    @property
    def is_finished(self) -> bool:
        return self.summary["stopped_by"] not in UNFINISHED


def score_of(figures: Row) -> float:
    return figures["cost"] + EMPTY_SEAT_COST * figures["uncovered"]


def collect(folder: Folder, observer: Observer) -> list[Record]:
    """A damaged run is named and left out."""
    names, records = sorted(folder.holding("summary.json"), key=lambda name: (len(name), name)), []
    for name in names:
        try:
            records.append(_record(folder / name, name))
        except InputError as error:
            observer.note(f"Warning: left out: {error}")
    if not records:
        raise InputError(f"{folder}: holds no run that can be read; a run is a folder with a summary.json")
    unfinished = [record.name for record in records if not record.is_finished]
    unfinished += sorted(set(folder.holding(CHECKPOINT)) - set(names))
    if unfinished:
        observer.note(f"Not finished, and so in no minimum, mean or maximum: {', '.join(unfinished)}")
    versions = {
        name: {_fingerprint(r) for r in alike} for name, alike in grouped(records, lambda r: r.instance).items()
    }
    return [
        replace(r, instance=f"{r.instance} {_fingerprint(r)}") if len(versions[r.instance]) > 1 else r for r in records
    ]


def varying_settings(records: Sequence[Record]) -> list[str]:
    """A figure that only follows from the choice of a rule set or an algorithm does not count."""

    def varies(key: str) -> bool:
        groups = grouped(records, lambda record: record.recipe.get(f"{key.partition('.')[0]}.name"))
        return any(len({repr(r.recipe[key]) for r in group if key in r.recipe}) > 1 for group in groups.values())

    keys = dict.fromkeys(key for record in records for key in record.recipe)
    return [key for key in keys if key not in NO_SETTINGS and varies(key)]


def setting_of(record: Record, keys: Iterable[str]) -> Row:
    named = {"instance": record.instance, "rules": record.summary["rules"], "algorithm": record.summary["algorithm"]}
    return named | {key: _cell(record.recipe.get(key)) for key in keys}


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def _record(folder: Folder, name: str) -> Record:
    (summary, values), progress = read_figures(folder), read_progress(folder)
    validated(Summary, summary, f"{folder / 'summary.json'}: ")
    for row in progress:
        validated(ProgressRow, row, f"{folder / 'progress.parquet'}: ")
    return Record(name, summary["instance"], summary, recipe_of(values, summary), progress)


def _fingerprint(record: Record) -> str:
    return (record.recipe["instance_fingerprint"] or "unknown")[:7]


def _cell(value: object) -> object:
    return "|".join(map(str, value)) if isinstance(value, list) else str(value) if isinstance(value, dict) else value
