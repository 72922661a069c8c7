"""Run the islands: construction, then epochs of search with migration between them, until a limit is reached."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from crewsched.checker.objectives.declarations import standing
from crewsched.islands.actor_pool import ActorPool, IslandFailedError
from crewsched.islands.dispatcher import Call, CutShortError, Dispatcher
from crewsched.islands.hand_out import HandOut
from crewsched.islands.helpers import Helpers
from crewsched.islands.hosts import AnyReservation, new_pool
from crewsched.islands.interrupt import Interrupt
from crewsched.islands.island import Answer, Reply
from crewsched.islands.records import Records
from crewsched.islands.stopping import StopRule
from crewsched.islands.topology import island_specs, senders
from crewsched.kernel.data.records import Array
from crewsched.model.errors import RunFailedError
from crewsched.model.settings import Settings
from crewsched.model.timer import Timer
from crewsched.results.run import IslandSummary, Snapshot
from crewsched.search.algorithms import Setup, state_for
from crewsched.search.interface import Candidate, Epoch, IslandSpec, usual_epoch_seconds

CONSTRUCTION_SHARE = 0.7  # the largest share of the time left that construction may take
# Polishing gets a share of the time, but no more than it takes on a small crew, or than it is worth on a large one.
POLISHING_SHARE = 0.17
POLISHING_SECONDS = ((1, 0.06), (12, 0.006))  # for a small crew and for a large one: at least, and for each member
SPARE_POLISHING = 2  # a search that stops early polishes up to so many times as long
SHORTEST_CONSTRUCTION = 1.0  # seconds, even past the limit
PROGRESS_STEP = 5  # percentage points between two messages on construction's progress
LEAST_EPOCHS_AFTER_A_MOVE = 3  # islands move to a new node only with so many epochs left; a move takes about one


@dataclass(frozen=True)
class Outcome:
    archive: list[Candidate]
    stopped_by: str
    islands: tuple[IslandSummary, ...] = ()
    snapshots: tuple[Snapshot, ...] = ()


def polishing_seconds(seconds: float, members: int) -> float:
    return min(POLISHING_SHARE * seconds, *(least + each * members for least, each in POLISHING_SECONDS))


def _specs(settings: Settings, islands: int) -> list[IslandSpec]:
    wanted: dict[str, Any] = {
        "limits": settings.given_limits,
        "seeks_alternatives": settings.alternatives > 1,
        "within": settings.recommend.within,
        "shares_work": settings.migration.topology != "none",
    }
    return [replace(each, **wanted) for each in island_specs(settings.islands, islands, settings.seed)]


class Driver:
    """Runs the search on from the checkpoint of its `records`, which it updates in place."""

    def __init__(
        self, records: Records, settings: Settings, interrupt: Interrupt, leave_time_for: Callable[[int, int], None]
    ) -> None:
        """`leave_time_for` sets the timer's limit by the numbers of alternatives to check, and of helpers for that."""
        self.records = records
        self.now = records.now
        self.timer = records.timer
        self.observer = records.observer
        self.settings = settings
        self.interrupt = interrupt
        self.leave_time_for = leave_time_for
        self.specs = _specs(settings, len(self.now.states))
        self.epochs_done = 0  # by all the islands, since an epoch was last closed
        self.most_alternatives = 1
        self.is_growing = False  # the islands are coming to rest, so that more can join

    @contextmanager
    def run(
        self, setup: Setup, reservation: AnyReservation, islands_wanted: Callable[[], int]
    ) -> Iterator[tuple[Outcome, Helpers]]:
        """Gives what was found, however the search ends. The islands can help until the block ends.

        `islands_wanted` may give more as nodes join.
        """
        records = self.records
        self.islands_wanted = islands_wanted
        self.is_replan = len(setup.problem.initial) > 0
        self.epoch_seconds = self.settings.migration.seconds or usual_epoch_seconds(setup.problem)
        self.new_pool = partial(new_pool, reservation, setup, self.settings, states=self.now.states, tell=records.tell)
        self.dispatcher = Dispatcher(self.new_pool(self.specs), records, self.interrupt)
        try:
            stopped_by, are_all_free = self._search_or_give_up(len(setup.problem.members))
            pool = self.dispatcher.pool
            if not are_all_free:
                pool.close()
            records.write_checkpoint()
            summaries = records.summaries(self.specs, [pool.node_of(number) for number in self.dispatcher.islands])
            outcome = Outcome(self._final_archive(stopped_by), stopped_by, summaries, records.snapshots())
            yield outcome, Helpers(pool if are_all_free and isinstance(pool, ActorPool) else None)
        finally:
            self.dispatcher.pool.close()

    def _search_or_give_up(self, members: int) -> tuple[str, bool]:
        """Returns why the search ended, and whether every island came to its end."""
        try:
            return self._search(members), True
        except CutShortError as cut:
            return str(cut), False
        except IslandFailedError as error:
            if not self.records.reports:
                raise RunFailedError(f"no roster was built. {error}") from None
            self.records.tell("gave up", None, f"Giving up. {error}")
            return "failure", False

    def _final_archive(self, stopped_by: str) -> list[Candidate]:
        if not self._is_replayable(stopped_by):
            return self.now.best
        archive = self.records.replayable_front()
        best = self.now.best[0].objectives
        if standing(best) < standing(archive[0].objectives):
            self.observer.note(
                f"The checkpoint holds a better roster ({best.uncovered:,} empty seats, cost {best.cost:,.0f}) that a "
                "straight run would not give. To get it, add resume=true stop.generations=null stop.seconds=30."
            )
        return archive

    def _search(self, members: int) -> str:
        records = self.records
        self.dispatcher.wait_until_ready(may_leave_behind=False)
        records.began = self.timer.elapsed
        kept_back = polishing_seconds(self.timer.left or 0, members) * (self.settings.algorithm.name == "hybrid")
        if self.now.epoch == 0:
            self._construct()
            self._close_epoch()
            records.write_checkpoint()
        self.observer.stage("Searching")
        self.stop = StopRule(self.settings.stop, records, kept_back, self.is_replan)
        while not (stopped_by := self.stop.reason()):
            self._use_new_nodes()
            if self.settings.stop.generations:
                self._evolve_in_step()
            else:
                self.dispatcher.work(self._next_epoch, self._count_epochs)
        self._polish(stopped_by, kept_back)
        return stopped_by

    def _construct(self) -> None:
        timer = self.timer.part(CONSTRUCTION_SHARE, SHORTEST_CONSTRUCTION)
        hand_out = HandOut(self.now.states)
        built = [0.0] * len(self.specs)  # by island: its progress
        text = f"Building the first rosters on {len(built)} island{'s' * (len(built) > 1)}"
        shown = [0]  # the percentages
        self.observer.stage(text)

        def order(number: int) -> Call | None:
            work = None if number in self.records.reports else hand_out.next_for(number)
            return ("start", timer.left, *work) if work else None

        def hear(number: int, reply: Reply) -> None:
            if not isinstance(reply, Answer):
                hand_out.forget(number)
                return
            hand_out.announce(reply.ready_parts)
            built[number] = max(built[number], reply.progress)
            percent = PROGRESS_STEP * int(100 * (max(built) if hand_out.ready else min(built)) / PROGRESS_STEP)
            if shown[-1] < percent < 100:
                shown.append(percent)
                self.observer.stage(f"{text}: {percent}%")

        self.dispatcher.work(order, hear, may_leave_behind=False)

    def _next_epoch(self, number: int) -> Call | None:
        """By the clock, no island waits for another: each goes on at once, with the latest migrants."""
        now = self.now
        if self.epochs_done >= len(self.specs):
            self._close_epoch()
            self.is_growing = self._room() > len(self.specs)
        left = self.stop.seconds_left
        if self.is_growing or self.stop.reason():
            return None
        self._send_home(number)
        now.inboxes[number] = self._immigrants(number)
        return "evolve", Epoch(now.epoch, None, min(self.epoch_seconds, left or math.inf), left), now.inboxes[number]

    def _count_epochs(self, _: int, reply: Reply) -> None:
        self.epochs_done += isinstance(reply, Answer) and reply.is_done

    def _evolve_in_step(self) -> None:
        """Run one epoch that is counted in generations, so that timing cannot steer the run.

        An epoch that a limit cuts short stays open, for an extension of the run to complete.
        """
        now = self.now
        stop = self.settings.stop
        generations = self.settings.migration.generations
        closes_at = now.opened_at + min(generations, stop.stagnation or generations)
        timer = Timer(self.stop.seconds_left)
        for number in range(len(self.specs)):
            self._send_home(number)

        def order(number: int) -> Call:
            left = max(0, min(closes_at, stop.generations or closes_at) - self.records.reports[number].generation)
            return "evolve", Epoch(now.epoch, left, timer.left), now.inboxes[number]

        self.dispatcher.once_each(order)
        if self.records.generation >= closes_at:
            self._close_epoch()

    def _close_epoch(self) -> None:
        now = self.now
        self.records.close_epoch()
        now.inboxes = [self._immigrants(number) for number in range(len(self.specs))]
        self.epochs_done = 0
        self.most_alternatives = max(self.most_alternatives, len(now.best))  # better coverage shrinks the front briefly
        self.leave_time_for(self.most_alternatives, self.dispatcher.pool.cpus_for_help)

    def _immigrants(self, number: int) -> list[Array]:
        routes = senders(self.settings.migration.topology, len(self.specs), self.settings.seed, self.now.epoch)
        return [flat for sender in routes[number] for flat in self.records.reports[sender].emigrants]

    def _polish(self, stopped_by: str, seconds: float) -> None:
        """`seconds` were kept back for this."""
        self.observer.stage("Polishing the alternatives")
        islands = self.dispatcher.islands
        immigrants = [self._immigrants(number) for number in islands]
        kept = self.records.replayable_front() if self._is_replayable(stopped_by) else self.now.best
        own = [[each.legs for each in kept if (each.island or 0) == number] for number in islands]
        has_spare_time = stopped_by in ("settled", "gap") and self.timer.left
        timer = Timer(min(self.timer.left or 0, seconds * SPARE_POLISHING)) if has_spare_time else self.timer
        self.dispatcher.once_each(lambda number: ("finish", timer.left, immigrants[number], own[number]))

    def _is_replayable(self, stopped_by: str) -> bool:
        return bool(self.settings.stop.generations) and stopped_by in ("generations", "stagnation")

    def _is_worth_a_move(self) -> bool:
        return (self.timer.left or math.inf) >= LEAST_EPOCHS_AFTER_A_MOVE * self.epoch_seconds

    def _send_home(self, number: int) -> None:
        if self._is_worth_a_move():
            self.dispatcher.pool.send_home(number)

    def _room(self) -> int:
        """How many islands to have from now on."""
        return self.dispatcher.pool.room_for(self.islands_wanted()) if self._is_worth_a_move() else len(self.specs)

    def _use_new_nodes(self) -> None:
        """Add islands on new nodes. All restart from their states: each one's share of work depends on their number."""
        now = self.now
        before = len(self.specs)
        self.is_growing = False
        count = self._room()
        if count == before:
            return
        self.records.tell("grown", None, f"Nodes have joined, so the run goes on with {count} islands.")
        self.dispatcher.pool.close()
        self.specs = _specs(self.settings, count)
        donors = [now.states[spec.number % before] or {} for spec in self.specs]
        now.states[:] = [state_for(spec, donor, spec.number >= before) for spec, donor in zip(self.specs, donors)]
        now.inboxes += [[] for _ in range(before, count)]
        self.dispatcher.pool = self.new_pool(self.specs)
        self.dispatcher.wait_until_ready()
