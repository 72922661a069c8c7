"""Run the islands in step: an epoch of search, then migration, until a limit is reached."""

import pickle
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from crewsched.islands.actor import Island
from crewsched.islands.archive import front
from crewsched.islands.runtime import ray_running, usable_cores
from crewsched.islands.topology import island_specs, senders
from crewsched.kernel.layout import Array
from crewsched.model.observer import Observer
from crewsched.model.run import Bound, IslandSummary, Snapshot
from crewsched.model.settings import Settings
from crewsched.model.timer import Timer
from crewsched.search.algorithms import Setup
from crewsched.search.interface import Candidate, Epoch, Report

CONSTRUCTION_SHARE = 0.7  # of the time, at most
ALTERNATIVES_SHARE = 0.1
SHORTEST_CONSTRUCTION = 1.0  # seconds, even past the limit
SHORTEST_EPOCH = 0.2


@dataclass
class Outcome:
    archive: list[Candidate]
    bound: Bound | None = None
    islands: list[IslandSummary] = field(default_factory=list)
    snapshots: list[Snapshot] = field(default_factory=list)
    stopped_by: str = "interrupt"
    seconds_worked: float = 0.0
    seconds_waited: float = 0.0


def run_islands(setup: Setup, fallback: Candidate, settings: Settings, timer: Timer, observer: Observer) -> Outcome:
    """An interrupt ends the search, and what was found until then is the outcome."""
    driver = _Driver(settings, timer, observer, Outcome([fallback]))
    try:
        observer.stage("Starting Ray")
        with ray_running(driver.cores, len(pickle.dumps(setup))):
            driver.run(setup)
    except KeyboardInterrupt:
        observer.note("Interrupted: writing the best rosters so far.")
    return driver.outcome


class _Driver:
    def __init__(self, settings: Settings, timer: Timer, observer: Observer, outcome: Outcome) -> None:
        self.settings, self.timer, self.observer, self.outcome = settings, timer, observer, outcome
        self.cores = settings.cores or usable_cores()
        self.specs = island_specs(settings.islands, self.cores, settings.seed)
        self.reports: list[Report] = []
        self.epoch = 0

    def run(self, setup: Setup) -> None:
        import ray

        settings, shipped = self.settings, ray.put(setup)
        # Actors that ask for more CPUs than exist wait for ever, so many islands share them.
        actor: Any = ray.remote(num_cpus=1 if len(self.specs) <= self.cores else 0)(Island)
        islands = [actor.remote(shipped, settings.algorithm, spec, settings.migration.size) for spec in self.specs]
        try:
            ray.get([island.ready.remote() for island in islands])
            self._search(islands)
        finally:
            for island in islands:
                ray.kill(island)

    def _search(self, islands: list[Any]) -> None:
        settings, left = self.settings, self.timer.left
        search_timer = self.timer.part(1 - ALTERNATIVES_SHARE * (settings.algorithm.name == "hybrid"))
        self.observer.stage(f"Building the first rosters on {len(islands)} island{'s' * (len(islands) > 1)}")
        seconds = None if left is None else max(CONSTRUCTION_SHARE * left, SHORTEST_CONSTRUCTION)
        self._collect([island.start.remote(seconds) for island in islands])
        self.observer.stage("Searching")
        while not (stopped_by := self._limit_reached(search_timer)):
            epoch = self._next_epoch(search_timer)
            self._collect([island.evolve.remote(epoch, mine) for island, mine in zip(islands, self._immigrants())])
        self.observer.stage("Spreading the alternatives")
        self._collect(
            [island.finish.remote(self.timer.left, mine) for island, mine in zip(islands, self._immigrants())]
        )
        self.outcome.stopped_by = stopped_by

    def _limit_reached(self, timer: Timer) -> str | None:
        stop = self.settings.stop
        if stop.generations and min(report.generation for report in self.reports) >= stop.generations:
            return "generations"
        if stop.stagnation and all(r.generation - r.improved_at >= stop.stagnation for r in self.reports):
            return "stagnation"
        return "time" if timer.left is not None and timer.left < SHORTEST_EPOCH else None

    def _next_epoch(self, timer: Timer) -> Epoch:
        """By generations where they are the limit, so that the clock does not steer the run; else by the clock."""
        stop, migration = self.settings.stop, self.settings.migration
        if stop.generations:
            left = stop.generations - min(report.generation for report in self.reports)
            return Epoch(self.epoch, min(migration.generations, left, stop.stagnation or left), timer.left)
        return Epoch(self.epoch, None, min(migration.seconds, timer.left or migration.seconds))

    def _immigrants(self) -> list[list[Array]]:
        routes = senders(self.settings.migration.topology, len(self.specs), self.settings.seed, self.epoch)
        return [[flat for sender in sources for flat in self.reports[sender].emigrants] for sources in routes]

    def _collect(self, calls: Sequence[Any]) -> None:
        import ray

        outcome, began = self.outcome, self.timer.elapsed
        answers = ray.get(list(calls))
        self.reports = [report for report, _ in answers]
        found = [candidate for report in self.reports for candidate in report.candidates]
        # Newer rosters come first, so that of two equals the one that knows its island stays.
        outcome.archive = front([*found, *outcome.archive], lambda c: c.objectives, self.settings.alternatives)
        outcome.bound = next((report.bound for report in self.reports if report.bound), outcome.bound)
        outcome.islands = [
            IslandSummary(spec.number, spec.stj, spec.crossover, r.generation, r.candidates[0].objectives, r.operators)
            for spec, r in zip(self.specs, self.reports)
        ]
        seconds = round(self.timer.elapsed, 2)
        outcome.snapshots += [Snapshot(self.epoch, seconds, i.number, i.generations, i.best) for i in outcome.islands]
        self.epoch += 1
        self.observer.progress(min(report.generation for report in self.reports), outcome.archive[0].objectives)
        worked = sum(seconds for _, seconds in answers)
        outcome.seconds_worked += worked
        outcome.seconds_waited += max(0.0, len(answers) * (self.timer.elapsed - began) - worked)
