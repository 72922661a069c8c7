"""From an instance and a config to checked rosters, and to a run folder."""

import time
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from crewsched.checker.reasons import explain_gaps
from crewsched.checker.verdict import judge
from crewsched.files.config import Config
from crewsched.files.run_folder import claimed, write_run
from crewsched.islands.archive import front
from crewsched.islands.driver import Outcome, run_islands
from crewsched.kernel.lines import flatten, unflatten
from crewsched.kernel.pack import Packed
from crewsched.kernel.unpack import unpack
from crewsched.model.instance import Instance
from crewsched.model.observer import Observer
from crewsched.model.run import Choice, Run
from crewsched.model.settings import Settings
from crewsched.model.timer import Timer
from crewsched.search.algorithms import compile_once, prepare
from crewsched.search.home import home_lines
from crewsched.search.interface import Candidate, objectives_of

PREPARATION_SHARE, WRITING_SHARE = 0.3, 0.05
# What is kept back for after the search: to stop Ray, and to check and write each roster.
SECONDS_TO_STOP, SECONDS_PER_SEAT_WRITTEN = 1.5, 5e-5
NO_ISLAND = -1


def solve(instance: Instance, config: Config, out: Path | None, observer: Observer, spent: float = 0.0) -> Run:
    """`spent` is what the command has already used of `stop.seconds`."""
    began, settings = time.monotonic() - spent, config.settings()
    packed = Packed(instance, config.rules(instance.aircraft_class), config.costs())
    limit = settings.stop.seconds or (None if settings.stop.generations else default_seconds(instance.seats))
    with claimed(out, settings.overwrite) if out else nullcontext():
        compiling = Timer(None)
        compile_once(settings.algorithm.name, observer)
        timer = Timer(limit and limit - _reserve(instance, settings, limit))
        timer.began = began + compiling.elapsed
        observer.searching(limit and limit - timer.elapsed, settings.stop.generations)
        outcome = _search(packed, settings, timer, observer)
        observer.stage("Checking and writing")
        checking = Timer(limit and max(0.0, limit - timer.elapsed) * 0.8)
        choices = _checked(packed, outcome.archive, checking, observer)
        run = Run(
            choices=choices,
            gaps=explain_gaps(instance, packed.rules, choices[0].roster, choices[0].verdict.empty_seats),
            bound=outcome.bound,
            islands=tuple(outcome.islands),
            snapshots=tuple(outcome.snapshots),
            stopped_by=outcome.stopped_by,
            seconds=timer.elapsed,
            waiting_share=outcome.seconds_waited / max(outcome.seconds_waited + outcome.seconds_worked, 1e-9),
        )
        if out:
            write_run(out, instance, config, run)
    if limit and timer.elapsed > 1.05 * limit:
        observer.note(
            f"Warning: stop.seconds={limit:g} is too short to start Ray and build a roster; took {timer.elapsed:.0f} s."
        )
    return run


def default_seconds(seats: int) -> int:
    return min(max(20, round(seats / 25)), 600)


def _reserve(instance: Instance, settings: Settings, limit: float) -> float:
    """Under a short limit, time is better spent on the first roster than on writing many."""
    per_roster = SECONDS_PER_SEAT_WRITTEN * instance.seats
    return SECONDS_TO_STOP + min(per_roster * settings.alternatives, per_roster + WRITING_SHARE * limit)


def _search(packed: Packed, settings: Settings, timer: Timer, observer: Observer) -> Outcome:
    observer.stage("Enumerating duties")
    home = home_lines(packed)
    fallback = Candidate(flatten(home), objectives_of(packed.problem, home), NO_ISLAND)
    if not len(home):
        return Outcome([fallback], stopped_by="no crew")
    setup = prepare(packed, home, settings.algorithm, timer.part(PREPARATION_SHARE).seconds)
    return run_islands(setup, fallback, settings, timer, observer)


def _checked(packed: Packed, archive: list[Candidate], timer: Timer, observer: Observer) -> tuple[Choice, ...]:
    """Only what the checker passes goes on, with the checker's own figures."""
    choices: list[Choice] = []
    for candidate in archive:
        if choices and timer.is_up:
            break
        roster = unpack(packed, unflatten(candidate.legs, len(packed.instance.crew)))
        verdict = judge(packed.instance, packed.rules, packed.costs, roster)
        if verdict.legal:
            island = None if candidate.island == NO_ISLAND else candidate.island
            choices.append(Choice("", roster, verdict, island, candidate.thesis))
        else:
            observer.note(f"Warning: a roster was withheld, which is a fault in crewsched: {verdict.violations[0]}")
    if not choices:
        raise RuntimeError("the checker passed none of the search's rosters, so nothing was written")
    kept = front(choices, lambda choice: choice.verdict.objectives, len(choices))
    return tuple(replace(choice, id=f"A{number:02}") for number, choice in enumerate(kept, 1))
