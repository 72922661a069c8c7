"""From an instance and a config to checked rosters, and to a run folder."""

import time
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from crewsched.checker.denials import explain_denials
from crewsched.checker.objectives import shortfalls
from crewsched.checker.reasons import explain_gaps
from crewsched.checker.verdict import timelines_of
from crewsched.files.config import Config
from crewsched.files.replans import read_replan
from crewsched.files.run_folder import claimed, progress_of, summary_of, write_run
from crewsched.islands.driver import Outcome, run_islands
from crewsched.kernel.lines import flatten
from crewsched.kernel.pack import Packed
from crewsched.model.instance import Instance
from crewsched.model.observer import Observer
from crewsched.model.run import Run
from crewsched.model.settings import Settings
from crewsched.model.timer import Timer
from crewsched.report.data import Case, Entry
from crewsched.report.html import render
from crewsched.runs.publishing import checked_choices, with_kept_activities
from crewsched.search.algorithms import compile_once, prepare
from crewsched.search.home import home_lines
from crewsched.search.initial import starting_lines
from crewsched.search.interface import Candidate, objectives_of
from crewsched.search.on_call import refuse_illegal_shifts

PREPARATION_SHARE, WRITING_SHARE = 0.3, 0.05
# What is kept back for after the search: to stop Ray, and to check and write each roster.
SECONDS_TO_STOP, SECONDS_PER_SEAT_WRITTEN = 2.5, 1.5e-4
SECONDS_AFTER_INTERRUPT = 6
SEATS_PER_SHIFT = 8  # staffing one takes as long as writing these
LEAST_SECONDS_TO_CONCLUDE = 0.8  # for checking, and again for explaining


def solve(instance: Instance, config: Config, out: Path | None, observer: Observer, spent: float = 0.0) -> Run:
    """`spent` is what the command has already used of `stop.seconds`."""
    began, settings = time.monotonic() - spent, config.settings()
    replan = read_replan(config, instance, observer)
    planned = with_kept_activities(instance, replan) if replan else instance
    next_month = "ignore" if replan else settings.next_month  # what is frozen or kept may not meet it
    packed = Packed(planned, config.rules(instance.aircraft_class), config.costs(), replan, next_month)
    refuse_illegal_shifts(packed)
    limit = settings.stop.seconds or (None if settings.stop.generations else default_seconds(instance.seats))
    with claimed(out, settings.overwrite) if out else nullcontext():
        compiling = Timer(None)
        compile_once(settings.algorithm.name, observer)
        timer = Timer(limit and limit - _reserve(instance, settings, limit))
        timer.began = began + compiling.elapsed
        observer.searching(limit and limit - timer.elapsed, settings.stop.generations)
        outcome = _search(packed, settings, timer, observer)
        observer.stage("Checking and writing")
        left = limit and max(0.0, limit - timer.elapsed)
        closing = Timer(SECONDS_AFTER_INTERRUPT if outcome.stopped_by == "interrupt" else left)
        run = _conclude(instance, packed, outcome, closing, observer)
        run = replace(run, seconds=timer.elapsed)
        if out:
            page = render([_case(instance, packed, config, run)], settings.language, closing)
            write_run(out, instance, config, run, page)
    if limit and timer.elapsed > 1.05 * limit:
        observer.note(f"Warning: took {timer.elapsed:.0f} s; stop.seconds={limit:g} is too short for a first roster.")
    return run


def default_seconds(seats: int) -> int:
    return min(max(20, round(seats / 25)), 600)


def _reserve(instance: Instance, settings: Settings, limit: float) -> float:
    """Under a short limit, time is better spent on the first roster than on writing many."""
    per_roster = SECONDS_PER_SEAT_WRITTEN * (instance.seats + SEATS_PER_SHIFT * sum(s.count for s in instance.on_call))
    return SECONDS_TO_STOP + min(per_roster * settings.alternatives, per_roster + WRITING_SHARE * limit)


def _search(packed: Packed, settings: Settings, timer: Timer, observer: Observer) -> Outcome:
    observer.stage("Enumerating duties")
    home = home_lines(packed)
    start = starting_lines(packed.problem, home)
    fallback = Candidate(flatten(start), objectives_of(packed.problem, start), None)
    if not len(home):
        return Outcome([fallback], stopped_by="no crew")
    setup = prepare(packed, home, settings.algorithm, timer.part(PREPARATION_SHARE).seconds)
    return run_islands(setup, fallback, settings, timer, observer)


def _conclude(instance: Instance, packed: Packed, outcome: Outcome, timer: Timer, observer: Observer) -> Run:
    choices = checked_choices(instance, packed, outcome.archive, _part(timer, 0.3), observer)
    roster, rules = choices[0].roster, packed.rules
    explaining = _part(timer, 0.2)
    return Run(
        choices=choices,
        gaps=explain_gaps(instance, rules, roster, choices[0].verdict.empty_seats, explaining, packed.replan),
        denials=explain_denials(instance, rules, roster),
        shortfalls=tuple(shortfalls(instance, timelines_of(instance, rules, roster))),
        bound=outcome.bound,
        islands=tuple(outcome.islands),
        snapshots=tuple(outcome.snapshots),
        stopped_by=outcome.stopped_by,
        seconds=0.0,
        waiting_share=outcome.seconds_waited / max(outcome.seconds_waited + outcome.seconds_worked, 1e-9),
    )


def _case(instance: Instance, packed: Packed, config: Config, run: Run) -> Case:
    entries = [Entry(c.id, c.roster, c.verdict, run.gaps if c is run.choices[0] else None) for c in run.choices]
    return Case("", instance, packed.rules, packed.costs, entries, summary_of(instance, config, run), progress_of(run))


def _part(timer: Timer, share: float) -> Timer:
    return Timer(None if timer.left is None else max(share * timer.left, LEAST_SECONDS_TO_CONCLUDE))
