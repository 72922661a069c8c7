"""From a task to checked rosters, and to a run folder.

Each step takes what the one before it gives: `prepared_run`, `placed_run`, `finished_run`. A sweep takes the first two
for one job after another, and the third in threads.
"""

import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace

from crewsched.islands.checkpoint_writer import CheckpointWriter
from crewsched.islands.cluster import Cluster
from crewsched.islands.driver import Driver, Outcome
from crewsched.islands.hosts import AnyReservation, Host, host_at
from crewsched.islands.interrupt import Interrupt
from crewsched.islands.runtime import usable_cores
from crewsched.model.settings import MAX_ISLANDS, Settings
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
    islands_wanted: Callable[[], int] = lambda: 0  # as the host grows


def solve(task: Task, out: Folder | None, observer: Observer, timer: Timer) -> Run:
    """`timer` runs from the command's start."""
    settings = task.config.settings()
    with (
        Interrupt() as interrupt,
        host_at(settings.ray, settings.cores or usable_cores()) as host,
        ExitStack() as held,
    ):
        with interrupt.at_once():
            prepared = held.enter_context(prepared_run(task, out, settings.resume, observer, timer))
        if prepared.setup:
            host.expect(cpus_asked(settings) or 1)
            waiting = Timer(None)
            with timer.paused():
                host.wait_for_nodes(interrupt, observer)
            observer.discount(waiting.elapsed)
        placed = held.enter_context(placed_run(prepared, host, lambda: host.cpus, interrupt, timer))
        run = finished_run(placed, interrupt)
    if prepared.limit and timer.elapsed > OVERRUN * prepared.limit and not run.events:
        took = f"took {timer.elapsed:.0f} s"
        observer.note(f"Warning: {took}; stop.seconds={prepared.limit:g} is too short for a first roster.")
    if interrupt.is_set and run.stopped_by != "interrupt":
        observer.note(f"The search was already over{f', and {out} is complete' if out else ''}.")
        raise KeyboardInterrupt
    return run


def cpus_asked(settings: Settings) -> int | None:
    """None leaves it to the host."""
    return min(filter(None, (settings.islands.count, settings.cores)), default=None)


@contextmanager
def placed_run(
    prepared: PreparedRun, host: Host, share: Callable[[], int], interrupt: Interrupt, patience: Timer
) -> Iterator[PlacedRun]:
    """Holds its CPUs: as many as the settings ask for, or else its `share` of the host's.

    A resumed run keeps its islands, whatever the host. Only one that could not be replayed anyway gains more.
    """
    if prepared.setup is None:
        yield PlacedRun(prepared, None)
        return
    settings = prepared.settings
    checkpoint = prepared.checkpoint
    at_first = share()

    def islands_wanted() -> int:
        may_grow = not cpus_asked(settings) and not settings.stop.generations
        return min(cpus, MAX_ISLANDS) if may_grow and (cpus := share()) > at_first else 0

    if not checkpoint.states:
        islands = settings.islands.count or settings.cores or min(max(1, at_first), MAX_ISLANDS)
        checkpoint.states = [None] * islands
        checkpoint.inboxes = [[] for _ in range(islands)]
    if isinstance(host, Cluster) and not host.is_running:
        prepared.observer.stage("Starting Ray")
        host.start(len(pickle.dumps(prepared.setup)))
    wanted = min(len(checkpoint.states), settings.cores or MAX_ISLANDS)
    reservation = host.reserve(wanted, patience, interrupt, prepared.observer)
    try:
        yield PlacedRun(prepared, reservation, islands_wanted)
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
    outcome = driver.run(prepared.setup, placed.reservation, placed.islands_wanted)
    placed.reservation.release()
    has_nothing = outcome.stopped_by == "interrupt" and not outcome.islands
    if has_nothing and prepared.out and "summary.json" in prepared.out.names():
        prepared.observer.note(f"No island had a roster yet, so those in {prepared.out} stay as they are.")
        raise KeyboardInterrupt
    return outcome
