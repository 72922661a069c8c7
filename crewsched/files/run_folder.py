"""The files that a run leaves."""

import json
import platform
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, astuple, fields
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml
from filelock import FileLock, Timeout

from crewsched.files.config import Config
from crewsched.files.instance_writer import write_tables
from crewsched.files.rosters import write_roster
from crewsched.files.writing import staged, write_csv
from crewsched.model.errors import InputError
from crewsched.model.instance import Instance
from crewsched.model.labels import labels_of
from crewsched.model.roster import Objectives
from crewsched.model.run import Run

FORMAT_VERSION = 1
RUN_FILES = (
    "alternatives",
    "alternatives.csv",
    "roster.csv",
    "uncovered.csv",
    "denied.csv",
    "shortfall.csv",
    "config.yaml",
    "instance",
    "report.html",
    "progress.parquet",
    "summary.json",
)
OBJECTIVES = tuple(field.name for field in fields(Objectives))


@contextmanager
def claimed(out: Path, overwrite: bool) -> Iterator[None]:
    """Make sure, before any time is spent, that the folder can be written and that nothing in it will be lost."""
    is_new, lock = not out.exists(), FileLock(out / ".lock", timeout=0)
    try:
        out.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(f"out={out}: another run is writing there") from None
    except OSError as error:
        raise InputError(f"out={out}: cannot write there: {error.strerror}") from None
    try:
        held = [name for name in RUN_FILES if (out / name).exists()]
        if "instance" in held and "summary.json" not in held:
            raise InputError(f"out={out} has a folder 'instance' that is no run's copy; choose another out")
        if held and not overwrite:
            raise InputError(
                f"out={out} already holds a run ({held[-1]}); choose another folder, or add overwrite=true"
            )
        yield
    finally:
        lock.release()
        with suppress(OSError):
            (out / ".lock").unlink(missing_ok=True)
            if is_new:
                out.rmdir()  # only if the run wrote nothing


def write_run(out: Path, instance: Instance, config: Config, run: Run, page: str) -> None:
    with staged(out, last="summary.json") as folder:
        _write_files(folder, instance, config, run)
        (folder / "report.html").write_text(page, "utf-8")
        (folder / "instance").mkdir()
        write_tables(folder / "instance", instance)


def _write_files(folder: Path, instance: Instance, config: Config, run: Run) -> None:
    (folder / "alternatives").mkdir()
    for choice in run.choices:
        write_roster(folder / "alternatives" / f"{choice.id}.csv", choice.roster, instance.horizon)
    shutil.copyfile(folder / "alternatives" / f"{run.choices[0].id}.csv", folder / "roster.csv")
    labels = labels_of([choice.verdict.objectives for choice in run.choices])
    counts = ("duties", "deadheads", "overnights")
    rows = (
        (
            c.id,
            *astuple(c.verdict.objectives),
            *(getattr(c.verdict, name) for name in counts),
            c.island,
            "|".join(names),
        )
        for c, names in zip(run.choices, labels)
    )
    write_csv(folder / "alternatives.csv", ("id", *OBJECTIVES, *counts, "island", "label"), rows)
    gaps = ((gap.flight_id, gap.seat, gap.reason, int(gap.proven)) for gap in run.gaps)
    write_csv(folder / "uncovered.csv", ("flight_id", "seat", "reason", "proven"), gaps)
    denials = ((denial.crew, denial.date, denial.weight, denial.reason) for denial in run.denials)
    write_csv(folder / "denied.csv", ("crew", "date", "weight", "reason"), denials)
    text = instance.horizon.text
    shifts = ((s.base, s.rank, s.kind, text(s.start), text(s.end), s.count) for s in run.shortfalls)
    write_csv(folder / "shortfall.csv", ("base", "rank", "kind", "start", "end", "missing"), shifts)
    (folder / "config.yaml").write_text(yaml.safe_dump(config.values, sort_keys=False, allow_unicode=True), "utf-8")
    _write_progress(folder / "progress.parquet", run)
    (folder / "summary.json").write_text(json.dumps(summary_of(instance, config, run), indent=2) + "\n", "utf-8")


def progress_of(run: Run) -> list[dict[str, Any]]:
    return [asdict(snapshot) | asdict(snapshot.objectives) for snapshot in run.snapshots]


def _write_progress(path: Path, run: Run) -> None:
    import pyarrow
    import pyarrow.parquet

    names = ("epoch", "seconds", "island", "generation", *OBJECTIVES)
    whole = ("epoch", "island", "generation", "uncovered", "crew_used", "shortfall")
    schema = pyarrow.schema([(name, pyarrow.int64() if name in whole else pyarrow.float64()) for name in names])
    with path.open("wb") as file:
        pyarrow.parquet.write_table(pyarrow.Table.from_pylist(progress_of(run), schema), file)


def summary_of(instance: Instance, config: Config, run: Run) -> dict[str, Any]:
    best = run.choices[0]
    return {
        "format_version": FORMAT_VERSION,
        "instance": instance.name,
        "rules": config.values["rules"]["name"],
        "algorithm": config.values["algorithm"]["name"],
        "seed": config.values["seed"],
        "recommended": best.id,
        **asdict(best.verdict.objectives),
        "lower_bound": run.bound and run.bound.score,
        "gap": None if run.gap is None else round(run.gap, 5),
        "unfillable_seats": run.bound and run.bound.empty_seats,
        **({"thesis": best.thesis} if best.thesis else {}),
        "stopped_by": run.stopped_by,
        "seconds": round(run.seconds, 1),
        "waiting_share": round(run.waiting_share, 4),
        "islands": [asdict(island) for island in run.islands],
        "versions": {"python": platform.python_version()}
        | {n: version(n) for n in ("crewsched", "ray", "numba", "numpy")},
    }
