"""From what the islands found to a checked and explained run, and to its folder."""

from crewsched.checker.denials import explain_denials
from crewsched.checker.objectives import shortfalls
from crewsched.checker.reasons import explain_gaps
from crewsched.checker.verdict import timelines_of
from crewsched.files.config import Config
from crewsched.files.folders import Folder
from crewsched.files.recipes import FINGERPRINTS
from crewsched.files.run_folder import progress_of, summary_of, write_run
from crewsched.islands.checkpoint import Checkpoint
from crewsched.islands.driver import Outcome
from crewsched.kernel.pack import Packed
from crewsched.model.instance import Instance
from crewsched.model.observer import Observer
from crewsched.model.run import Run
from crewsched.model.timer import Timer
from crewsched.report.data import Case, Entry
from crewsched.report.html import render
from crewsched.runs.publishing import checked_choices

LEAST_SECONDS = 0.8  # for checking, and again for explaining


def conclude(
    instance: Instance, packed: Packed, outcome: Outcome, last: Checkpoint, timer: Timer, observer: Observer
) -> Run:
    choices = checked_choices(instance, packed, outcome.archive, timer.part(0.3, LEAST_SECONDS), observer)
    roster, rules, explaining = choices[0].roster, packed.rules, timer.part(0.2, LEAST_SECONDS)
    return Run(
        choices=choices,
        gaps=explain_gaps(instance, rules, roster, choices[0].verdict.empty_seats, explaining, packed.replan),
        denials=explain_denials(instance, rules, roster),
        shortfalls=tuple(shortfalls(instance, timelines_of(instance, rules, roster))),
        bound=last.bound,
        islands=outcome.islands,
        snapshots=outcome.snapshots,
        events=tuple(last.events),
        fingerprints={key: last.recipe[key] for key in FINGERPRINTS},
        stopped_by=outcome.stopped_by,
        seconds=last.seconds + timer.elapsed,
        waiting_share=last.waited / max(last.waited + last.worked, 1e-9),
    )


def write(out: Folder, instance: Instance, packed: Packed, config: Config, run: Run, timer: Timer) -> None:
    entries = [Entry(c.id, c.roster, c.verdict, run.gaps if c is run.choices[0] else None) for c in run.choices]
    case = Case("", instance, packed.rules, packed.costs, entries, summary_of(instance, config, run), progress_of(run))
    write_run(out, instance, config, run, render([case], config.settings().language, timer))
