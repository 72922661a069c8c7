"""The commands on one roster, or on the change from one to another."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from crewsched.checker.difference import difference
from crewsched.checker.roster_view import RosterView
from crewsched.checker.verdict import judge
from crewsched.cli.commands import Invocation, load_instance, with_key
from crewsched.cli.display import Notes
from crewsched.cli.exits import ILLEGAL
from crewsched.cli.roster_display import print_difference, print_suggestions, print_verdict, print_violations
from crewsched.config.reading import Config, read_config
from crewsched.instances.rosters import read_roster
from crewsched.model.clocks import assumed_zones
from crewsched.model.errors import InputError
from crewsched.model.roster import rowless
from crewsched.runs import exporting, presenting
from crewsched.runs.given_rosters import GivenRoster, as_published, of_run, view_of_source
from crewsched.storage.folders import RemoteFolder, folder_of
from crewsched.storage.stored_runs import StoredRun, read_run
from crewsched.tables.grids import Source

NAMES_SHOWN = 10


class Subject(NamedTuple):
    """A run, a roster file, or a file that is judged like that run."""

    run: StoredRun | None
    path: Path | None
    view: RosterView | None


def check(overrides: Sequence[str], invocation: Invocation) -> int:
    config = read_config(overrides)
    settings = config.judging_settings()
    path = config.required("roster")
    view = view_of_source(Source(path), load_instance(config), config, settings.derive_days_off, Notes())
    for note in assumed_zones(view.instance, view.rules):
        print(note)
    verdict = judge(view)
    if absent := sorted({*rowless(view.instance, view.roster)} & {found.crew for found in verdict.violations}):
        print(f"The roster has no row for {', '.join(absent[:NAMES_SHOWN])}: on_conflict=set_aside judges the rest.")
    print_verdict(verdict, view.rules.name, settings.language, settings.derive_days_off)
    return 0 if verdict.legal else ILLEGAL


def report(overrides: Sequence[str], invocation: Invocation) -> int:
    config = read_config(with_key("run", overrides), "report")
    settings = config.others_as(presenting.Page)
    with _subject(config, settings.derive_days_off) as (run, path, view):
        if path and view:
            case = presenting.case_of_roster(view, path.name)
            out = path.with_name(f"{path.stem}-report.html")
        elif run:
            case = presenting.case_of(run, "")
            out = run.folder
        print(f"Written to {presenting.write_page(config.path('out') or out, [case], settings.language)}")
    return 0


def export(overrides: Sequence[str], invocation: Invocation) -> int:
    config = read_config(with_key("run", overrides), "export")
    settings = config.others_as(exporting.Export)
    with _subject(config, settings.derive_days_off) as (run, path, view):
        if path and view:
            given = of_run(run, "", as_published(view)) if run else GivenRoster(as_published(view))
            out = path.with_name(f"export-{path.stem}")
        elif run:
            name, remark = presenting.alternative_named(run, settings.alternative)
            print(remark)
            given = of_run(run, name)
            out = run.folder / f"export-{name}"
        verdict = judge(given.view)
        if verdict.avoidable and run and not path:
            stored = run.folder / "alternatives" / f"{given.alternative}.csv"
            raise InputError(f"{stored} has been edited and is not legal: {verdict.avoidable[0]}")
        print_violations(verdict, settings.language or given.language, settings.derive_days_off)
        if verdict.avoidable:
            print(f"{path} is not legal under {given.view.rules.name}, so nothing was written.")
            return ILLEGAL
        out = config.path("out") or out
        print(*exporting.export(given, settings, out, config.path("previous")), f"Written to {out}", sep="\n")
    return 0


def suggest(overrides: Sequence[str], invocation: Invocation) -> int:
    from crewsched.runs import suggesting

    config = read_config(with_key("run", overrides), "suggest")
    question = config.others_as(suggesting.Question)
    with _subject(config, False) as (run, _, view):
        if run and not view:
            view = of_run(run, next(iter(run.labels))).view
        if view:
            print_suggestions(suggesting.suggest(view, question, Notes()), view, question.language)
    return 0


def diff(overrides: Sequence[str], invocation: Invocation) -> int:
    config = read_config(overrides)
    paths = (config.required("before"), config.required("after"))
    instance = load_instance(config)
    before, after = (read_roster(Source(path), instance, is_older=True) for path in paths)
    print_difference(difference(instance, config.rules(instance), config.costs(instance), before, after), instance)
    return 0


@contextmanager
def _subject(config: Config, derive_days_off: bool) -> Iterator[Subject]:
    folder = folder_of(config, "run")
    path = config.path("roster")
    if derive_days_off and not path:
        raise InputError("derive_days_off needs roster=FILE")
    if folder and config.judging:
        raise InputError("run= has its own instance, rules and costs: give either it, or instance= and roster=")
    if not folder:
        if not (path and config.judging):
            raise InputError("run=PATH is required, or else instance=PATH and roster=FILE")
        instance = load_instance(config.judging)
        yield Subject(None, path, view_of_source(Source(path), instance, config.judging, derive_days_off, Notes()))
        return
    if isinstance(folder, RemoteFolder) and not config.values.get("out", True):
        raise InputError(f"run={folder} is not on this machine, so out=PATH is required")
    with folder.copied(".") as copy:
        run = read_run(copy)
        for member in run.instance.set_aside:
            print(member)
        view = view_of_source(Source(path), run.instance, run.config, derive_days_off, Notes()) if path else None
        yield Subject(run, path, view)
