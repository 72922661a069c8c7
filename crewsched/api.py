"""The Python API. Only what `crewsched` itself exports is public."""

import logging
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crewsched.checker.objectives import Objectives
from crewsched.checker.reasons import ExplainedSeat
from crewsched.checker.verdict import Verdict, judge
from crewsched.config.overrides import literal_path
from crewsched.config.reading import read_config
from crewsched.instances.reading import instance_of, read_instance
from crewsched.instances.rosters import roster_table
from crewsched.model.errors import RunFailedError
from crewsched.model.instance import Instance, SetAside
from crewsched.model.timer import Timer
from crewsched.results.progress import Progress, ProgressTracker
from crewsched.runs.given_rosters import view_of_source
from crewsched.storage.folders import folder_of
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
    lower_bound: float | None  # on the score
    set_aside: tuple[SetAside, ...] = ()  # with on_conflict=set_aside

    @property
    def roster(self) -> "pyarrow.Table":
        return self.alternatives[0].roster

    @property
    def objectives(self) -> Objectives:
        return self.alternatives[0].objectives


def load(path: PathLike) -> Instance:
    """Read an instance from a folder or a workbook, or a bundled example by its name."""
    return read_instance(Path(path))


def from_tables(flights: TableLike, crew: TableLike, **more: Any) -> Instance:
    """Build an instance from tables in memory, with the columns and the checks of the files.

    `more` takes the other tables by their names, and the keys of `instance.yaml`.
    """
    return instance_of({"flights": flights, "crew": crew} | more)


def solve(
    instance: Instance,
    *,
    rules: PathLike = "lei13475",
    seconds: float | None = None,
    seed: int = 1,
    out: PathLike | None = None,
    overrides: Sequence[str] = (),
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Do what `crewsched solve` does. `overrides` are its `key=value` settings; files are written only to an `out`.

    `progress` is called at each new stage and each report of an island.
    """
    from crewsched.runs import solving
    from crewsched.runs.tasks import task_of

    timer = Timer(None)
    reporter = _Reporter(progress)
    limit = [] if seconds is None else [f"stop.seconds={seconds}"]
    folder = [] if out is None else [f"out={literal_path(os.fspath(out))}"]
    config = read_config([f"rules={os.fspath(rules)}", f"seed={seed}", *limit, *folder, *overrides])
    for note in config.pay_notes(instance):
        reporter.note(note)
    run = solving.solve(task_of(config, instance, reporter), folder_of(config, "out"), reporter, timer)
    if run.stopped_by == "interrupt":
        raise KeyboardInterrupt
    if run.stopped_by == "failure":
        raise RunFailedError(run.events[-1].text)
    alternatives = [
        Alternative(c.id, roster_table(c.view.roster, instance.horizon), c.verdict.objectives) for c in run.choices
    ]
    return Result(tuple(alternatives), run.empty_seats, run.bound.score if run.bound else None, run.set_aside)


def check(
    instance: Instance,
    roster: PathLike | TableLike,
    *,
    rules: PathLike = "lei13475",
    overrides: Sequence[str] = (),
) -> Verdict:
    """Do what `crewsched check` does, on a file or a table."""
    config = read_config([f"rules={os.fspath(rules)}", *overrides])
    config.refuse_unknown_ranks(instance)
    source = Source(Path(roster)) if isinstance(roster, str | os.PathLike) else Source(Path("roster"), table=roster)
    return judge(view_of_source(source, instance, config, config.judging_settings().derive_days_off, _Reporter(None)))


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
