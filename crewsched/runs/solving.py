"""From an instance and a config to checked rosters, and to a run folder."""

import pickle
import threading
import time
from contextlib import ExitStack
from dataclasses import replace
from typing import Self

from crewsched.files.config import Config
from crewsched.files.folders import Folder
from crewsched.files.recipes import fingerprints_of, recipe_of
from crewsched.files.replans import read_replan
from crewsched.files.run_folder import claimed
from crewsched.islands.checkpoint import Checkpoint, Keeper
from crewsched.islands.cluster import Cluster
from crewsched.islands.driver import Driver, Outcome
from crewsched.islands.runtime import usable_cores
from crewsched.kernel.lines import flatten
from crewsched.kernel.pack import Packed
from crewsched.model.instance import Instance
from crewsched.model.interrupt import Interrupt
from crewsched.model.observer import Observer
from crewsched.model.run import UNFINISHED, Run
from crewsched.model.settings import MAX_ISLANDS
from crewsched.model.timer import Timer
from crewsched.runs import concluding
from crewsched.runs.publishing import with_kept_activities
from crewsched.runs.resuming import resumed
from crewsched.search.algorithms import Setup, compile_once, prepare
from crewsched.search.home import home_lines
from crewsched.search.initial import starting_lines
from crewsched.search.interface import Candidate, objectives_of
from crewsched.search.on_call import refuse_illegal_shifts

PREPARATION_SHARE, WRITING_SHARE = 0.3, 0.05
# What is kept back for after the search: to check and write each roster, to stop Ray, and to spare.
SECONDS_PER_SEAT_WRITTEN, SECONDS_TO_STOP, SECONDS_TO_SPARE = 1.5e-4, 1.5, 1.0
SEATS_PER_SHIFT = 8  # staffing one takes as long as writing these

# The runs of a sweep share one interpreter. They conclude in turn, so that each has the time that it would have alone.
_CONCLUDING = threading.Lock()


def solve(instance: Instance, config: Config, out: Folder | None, observer: Observer, spent: float = 0.0) -> Run:
    """`spent` is what the command has already used of `stop.seconds`."""
    solver, settings = Solver(instance, config, observer, spent), config.settings()
    cluster = Cluster(settings.ray.address, settings.cores or usable_cores())
    with Interrupt() as interrupt, cluster, solver:
        with interrupt.at_once():
            solver.prepare(out, settings.resume)
        solver.take_cpus(cluster, cluster.cpus, interrupt, solver.timer)
        run = solver.run(interrupt)
    if solver.limit and solver.timer.elapsed > 1.05 * solver.limit and not run.events:
        took = f"took {solver.timer.elapsed:.0f} s"
        observer.note(f"Warning: {took}; stop.seconds={solver.limit:g} is too short for a first roster.")
    if interrupt.is_set and run.stopped_by != "interrupt":
        observer.note(f"The search was already over{f', and {out} is complete' if out else ''}.")
        raise KeyboardInterrupt
    return run


def default_seconds(seats: int) -> int:
    return min(max(20, round(seats / 25)), 600)


