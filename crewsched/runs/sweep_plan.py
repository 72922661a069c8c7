"""The jobs of a sweep, and which folder is whose. A job is known by its signature, so a sweep may grow or move."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count, takewhile
from pathlib import Path

from crewsched.config.changing import Moments
from crewsched.config.overrides import keyed
from crewsched.config.reading import Config, read_config
from crewsched.instances.reading import read_instance
from crewsched.model.errors import InputError
from crewsched.model.instance import Instance
from crewsched.results.observer import Observer
from crewsched.results.run import UNFINISHED
from crewsched.runs.tasks import Task, task_of
from crewsched.storage.checkpoint_files import CHECKPOINT, SIGNATURE_KEY, read_head
from crewsched.storage.folders import Folder, folder_at
from crewsched.storage.signatures import FREE_ON_RESUME, RunSignature, differences, signature_of
from crewsched.storage.stored_runs import read_figures
from crewsched.tables.grouping import distinguishing_labels, grouped

ITSELF = "."  # for a job that has an `out` of its own


@dataclass
class Job:
    label: str  # what sets it apart from the others
    out: Folder
    task: Task | None = None  # none if its input is at fault
    error: Exception | None = None
    subfolder: str = ""  # its number, or ITSELF
    name: str = ""  # in messages
    resumes: bool = False
    is_finished: bool = False

    @property
    def folder(self) -> Folder:
        return self.out / self.subfolder


@dataclass(frozen=True)
class _Found:
    signature: RunSignature
    is_finished: bool
    has_checkpoint: bool


class _Inputs:
    """Reads and digests each input once, however many jobs share it."""

    def __init__(self, observer: Observer) -> None:
        self.observer = observer
        self.instances = dict[Path, Instance]()
        self.tasks: dict[tuple[object, ...], Task] = {}
        self.told = set[str]()

    def task_of(self, config: Config) -> Task:
        settings = config.settings()
        path = config.required("instance")
        if path not in self.instances:
            self.instances[path] = read_instance(path)
            for note in self.instances[path].notes:
                self.observer.note(note)
        for note in config.pay_notes(self.instances[path]):
            if note not in self.told:
                self.told.add(note)
                self.observer.note(note)
        key = path, config.path("initial"), settings.freeze_before, settings.fill_empty, settings.algorithm.name
        if key not in self.tasks:
            self.tasks[key] = task_of(config, self.instances[path], self.observer)
        return replace(self.tasks[key], config=config.for_instance(self.instances[path]))


def plan(combinations: Sequence[Sequence[str]], default_out: Folder, observer: Observer) -> list[Job]:
    """Jobs that share an `out` get numbered folders in it."""
    inputs = _Inputs(observer)
    given = [keyed(overrides) for overrides in combinations]
    unset = {key: "" for each in given for key in each}
    jobs = [Job(label, default_out) for label in distinguishing_labels([unset | each for each in given])]
    moments: Moments = {}
    configs: dict[int, Config] = {}
    for number, (job, overrides) in enumerate(zip(jobs, combinations)):
        try:
            configs[number] = read_config(overrides, moments=moments)
            job.task = inputs.task_of(configs[number])
        except InputError as error:
            job.error = error
    first_out = next((config.values["out"] for config in configs.values()), None)
    by_out = grouped(range(len(jobs)), lambda n: configs[n].values["out"] if n in configs else first_out)
    readable = [[number for number in numbers if number in configs] for numbers in by_out.values()]
    are_apart = all(len(numbers) == 1 and configs[numbers[0]].is_out_by_settings for numbers in readable)
    for text, numbers in by_out.items():
        out = folder_at(text) if text else default_out
        sharing = [jobs[number] for number in numbers]
        _give_folders(sharing, out, are_apart, observer)
        for job in sharing:
            job.name = str(job.folder) if are_apart or len(by_out) > 1 else job.subfolder
    return jobs


def common_folder(jobs: Sequence[Job]) -> str:
    paths = (str(job.out).replace(os.sep, "/").split("/") for job in jobs)
    return "/".join(names[0] for names in takewhile(lambda names: len(set(names)) == 1, zip(*paths))) or "."


def _give_folders(jobs: Sequence[Job], out: Folder, is_their_own: bool, observer: Observer) -> None:
    overwrites = any(job.task and job.task.config.values["overwrite"] for job in jobs)
    taken = set() if overwrites else out.names()
    names = [ITSELF] * bool(taken) if is_their_own else sorted(filter(str.isdigit, taken), key=int)
    found = {name: run for name in names if (run := _look(out / name, observer))}
    for extends in (False, True):
        for job in jobs:
            _match(job, found, extends)
    free = (name for name in map(str, count()) if name not in taken or _is_empty(out / name))
    for job in jobs:
        job.out = out
        job.subfolder = job.subfolder or (ITSELF if is_their_own else next(free))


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
            signature = signature_of(values, summary)
            if not head or not differences(head[SIGNATURE_KEY], signature):
                return _Found(signature, summary.get("stopped_by") not in UNFINISHED, head is not None)
    except InputError as error:
        observer.note(f"Warning: {error}")
    return _Found(head[SIGNATURE_KEY], False, True) if head else None


def _match(job: Job, found: dict[str, _Found], extends: bool) -> None:
    """With `extends`, a run under other limits will do too, if the job says resume=true."""
    if job.subfolder or not job.task or (extends and not job.task.config.values["resume"]):
        return
    for name, run in found.items():
        is_finished = run.is_finished and not extends
        if (is_finished or run.has_checkpoint) and not differences(
            run.signature, job.task.signature, FREE_ON_RESUME if extends else ()
        ):
            job.subfolder = name
            job.is_finished = is_finished
            job.resumes = not is_finished
            del found[name]
            return
