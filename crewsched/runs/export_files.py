"""A legal roster as the files that crew and planners receive, and as an update of those that they had."""

import hashlib
import json
import shutil
from dataclasses import asdict
from functools import partial
from pathlib import Path
from statistics import median
from typing import Annotated, NamedTuple

from pydantic import BeforeValidator

from crewsched.checker.explanations.assumptions import lacks_history
from crewsched.checker.explanations.empty_seats import explain_empty_seats
from crewsched.checker.rules.seat_rules import grounded_flights
from crewsched.config.reading import Config
from crewsched.instances.manifests import Manifest, read_manifest, write_manifest
from crewsched.instances.rosters import published_roster, roster_table
from crewsched.model.config_model import ConfigModel
from crewsched.model.errors import InputError
from crewsched.model.horizon import Horizon
from crewsched.model.instance import Instance
from crewsched.model.roster import Roster
from crewsched.model.settings import History, Language
from crewsched.model.timer import Timer
from crewsched.report.words import Wording
from crewsched.results.observer import Observer
from crewsched.runs.forks import cores_for, side_by_side
from crewsched.runs.given_rosters import GivenRoster
from crewsched.storage.solved_under import EXPORT_FIGURES, rules_cell, solved_roster_table, write_figures
from crewsched.tables.writing import os_faults_told, refuse_open_files, staged

Text = Annotated[str, BeforeValidator(str)]
BASELINE = "previous.parquet"  # the earlier roster, with which the notices of changes compare
FILES = ("roster.xlsx", "roster.parquet", BASELINE, EXPORT_FIGURES)
FOLDERS = ("calendars", "members", "crew-lists", "changes")
SECONDS_TO_EXPLAIN = 10


class Export(ConfigModel):
    alternative: Text
    derive_days_off: bool
    history: History
    overwrite: bool
    language: Language | None
    codes: dict[str, Text]


class Previous(NamedTuple):
    """An earlier export of the same period."""

    folder: Path
    roster: Roster


def refuse_unknown_history(instance: Instance, settings: Export) -> None:
    if lacks_history(instance) and not instance.starts_rested and settings.history != "none":
        first = instance.horizon.first
        lacks = f"a history with nothing of the week before {first}" if instance.has_history else "no history"
        raise InputError(
            f"{instance.name} has {lacks}, so its first days may break the rules on rest and on totals, and nothing "
            f"was written. Give the instance the roster before {first} as history.csv (`crewsched next` does), and "
            "solve again. If everyone does start rested, add history=none, or write history: none in instance.yaml"
        )


