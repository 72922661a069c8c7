"""What `report`, `export`, `suggest` and `next` work on: a run, a roster file, or a file that is judged like a run."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from crewsched.checker.roster.view import RosterView
from crewsched.config.pay_sets import as_choice
from crewsched.config.reading import JUDGING_KEYS, Config, read_config
from crewsched.instances.carried import read_with_carried
from crewsched.model.errors import InputError
from crewsched.model.instance import Instance
from crewsched.results.observer import Observer
from crewsched.runs.given_rosters import view_of_source
from crewsched.runs.inherited_rules import as_declared, origin_of, settled_under
from crewsched.storage.folders import Folder, LocalFolder, RemoteFolder, folder_of
from crewsched.storage.run_files import is_as_written
from crewsched.storage.solved_under import SolvedUnder
from crewsched.storage.stored_runs import StoredRun, read_run
from crewsched.tables.grids import Source
from crewsched.tables.text_files import read_bytes


class Subject(NamedTuple):
    run: StoredRun | None
    path: Path | None  # the roster file, if one is given; `view` is then its roster
    view: RosterView | None
    instance: Instance  # with any members who were set aside
    config: Config  # the settings under which the roster is judged


def instance_and_config(
    config: Config, rosters: list[Path], observer: Observer, for_new_roster: bool
) -> tuple[Instance, Config]:
    """The instance that the settings name, and the settings with the rules and pay that apply to these rosters."""
    instance = as_declared(read_with_carried(config.required("instance")), config)
    for note in instance.notes:
        observer.note(note)
    origin = origin_of(config, instance, [Source(path) for path in rosters])
    return instance, settled_under(config, instance, origin, observer, for_new_roster)


@contextmanager
def subject_of(
    config: Config, derive_days_off: bool, observer: Observer, for_new_roster: bool, takes_instance: bool = False
) -> Iterator[Subject]:
    """With `takes_instance`, `instance=` may stand in for a run's own copy."""
    folder = folder_of(config, "run")
    path = config.path("roster")
    if derive_days_off and not path:
        raise InputError("derive_days_off needs roster=FILE")
    if not folder:
        if not (path and config.judging):
            raise InputError("run=PATH is required, or else instance=PATH and roster=FILE")
        instance, judging = instance_and_config(config.judging, [path], observer, for_new_roster)
        given_view = view_of_source(Source(path), instance, judging, derive_days_off, observer)
        yield Subject(None, path, given_view, instance, judging)
        return
    given = config.judging or read_config([])
    if given.given & ({*JUDGING_KEYS} - {"rules", "pay", *["instance"] * takes_instance}):
        raise InputError("run= has its own instance and costs: give either it, or instance= and roster=")
    if isinstance(folder, RemoteFolder) and not config.values.get("out", True):
        raise InputError(f"run={folder} is not on this machine, so out=PATH is required")
    with folder.copied(".") as copy:
        run = read_run(copy)
        if for_new_roster and not path and "alternative" not in config.given:
            _refuse_to_pass_over_edits(run, folder)
        instance = read_with_carried(given.required("instance")) if given.path("instance") else run.whole_instance
        origin = SolvedUnder(str(folder), run.stored_rules, as_choice(run.config.values["pay"]))
        chosen = settled_under(given, instance, origin, observer, for_new_roster).values
        judging = Config(run.config.values | {key: chosen[key] for key in ("rules", "pay")})
        run = replace(run, instance=instance.without(run.instance.set_aside), config=judging)
        for member in run.instance.set_aside:
            observer.note(str(member))
        view = view_of_source(Source(path), run.instance, judging, derive_days_off, observer) if path else None
        yield Subject(run, path, view, instance, judging)


def _refuse_to_pass_over_edits(run: StoredRun, place: Folder) -> None:
    """Refuse to ignore an edited roster.csv: people edit that file, but rosters are read from `alternatives`."""
    edited = run.folder / "roster.csv"
    stored = f"alternatives/{next(iter(run.labels))}.csv"
    if not edited.is_file() or is_as_written(LocalFolder(run.folder), edited.name):
        return
    if read_bytes(edited) != read_bytes(run.folder / stored):
        raise InputError(
            f"{place / edited.name} differs from {stored}, of which it was a copy. Name the one to use with roster=FILE"
        )
