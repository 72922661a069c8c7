"""`crewsched solve`: one run, or a sweep. numba is imported late, so that input errors are reported at once."""

import re
from collections.abc import Sequence
from pathlib import Path

from crewsched.cli.commands import Invocation, describe
from crewsched.cli.display import NoteLines, Notes, ProgressDisplay, print_run
from crewsched.cli.exits import FAILED, INTERRUPTED, told
from crewsched.cli.flags import as_typed
from crewsched.config.config_files import CONFIG_NAME, CONFIG_PATH, EXPERIMENT
from crewsched.config.overrides import keyed, split
from crewsched.config.reading import read_config
from crewsched.model.timer import Timer
from crewsched.runs import sweep_plan
from crewsched.runs.subjects import instance_and_config
from crewsched.runs.tasks import Task, task_of
from crewsched.storage.folders import Folder, LocalFolder, folder_of
from crewsched.storage.signatures import CIRCUMSTANCES, digest
from crewsched.tables.grouping import grouped

EXAMPLE = ("instance=regional-14", "rules=lei7183")
RUNS = Path("runs")


def solve(overrides: Sequence[str], invocation: Invocation) -> int:
    config = read_config([*_example_unless_in(overrides), *overrides])
    config.settings()
    initial = config.path("initial")
    instance, config = instance_and_config(config, [initial] if initial else [], Notes(), for_new_roster=True)
    out = folder_of(config, "out")
    print(f"{describe(instance)}, under {config.rules(instance).name}")
    from crewsched.runs import single_run

    with ProgressDisplay() as display:
        task = task_of(config, instance, display)
        out = out or _default_out(task, invocation)
        run = single_run.solve(task, out, display, Timer.since(invocation.began))
    print_run(run, out, config.costs(instance).empty_seat, config.settings().language)
    return {"interrupt": INTERRUPTED, "failure": FAILED}.get(run.stopped_by, 0)


def solve_sweep(combinations: Sequence[Sequence[str]]) -> int:
    example = _example_unless_in(combinations[0])
    lines = NoteLines()
    jobs = sweep_plan.plan([[*example, *each] for each in combinations], _default_sweep_out(combinations), lines)
    out = sweep_plan.common_folder(jobs)
    finished = sum(job.is_finished for job in jobs)
    resumed = sum(job.resumes for job in jobs)
    print(f"{len(jobs)} jobs in {out}: {finished} already finished and skipped, {resumed} to resume.")
    status = _tell_failures(jobs)
    runnable = [job for job in jobs if not job.error]
    from crewsched.runs.sweep_jobs import run_jobs

    run_jobs(jobs, lines)
    status = max(status, _tell_failures(runnable))
    finished = sum(job.is_finished for job in jobs)
    advice = f": see crewsched summarize {as_typed(out)}" if finished else "."
    print(f"{finished} of {len(jobs)} jobs are finished{advice}")
    return status


def _tell_failures(jobs: Sequence[sweep_plan.Job]) -> int:
    """Print each cause once, since one bad file may fail hundreds of jobs. Returns the exit code."""
    status = 0
    failed = [(job, job.error) for job in jobs if job.error]
    for (job, error), *others in grouped(failed, lambda pair: str(pair[1])).values():
        numbers = ", ".join(each.name for each, _ in ((job, error), *others))
        status = max(status, told(error, f"jobs {numbers}: " if others else f"job {numbers} {job.label}: "))
    return status


def _example_unless_in(overrides: Sequence[str]) -> Sequence[str]:
    """Overrides for the bundled example, if no instance is named. A user's config files still choose the rules."""
    given = keyed(overrides)
    has_files = given.keys() & {CONFIG_NAME, CONFIG_PATH, EXPERIMENT}
    if "instance" in given or (has_files and read_config(overrides).values["instance"]):
        return ()
    print("No instance= was given: solving the bundled example.")
    return EXAMPLE[:1] if has_files else EXAMPLE


def _default_out(task: Task, invocation: Invocation) -> Folder:
    if task.config.values["resume"]:
        from crewsched.runs.resume import latest_run_of

        if earlier := latest_run_of(task, RUNS):
            return earlier
    name = re.sub(r"[^\w-]+", "-", task.instance.name).strip("-")[:60]
    return LocalFolder(RUNS / f"{name or 'run'}-{invocation.stamp}")


def _default_sweep_out(combinations: Sequence[Sequence[str]]) -> Folder:
    """A folder named by a digest of the settings, so that repeating the command finds its finished jobs."""
    settings = {each for job in combinations for each in job if split(each)[0].partition(".")[0] not in CIRCUMSTANCES}
    inputs = {each for job in combinations for each in job if split(each)[0] in ("instance", "initial")}
    return LocalFolder(RUNS / f"sweep-{digest(sorted(settings | inputs))[:8]}")
