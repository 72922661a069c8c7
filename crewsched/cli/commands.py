"""Each command: from overrides to an exit code."""

import re
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import psutil

from crewsched.checker.difference import difference
from crewsched.checker.verdict import judge
from crewsched.cli.display import Progress, print_difference, print_run, print_verdict
from crewsched.files.config import Config, read_config
from crewsched.files.grids import Source
from crewsched.files.instance_writer import write_instance
from crewsched.files.instances import read_instance
from crewsched.files.rosters import read_roster
from crewsched.files.stored_runs import read_run
from crewsched.model.errors import InputError
from crewsched.model.instance import Instance
from crewsched.runs import generating, presenting

ILLEGAL, BAD_INPUT, NO_LEGAL_ROSTER, INTERRUPTED = 1, 2, 3, 130
EXAMPLE = ("instance=regional-14", "rules=lei7183")
LONGEST_START_UP = 10  # seconds; an older process was not started for this command


@dataclass(frozen=True)
class Job:
    """When a job began, by the monotonic clock, and its number if it is part of a sweep."""

    began: float
    stamp: str
    number: int | None = None

    @staticmethod
    def first() -> "Job":
        age = time.time() - psutil.Process().create_time()
        return Job(time.monotonic() - (age if 0 < age < LONGEST_START_UP else 0), time.strftime("%Y%m%d-%H%M%S"))

    def folder_in(self, out: Path) -> Path:
        return out if self.number is None else out / str(self.number)

    def in_sweep(self, number: int) -> "Job":
        return replace(self, number=number, began=time.monotonic() if number else self.began)


def solve(overrides: Sequence[str], job: Job) -> int:
    if not any(override.partition("=")[0].strip() == "instance" for override in overrides):
        overrides = [*EXAMPLE, *overrides]
        print("No instance= was given: solving the bundled example.")
    config = read_config(overrides)
    config.settings()
    instance = _load(config)
    out = job.folder_in(config.path("out") or _default_out(instance, job))
    print(f"{_describe(instance)}, under {config.rules(instance.aircraft_class).name}")
    from crewsched.runs import solving  # numba takes a while to import, and mistakes should be told at once

    with Progress() as progress:
        run = solving.solve(instance, config, out, progress, spent=time.monotonic() - job.began)
    print_run(run, out)
    return INTERRUPTED if run.stopped_by == "interrupt" else 0


def check(overrides: Sequence[str], job: Job) -> int:
    config = read_config(overrides)
    path = _required(config, "roster")
    instance = _load(config)
    rules = config.rules(instance.aircraft_class)
    verdict = judge(instance, rules, config.costs(), read_roster(Source(path), instance))
    print_verdict(verdict, rules.name)
    return 0 if verdict.legal else ILLEGAL


def bound(overrides: Sequence[str], job: Job) -> int:
    config = read_config(overrides)
    instance = _load(config)
    from crewsched.runs import bounding

    with Progress() as progress:
        found = bounding.bound(instance, config, progress, spent=time.monotonic() - job.began)
    print(f"lower_bound={found.score:.0f} unfillable_seats={found.empty_seats}" if found else "lower_bound=null")
    return 0


def report(overrides: Sequence[str], job: Job) -> int:
    config = read_config(_with_key("run", overrides), "report")
    folder, language = _required(config, "run"), config.others_as(presenting.Page).language
    case = presenting.case_of(read_run(folder), "")
    print(f"Written to {presenting.write_page(config.path('out') or folder, [case], language)}")
    return 0


def compare(overrides: Sequence[str], job: Job) -> int:
    paths = [Path(argument) for argument in overrides if _is_path(argument)]
    config = read_config([argument for argument in overrides if not _is_path(argument)])
    if len(paths) < 2:
        raise InputError("name two or more runs or rosters: crewsched compare runs/a runs/b out=compare.html")
    cases, out = list(presenting.cases_to_compare(paths, config)), config.path("out") or Path("compare.html")
    print(f"Written to {presenting.write_page(out, cases, config.settings().language)}")
    return 0


def export(overrides: Sequence[str], job: Job) -> int:
    config = read_config(_with_key("run", overrides), "export")
    settings = config.others_as(presenting.Export)
    print(f"Written to {presenting.export(read_run(_required(config, 'run')), settings, config.path('out'))}")
    return 0


def diff(overrides: Sequence[str], job: Job) -> int:
    config = read_config(overrides)
    paths, instance = (_required(config, "before"), _required(config, "after")), _load(config)
    before, after = (read_roster(Source(path), instance, is_older=True) for path in paths)
    print_difference(
        difference(instance, config.rules(instance.aircraft_class), config.costs(), before, after), instance.horizon
    )
    return 0


def import_timetable(overrides: Sequence[str], job: Job) -> int:
    from crewsched.runs import importing

    config = read_config(overrides, "import")
    source, out = _required(config, "source"), job.folder_in(_required(config, "out"))
    instance, remarks = importing.import_timetable(
        source, config.others_as(importing.Selection), config.path("crew"), out
    )
    print(*remarks, f"{_describe(instance)}, written to {out}", sep="\n")
    return 0


def template(overrides: Sequence[str], job: Job) -> int:
    from crewsched.files.template import write_template

    path = write_template(_required(read_config(overrides, "template"), "out"))
    print(f"Written to {path}. It holds a small example: try crewsched solve 'instance={path}'")
    return 0


def generate(overrides: Sequence[str], job: Job) -> int:
    config = read_config(overrides, "generate")
    out, instance = _required(config, "out"), generating.generate(config.others_as(generating.Size))
    write_instance(job.folder_in(out), instance)
    print(f"{_describe(instance)}, written to {job.folder_in(out)}")
    return 0


def _is_path(argument: str) -> bool:
    return "=" not in argument or Path(argument).exists()


def _with_key(key: str, arguments: Sequence[str]) -> list[str]:
    return [f"{key}={argument}" if _is_path(argument) else argument for argument in arguments]


def _required(config: Config, key: str) -> Path:
    path = config.path(key)
    if path is None:
        raise InputError(f"{key}=PATH is required")
    return path


def _load(config: Config) -> Instance:
    instance = read_instance(_required(config, "instance"))
    for note in instance.notes:
        print(note)
    return instance


def _describe(instance: Instance) -> str:
    flights, horizon = sum(bool(flight.seats) for flight in instance.flights), instance.horizon
    return f"{instance.name}: {flights:,} flights and {len(instance.crew):,} crew, {horizon.first} to {horizon.last}"


def _default_out(instance: Instance, job: Job) -> Path:
    name = re.sub(r"[^\w-]+", "-", instance.name).strip("-")[:60] if job.number is None else "sweep"
    return Path("runs") / f"{name or 'run'}-{job.stamp}"
