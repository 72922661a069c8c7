"""All that a run needs to go on, and how it is kept in the run's folder."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict, astuple, dataclass, field, replace
from typing import Any

import numpy as np

from crewsched.checker.objectives.declarations import OBJECTIVES, restored
from crewsched.islands.upgrades import upgraded
from crewsched.kernel.data.layout import Problem
from crewsched.kernel.data.records import Array
from crewsched.kernel.evaluator.evaluate import evaluated
from crewsched.results.run import THESIS_TERMS, Bound, Event, Snapshot
from crewsched.search.interface import Candidate
from crewsched.search.measures import objectives_of
from crewsched.search.states import State, list_state, restore_table, restored_list, table_state
from crewsched.storage.checkpoint_files import SIGNATURE_KEY, read_checkpoint, write_checkpoint
from crewsched.storage.folders import Folder
from crewsched.storage.signatures import RunSignature, completed_signature

# Snapshots are held as rows, because a long run on many islands has too many to convert for every checkpoint.
HISTORY = np.dtype(
    [("epoch", int), ("seconds", float), ("island", int), ("generation", int)]
    + [(each.name, type(each.default)) for each in OBJECTIVES]
    + [(f"thesis_{term}", float) for term in THESIS_TERMS]
)
_PLAIN = ("epoch", "opened_at", "is_between_epochs", "seconds", "searched", "worked", "waited")
_FRONTS = ("archive", "best")


@dataclass
class Checkpoint:
    """Islands may be at different points of the current epoch. Epoch 0 builds the first rosters."""

    signature: RunSignature
    archive: list[Candidate]  # the front from the ends of epochs only, so that timing cannot affect it
    best: list[Candidate]  # the front from every report of an island
    states: list[State | None] = field(default_factory=list)
    inboxes: list[list[Array]] = field(default_factory=list)  # immigrants that the state does not yet hold
    epoch: int = 0
    opened_at: int = 0  # the generation at which this epoch began
    is_between_epochs: bool = False
    bound: Bound | None = None
    history: list[Array] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    seconds: float = 0.0  # elapsed, summed over all the commands that have worked on the run
    searched: float = 0.0  # the part of stop.seconds that the islands have had; 0 once the run is finished
    worked: float = 0.0  # seconds, summed over the islands
    waited: float = 0.0


def history_rows(snapshots: Iterable[Snapshot]) -> Array:
    rows = []
    for each in snapshots:
        fittest = (each.fittest.get(term, math.nan) for term in THESIS_TERMS)
        rows.append((each.epoch, each.seconds, each.island, each.generation, *astuple(each.objectives), *fittest))
    return np.array(rows, HISTORY)


def snapshots_in(history: Iterable[Array], empty_seat_price: float) -> Iterator[Snapshot]:
    for values in (row for rows in history for row in rows.tolist()):
        row = dict(zip(HISTORY.names or (), values))
        fittest = {term: row[f"thesis_{term}"] for term in THESIS_TERMS if not math.isnan(row[f"thesis_{term}"])}
        objectives = restored(row, empty_seat_price)
        yield Snapshot(row["epoch"], row["seconds"], row["island"], row["generation"], objectives, fittest)


def measure_again(checkpoint: Checkpoint, problem: Problem) -> None:
    """Recompute the stored rosters' objectives: with a default in a newer one, they could beat every new roster."""
    for front in (checkpoint.archive, checkpoint.best):
        front[:] = [replace(each, objectives=objectives_of(problem, evaluated(problem, each.legs))) for each in front]


def store(folder: Folder, checkpoint: Checkpoint) -> None:
    head: dict[str, Any] = {SIGNATURE_KEY: checkpoint.signature}
    head |= {name: getattr(checkpoint, name) for name in _PLAIN}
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
    """Objectives are read by name. One that is newer than the checkpoint has its default, until `measure_again`."""
    head, arrays = read_checkpoint(folder)
    signature = head[SIGNATURE_KEY]
    empty_seat = completed_signature(signature)["costs.empty_seat"]
    fronts: dict[str, Any] = {
        name: [
            Candidate(legs, restored(each["objectives"], empty_seat), each["island"], each["thesis"])
            for each, legs in zip(head[name], restored_list(arrays, name))
        ]
        for name in _FRONTS
    }
    states: list[State] = [{} for _ in range(head["islands"])]
    for number, _, name in (key.partition("/") for key in arrays if "/" in key):
        states[int(number)][name] = arrays[f"{number}/{name}"]
    history = np.zeros(len(arrays["history.epoch"]), HISTORY)
    for objective in OBJECTIVES:
        history[objective.name] = objective.default
    restore_table(arrays, "history", history)
    return Checkpoint(
        signature,
        **{name: head[name] for name in _PLAIN} | fronts,
        states=[state or None for state in upgraded(head, states)],
        inboxes=[restored_list(arrays, f"inbox.{number}") for number in range(len(states))],
        bound=head["bound"] and Bound(**head["bound"]),
        history=[history],
        events=[Event(**event) for event in head["events"]],
    )
