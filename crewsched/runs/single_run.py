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
from crewsched.islands.helpers import Helpers
from crewsched.islands.hosts import AnyReservation, Host, host_at
from crewsched.islands.interrupt import Interrupt
from crewsched.islands.records import Records
from crewsched.islands.runtime import usable_cores
from crewsched.model.settings import MAX_ISLANDS, Settings
from crewsched.model.timer import Timer
from crewsched.results.observer import Observer
from crewsched.results.run import UNFINISHED, Run
from crewsched.runs import final_report
from crewsched.runs.pages import page_of
from crewsched.runs.preparation import SECONDS_TO_STOP, PreparedRun, prepared_run
from crewsched.runs.resume import folder_to_resume, should_resume
from crewsched.runs.tasks import Task
from crewsched.storage.folders import UNFINISHED_OVERWRITE, Folder
from crewsched.storage.run_files import remove_run
from crewsched.storage.run_folder import holds_run, write_run

OVERRUN = 1.05  # the user is warned if a run takes more than this multiple of its limit

# The runs of a sweep share one interpreter. They conclude in turn, so that each has the time that it would have alone.
_CONCLUDING = threading.Lock()


@dataclass(frozen=True)
class PlacedRun:
    prepared: PreparedRun
    reservation: AnyReservation | None  # none without crew
    islands_wanted: Callable[[], int] = lambda: 0  # how many islands to have, once the host has grown


def solve(task: Task, out: Folder | None, observer: Observer, timer: Timer) -> Run:
    """`timer` runs from the command's start."""
    settings = task.config.settings()
    with (
        Interrupt() as interrupt,
        host_at(settings.ray, settings.cores or usable_cores()) as host,
        ExitStack() as held,
    ):
        with interrupt.at_once():
            prepared = held.enter_context(prepared_run(task, out, should_resume(task, out), observer, timer))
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
        observer.note(f"Warning: {took}; stop.seconds={prepared.limit:g} is too short to build and check a roster.")
    if interrupt.is_set and run.stopped_by != "interrupt":
        observer.note(f"The search was already over{f', and {out} is complete' if out else ''}.")
        raise KeyboardInterrupt
    return run


def cpus_asked(settings: Settings) -> int | None:
    """The number of CPUs that the settings ask for. None leaves it to the host."""
    return min(filter(None, (settings.islands.count, settings.cores)), default=None)


@contextmanager
def placed_run(
    prepared: PreparedRun, host: Host, share: Callable[[], int], interrupt: Interrupt, patience: Timer
) -> Iterator[PlacedRun]:
    """Reserve CPUs for the run: as many as the settings ask for, or else its `share` of the host's.

    A resumed run keeps its islands, whatever the host. A run gains islands only if it is not replayable anyway.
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
    out = prepared.out
    folder = out and _checkpoints_folder(prepared, out)
    writer = CheckpointWriter(folder, prepared.settings.checkpoint.seconds, prepared.observer)
    try:
        with ExitStack() as turn:
            with _searched(placed, writer, interrupt) as (outcome, helpers):
                prepared.observer.stage("Checking and writing")
                left = prepared.limit and max(0.0, prepared.limit - SECONDS_TO_STOP - prepared.timer.elapsed)
                turn.enter_context(_CONCLUDING)
                closing = Timer(left, within=interrupt.timer)
                run = final_report.conclude(prepared, outcome, helpers, closing)
            if out and folder:
                run = _written(prepared, run, out, folder, writer, closing)
        if checkpoint.epoch and run.stopped_by not in UNFINISHED:
            writer.folder = out
            writer.write(replace(checkpoint, seconds=run.seconds, searched=0.0))
        return run
    finally:
        writer.wait()


def _checkpoints_folder(prepared: PreparedRun, out: Folder) -> Folder:
    """A run that overwrites another leaves all of it alone, its checkpoint too, until it has finished."""
    if any(event.kind == "resumed" for event in prepared.checkpoint.events):
        return folder_to_resume(out, prepared.task.signature) or out
    return out / UNFINISHED_OVERWRITE if holds_run(out) else out


def _written(
    prepared: PreparedRun, run: Run, out: Folder, folder: Folder, writer: CheckpointWriter, timer: Timer
) -> Run:
    """Write the run's files. `folder` holds its checkpoints, and differs from `out` in an overwrite."""
    overwrites = folder != out
    run = replace(run, spared_earlier_run=overwrites and run.stopped_by in UNFINISHED)
    replaces = overwrites and not run.spared_earlier_run
    task = prepared.task
    page = page_of(task, run, timer)
    if overwrites:
        writer.wait()
    if kept := write_run(
        out if replaces else folder, task.instance, task.config, run, page, folder if replaces else None
    ):
        prepared.observer.note(f"Earlier files that may hold your changes were moved to {kept}.")
    if replaces:
        remove_run(out, UNFINISHED_OVERWRITE)
    if run.spared_earlier_run:
        prepared.observer.note(f"The earlier run in {out} stays as it was, until this one has finished.")
    return run


@contextmanager
def _searched(placed: PlacedRun, writer: CheckpointWriter, interrupt: Interrupt) -> Iterator[tuple[Outcome, Helpers]]:
    """The islands and their CPUs are held until the block ends."""
    prepared = placed.prepared
    if prepared.setup is None or placed.reservation is None:
        yield Outcome(prepared.checkpoint.best, "no crew"), Helpers()
        return
    records = Records(prepared.checkpoint, prepared.wishes, prepared.timer, writer, prepared.observer)
    driver = Driver(records, prepared.settings, interrupt, prepared.leave_time_for)
    with driver.run(prepared.setup, placed.reservation, placed.islands_wanted) as (outcome, helpers):
        has_nothing = outcome.stopped_by == "interrupt" and not outcome.islands
        if has_nothing and prepared.out and "summary.json" in prepared.out.names():
            prepared.observer.note(f"No island had a roster yet, so those in {prepared.out} stay as they are.")
            raise KeyboardInterrupt
        yield outcome, helpers
    placed.reservation.release()
