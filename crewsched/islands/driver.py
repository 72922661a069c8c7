"""Run the islands: construction, then epochs of search with migration between them, until a limit is reached."""

import math
import weakref
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import zip_longest
from typing import Any

from crewsched.checker.objectives.declarations import standing
from crewsched.islands.actor_pool import IslandFailedError
from crewsched.islands.checkpoint import Checkpoint, history_rows, snapshots_in
from crewsched.islands.checkpoint_writer import CheckpointWriter
from crewsched.islands.hand_out import HandOut
from crewsched.islands.hosts import AnyReservation, new_pool
from crewsched.islands.interrupt import Interrupt
from crewsched.islands.island import Answer, Ready
from crewsched.islands.stopping import FrontWatch, is_within_gap
from crewsched.islands.topology import island_specs, senders
from crewsched.kernel.data.records import Array
from crewsched.model.errors import RunFailedError
from crewsched.model.settings import Settings
from crewsched.model.timer import Timer
from crewsched.pairing.bound import stronger, total_of
from crewsched.results.front import Wishes, front
from crewsched.results.observer import Observer
from crewsched.results.run import Event, EventKind, IslandSummary, Snapshot
from crewsched.search.algorithms import Setup, state_for
from crewsched.search.interface import Candidate, Epoch, IslandSpec, Report, usual_epoch_seconds

CONSTRUCTION_SHARE = 0.7  # the largest share of the time left that construction may take
# Polishing gets a share of the time, but no more than it takes on a small crew, or than it is worth on a large one.
POLISHING_SHARE = 0.1
POLISHING_SECONDS_PER_MEMBER = 0.06
LONGEST_POLISHING = 15  # seconds
SPARE_POLISHING = 2  # a search that stops early polishes up to so many times as long
SHORTEST_CONSTRUCTION = 1.0  # seconds, even past the limit
PROGRESS_STEP = 5  # percentage points between two messages on construction's progress
SHORTEST_EPOCH = 0.2  # seconds
LEAST_EPOCHS_AFTER_A_MOVE = 3  # islands move to a new node only with so many epochs left; a move takes about one
LONGEST_SILENCE = 2.0  # seconds past the limit that the run waits for a silent island

Call = tuple[str, *tuple[object, ...]]  # an actor's method and its arguments
Order = Callable[[int], Call | None]  # gives the next call for an island's number, if there is one


@dataclass(frozen=True)
class Outcome:
    archive: list[Candidate]
    stopped_by: str
    islands: tuple[IslandSummary, ...] = ()
    snapshots: tuple[Snapshot, ...] = ()


def polishing_seconds(seconds: float, members: int) -> float:
    return min(POLISHING_SHARE * seconds, 1 + POLISHING_SECONDS_PER_MEMBER * members, LONGEST_POLISHING)


def _specs(settings: Settings, islands: int) -> list[IslandSpec]:
    wanted: dict[str, Any] = {
        "limits": settings.given_limits,
        "seeks_alternatives": settings.alternatives > 1,
        "within": settings.recommend.within,
        "shares_work": settings.migration.topology != "none",
    }
    return [replace(each, **wanted) for each in island_specs(settings.islands, islands, settings.seed)]


class _CutShortError(Exception):
    """Ends the search early. Its text is the run's `stopped_by`."""


