"""The Python API. Only what `crewsched` itself exports is public."""

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from crewsched.checker.verdict import judge
from crewsched.files.config import read_config
from crewsched.files.grids import Source
from crewsched.files.instances import read_instance
from crewsched.files.rosters import read_roster, roster_table
from crewsched.model.errors import RunFailedError
from crewsched.model.instance import Instance
from crewsched.model.observer import Observer
from crewsched.model.roster import Objectives, Verdict
from crewsched.model.run import Gap

if TYPE_CHECKING:
    import pyarrow

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Alternative:
    """A legal roster, as a table with the columns of `roster.csv`."""

    id: str
    roster: "pyarrow.Table"
    objectives: Objectives


@dataclass(frozen=True)
class Result:
    alternatives: tuple[Alternative, ...]  # the recommended one first
    uncovered: tuple[Gap, ...]  # the recommended roster's empty seats
    lower_bound: float | None  # on cost + 10,000 x uncovered

    @property
    def roster(self) -> "pyarrow.Table":
        return self.alternatives[0].roster

    @property
    def objectives(self) -> Objectives:
        return self.alternatives[0].objectives


def load(path: PathLike) -> Instance:
    """Read an instance from a folder or a workbook, or a bundled example by its name."""
    return read_instance(Path(path))


def solve(
    instance: Instance,
    *,
    rules: PathLike = "lei13475",
    seconds: float | None = None,
    seed: int = 1,
    out: PathLike | None = None,
    overrides: Sequence[str] = (),
) -> Result:
    """Do what `crewsched solve` does. `overrides` are its `key=value` settings; files are written only to an `out`."""
    from crewsched.runs import solving

    limit = [] if seconds is None else [f"stop.seconds={seconds}"]
    folder = [] if out is None else [f"out={os.fspath(out)}"]
    config = read_config([f"rules={os.fspath(rules)}", f"seed={seed}", *limit, *folder, *overrides])
    run = solving.solve(instance, config, config.folder("out"), _Logger())
    if run.stopped_by == "interrupt":
        raise KeyboardInterrupt
    if run.stopped_by == "failure":
        raise RunFailedError(run.events[-1].text)
    alternatives = [
        Alternative(c.id, roster_table(c.roster, instance.horizon), c.verdict.objectives) for c in run.choices
    ]
    return Result(tuple(alternatives), run.gaps, run.bound.score if run.bound else None)


def check(
    instance: Instance,
    roster: "PathLike | pyarrow.Table",
    *,
    rules: PathLike = "lei13475",
    overrides: Sequence[str] = (),
) -> Verdict:
    """Do what `crewsched check` does, on a file or a table."""
    config = read_config([f"rules={os.fspath(rules)}", *overrides])
    source = Source(Path(roster)) if isinstance(roster, str | os.PathLike) else Source(Path("roster"), table=roster)
    return judge(instance, config.rules(instance.aircraft_class), config.costs(), read_roster(source, instance))


class _Logger(Observer):
    def note(self, text: str) -> None:
        logging.getLogger("crewsched").warning(text)
