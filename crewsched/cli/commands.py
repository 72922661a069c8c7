"""The commands on instances, runs and sweeps, except `solve`. Each takes overrides and returns an exit code."""

import re
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import psutil

from crewsched.cli.display import Notes, ProgressDisplay
from crewsched.cli.flags import as_typed
from crewsched.cli.roster_display import print_basis
from crewsched.cli.sweep_display import print_settings
from crewsched.config.overrides import keyed, unquoted
from crewsched.config.paths import is_uri, local_path
from crewsched.config.reading import Config, read_config
from crewsched.instances.writing import write_instance
from crewsched.model.errors import InputError
from crewsched.model.instance import Instance
from crewsched.runs import pages
from crewsched.runs.subjects import instance_and_config
from crewsched.storage.folders import folder_of
from crewsched.timetables import generator

LONGEST_START_UP = 10  # seconds; an older process was not started for this command


@dataclass(frozen=True)
class Invocation:
    """When a command began, by the monotonic clock, and its number if it is part of a sweep."""

    began: float
    stamp: str
    number: int | None = None

    @staticmethod
    def first() -> "Invocation":
        age = time.time() - psutil.Process().create_time()
        return Invocation(time.monotonic() - (age if 0 < age < LONGEST_START_UP else 0), time.strftime("%Y%m%d-%H%M%S"))

    def folder_for(self, config: Config) -> Path:
        out = config.required("out")
        return out if self.number is None or config.is_out_by_settings else out / str(self.number)

    def in_sweep(self, number: int) -> "Invocation":
        return replace(self, number=number, began=time.monotonic() if number else self.began)


def bound(overrides: Sequence[str], invocation: Invocation) -> int:
    instance, config = instance_and_config(read_config(overrides), [], Notes(), for_new_roster=True)
    print_basis(instance, config.rules(instance), config.settings().language)
    from crewsched.runs import lower_bound

    with ProgressDisplay() as progress:
        found = lower_bound.bound(instance, config, progress, spent=time.monotonic() - invocation.began)
    print(f"lower_bound={found.score:.0f} unfillable_seats={found.empty_seats}" if found else "lower_bound=null")
    return 0


def compare(overrides: Sequence[str], invocation: Invocation) -> int:
    paths = [local_path(argument) for argument in overrides if _is_path(argument)]
    config = read_config([argument for argument in overrides if not _is_path(argument)])
    if len(paths) < 2:
        raise InputError("name two or more runs or rosters: crewsched compare runs/a runs/b out=compare.html")
    cases = list(pages.cases_to_compare(paths, config, Notes()))
    out = config.path("out") or Path("compare.html")
    print(f"Written to {pages.write_page(out, cases, config.settings().language, Notes())}")
    return 0


def summarize(overrides: Sequence[str], invocation: Invocation) -> int:
    config = read_config(with_key("run", overrides), "summarize")
    folder = folder_of(config, "run")
    if folder is None:
        raise InputError("name the folder of a sweep: crewsched summarize runs/sweep")
    from crewsched.runs import sweep_summary

    out = folder_of(config, "out") or folder / "summary"
    with ProgressDisplay() as progress:
        settings, comparisons = sweep_summary.summarize(folder, out, progress)
    print_settings(settings, comparisons)
    print(f"Tables and plots are written to {out}")
    return 0


def import_timetable(overrides: Sequence[str], invocation: Invocation) -> int:
    from crewsched.runs import timetable_import
    from crewsched.timetables.selection import Selection

    # `rules=` is stored in the new instance, so it is kept out of Hydra's composition.
    named = [each for each in overrides if each.startswith("rules=")]
    rules = unquoted(keyed(named)["rules"]) if named else None
    config = read_config([each for each in overrides if each not in named], "import")
    source = config.required("source")
    out = invocation.folder_for(config)
    selection = config.others_as(Selection)
    instance, remarks = timetable_import.import_timetable(source, selection, config.path("crew"), out, rules)
    print(*remarks, f"{describe(instance)}, written to {out}", sep="\n")
    return 0


def template(overrides: Sequence[str], invocation: Invocation) -> int:
    from crewsched.instances.template import write_template

    path = write_template(read_config(overrides, "template").required("out"))
    print(f"Written to {path}. It holds a small example: try crewsched solve {as_typed(f'instance={path}')}")
    return 0


def generate(overrides: Sequence[str], invocation: Invocation) -> int:
    config = read_config(overrides, "generate")
    out = invocation.folder_for(config)
    instance = generator.generate(config.others_as(generator.Size))
    write_instance(out, instance)
    print(f"{describe(instance)}, written to {out}")
    return 0


def _is_path(argument: str) -> bool:
    is_removal = re.fullmatch(r"~[\w.]+", argument)
    return ("=" not in argument and not is_removal) or is_uri(argument) or Path(argument).exists()


def with_key(key: str, arguments: Sequence[str]) -> list[str]:
    return [f"{key}={argument}" if _is_path(argument) else argument for argument in arguments]


def describe(instance: Instance) -> str:
    flights = sum(bool(flight.seats) for flight in instance.flights)
    horizon = instance.horizon
    return f"{instance.name}: {flights:,} flights and {len(instance.crew):,} crew, {horizon.first} to {horizon.last}"