class Solver:
    """One run, in three steps. A sweep takes the first two for one run after another, and the third in threads."""

    def __init__(self, instance: Instance, config: Config, observer: Observer, spent: float = 0.0) -> None:
        self.instance, self.config, self.observer, self.settings = instance, config, observer, config.settings()
        stop, self.held, self.timer = self.settings.stop, ExitStack(), Timer(None)
        self.timer.began = time.monotonic() - spent
        self.limit = stop.seconds or (None if stop.generations else default_seconds(instance.seats))
        self.setup: Setup | None = None
        replan = read_replan(config, instance, observer)
        planned = with_kept_activities(instance, replan) if replan else instance
        next_month = "ignore" if replan else self.settings.next_month  # what is frozen or kept may not meet it
        self.packed = Packed(planned, config.rules(instance.aircraft_class), config.costs(), replan, next_month)
        refuse_illegal_shifts(self.packed)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.held.close()

    def prepare(self, out: Folder | None, resume: bool) -> None:
        packed, settings, observer, self.out = self.packed, self.settings, self.observer, out
        recipe = recipe_of(self.config.values, fingerprints_of(self.instance, packed.replan))
        if out:
            self.held.enter_context(claimed(out, settings.overwrite, resume))
        earlier = resumed(out, recipe, observer) if out and resume else None
        with self.timer.paused():
            compile_once(settings.algorithm.name, observer)
        if self.limit:
            self.limit = max(self.limit - (earlier.searched if earlier else 0), min(self.limit, SECONDS_TO_STOP))
            self.timer.seconds = self.limit - self._seconds_kept_back(self.limit)
        observer.searching(self.limit and self.limit - self.timer.elapsed, settings.stop.generations)
        observer.stage("Enumerating duties")
        home = home_lines(packed)
        start = starting_lines(packed.problem, home)
        fallback = [Candidate(flatten(start), objectives_of(packed.problem, start), None)]
        self.checkpoint = earlier or Checkpoint(recipe, fallback, fallback)
        if len(home):
            self.setup = prepare(packed, home, settings.algorithm, self.timer.part(PREPARATION_SHARE).seconds)

    def take_cpus(self, cluster: Cluster, default_cores: int, interrupt: Interrupt, patience: Timer) -> None:
        """A resumed run keeps its number of islands, whatever the cluster."""
        if self.setup is None:
            return
        settings, checkpoint = self.settings, self.checkpoint
        if not checkpoint.states:
            islands = settings.islands.count or settings.cores or min(max(1, default_cores), MAX_ISLANDS)
            checkpoint.states, checkpoint.inboxes = [None] * islands, [[] for _ in range(islands)]
        if not cluster.is_running:
            self.observer.stage("Starting Ray")
            cluster.start(len(pickle.dumps(self.setup)))
        cpus = min(len(checkpoint.states), settings.cores or MAX_ISLANDS)
        self.reservation = cluster.reserve(cpus, patience, interrupt, self.observer)
        self.held.callback(self.reservation.release)

    def run(self, interrupt: Interrupt) -> Run:
        instance, packed, checkpoint, observer = self.instance, self.packed, self.checkpoint, self.observer
        keeper = Keeper(self.out, self.settings.checkpoint.seconds, observer)
        self.held.callback(keeper.wait)
        outcome = Outcome(checkpoint.best, "no crew")
        if self.setup:
            driver = Driver(checkpoint, self.settings, self.timer, keeper, interrupt, observer)
            outcome, self.setup = driver.run(self.setup, self.reservation), None
            self.reservation.release()
        if (
            outcome.stopped_by == "interrupt"
            and not outcome.islands
            and self.out
            and "summary.json" in self.out.names()
        ):
            observer.note(f"No island had a roster yet, so those in {self.out} stay as they are.")
            raise KeyboardInterrupt
        observer.stage("Checking and writing")
        left = self.limit and max(0.0, self.limit - SECONDS_TO_STOP - self.timer.elapsed)
        with _CONCLUDING:
            closing = Timer(left, within=interrupt.timer)
            run = concluding.conclude(instance, packed, outcome, checkpoint, closing, observer)
            if self.out:
                concluding.write(self.out, instance, packed, self.config, run, closing)
        if checkpoint.epoch and run.stopped_by not in UNFINISHED:
            keeper.keep(replace(checkpoint, seconds=run.seconds, searched=0.0))
        return run

    def _seconds_kept_back(self, limit: float) -> float:
        """Under a short limit, time is better spent on the first roster than on writing many."""
        seats = self.instance.seats + SEATS_PER_SHIFT * sum(shift.count for shift in self.instance.on_call)
        per_roster = SECONDS_PER_SEAT_WRITTEN * seats
        writing = min(per_roster * self.settings.alternatives, per_roster + WRITING_SHARE * limit)
        return SECONDS_TO_STOP + SECONDS_TO_SPARE + writing
