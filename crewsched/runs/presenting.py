"""Pages and exports made from stored runs."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator

from crewsched.checker.verdict import judge, timelines_of
from crewsched.files.config import Config
from crewsched.files.grids import Source
from crewsched.files.instances import read_instance
from crewsched.files.rosters import read_roster, roster_table
from crewsched.files.stored_runs import StoredRun, read_run
from crewsched.files.vocabulary import slug
from crewsched.files.writing import staged
from crewsched.model.errors import InputError
from crewsched.model.labels import LABELS
from crewsched.model.rules import Figures
from crewsched.model.settings import Language
from crewsched.model.timer import Timer
from crewsched.report.data import Case, Entry
from crewsched.report.html import render

Text = Annotated[str, BeforeValidator(str)]


class Page(Figures):
    language: Language


class Export(Figures):
    alternative: Text
    overwrite: bool
    codes: dict[str, Text]


def write_page(path: Path, cases: Sequence[Case], language: Literal["en", "pt"]) -> Path:
    path = path if path.suffix.lower() in (".html", ".htm") else path / "report.html"
    page = render(cases, language, Timer(None))
    with staged(path.parent) as folder:
        (folder / path.name).write_text(page, "utf-8")
    return path


def case_of(run: StoredRun, title: str) -> Case:
    rules, costs, entries = run.config.rules(run.instance.aircraft_class), run.config.costs(), []
    for name in run.labels:
        roster = run.roster(name)
        verdict = judge(run.instance, rules, costs, roster)
        verdict = replace(verdict, objectives=replace(verdict.objectives, change_cost=run.change_costs[name]))
        entries.append(Entry(name, roster, verdict))
    return Case(title, run.instance, rules, costs, entries, run.summary, run.progress())


def cases_to_compare(paths: Sequence[Path], config: Config) -> Iterator[Case]:
    """A roster file is judged on `instance=` under `rules=` or, without an instance, like the first run."""
    for path in paths:
        if not path.exists():
            raise InputError(f"{path}: no such run or roster")
    runs = {path: read_run(path) for path in paths if path.is_dir()}
    names = [path.resolve().name for path in paths]
    for path, name in zip(paths, names):
        title = name if names.count(name) == 1 else str(path)
        if path in runs:
            yield case_of(runs[path], title)
            continue
        if folder := config.path("instance"):
            instance, figures = read_instance(folder), config
        elif first := next(iter(runs.values()), None):
            instance, figures = first.instance, first.config
        else:
            raise InputError(f"{path}: a roster needs instance=PATH, or a run beside it")
        rules, costs, roster = (
            figures.rules(instance.aircraft_class),
            figures.costs(),
            read_roster(Source(path), instance),
        )
        yield Case(title, instance, rules, costs, [Entry("", roster, judge(instance, rules, costs, roster))])


def export(run: StoredRun, settings: Export, out: Path | None) -> Path:
    import pyarrow.parquet

    from crewsched.report.calendars import write_calendars
    from crewsched.report.workbook import write_workbook

    name, instance = _alternative(run, settings.alternative), run.instance
    out, roster = out or run.folder / f"export-{name}", run.roster(name)
    rules, costs = run.config.rules(instance.aircraft_class), run.config.costs()
    for found in judge(instance, rules, costs, roster).violations:
        raise InputError(f"{run.folder / 'alternatives' / name}.csv has been edited and is not legal: {found}")
    if not settings.overwrite:
        _refuse_to_lose_edits(out)
    timelines = timelines_of(instance, rules, roster)
    with staged(out) as folder:
        write_workbook(folder / "roster.xlsx", timelines, instance.horizon, costs, settings.codes)
        write_calendars(folder / "calendars", timelines, settings.codes)
        with (folder / "roster.parquet").open("wb") as file:
            pyarrow.parquet.write_table(roster_table(roster, instance.horizon), file)
        manifest = {"format_version": 1, "alternative": name, "files": _digests(folder)}
        (folder / "export.json").write_text(json.dumps(manifest, indent=2) + "\n", "utf-8")
    return out


def _alternative(run: StoredRun, wanted: str) -> str:
    for name, labels in run.labels.items():
        if slug(wanted) in map(slug, (name, *labels)):
            return name
    if slug(wanted) in map(slug, LABELS):  # a label that nobody has is one on which all tie
        return next(iter(run.labels))
    known = ", ".join(f"{name} ({', '.join(labels)})" if labels else name for name, labels in run.labels.items())
    raise InputError(f"alternative={wanted}: this run has {known}")


def _digests(folder: Path) -> dict[str, str]:
    files = [folder / "roster.xlsx", folder / "roster.parquet", *sorted(folder.glob("calendars/**/*"))]
    return {f.relative_to(folder).as_posix(): hashlib.sha256(f.read_bytes()).hexdigest() for f in files if f.is_file()}


def _refuse_to_lose_edits(out: Path) -> None:
    """An earlier export is replaced only as far as it is still as it was written."""
    try:
        written = json.loads((out / "export.json").read_text("utf-8"))["files"]
    except (OSError, ValueError, KeyError, TypeError):
        written = {}
    for name, digest in _digests(out).items():
        if written.get(name) != digest:
            raise InputError(f"{out / name} is not as an export left it; choose another out, or add overwrite=true")
