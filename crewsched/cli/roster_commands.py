"""The commands on one roster, or on the change from one to another."""

from collections.abc import Sequence

from crewsched.checker.roster.difference import difference
from crewsched.cli.commands import Invocation, describe, with_key
from crewsched.cli.display import Notes
from crewsched.cli.exits import ILLEGAL
from crewsched.cli.flags import as_typed
from crewsched.cli.roster_display import (
    print_basis,
    print_difference,
    print_suggestions,
    print_verdict,
    print_violations,
)
from crewsched.config.reading import read_config
from crewsched.instances.rosters import read_roster
from crewsched.model.clocks import assumed_zones
from crewsched.model.errors import InputError
from crewsched.model.roster import rowless
from crewsched.runs import export_files, pages
from crewsched.runs.forks import judged
from crewsched.runs.given_rosters import GivenRoster, as_published, of_run, view_of_source
from crewsched.runs.next_instance import next_instance_of
from crewsched.runs.subjects import instance_and_config, subject_of
from crewsched.storage.folders import LocalFolder
from crewsched.storage.run_files import edited_files
from crewsched.tables.grids import Source

NAMES_SHOWN = 10


def check(overrides: Sequence[str], invocation: Invocation) -> int:
    config = read_config(overrides)
    settings = config.judging_settings()
    path = config.required("roster")
    instance, config = instance_and_config(config, [path], Notes(), for_new_roster=False)
    view = view_of_source(Source(path), instance, config, settings.derive_days_off, Notes())
    for note in assumed_zones(view.instance, view.rules):
        print(note)
    verdict = judged(view)
    if absent := sorted({*rowless(view.instance, view.roster)} & {found.crew for found in verdict.violations}):
        print(f"The roster has no row for {', '.join(absent[:NAMES_SHOWN])}: on_conflict=set_aside judges the rest.")
    print_verdict(verdict, view.rules.name, settings.language, settings.derive_days_off)
    return 0 if verdict.legal else ILLEGAL


def report(overrides: Sequence[str], invocation: Invocation) -> int:
    config = read_config(with_key("run", overrides), "report")
    settings = config.others_as(pages.Page)
    with subject_of(config, settings.derive_days_off, Notes(), for_new_roster=False) as (run, path, view, *_):
        if path and view:
            case = pages.case_of_roster(view, path.name, Notes())
            out = path.with_name(f"{path.stem}-report.html")
        elif run:
            case = pages.case_of(run, "", Notes())
            out = run.folder
        print_basis(case.entries[0].view.instance, case.entries[0].view.rules, settings.language)
        print(f"Written to {pages.write_page(config.path('out') or out, [case], settings.language, Notes())}")
    return 0


def export(overrides: Sequence[str], invocation: Invocation) -> int:
    config = read_config(with_key("run", overrides), "export")
    settings = config.others_as(export_files.Export)
    with subject_of(config, settings.derive_days_off, Notes(), for_new_roster=True) as (run, path, view, _, judging):
        if path and view:
            given = of_run(run, "", as_published(view)) if run else GivenRoster(as_published(view))
            out = path.with_name(f"export-{path.stem}")
        elif run:
            name, remark = pages.alternative_named(run, settings.alternative)
            print(remark)
            given = of_run(run, name)
            out = run.folder / f"export-{name}"
        export_files.refuse_unknown_history(given.view.instance, settings)
        verdict = judged(given.view)
        stored = f"alternatives/{given.alternative}.csv"
        if verdict.avoidable and run and not path and stored in edited_files(LocalFolder(run.folder)):
            raise InputError(f"{run.folder / stored} has been edited and is not legal: {verdict.avoidable[0]}")
        print_basis(given.view.instance, given.view.rules, settings.language or given.language)
        print_violations(verdict, settings.language or given.language, settings.derive_days_off)
        if verdict.avoidable:
            print(f"{path or stored} is not legal under {given.view.rules.name}, so nothing was written.")
            if run and not path:
                inputs = f"instance={run.folder / 'instance'}", f"initial={run.folder / stored}"
                print(f"A re-plan mends it: crewsched solve {' '.join(map(as_typed, inputs))}")
            return ILLEGAL
        out = config.path("out") or out
        remarks = export_files.export(given, judging, settings, out, config.path("previous"), Notes())
        print(*remarks, f"Written to {out}", sep="\n")
    return 0


def suggest(overrides: Sequence[str], invocation: Invocation) -> int:
    from crewsched.runs import suggestions

    config = read_config(with_key("run", overrides), "suggest")
    question = config.others_as(suggestions.Question)
    with subject_of(config, False, Notes(), for_new_roster=True) as (run, _, view, *_):
        if run and not view:
            view = of_run(run, next(iter(run.labels))).view
        if view:
            print_basis(view.instance, view.rules, question.language)
            print_suggestions(suggestions.suggest(view, question, Notes()), view, question.language)
    return 0


def diff(overrides: Sequence[str], invocation: Invocation) -> int:
    config = read_config(overrides)
    paths = (config.required("before"), config.required("after"))
    instance, config = instance_and_config(config, [*reversed(paths)], Notes(), for_new_roster=False)
    before, after = (read_roster(Source(path), instance, is_older=True) for path in paths)
    print_basis(instance, config.rules(instance), config.judging_settings().language)
    print_difference(difference(instance, config.rules(instance), config.costs(instance), before, after), instance)
    return 0


def next_instance(overrides: Sequence[str], invocation: Invocation) -> int:
    config = read_config(with_key("run", overrides), "next")
    out = invocation.folder_for(config)
    instance = next_instance_of(config, out, Notes())
    print(f"{describe(instance)}, under {read_config([]).rules(instance).name}, written to {out}")
    return 0
