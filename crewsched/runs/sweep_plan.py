"""The jobs of a sweep, and which folder is whose. A job is known by its signature, so a sweep may grow or move."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count, takewhile
from pathlib import Path

from crewsched.checker.explanations.assumptions import history_assumption
from crewsched.config.overrides import keyed
from crewsched.config.reading import Config, read_config
from crewsched.config.values import Moments
from crewsched.instances.carried import read_with_carried
from crewsched.model.errors import InputError
from crewsched.model.instance import Instance
from crewsched.results.observer import Observer
from crewsched.results.run import UNFINISHED
from crewsched.runs.inherited_rules import as_declared, settled
from crewsched.runs.tasks import Task, as_first_read, task_of
from crewsched.search.algorithms import refuse_unusable
from crewsched.storage.checkpoint_files import SIGNATURE_KEY, read_head
from crewsched.storage.folders import Folder, folder_at
from crewsched.storage.run_folder import checkpoint_folders
from crewsched.storage.signatures import FREE_ON_RESUME, RunSignature, differences, signature_of
from crewsched.storage.stored_runs import read_figures
from crewsched.tables.grids import Source
from crewsched.tables.grouping import distinguishing_labels, grouped

ITSELF = "."  # the subfolder of a job that has an `out` of its own


@dataclass
class Job:
    label: str  # the settings in which it differs from the other jobs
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


class _Inputs(Observer):
    """Reads and digests each input once, however many jobs share it, and says each thing once."""

    def __init__(self, observer: Observer) -> None:
        self.observer = observer
        self.instances = dict[Path, Instance]()
        self.tasks: dict[tuple[object, ...], Task] = {}
        self.told = set[str]()

    def note(self, text: str) -> None:
        if text not in self.told:
            self.told.add(text)
            self.observer.note(text)

    def task_of(self, config: Config) -> Task:
        settings = config.settings()
        refuse_unusable(settings.algorithm)
        path = config.required("instance")
        if path not in self.instances:
            self.instances[path] = read_with_carried(path)
            for note in self.instances[path].notes:
                self.observer.note(note)
        instance = as_declared(self.instances[path], config)
        if assumption := history_assumption(instance):
            self.note(f"{instance.name}: {assumption.in_language(settings.language)}")
        initial = config.path("initial")
        config = settled(config, instance, [Source(initial)] if initial else [], self, for_new_roster=True)
        rules = initial and repr(config.rules(instance))  # they give the initial roster's call-outs their shifts
        key = (
            path,
            initial,
            rules,
            settings.freeze_before,
            settings.fill_empty,
            settings.algorithm.name,
            settings.history,
        )
        if key not in self.tasks:
            self.tasks[key] = task_of(config, instance, self.observer)
        return replace(self.tasks[key], config=config)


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
            configs[number] = job.task.config  # `out` may name the rules, which are known only now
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
    resumes = any(job.task and job.task.config.values["resume"] for job in jobs)
    taken = out.names() if resumes or not overwrites else set()
    names = [ITSELF] * bool(taken) if is_their_own else sorted(filter(str.isdigit, taken), key=int)
    found = {name: run for name in names if (run := _look(out / name, observer))}
    for extends in (False, True):
        for job in jobs:
            _match(job, found, extends)
    taken = {job.subfolder for job in jobs} if overwrites else taken
    free = (name for name in map(str, count()) if name not in taken or _is_empty(out / name))
    for job in jobs:
        job.out = out
        job.subfolder = job.subfolder or (ITSELF if is_their_own else next(free))


def _is_empty(folder: Folder) -> bool:
    """Is it empty, apart from the hidden files that a killed job leaves?"""
    return all(name.startswith(".") for name in folder.names())


def _look(folder: Folder, observer: Observer) -> list[_Found]:
    """The runs in this folder: any unfinished overwrite first, and then the folder's own."""
    heads = {}
    for each in checkpoint_folders(folder):
        try:
            heads[str(each)] = read_head(each)[SIGNATURE_KEY]
        except InputError as error:
            observer.note(f"Warning: {error}")
    stored = heads.pop(str(folder), None)
    found = [_Found(signature, False, True) for signature in heads.values()]
    try:
        if "summary.json" in folder.names():
            summary, values = read_figures(folder)
            signature = signature_of(values, summary)
            # A checkpoint is newer than the summary beside it if an extension was cut short.
            if not stored or not differences(stored, signature):
                return [*found, _Found(signature, summary.get("stopped_by") not in UNFINISHED, stored is not None)]
    except InputError as error:
        observer.note(f"Warning: {error}")
    return [*found, _Found(stored, False, True)] if stored else found


def _match(job: Job, found: dict[str, list[_Found]], extends: bool) -> None:
    """Give the job the folder of its stored run. With `extends` and resume=true, the run's limits may differ."""
    if job.subfolder or not job.task or (extends and not job.task.config.values["resume"]):
        return
    for name, run in [(name, run) for name, runs in found.items() for run in runs]:
        is_finished = run.is_finished and not extends
        if (is_finished or run.has_checkpoint) and _is_same(job.task, run.signature, FREE_ON_RESUME * extends):
            job.subfolder = name
            job.is_finished = is_finished
            job.resumes = not is_finished
            del found[name]
            return


def _is_same(task: Task, stored: RunSignature, ignoring: tuple[str, ...]) -> bool:
    differing = differences(stored, task.signature, ignoring)
    if differing == ["instance_fingerprint"]:
        return as_first_read(task, stored) is not task
    return not differing
