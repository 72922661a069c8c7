"""From a task to checked rosters, and to a run folder.

Each step takes what the one before it gives: `prepared_run`, `placed_run`, `finished_run`. A sweep takes the first two
for one job after another, and the third in threads.
"""

import pickle
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace

from crewsched.islands.checkpoint_writer import CheckpointWriter
from crewsched.islands.cluster import Cluster
from crewsched.islands.driver import Driver, Outcome
from crewsched.islands.hosts import AnyReservation, Host, host_at
from crewsched.islands.interrupt import Interrupt
from crewsched.islands.runtime import usable_cores
from crewsched.model.settings import MAX_ISLANDS
from crewsched.model.timer import Timer
from crewsched.results.observer import Observer
from crewsched.results.run import UNFINISHED, Run
from crewsched.runs import concluding
from crewsched.runs.preparing import SECONDS_TO_STOP, PreparedRun, prepared_run
from crewsched.runs.tasks import Task
from crewsched.storage.folders import Folder

OVERRUN = 1.05  # of the limit, from which the user is warned

# The runs of a sweep share one interpreter. They conclude in turn, so that each has the time that it would have alone.
_CONCLUDING = threading.Lock()


@dataclass(frozen=True)
class PlacedRun:
    prepared: PreparedRun
    reservation: AnyReservation | None  # none without crew


def solve(task: Task, out: Folder | None, observer: Observer, timer: Timer) -> Run:
    """`timer` runs from the command's start."""
    settings = task.config.settings()
    with (
        Interrupt() as interrupt,
        host_at(settings.ray.address, settings.cores or usable_cores()) as host,
        ExitStack() as held,
    ):
        with interrupt.at_once():
            prepared = held.enter_context(prepared_run(task, out, settings.resume, observer, timer))
        placed = held.enter_context(placed_run(prepared, host, host.cpus, interrupt, timer))
        run = finished_run(placed, interrupt)
    if prepared.limit and timer.elapsed > OVERRUN * prepared.limit and not run.events:
        took = f"took {timer.elapsed:.0f} s"
        observer.note(f"Warning: {took}; stop.seconds={prepared.limit:g} is too short for a first roster.")
    if interrupt.is_set and run.stopped_by != "interrupt":
        observer.note(f"The search was already over{f', and {out} is complete' if out else ''}.")
        raise KeyboardInterrupt
    return run


@contextmanager
def placed_run(
    prepared: PreparedRun, host: Host, default_cores: int, interrupt: Interrupt, patience: Timer
) -> Iterator[PlacedRun]:
    """Holds its CPUs. A resumed run keeps its number of islands, whatever the host."""
    if prepared.setup is None:
        yield PlacedRun(prepared, None)
        return
    settings = prepared.settings
    checkpoint = prepared.checkpoint
    if not checkpoint.states:
        islands = settings.islands.count or settings.cores or min(max(1, default_cores), MAX_ISLANDS)
        checkpoint.states = [None] * islands
        checkpoint.inboxes = [[] for _ in range(islands)]
    if isinstance(host, Cluster) and not host.is_running:
        prepared.observer.stage("Starting Ray")
        host.start(len(pickle.dumps(prepared.setup)))
    cpus = min(len(checkpoint.states), settings.cores or MAX_ISLANDS)
    reservation = host.reserve(cpus, patience, interrupt, prepared.observer)
    try:
        yield PlacedRun(prepared, reservation)
    finally:
        reservation.release()


def finished_run(placed: PlacedRun, interrupt: Interrupt) -> Run:
    prepared = placed.prepared
    checkpoint = prepared.checkpoint
    writer = CheckpointWriter(prepared.out, prepared.settings.checkpoint.seconds, prepared.observer)
    try:
        outcome = _search(placed, writer, interrupt)
        prepared.observer.stage("Checking and writing")
        left = prepared.limit and max(0.0, prepared.limit - SECONDS_TO_STOP - prepared.timer.elapsed)
        with _CONCLUDING:
            closing = Timer(left, within=interrupt.timer)
            run = concluding.conclude(prepared, outcome, closing)
            if prepared.out:
                concluding.write(prepared.out, prepared.task, run, closing)
        if checkpoint.epoch and run.stopped_by not in UNFINISHED:
            writer.write(replace(checkpoint, seconds=run.seconds, searched=0.0))
        return run
    finally:
        writer.wait()


def _search(placed: PlacedRun, writer: CheckpointWriter, interrupt: Interrupt) -> Outcome:
    prepared = placed.prepared
    if prepared.setup is None or placed.reservation is None:
        return Outcome(prepared.checkpoint.best, "no crew")
    driver = Driver(
        prepared.checkpoint,
        prepared.settings,
        prepared.timer,
        writer,
        interrupt,
        prepared.observer,
        prepared.leave_time_for,
    )
    outcome = driver.run(prepared.setup, placed.reservation)
    placed.reservation.release()
    has_nothing = outcome.stopped_by == "interrupt" and not outcome.islands
    if has_nothing and prepared.out and "summary.json" in prepared.out.names():
        prepared.observer.note(f"No island had a roster yet, so those in {prepared.out} stay as they are.")
        raise KeyboardInterrupt
    return outcome
