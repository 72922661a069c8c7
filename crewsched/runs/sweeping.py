"""The jobs of a sweep, side by side on one cluster: each starts as soon as CPUs are free for it."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

from crewsched.files.folders import Folder
from crewsched.islands.cluster import Cluster
from crewsched.islands.runtime import usable_cores
from crewsched.model.errors import RunFailedError
from crewsched.model.interrupt import Interrupt
from crewsched.model.observer import Observer
from crewsched.model.run import UNFINISHED
from crewsched.model.timer import Timer
from crewsched.runs.solving import Solver
from crewsched.runs.sweep_plan import Job, Task


def run_jobs(jobs: Sequence[Job], out: Folder, observer: Observer) -> None:
    """Leaves each job finished or with its error; after an interrupt, some with neither."""
    waiting = [(job, job.task) for job in jobs if job.task and not job.is_finished]
    if not waiting:
        return
    settings, threads = [task.config.settings() for _, task in waiting], []
    cluster = Cluster(settings[0].ray.address, max(usable_cores(), *(each.cores or 1 for each in settings)))
    with Interrupt() as interrupt, cluster:
        # By all the jobs and not those that are left, so that a repeated sweep treats them alike.
        cores = cluster.cpus // len(jobs)
        try:
            for job, task in waiting:
                threads += _Runner(job, jobs, observer).start(task, out / job.folder, cluster, cores, interrupt)
        except KeyboardInterrupt:
            interrupt.set()
        for thread in threads:
            thread.join()
    interrupt.check()


class _Runner(Observer):
    """Takes one job through, and says only what a sweep's user needs to hear of it."""

    def __init__(self, job: Job, jobs: Sequence[Job], observer: Observer) -> None:
        self.job, self.jobs, self.observer = job, jobs, observer

    def note(self, text: str) -> None:
        self.observer.note(f"Job {self.job.folder}: {text}")

    def start(
        self, task: Task, folder: Folder, cluster: Cluster, cores: int, interrupt: Interrupt
    ) -> list[threading.Thread]:
        """The job prepares while earlier ones search. Its wait for CPUs is outside its stop.seconds."""
        with self._failure_noted(), ExitStack() as stack:
            with interrupt.at_once():
                solver = stack.enter_context(Solver(task.instance, task.config, self))
                solver.prepare(folder, self.job.resumes)
            with solver.timer.paused():
                solver.take_cpus(cluster, cores, interrupt, Timer(None))
            self.note(f"started {self.job.label}".strip())
            thread = threading.Thread(target=self._run, args=(solver, interrupt), daemon=True)
            thread.start()
            stack.pop_all()
            return [thread]
        return []

    def _run(self, solver: Solver, interrupt: Interrupt) -> None:
        with self._failure_noted(), suppress(KeyboardInterrupt), solver:
            run = solver.run(interrupt)
            if run.stopped_by == "failure":
                raise RunFailedError(run.events[-1].text)
            self.job.is_finished, best = run.stopped_by not in UNFINISHED, run.choices[0].verdict.objectives
            figures = f"{best.uncovered:,} empty seats, cost {best.cost:,.0f}, {best.crew_used} crew"
            done = f"{sum(job.is_finished for job in self.jobs)} of {len(self.jobs)} finished"
            self.note(f"{figures}; stopped by {run.stopped_by} after {run.seconds:.0f} s. {done}.")

    @contextmanager
    def _failure_noted(self) -> Iterator[None]:
        """Whatever befalls one job, the others go on."""
        try:
            yield
        except Exception as error:
            self.job.error = error.with_traceback(None)
            self.note(f"failed: {error or type(error).__name__}")