def export(
    given: GivenRoster, judging: Config, settings: Export, out: Path, previous: Path | None, observer: Observer
) -> list[str]:
    """Write the export. `judging` holds the roster's rules and pay. Returns remarks for the user."""
    import pyarrow.parquet

    from crewsched.report.calendars import write_calendars
    from crewsched.report.notices import has_changes, write_notices
    from crewsched.report.printouts import write_crew_lists, write_member_pages
    from crewsched.report.publication import Publication
    from crewsched.report.workbook import write_workbook
    from crewsched.runs.denials import Explainer

    view = given.view
    instance = view.instance
    with os_faults_told(out, "write"):
        refuse_open_files(out, (*FILES, *FOLDERS))
    if not settings.overwrite:
        _refuse_to_lose_edits(out)
    earlier = _previous(previous, instance.horizon) if previous else _replaced(out, instance.horizon)
    wording = Wording(settings.codes, settings.language or given.language, settings.language or "en")
    denials = Explainer(view, observer).denials_in(view, Timer(None))
    publication = Publication(view, wording, rules_cell(judging.values["rules"]), denials)
    empty_seats = explain_empty_seats(view, view.empty_seats, Timer(SECONDS_TO_EXPLAIN), least=given.least_empty)
    # Exporting the same roster again, as in another language, must keep the notices of its first export.
    is_in_place = earlier is not None and earlier.folder.resolve() == out.resolve()
    is_again = earlier is not None and is_in_place and not has_changes(publication, earlier.roster)
    baseline = _baseline_in(out, instance.horizon) if is_again else earlier.roster if earlier else ()
    left = {row.crew for row in baseline}.difference(instance.member_by_id)
    set_aside = [asdict(each) for each in instance.set_aside]
    with staged(out) as folder:
        calendars = earlier.folder / "calendars" if earlier else None
        writers = (
            partial(write_member_pages, folder / "members", publication),
            partial(write_workbook, folder / "roster.xlsx", publication, empty_seats),
            partial(write_calendars, folder / "calendars", publication, calendars, left),
        )
        publication.work_out()
        side_by_side(writers, cores_for(view))
        write_crew_lists(folder / "crew-lists", publication)
        write_notices(folder / "changes", publication, baseline)
        if is_again and not baseline and (out / "changes").is_dir():  # an earlier release kept no baseline
            shutil.copytree(out / "changes", folder / "changes", dirs_exist_ok=True)
        changed = len(list((folder / "changes").iterdir()))
        table = solved_roster_table(view.roster, instance.horizon, publication.rules_cell)
        with (folder / "roster.parquet").open("wb") as file:
            pyarrow.parquet.write_table(table.replace_schema_metadata({"set_aside": json.dumps(set_aside)}), file)
        with (folder / BASELINE).open("wb") as file:
            pyarrow.parquet.write_table(roster_table(baseline, instance.horizon), file)
        write_figures(folder, judging.values)
        seats = [(each.flight_id, each.seat) for each in view.empty_seats]
        manifest = Manifest(
            alternative=given.alternative, files=_digests(folder), set_aside=set_aside, empty_seats=seats
        )
        write_manifest(folder, manifest)
    remarks = [publication.draft] if publication.draft else []
    if grounded := grounded_flights(view.empty_seats, instance):
        remarks.append(f"Flights without a pilot or any cabin crew, and unable to go: {len(grounded):,}.")
    if is_again:
        remarks.append(f"The roster is the one that {out} held, so its {changed:,} notices of changes stay.")
    elif earlier:
        remarks.append(
            f"Members whose roster differs from the one in {earlier.folder}: {changed:,}. See {out / 'changes'}"
        )
    return remarks


def _baseline_in(folder: Path, horizon: Horizon) -> Roster:
    return published_roster(folder / BASELINE, horizon) if (folder / BASELINE).is_file() else ()


def _previous(folder: Path, horizon: Horizon) -> Previous:
    if not (folder / "roster.parquet").is_file() or not (folder / "calendars").is_dir():
        raise InputError(f"previous={folder}: not an export: it needs roster.parquet and calendars")
    if earlier := _replaced(folder, horizon):
        return earlier
    raise InputError(f"previous={folder} is an export of another period, so this roster does not replace it")


def _replaced(folder: Path, horizon: Horizon) -> Previous | None:
    """The export in this folder, if most of its rows lie in this horizon: another month's must not be cancelled."""
    path = folder / "roster.parquet"
    roster = published_roster(path, horizon) if path.is_file() else ()
    return Previous(folder, roster) if roster and 0 <= median(row.start for row in roster) < horizon.end else None


def _digests(folder: Path) -> dict[str, str]:
    files = [*(folder / name for name in FILES), *(f for name in FOLDERS for f in sorted(folder.glob(f"{name}/**/*")))]
    return {f.relative_to(folder).as_posix(): hashlib.sha256(f.read_bytes()).hexdigest() for f in files if f.is_file()}


def _refuse_to_lose_edits(out: Path) -> None:
    """Refuse to replace files that have been edited or added since an export wrote this folder."""
    written = read_manifest(out).files
    for name, digest in _digests(out).items():
        if written.get(name) != digest:
            raise InputError(f"{out / name} is not as an export left it; choose another out, or add overwrite=true")
