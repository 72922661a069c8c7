"""The jobs of a sweep, side by side on one cluster: each starts as soon as CPUs are free for it."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

from crewsched.islands.cluster import NoNodesError
from crewsched.islands.hosts import Host, host_at
from crewsched.islands.interrupt import Interrupt
from crewsched.islands.runtime import usable_cores
from crewsched.model.errors import RunFailedError
from crewsched.model.timer import Timer
from crewsched.results.observer import Observer
from crewsched.results.progress import in_brief
from crewsched.results.run import UNFINISHED
from crewsched.runs.preparation import prepared_run
from crewsched.runs.single_run import PlacedRun, cpus_asked, finished_run, placed_run
from crewsched.runs.sweep_plan import Job
from crewsched.runs.tasks import Task
from crewsched.storage.folders import Folder


def run_jobs(jobs: Sequence[Job], observer: Observer) -> None:
    """Leaves each job finished or with its error; after an interrupt, some with neither."""
    waiting = [(job, job.task) for job in jobs if job.task and not job.is_finished]
    if not waiting:
        return
    settings = [task.config.settings() for _, task in waiting]
    asked = [cpus_asked(each) for each in settings]
    threads = []
    host = host_at(settings[0].ray, max(usable_cores(), *(each.cores or 1 for each in settings)))

    def share() -> int:
        """CPUs per job. Finished jobs count too, so that a repeated sweep gives each job the same."""
        return host.cpus // len(jobs)

    with Interrupt() as interrupt, host:
        try:
            for number, (job, task) in enumerate(waiting):
                usual = max(1, share())
                host.expect(sum(cpus or usual for cpus in asked[number:]))
                host.wait_for_nodes(interrupt, observer)
                threads += _Runner(job, jobs, observer).start(task, job.folder, host, share, interrupt)
        except KeyboardInterrupt:
            interrupt.set()
        except NoNodesError as error:
            for job, _ in waiting[number:]:
                job.error = error
        host.expect(0)
        for thread in threads:
            thread.join()
    interrupt.check()


class _Runner(Observer):
    """Runs one job, and passes on only its notes, each under the job's name."""

    def __init__(self, job: Job, jobs: Sequence[Job], observer: Observer) -> None:
        self.job = job
        self.jobs = jobs
        self.observer = observer

    def note(self, text: str) -> None:
        self.observer.note(f"Job {self.job.name}: {text}")

    def start(
        self, task: Task, folder: Folder, host: Host, share: Callable[[], int], interrupt: Interrupt
    ) -> list[threading.Thread]:
        """The job prepares while earlier ones search. Its wait for CPUs is outside its stop.seconds."""
        with self._failure_noted(), ExitStack() as held:
            with interrupt.at_once():
                prepared = held.enter_context(prepared_run(task, folder, self.job.resumes, self, Timer(None)))
            with prepared.timer.paused():
                placed = held.enter_context(placed_run(prepared, host, share, interrupt, Timer(None)))
            self.note(f"started {self.job.label}".strip())
            thread = threading.Thread(target=self._run, args=(placed, held.pop_all(), interrupt), daemon=True)
            thread.start()
            return [thread]
        return []

    def _run(self, placed: PlacedRun, held: ExitStack, interrupt: Interrupt) -> None:
        with self._failure_noted(), suppress(KeyboardInterrupt), held:
            run = finished_run(placed, interrupt)
            if run.stopped_by == "failure":
                raise RunFailedError(run.events[-1].text)
            self.job.is_finished = run.stopped_by not in UNFINISHED
            best = run.choices[0].verdict.objectives
            done = f"{sum(job.is_finished for job in self.jobs)} of {len(self.jobs)} finished"
            self.note(f"{in_brief(best)}; stopped by {run.stopped_by} after {run.seconds:.0f} s. {done}.")

    @contextmanager
    def _failure_noted(self) -> Iterator[None]:
        """Record a job's exception as its error, so that the other jobs go on."""
        try:
            yield
        except NoNodesError:
            raise  # each later job would wait as long
        except Exception as error:
            self.job.error = error.with_traceback(None)
            self.note(f"failed: {error or type(error).__name__}")
