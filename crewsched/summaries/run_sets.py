"""The runs under a folder, and the settings in which they differ."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from crewsched.checker.objectives.declarations import restored
from crewsched.model.errors import InputError
from crewsched.results.observer import Observer
from crewsched.results.run import UNFINISHED
from crewsched.storage.checkpoint_files import CHECKPOINT
from crewsched.storage.folders import Folder
from crewsched.storage.signatures import RunSignature, signature_of
from crewsched.storage.stored_runs import read_alternatives, read_figures, read_progress
from crewsched.summaries.shapes import ProgressRow, Summary
from crewsched.tables.grouping import grouped
from crewsched.tables.yaml_files import validated

Row = dict[str, Any]

# Keys of a signature that are not compared as settings, or that have a column of their own.
NO_SETTINGS = ("seed", "language", "instance_fingerprint", "rules.name", "algorithm.name")


@dataclass(frozen=True)
class RunRecord:
    name: str  # its path from the folder that is summarized
    instance: str  # its name, plus its fingerprint if two instances share the name
    summary: dict[str, Any]
    signature: RunSignature
    progress: list[Row]
    alternatives: Sequence[Mapping[str, float]] = ()

    @property
    def is_finished(self) -> bool:
        return self.summary["stopped_by"] not in UNFINISHED

    def score_of(self, figures: Row) -> float:
        """The score in `figures`, which is the run's summary or a row of its progress."""
        return restored(figures, self.signature["costs.empty_seat"]).score


def collect(folder: Folder, observer: Observer) -> list[RunRecord]:
    """Read every run under the folder. A damaged one is left out, with a warning."""
    names = sorted(folder.holding("summary.json"), key=lambda name: (len(name), name))
    records = []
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


def varying_settings(records: Sequence[RunRecord]) -> list[str]:
    """The keys that differ between runs, except those that only follow from the rule set, pay set or algorithm."""

    def varies(key: str) -> bool:
        if key == "pay.name":
            return len({record.signature[key] for record in records}) > 1
        groups = grouped(records, lambda record: record.signature.get(f"{key.partition('.')[0]}.name"))
        return any(len({repr(r.signature[key]) for r in group if key in r.signature}) > 1 for group in groups.values())

    keys = dict.fromkeys(key for record in records for key in record.signature)
    return [key for key in keys if key not in NO_SETTINGS and varies(key)]


def setting_of(record: RunRecord, keys: Iterable[str]) -> Row:
    named = {"instance": record.instance, "rules": record.summary["rules"], "algorithm": record.summary["algorithm"]}
    return named | {key: _cell(record.signature.get(key)) for key in keys}


def _record(folder: Folder, name: str) -> RunRecord:
    (summary, values) = read_figures(folder)
    progress = read_progress(folder)
    alternatives = read_alternatives(folder) if "alternatives.csv" in folder.names() else []
    validated(Summary, summary, f"{folder / 'summary.json'}: ")
    for row in progress:
        validated(ProgressRow, row, f"{folder / 'progress.parquet'}: ")
    return RunRecord(name, summary["instance"], summary, signature_of(values, summary), progress, alternatives)


def _fingerprint(record: RunRecord) -> str:
    return (record.signature["instance_fingerprint"] or "unknown")[:7]


def _cell(value: object) -> object:
    return "|".join(map(str, value)) if isinstance(value, list) else str(value) if isinstance(value, dict) else value