class Driver:
    """Runs the search on from a checkpoint, which it updates in place."""

    def __init__(
        self,
        now: Checkpoint,
        settings: Settings,
        wishes: Wishes,
        timer: Timer,
        writer: CheckpointWriter,
        interrupt: Interrupt,
        observer: Observer,
        leave_time_for: Callable[[int], None],
    ) -> None:
        """`leave_time_for` sets the timer's limit by the number of alternatives that will have to be written."""
        self.leave_time_for = leave_time_for
        self.now = now
        self.settings = settings
        self.wishes = wishes
        self.timer = timer
        self.writer = writer
        self.interrupt = interrupt
        self.observer = observer
        self.specs = _specs(settings, len(now.states))
        self.reports: dict[int, Report] = {}
        self.compiled_nodes = set[str]()
        self.seconds_before = now.seconds
        self.searched_before = now.searched
        self.began = timer.elapsed
        self.has_news = False
        self.built = [0.0] * len(self.specs)  # by island: its progress with construction
        self.cpu_seconds = [0.0] * len(self.specs)
        self.construction_cpu_seconds = [0.0] * len(self.specs)
        self.shown_percent: int | None = None
        self.hand_out = HandOut(now.states)
        self.done = set[int]()  # the islands that have carried out an order, since this was last cleared
        self.epochs_done = 0  # by all the islands, since an epoch was last closed
        self.most_alternatives = 1
        self.is_growing = False  # the islands are coming to rest, so that more can join
        self.searching = Timer(None)

    def run(self, setup: Setup, reservation: AnyReservation, islands_wanted: Callable[[], int]) -> Outcome:
        """Returns what was found, however the search ends. `islands_wanted` may give more as nodes join."""
        now = self.now
        self.islands_wanted = islands_wanted
        self.watch = FrontWatch(len(setup.problem.initial) > 0)
        self.epoch_seconds = self.settings.migration.seconds or usual_epoch_seconds(setup.problem)
        tell = partial(Driver._tell, weakref.proxy(self))  # a reference cycle would keep finished jobs in memory
        self.new_pool = partial(new_pool, reservation, setup, self.settings, states=now.states, tell=tell)
        self.pool = self.new_pool(self.specs)
        try:
            stopped_by = self._search(len(setup.problem.members))
        except _CutShortError as cut:
            stopped_by = str(cut)
        except IslandFailedError as error:
            if not self.reports:
                raise RunFailedError(f"no roster was built. {error}") from None
            self._tell("gave up", None, f"Giving up. {error}")
            stopped_by = "failure"
        finally:
            self.pool.close()
        self._write_checkpoint()
        return Outcome(
            archive=self._final_archive(stopped_by),
            stopped_by=stopped_by,
            islands=tuple(self._summary(number) for number in sorted(self.reports)),
            snapshots=(*snapshots_in(now.history, now.signature["costs.empty_seat"]), *self._snapshots()),
        )

    def _final_archive(self, stopped_by: str) -> list[Candidate]:
        """A replayable run drops rosters seen only in mid-epoch, since those depend on timing and on resumes."""
        if not self._is_replayable(stopped_by):
            return self.now.best
        archive = self._front(self._reported(), self.now.archive)
        best = self.now.best[0].objectives
        if standing(best) < standing(archive[0].objectives):
            self.observer.note(
                f"The checkpoint holds a better roster ({best.uncovered:,} empty seats, cost {best.cost:,.0f}) that a "
                "straight run would not give. To get it, add resume=true stop.generations=null stop.seconds=30."
            )
        return archive

    def _search(self, members: int) -> str:
        now = self.now
        timer = self.timer
        self._work(None, may_leave_behind=False)
        self.began = timer.elapsed
        self.kept_back = polishing_seconds(timer.left or 0, members) * (self.settings.algorithm.name == "hybrid")
        if now.epoch == 0:
            self._construct()
            self._close_epoch()
            self._write_checkpoint()
        self.observer.stage("Searching")
        self.searching = Timer(None)
        while not (stopped_by := self._limit_reached()):
            self._use_new_nodes()
            if self.settings.stop.generations:
                self._evolve_in_step()
            else:
                self._work(self._next_epoch)
        self.observer.stage("Polishing the alternatives")
        immigrants = self._immigrants()
        kept = self._front(self._reported(), now.archive) if self._is_replayable(stopped_by) else now.best
        own = [[each.legs for each in kept if (each.island or 0) == number] for number in range(len(self.specs))]
        has_spare_time = stopped_by in ("settled", "gap") and timer.left
        polishing = Timer(min(timer.left or 0, self.kept_back * SPARE_POLISHING)) if has_spare_time else timer
        self._once_each(lambda number: ("finish", polishing.left, immigrants[number], own[number]))
        return stopped_by

    def _has_new_nodes(self) -> bool:
        is_worth_it = (self.timer.left or math.inf) >= LEAST_EPOCHS_AFTER_A_MOVE * self.epoch_seconds
        return is_worth_it and self.pool.room_for(self.islands_wanted()) > len(self.specs)

    def _use_new_nodes(self) -> None:
        """Add islands on new nodes. All restart from their states: each one's share of work depends on their number."""
        now = self.now
        before = len(self.specs)
        self.is_growing = False
        if not self._has_new_nodes():
            return
        count = self.pool.room_for(self.islands_wanted())
        self._tell("grown", None, f"Nodes have joined, so the run goes on with {count} islands.")
        self.pool.close()
        self.specs = _specs(self.settings, count)
        donors = [now.states[spec.number % before] or {} for spec in self.specs]
        now.states[:] = [state_for(spec, donor, spec.number >= before) for spec, donor in zip(self.specs, donors)]
        now.inboxes += [[] for _ in range(before, count)]
        for by_island in (self.built, self.cpu_seconds, self.construction_cpu_seconds):
            by_island += [0.0] * (count - before)
        self.pool = self.new_pool(self.specs)
        self._work(None)

    def _is_replayable(self, stopped_by: str) -> bool:
        return bool(self.settings.stop.generations) and stopped_by in ("generations", "stagnation")

    def _construct(self) -> None:
        timer = self.timer.part(CONSTRUCTION_SHARE, SHORTEST_CONSTRUCTION)
        self._show_construction()

        def order(number: int) -> Call | None:
            work = None if number in self.reports else self.hand_out.next_for(number)
            return ("start", timer.left, *work) if work else None

        self._work(order, may_leave_behind=False)

    def _show_construction(self) -> None:
        count = len(self.specs)
        built = max(self.built) if self.hand_out.ready else min(self.built)
        percent = PROGRESS_STEP * int(100 * built / PROGRESS_STEP)
        text = f"Building the first rosters on {count} island{'s' * (count > 1)}"
        if percent != self.shown_percent and percent < 100:
            self.observer.stage(f"{text}: {percent}%" if percent else text)
        self.shown_percent = percent

    @property
    def _seconds_left(self) -> float | None:
        return None if self.timer.left is None else self.timer.left - self.kept_back

    def _limit_reached(self) -> str | None:
        now = self.now
        stop = self.settings.stop
        if stop.generations and self._generation() >= stop.generations:
            return "generations"
        stale_for = min(report.generation - report.improved_at for report in self.reports.values())
        if stop.stagnation and (now.is_between_epochs or not stop.generations) and stale_for >= stop.stagnation:
            return "stagnation"
        if is_within_gap(now.best[0].objectives, now.bound, stop.gap):
            return "gap"
        is_proving = any(report.is_proving for report in self.reports.values())
        if not (stop.seconds or stop.generations or is_proving) and self.watch.has_settled(self.searching.elapsed):
            return "settled"
        return "time" if self._seconds_left is not None and self._seconds_left < SHORTEST_EPOCH else None

    def _next_epoch(self, number: int) -> Call | None:
        """By the clock, no island waits for another: each goes on at once, with the latest migrants."""
        now = self.now
        if self.epochs_done >= len(self.specs):
            self._close_epoch()
            self.is_growing = self._has_new_nodes()
        left = self._seconds_left
        if self.is_growing or self._limit_reached():
            return None
        self._send_home(number)
        now.inboxes[number] = self._immigrants()[number]
        return "evolve", Epoch(now.epoch, None, min(self.epoch_seconds, left or math.inf), left), now.inboxes[number]

    def _evolve_in_step(self) -> None:
        """Run one epoch that is counted in generations, so that timing cannot steer the run.

        An epoch that a limit cuts short stays open, for an extension of the run to complete.
        """
        now = self.now
        stop = self.settings.stop
        generations = self.settings.migration.generations
        closes_at = now.opened_at + min(generations, stop.stagnation or generations)
        timer = Timer(self._seconds_left)
        for number in range(len(self.specs)):
            self._send_home(number)

        def order(number: int) -> Call:
            left = max(0, min(closes_at, stop.generations or closes_at) - self.reports[number].generation)
            return "evolve", Epoch(now.epoch, left, timer.left), now.inboxes[number]

        self._once_each(order)
        if self._generation() >= closes_at:
            self._close_epoch()

    def _send_home(self, number: int) -> None:
        if (self.timer.left or math.inf) >= LEAST_EPOCHS_AFTER_A_MOVE * self.epoch_seconds:
            self.pool.send_home(number)

    def _close_epoch(self) -> None:
        now = self.now
        now.archive = self._front(self._reported(), now.archive)
        now.history.append(history_rows(self._snapshots()))
        now.epoch += 1
        now.opened_at = self._generation()
        now.is_between_epochs = True
        now.inboxes = self._immigrants()
        self.epochs_done = 0
        self.most_alternatives = max(self.most_alternatives, len(now.best))  # better coverage shrinks the front briefly
        self.leave_time_for(self.most_alternatives)

    def _once_each(self, order: Callable[[int], Call]) -> None:
        """Have each island carry out one order."""
        self.done.clear()
        self._work(lambda number: None if number in self.done else order(number))

    def _work(self, order: Order | None, may_leave_behind: bool = True) -> None:
        """Give each free island its next order, until none has one. With no `order`, wait until all are ready."""
        pool = self.pool
        busy = set() if order else set(range(len(self.specs)))
        began = self.timer.elapsed
        worked = self.now.worked
        silence = Timer(LONGEST_SILENCE)
        compiling = 0.0
        answers: list[tuple[int, Ready | Answer]] = []
        while True:
            if answers or not busy:
                busy |= self._give_orders(order, [each for each in range(len(self.specs)) if each not in busy])
            if not busy:
                break
            if self.interrupt.is_set:
                self.observer.note("Interrupted: writing the best rosters so far.")
                raise _CutShortError("interrupt")
            answers = list(pool.answers())
            for number, answer in answers:
                self._take(number, answer)
                if isinstance(answer, Ready):  # nodes compile at the same time, so the longest counts
                    self._discount(max(0.0, answer.seconds_compiling - compiling))
                    compiling = max(compiling, answer.seconds_compiling)
                if isinstance(answer, Ready) or answer.is_done:
                    busy.discard(number)
                else:
                    pool.send(number, "go_on")
            if answers or not self.timer.is_up:
                silence.restart(LONGEST_SILENCE)
            elif silence.is_up and (may_leave_behind or busy <= pool.unplaced):
                late = ", ".join(map(str, sorted(busy)))
                self._tell("left behind", None, f"Time is up, so the run ends without waiting for island {late}.")
                raise _CutShortError("time" if self.reports else "failure")
            if self.has_news and self.writer.is_due:
                self._write_checkpoint()
        if order:
            self.now.waited += max(0.0, len(self.specs) * (self.timer.elapsed - began) - (self.now.worked - worked))

    def _give_orders(self, order: Order | None, free: list[int]) -> set[int]:
        """Returns the islands that got one."""
        given = set()
        for number in free:
            if call := order and order(number):
                self.pool.send(number, *call)
                given.add(number)
        return given

    def _discount(self, seconds: float) -> None:
        self.timer.began += seconds
        self.observer.discount(seconds)

    def _take(self, number: int, answer: Ready | Answer) -> None:
        now = self.now
        report = answer.report
        if isinstance(answer, Answer):
            now.worked += answer.seconds
            self.has_news = True
            self.hand_out.announce(answer.ready_parts)
            self.done |= {number} if answer.is_done else set()
            self.epochs_done += answer.is_done
            self.built[number] = max(self.built[number], answer.progress)
            self.cpu_seconds[number] += answer.cpu_seconds
            if now.epoch == 0:
                self.construction_cpu_seconds[number] += answer.cpu_seconds
                self._show_construction()
            if answer.state:
                now.states[number] = answer.state
                now.inboxes[number] = []
                now.is_between_epochs = False
        else:
            self.hand_out.forget(number)
        if (
            isinstance(answer, Ready)
            and answer.has_compiled
            and (node := self.pool.node_of(number)) not in self.compiled_nodes
        ):
            self.compiled_nodes.add(node)  # its islands share the work, and each reports it
            where = f"Node {node} compiled the search kernels in {answer.seconds_compiling:.0f} s"
            self._tell("compiled", number, f"{where}, outside stop.seconds.")
        if report is None:
            return
        self.reports[number] = report
        now.best = self._front(report.candidates, now.best)
        self.watch.see([each.objectives for each in now.best], self.searching.elapsed)
        proven = zip_longest(*(each.bounds for each in self.reports.values()))
        now.bound = stronger(now.bound, total_of([reduce(stronger, bounds) for bounds in proven]))
        self.observer.progress(self._generation(), now.best[0].objectives)

    def _write_checkpoint(self) -> None:
        now = self.now
        self.has_news = False
        now.seconds = self._seconds()
        now.searched = self.searched_before + self.timer.elapsed - self.began
        self.writer.write(now)

    def _tell(self, kind: EventKind, island: int | None, text: str) -> None:
        self.now.events.append(Event(self._seconds(), kind, island, text))
        self.observer.note(text)

    def _seconds(self) -> float:
        return round(self.seconds_before + self.timer.elapsed, 2)

    def _generation(self) -> int:
        return min(report.generation for report in self.reports.values())

    def _reported(self) -> list[Candidate]:
        return [candidate for _, report in sorted(self.reports.items()) for candidate in report.candidates]

    def _front(self, newer: Iterable[Candidate], older: Iterable[Candidate]) -> list[Candidate]:
        """The front of both lists. A tie goes to the newer, since the run's fallback roster belongs to no island."""
        return front([*newer, *older], lambda candidate: candidate.objectives, self.wishes)

    def _immigrants(self) -> list[list[Array]]:
        routes = senders(self.settings.migration.topology, len(self.specs), self.settings.seed, self.now.epoch)
        return [[flat for sender in sources for flat in self.reports[sender].emigrants] for sources in routes]

    def _snapshots(self) -> list[Snapshot]:
        return [
            Snapshot(self.now.epoch, self._seconds(), number, r.generation, r.candidates[0].objectives, r.fittest)
            for number, r in sorted(self.reports.items())
        ]

    def _summary(self, number: int) -> IslandSummary:
        spec = self.specs[number]
        report = self.reports[number]
        best = report.candidates[0].objectives
        node = self.pool.node_of(number)
        cpu = round(self.cpu_seconds[number], 1), round(self.construction_cpu_seconds[number], 1)
        return IslandSummary(number, spec.stj, spec.crossover, report.generation, best, report.operators, node, *cpu)
