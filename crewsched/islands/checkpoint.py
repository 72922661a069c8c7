"""All that a run needs to go on, and how it is kept in the run's folder."""

import math
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import asdict, astuple, dataclass, field, fields, replace
from typing import Any

import numpy as np

from crewsched.files.checkpoint_files import read_checkpoint, write_checkpoint
from crewsched.files.folders import Folder
from crewsched.files.recipes import Recipe
from crewsched.kernel.layout import Array
from crewsched.model.errors import InputError
from crewsched.model.observer import Observer
from crewsched.model.roster import Objectives
from crewsched.model.run import THESIS_TERMS, Bound, Event, Snapshot
from crewsched.model.timer import Timer
from crewsched.search.interface import Candidate
from crewsched.search.states import State, list_state, restore_table, restored_list, table_state

# Snapshots are held as rows, because a long run on many islands has too many to convert for every checkpoint.
HISTORY = np.dtype(
    [("epoch", int), ("seconds", float), ("island", int), ("generation", int)]
    + [(each.name, each.type) for each in fields(Objectives)]
    + [(f"thesis_{term}", float) for term in THESIS_TERMS]
)
_PLAIN = ("recipe", "epoch", "opened_at", "is_between_epochs", "seconds", "searched", "worked", "waited")
_FRONTS = ("archive", "best")


@dataclass
class Checkpoint:
    """Islands may be at different points of the current epoch. Epoch 0 builds the first rosters."""

    recipe: Recipe
    archive: list[Candidate]  # from the ends of epochs only, so that the clock has no say in it
    best: list[Candidate]  # from every report
    states: list[State | None] = field(default_factory=list)
    inboxes: list[list[Array]] = field(default_factory=list)  # immigrants that the state does not yet hold
    epoch: int = 0
    opened_at: int = 0  # the generation at which this epoch began
    is_between_epochs: bool = False
    bound: Bound | None = None
    history: list[Array] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    seconds: float = 0.0  # of all the commands that have worked on the run
    searched: float = 0.0  # the part of stop.seconds that the islands have had; 0 once the run is finished
    worked: float = 0.0  # seconds, summed over the islands
    waited: float = 0.0


def history_rows(snapshots: Iterable[Snapshot]) -> Array:
    rows = []
    for each in snapshots:
        fittest = (each.fittest.get(term, math.nan) for term in THESIS_TERMS)
        rows.append((each.epoch, each.seconds, each.island, each.generation, *astuple(each.objectives), *fittest))
    return np.array(rows, HISTORY)


def snapshots_in(history: Iterable[Array]) -> Iterator[Snapshot]:
    terms = len(THESIS_TERMS)
    for epoch, seconds, island, generation, *rest in (row for rows in history for row in rows.tolist()):
        fittest = {} if math.isnan(rest[-1]) else dict(zip(THESIS_TERMS, rest[-terms:]))
        yield Snapshot(epoch, seconds, island, generation, Objectives(*rest[:-terms]), fittest)


def store(folder: Folder, checkpoint: Checkpoint) -> None:
    head: dict[str, Any] = {name: getattr(checkpoint, name) for name in _PLAIN}
    head |= {"islands": len(checkpoint.states), "events": [asdict(event) for event in checkpoint.events]}
    head["bound"] = checkpoint.bound and asdict(checkpoint.bound)
    arrays = table_state("history", np.concatenate([np.zeros(0, HISTORY), *checkpoint.history]))
    for name in _FRONTS:
        front: list[Candidate] = getattr(checkpoint, name)
        head[name] = [{"objectives": asdict(c.objectives), "island": c.island, "thesis": c.thesis} for c in front]
        arrays |= list_state(name, [candidate.legs for candidate in front])
    for number, (state, inbox) in enumerate(zip(checkpoint.states, checkpoint.inboxes)):
        arrays |= {f"{number}/{name}": array for name, array in (state or {}).items()}
        arrays |= list_state(f"inbox.{number}", inbox)
    write_checkpoint(folder, head, arrays)


def load(folder: Folder) -> Checkpoint:
    head, arrays = read_checkpoint(folder)
    fronts: dict[str, Any] = {
        name: [
            Candidate(legs, Objectives(**each["objectives"]), each["island"], each["thesis"])
            for each, legs in zip(head[name], restored_list(arrays, name))
        ]
        for name in _FRONTS
    }
    states: list[State] = [{} for _ in range(head["islands"])]
    for number, _, name in (key.partition("/") for key in arrays if "/" in key):
        states[int(number)][name] = arrays[f"{number}/{name}"]
    history = np.zeros(len(arrays["history.epoch"]), HISTORY)
    restore_table(arrays, "history", history)
    return Checkpoint(
        **{name: head[name] for name in _PLAIN} | fronts,
        states=[state or None for state in states],
        inboxes=[restored_list(arrays, f"inbox.{number}") for number in range(len(states))],
        bound=head["bound"] and Bound(**head["bound"]),
        history=[history],
        events=[Event(**event) for event in head["events"]],
    )


class Keeper:
    """Writes in the background, so that no island waits for a disk. A write that fails does not end the search."""

    def __init__(self, folder: Folder | None, seconds: float, observer: Observer) -> None:
        self.folder, self.seconds, self.observer = folder, seconds, observer
        self.timer, self.pool, self.is_failing = Timer(0), ThreadPoolExecutor(1), False
        self.writing: Future[None] | None = None

    @property
    def is_due(self) -> bool:
        return self.timer.is_up and (self.writing is None or self.writing.done())

    def keep(self, checkpoint: Checkpoint) -> None:
        self.wait()
        lists = ("states", "inboxes", "history", "events")  # the search goes on changing these, but not their items
        as_now = replace(checkpoint, **{name: getattr(checkpoint, name).copy() for name in lists})
        self.timer.restart(self.seconds)
        self.writing = self.pool.submit(self._write, self.folder, as_now) if self.folder else None

    def wait(self) -> None:
        if self.writing:
            self.writing.result()

    def _write(self, folder: Folder, checkpoint: Checkpoint) -> None:
        try:
            store(folder, checkpoint)
            self.is_failing = False
        except InputError as error:
            if not self.is_failing:
                self.observer.note(f"Warning: no checkpoint was written, and any earlier one stays: {error}")
            self.is_failing = True
