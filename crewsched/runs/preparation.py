"""All that comes before the islands: the run's folder, its time, and the work that they share."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass

from crewsched.islands.checkpoint import Checkpoint, measure_again
from crewsched.kernel.data.layout import Lines, Problem
from crewsched.kernel.data.lines import flatten
from crewsched.kernel.packing.packed import Packed
from crewsched.kernel.packing.replan import packed_replan
from crewsched.model.clocks import assumed_zones
from crewsched.model.errors import InputError
from crewsched.model.instance import MAX_SEATS, Instance
from crewsched.model.rules import Rules
from crewsched.model.settings import Settings
from crewsched.model.timer import Timer
from crewsched.results.front import Wishes
from crewsched.results.observer import Observer
from crewsched.runs.conflicts import without_conflicts
from crewsched.runs.member_checks import batches_of
from crewsched.runs.resume import resumed, under_stored_rules
from crewsched.runs.tasks import Task
from crewsched.search.algorithms import Setup, compile_once, prepare, refuse_unusable
from crewsched.search.initial import starting_lines
from crewsched.search.interface import Candidate
from crewsched.search.measures import objectives_of
from crewsched.search.on_call import refuse_illegal_shifts
from crewsched.search.thesis.search import ThesisSetup
from crewsched.storage.folders import Folder
from crewsched.storage.run_folder import claimed
from crewsched.storage.signatures import RunSignature

# Shares of the time that is left: for finding home lines, and for the work that the islands share.
HOME_LINES_SHARE = 0.2
PREPARATION_SHARE = 0.3
# With no limit, a run ends when its front settles. It has at most a second for SEATS_PER_SECOND seats, within these.
SEATS_PER_SECOND = 10
LEAST_SECONDS = 60
MOST_SECONDS = 1800
# Time that is kept back for after the search: to check and write each roster, to stop Ray, and as a margin.
SECONDS_PER_SEAT_WRITTEN = 9e-5
SECONDS_PER_FLIGHT_WRITTEN = 10e-5  # a team's duties are checked once for all its members
SEATS_PER_SHIFT = 8  # staffing one shift after the search takes as long as writing so many seats
SEATS_PER_MEMBER = 8  # checking a member who flies nothing takes as long as writing so many seats
SHIFTS_PER_MEMBER = 10  # about the most shifts that one member can staff
DIVIDED_SHARE = 0.9  # of that time: what islands can share
WRITING_SHARE = 0.2  # the largest share of the limit that is kept for writing rosters beyond the first
ALTERNATIVES_TO_COME = 5  # how many alternatives the last epochs and polishing may add
SECONDS_TO_STOP = 1.5
SECONDS_TO_SPARE = 1.0


@dataclass(frozen=True)
class PreparedRun:
    task: Task
    settings: Settings
    out: Folder | None
    packed: Packed
    setup: Setup | None  # none without crew
    checkpoint: Checkpoint
    limit: float | None  # seconds, for the whole command
    timer: Timer  # up when the search must end
    observer: Observer

    @property
    def wishes(self) -> Wishes:
        return Wishes.of(self.settings, self.packed.costs.worths_for(len(self.packed.instance.crew)))

    def leave_time_for(self, alternatives: int, helpers: int) -> None:
        """Move the end of the search, to leave time for so many alternatives, which so many CPUs check."""
        rosters = min(alternatives + ALTERNATIVES_TO_COME, self.settings.alternatives)
        self.timer.seconds = self.limit and _seconds_to_search(self.task.instance, self.limit, rosters, helpers)


@contextmanager
def prepared_run(
    task: Task, out: Folder | None, resume: bool, observer: Observer, timer: Timer
) -> Iterator[PreparedRun]:
    """Locks `out` until the block ends. `timer` runs from the command's start, and gets its limit here."""
    task = under_stored_rules(task, out, observer) if out and resume else task
    if task.instance.seats > MAX_SEATS:
        raise InputError(f"the timetable has {task.instance.seats:,} seats, and at most {MAX_SEATS:,} can be solved")
    settings = task.config.settings()
    refuse_unusable(settings.algorithm)
    packed = _packed(task, settings)
    for note in (*assumed_zones(task.instance, packed.rules), *_days_without_crew(task.instance, packed.rules)):
        observer.note(note)
    refuse_illegal_shifts(packed)
    with claimed(out, settings.overwrite, resume) if out else nullcontext():
        earlier = resumed(out, task.signature, observer) if out and resume else None
        with timer.paused():
            compile_once(settings.algorithm.name, observer)
        limit = _limit(task.instance, settings, earlier)
        timer.seconds = limit and _seconds_to_search(task.instance, limit, settings.alternatives, 1)
        observer.searching(limit and limit - timer.elapsed, settings.stop.generations)
        observer.stage("Enumerating duties")
        packed, home = without_conflicts(packed, settings, observer, timer.part(HOME_LINES_SHARE))
        if earlier:
            measure_again(earlier, packed.problem)
        checkpoint = earlier or _first_checkpoint(task.signature, packed.problem, home)
        setup = prepare(packed, home, settings.algorithm, timer.part(PREPARATION_SHARE).seconds) if len(home) else None
        if isinstance(setup, ThesisSetup) and setup.warning:
            observer.note(setup.warning)
        yield PreparedRun(task, settings, out, packed, setup, checkpoint, limit, timer, observer)


def _packed(task: Task, settings: Settings) -> Packed:
    rules = task.config.rules(task.instance)
    costs = task.config.costs(task.instance)
    if task.replan:
        return packed_replan(task.instance, rules, costs, task.replan, next_month=settings.next_month)
    return Packed(task.instance, rules, costs, next_month=settings.next_month)


def _days_without_crew(instance: Instance, rules: Rules) -> Iterator[str]:
    horizon = instance.horizon
    for month in horizon.months:
        if len(month.days) == 1 and (rules.days_off or rules.min_calendar_days_off):
            yield (
                f"Warning: the horizon holds only {horizon.date(month.days.start)} of its month. Days off are rounded "
                "up, so everyone must be off that day: leave it out, or take in more of that month."
            )


def _first_checkpoint(signature: RunSignature, problem: Problem, home: Lines) -> Checkpoint:
    start = starting_lines(problem, home)
    fallback = [Candidate(flatten(start), objectives_of(problem, start), None)]
    return Checkpoint(signature, fallback, fallback)


def _limit(instance: Instance, settings: Settings, earlier: Checkpoint | None) -> float | None:
    if settings.stop.generations and not settings.stop.seconds:
        return None
    limit = settings.stop.seconds or min(max(LEAST_SECONDS, round(instance.seats / SEATS_PER_SECOND)), MOST_SECONDS)
    return max(limit - (earlier.searched if earlier else 0), min(limit, SECONDS_TO_STOP))


def _seconds_to_search(instance: Instance, limit: float, rosters: int, helpers: int) -> float:
    """Under a short limit, time is better spent on the first roster than on writing many."""
    members = len(instance.crew)
    places = min(sum(shift.count for shift in instance.on_call), SHIFTS_PER_MEMBER * members)
    seats = max(instance.seats, SEATS_PER_MEMBER * members) + SEATS_PER_SHIFT * places
    per_roster = SECONDS_PER_SEAT_WRITTEN * seats + SECONDS_PER_FLIGHT_WRITTEN * len(instance.flights)
    per_roster *= 1 - DIVIDED_SHARE + DIVIDED_SHARE / min(helpers, len(batches_of(instance)))
    writing = min(per_roster * rosters, per_roster + WRITING_SHARE * limit)
    return limit - SECONDS_TO_STOP - SECONDS_TO_SPARE - writing
