"""The Python API. Only what `crewsched` itself exports is public."""

import logging
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crewsched.checker.explanations.empty_seats import ExplainedSeat
from crewsched.checker.objectives.declarations import Objectives
from crewsched.checker.verdict import Verdict, judge
from crewsched.config.overrides import literal_path
from crewsched.config.reading import read_config
from crewsched.instances.carried import instance_of, read_with_carried
from crewsched.model.errors import RunFailedError
from crewsched.model.instance import Instance, SetAside
from crewsched.model.phrase import Phrase
from crewsched.model.timer import Timer
from crewsched.results.progress import Progress, ProgressTracker
from crewsched.runs.given_rosters import view_of_source
from crewsched.runs.inherited_rules import as_declared, settled
from crewsched.runs.next_instance import next_instance_of
from crewsched.storage.folders import folder_of
from crewsched.storage.solved_under import rules_cell, solved_roster_table
from crewsched.tables.grids import Source

if TYPE_CHECKING:
    import pyarrow

PathLike = str | os.PathLike[str]
TableLike = Any  # a pyarrow table, a pandas DataFrame, a list of dicts, or a dict of columns


@dataclass(frozen=True)
class Alternative:
    """A legal roster, as a table with the columns of `roster.csv`."""

    id: str
    roster: "pyarrow.Table"
    objectives: Objectives


@dataclass(frozen=True)
class Result:
    alternatives: tuple[Alternative, ...]  # the recommended one first
    uncovered: tuple[ExplainedSeat, ...]  # the recommended roster's empty seats
    lower_bound: float | None  # no legal roster has a lower score
    set_aside: tuple[SetAside, ...] = ()  # with on_conflict=set_aside
    rules: str = ""  # the name of the rule set that was used
    assumed_rested: tuple[str, ...] = ()  # members with no recent history, who are assumed to start rested
    assumption: Phrase | None = None

    @property
    def roster(self) -> "pyarrow.Table":
        return self.alternatives[0].roster

    @property
    def objectives(self) -> Objectives:
        return self.alternatives[0].objectives


def load(path: PathLike) -> Instance:
    """Read an instance from a folder or a workbook, or a bundled example by its name."""
    return read_with_carried(Path(path))


def from_tables(flights: TableLike, crew: TableLike, **more: Any) -> Instance:
    """Build an instance from tables in memory, with the columns and the checks of the files.

    `more` takes the other tables by their names, and the keys of `instance.yaml`.
    """
    return instance_of({"flights": flights, "crew": crew} | more)


def solve(
    instance: Instance,
    *,
    rules: PathLike | None = None,
    history: str | None = None,
    seconds: float | None = None,
    seed: int = 1,
    out: PathLike | None = None,
    overrides: Sequence[str] = (),
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Do what `crewsched solve` does. `overrides` are its `key=value` settings; files are written only to an `out`.

    `progress` is called at each new stage and each report of an island.
    """
    from crewsched.runs import single_run
    from crewsched.runs.tasks import task_of

    timer = Timer(None)
    reporter = _Reporter(progress)
    limit = [] if seconds is None else [f"stop.seconds={seconds}"]
    folder = [] if out is None else [f"out={literal_path(os.fspath(out))}"]
    config = read_config([*_named(rules=rules, history=history), f"seed={seed}", *limit, *folder, *overrides])
    instance = as_declared(instance, config)
    initial = config.path("initial")
    config = settled(config, instance, [Source(initial)] if initial else [], reporter, for_new_roster=True)
    run = single_run.solve(task_of(config, instance, reporter), folder_of(config, "out"), reporter, timer)
    if run.stopped_by == "interrupt":
        raise KeyboardInterrupt
    if run.stopped_by == "failure":
        raise RunFailedError(run.events[-1].text)
    cell = rules_cell(config.values["rules"])
    alternatives = tuple(
        Alternative(each.id, solved_roster_table(each.view.roster, instance.horizon, cell), each.verdict.objectives)
        for each in run.choices
    )
    best = run.choices[0].verdict
    _warn_of_assumption(instance, best)
    bound = run.bound.score if run.bound else None
    return Result(alternatives, run.empty_seats, bound, run.set_aside, best.rules, best.assumed_rested, best.assumption)


def check(
    instance: Instance,
    roster: PathLike | TableLike,
    *,
    rules: PathLike | None = None,
    history: str | None = None,
    overrides: Sequence[str] = (),
) -> Verdict:
    """Do what `crewsched check` does, on a file or a table."""
    config = read_config([*_named(rules=rules, history=history), *overrides])
    reporter = _Reporter(None)
    instance = as_declared(instance, config)
    source = Source(Path(roster)) if isinstance(roster, str | os.PathLike) else Source(Path("roster"), table=roster)
    config = settled(config, instance, [source], reporter, for_new_roster=False)
    verdict = judge(view_of_source(source, instance, config, config.judging_settings().derive_days_off, reporter))
    _warn_of_assumption(instance, verdict)
    return verdict


def next_instance(
    *,
    flights: PathLike,
    out: PathLike,
    end: date | str | None = None,
    run: PathLike | None = None,
    instance: PathLike | None = None,
    roster: PathLike | None = None,
    overrides: Sequence[str] = (),
) -> Instance:
    """Do what `crewsched next` does: write the instance that follows a run, or an instance and its roster, to `out`."""
    paths = {"flights": flights, "out": out, "run": run, "instance": instance, "roster": roster}
    given = [f"{key}={literal_path(os.fspath(path))}" for key, path in paths.items() if path is not None]
    config = read_config([*given, *_named(end=end), *overrides], "next")
    return next_instance_of(config, config.required("out"), _Reporter(None))


def _named(**settings: object) -> list[str]:
    given = {key: os.fspath(each) if isinstance(each, os.PathLike) else each for key, each in settings.items()}
    return [f"{key}={each}" for key, each in given.items() if each is not None]


def _warn_of_assumption(instance: Instance, verdict: Verdict) -> None:
    if verdict.assumption and not instance.starts_rested:
        logging.getLogger("crewsched").warning(verdict.assumption.english)


class _Reporter(ProgressTracker):
    def __init__(self, callback: Callable[[Progress], object] | None) -> None:
        super().__init__()
        self.callback = callback or (lambda _: None)

    def stage(self, text: str) -> None:
        super().stage(text)
        self.callback(self.now)

    def progress(self, generation: int, best: Objectives) -> None:
        super().progress(generation, best)
        self.callback(self.now)

    def note(self, text: str) -> None:
        logging.getLogger("crewsched").warning(text)
