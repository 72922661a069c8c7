"""A row for each run, a row for each setting, and how such tables are written."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import fmean

from crewsched.checker.objectives.declarations import OBJECTIVES, new_columns_last
from crewsched.summaries.comparisons import COMPARED, interval
from crewsched.summaries.hypervolumes import Points, hypervolume
from crewsched.summaries.run_sets import Row, RunRecord, setting_of
from crewsched.tables.grouping import grouped
from crewsched.tables.writing import write_csv

FORMAT_VERSION = 1
MEASURES = ("score", *(objective.name for objective in OBJECTIVES if not objective.is_minor), "seconds", "total_cost")
SPREAD = ("_min", "_mean", "_max")


def run_rows(
    records: Sequence[RunRecord], keys: Sequence[str], total_costs: Mapping[str, float], fronts: Mapping[str, Points]
) -> list[Row]:
    rows = (
        {
            "run": record.name,
            **setting_of(record, keys),
            "seed": record.summary["seed"],
            "score": record.score_of(record.summary),
            **{objective.name: record.summary.get(objective.name) for objective in OBJECTIVES},
            "seconds": record.summary["seconds"],
            "total_cost": total_costs.get(record.name),
            **{name: record.summary.get(name) for name in ("lower_bound", "gap", "stopped_by")},
            "generations": max((row["generation"] for row in record.progress), default=0),
            "restarts": sum(event["kind"] == "restarted" for event in record.summary.get("events", ())),
            "instance_fingerprint": record.signature["instance_fingerprint"],
            "crewsched": record.summary.get("versions", {}).get("crewsched"),
            "set_aside": "|".join(each["crew"] for each in record.summary.get("set_aside", ())),
        }
        for record in records
    )
    return [new_columns_last(row) | _of_the_front(record, fronts) for record, row in zip(records, rows)]


def _of_the_front(record: RunRecord, fronts: Mapping[str, Points]) -> Row:
    return {
        "alternatives": len(record.alternatives) or None,
        "least_score": min((record.score_of(dict(each)) for each in record.alternatives), default=None),
        "hypervolume": round(hypervolume(fronts[record.name]), 6) if record.name in fronts else None,
    }


def by_setting(records: Sequence[RunRecord], keys: Sequence[str]) -> list[list[RunRecord]]:
    """The finished runs, in groups that differ only in their seed."""
    return list(grouped((r for r in records if r.is_finished), lambda r: repr(setting_of(r, keys))).values())


def setting_rows(groups: Sequence[Sequence[RunRecord]], keys: Sequence[str], runs: Sequence[Row]) -> list[Row]:
    rows = []
    run_named = {row["run"]: row for row in runs}
    for group in groups:
        values = {measure: [run_named[record.name][measure] for record in group] for measure in (*MEASURES, *COMPARED)}
        row = setting_of(group[0], keys) | {"runs": len(group)}
        for measure in MEASURES:
            row |= spread(measure, values[measure])
        row = new_columns_last(row, SPREAD)
        for measure in COMPARED:
            low, high = interval([each for each in values[measure] if each is not None])
            row |= spread(measure, values[measure]) | {f"{measure}_low": low, f"{measure}_high": high}
        rows.append(row)
    return rows


def spread(name: str, values: Sequence[float | None]) -> Row:
    known = [value for value in values if value is not None]
    figures = (min(known), round(fmean(known), 6), max(known)) if known else (None, None, None)
    return {name + suffix: figure for suffix, figure in zip(SPREAD, figures)}


def write_table(stem: Path, rows: Sequence[Row]) -> None:
    """Write the rows both as CSV and as Parquet."""
    import pyarrow
    import pyarrow.parquet

    if not rows:
        return
    columns = {name: _of_one_type([row[name] for row in rows]) for name in rows[0]}
    write_csv(stem.with_suffix(".csv"), list(columns), zip(*columns.values()))
    with stem.with_suffix(".parquet").open("wb") as file:
        pyarrow.parquet.write_table(pyarrow.table(columns, metadata={"format_version": str(FORMAT_VERSION)}), file)


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, ["---"] * len(header), *rows))


def plain_markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&#!$~])", r"\\\1", " ".join(text.split()))


def _of_one_type(cells: list[object]) -> list[object]:
    kinds = {type(cell) for cell in cells if cell is not None}
    return cells if len(kinds) < 2 or kinds == {int, float} else [None if cell is None else str(cell) for cell in cells]
