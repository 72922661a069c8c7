"""The jobs of a sweep, and which folder is whose. A job is known by its recipe, so a sweep may grow or be reordered."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from crewsched.files.checkpoint_files import CHECKPOINT, read_head
from crewsched.files.config import Config, read_config, split
from crewsched.files.folders import Folder
from crewsched.files.instances import read_instance
from crewsched.files.recipes import FREE_ON_RESUME, Recipe, differences, fingerprints_of, recipe_of
from crewsched.files.replans import read_replan
from crewsched.files.stored_runs import read_figures
from crewsched.model.errors import InputError
from crewsched.model.instance import Instance
from crewsched.model.observer import Observer
from crewsched.model.run import UNFINISHED


@dataclass(frozen=True)
class Task:
    config: Config
    instance: Instance
    recipe: Recipe


@dataclass
class Job:
    label: str  # what sets it apart from the others
    task: Task | None = None  # none if its input is at fault
    error: Exception | None = None
    folder: str = ""
    resumes: bool = False
    is_finished: bool = False


@dataclass(frozen=True)
class _Found:
    recipe: Recipe
    is_finished: bool
    has_checkpoint: bool


class _Inputs:
    """Reads and digests each input once, however many jobs share it."""

    def __init__(self, observer: Observer) -> None:
        self.observer, self.instances = observer, dict[Path, Instance]()
        self.fingerprints: dict[tuple[object, ...], dict[str, str | None]] = {}

    def task_of(self, config: Config) -> Task:
        settings, path = config.settings(), config.required("instance")
        if path not in self.instances:
            self.instances[path] = read_instance(path)
            for note in self.instances[path].notes:
                self.observer.note(note)
        instance = self.instances[path]
        key = path, config.path("initial"), settings.freeze_before, settings.fill_empty
        if key not in self.fingerprints:
            self.fingerprints[key] = fingerprints_of(instance, read_replan(config, instance, Observer()))
        return Task(config, instance, recipe_of(config.values, self.fingerprints[key]))


def plan(combinations: Sequence[Sequence[str]], out: Folder, observer: Observer) -> list[Job]:
    inputs = _Inputs(observer)
    given = [dict(map(split, overrides)) for overrides in combinations]
    swept = [key for key in given[0] if len({settings[key] for settings in given}) > 1]
    jobs = [Job(" ".join(f"{key}={settings[key]}" for key in swept)) for settings in given]
    for job, overrides in zip(jobs, combinations):
        try:
            job.task = inputs.task_of(read_config(overrides))
        except InputError as error:
            job.error = error
    overwrites = any(job.task and job.task.config.values["overwrite"] for job in jobs)
    taken = set() if overwrites else out.names()
    found = {name: run for name in sorted(filter(str.isdigit, taken), key=int) if (run := _look(out / name, observer))}
    for extends in (False, True):
        for job in jobs:
            _match(job, found, extends)
    free = (name for name in map(str, count()) if name not in taken or _is_empty(out / name))
    for job in jobs:
        job.folder = job.folder or next(free)
    return jobs


def _is_empty(folder: Folder) -> bool:
    """But for the hidden files that a killed job leaves."""
    return all(name.startswith(".") for name in folder.names())


def _look(folder: Folder, observer: Observer) -> _Found | None:
    """A checkpoint is newer than the summary beside it if an extension or an overwrite was cut short."""
    names = folder.names()
    try:
        head = read_head(folder) if CHECKPOINT in names else None
    except InputError as error:
        observer.note(f"Warning: {error}")
        head = None
    try:
        if "summary.json" in names:
            summary, values = read_figures(folder)
            recipe = recipe_of(values, summary)
            if not head or not differences(head["recipe"], recipe):
                return _Found(recipe, summary.get("stopped_by") not in UNFINISHED, head is not None)
    except InputError as error:
        observer.note(f"Warning: {error}")
    return _Found(head["recipe"], False, True) if head else None


def _match(job: Job, found: dict[str, _Found], extends: bool) -> None:
    """With `extends`, a run under other limits will do too, if the job says resume=true."""
    if job.folder or not job.task or (extends and not job.task.config.values["resume"]):
        return
    for name, run in found.items():
        is_finished = run.is_finished and not extends
        if (is_finished or run.has_checkpoint) and not differences(
            run.recipe, job.task.recipe, FREE_ON_RESUME if extends else ()
        ):
            job.folder, job.is_finished, job.resumes = name, is_finished, not is_finished
            del found[name]
            return
