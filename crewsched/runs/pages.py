"""Pages made from stored runs and from roster files."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from crewsched.checker.roster.view import RosterView
from crewsched.checker.verdict import judge
from crewsched.config.reading import Config
from crewsched.instances.reading import read_instance
from crewsched.instances.rosters import read_roster
from crewsched.model.config_model import ConfigModel
from crewsched.model.errors import InputError
from crewsched.model.settings import History, Language
from crewsched.model.timer import Timer
from crewsched.report.data import SECONDS_TO_EXPLAIN, Case, Entry
from crewsched.report.html import render
from crewsched.results.labels import CHEAPEST, LABELS, RECOMMENDED
from crewsched.results.observer import Observer
from crewsched.results.run import Run
from crewsched.runs.inherited_rules import settled
from crewsched.storage.folders import LocalFolder
from crewsched.storage.run_files import PAGE, SUMMARY, replace_page
from crewsched.storage.run_folder import progress_of, summary_of
from crewsched.storage.stored_runs import StoredRun, read_run
from crewsched.tables.grids import Source
from crewsched.tables.vocabulary import slug
from crewsched.tables.writing import staged

if TYPE_CHECKING:  # it imports the search, which only a solve needs
    from crewsched.runs.tasks import Task


class Page(ConfigModel):
    language: Language
    derive_days_off: bool
    history: History


def page_of(task: "Task", run: Run, timer: Timer) -> str:
    """The HTML page of a run that has just ended."""
    entries = [
        Entry(c.id, c.view, c.verdict, c.denials, run.empty_seats if c is run.choices[0] else None) for c in run.choices
    ]
    case = Case("", entries, summary_of(task.instance, task.config, run), progress_of(run))
    return render([case], task.config.settings().language, timer)


def write_page(path: Path, cases: Sequence[Case], language: Literal["en", "pt"], observer: Observer) -> Path:
    path = path if path.suffix.lower() in (".html", ".htm") else path / "report.html"
    page = render(cases, language, Timer(None))
    if path.name == PAGE and (path.parent / SUMMARY).is_file():
        if kept := replace_page(LocalFolder(path.parent), page):
            observer.note(f"The earlier page may hold your changes, and was moved to {kept}.")
        return path
    with staged(path.parent) as folder:
        (folder / path.name).write_text(page, "utf-8")
    return path


def case_of(run: StoredRun, title: str, observer: Observer) -> Case:
    from crewsched.runs.denials import Explainer

    entries: list[Entry] = []
    explainer = None
    for name in run.labels:
        view = run.config.view(run.instance, run.roster(name))
        verdict = judge(view)
        verdict = replace(verdict, objectives=replace(verdict.objectives, change_cost=run.change_costs[name]))
        explainer = explainer or Explainer(view, observer)
        entries.append(
            Entry(name, view, verdict, explainer.denials_in(view, Timer(SECONDS_TO_EXPLAIN if entries else None)))
        )
    return Case(title, entries, run.summary, run.progress())


def cases_to_compare(paths: Sequence[Path], config: Config, observer: Observer) -> Iterator[Case]:
    """A roster file is judged on `instance=` under `rules=` or, without an instance, like the first run."""
    for path in paths:
        if not path.exists():
            raise InputError(f"{path}: no such run or roster")
    runs = {path: read_run(path) for path in paths if path.is_dir()}
    names = [path.resolve().name for path in paths]
    for path, name in zip(paths, names):
        title = name if names.count(name) == 1 else str(path)
        if path in runs:
            yield case_of(runs[path], title, observer)
            continue
        if folder := config.path("instance"):
            instance = read_instance(folder)
            figures = settled(config, instance, [Source(path)], observer, for_new_roster=False)
        elif first := next(iter(runs.values()), None):
            instance = first.instance
            figures = first.config
        else:
            raise InputError(f"{path}: a roster needs instance=PATH, or a run beside it")
        yield case_of_roster(figures.view(instance, read_roster(Source(path), instance)), title, observer)


def case_of_roster(view: RosterView, title: str, observer: Observer) -> Case:
    from crewsched.runs.denials import Explainer

    return Case(title, [Entry("", view, judge(view), Explainer(view, observer).denials_in(view, Timer(None)))])


def alternative_named(run: StoredRun, wanted: str) -> tuple[str, str]:
    """The wanted alternative's id, and a sentence about it. If none bears the label, all tie: take the recommended."""
    recommended = next(iter(run.labels))
    named = [name for name, labels in run.labels.items() if slug(wanted) in map(slug, (name, *labels))]
    label = next((each.english for each in LABELS if slug(each.english) == slug(wanted)), None)
    if not named and not label:
        known = ", ".join(f"{name} ({', '.join(labels)})" if labels else name for name, labels in run.labels.items())
        raise InputError(f"alternative={wanted}: this run has {known}")
    name = next(iter(named), recommended)
    labels = run.labels[name]
    if label not in (None, CHEAPEST, RECOMMENDED.english) and (CHEAPEST in labels or not named):
        other = "it is the only alternative" if len(run.labels) == 1 else "no other alternative does better in that"
        kind = CHEAPEST if CHEAPEST in labels else RECOMMENDED.english
        return name, f"alternative={wanted} is {name}, which is simply the {kind} roster: {other}."
    return name, f"Exporting {', '.join((name, *labels))}."
