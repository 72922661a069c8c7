"""Once the search is over, its islands help the driver with work that divides into batches.

The driver does whatever they leave undone, so nothing depends on them. Both ends are processes of one run, so no user's
data is ever unpickled.
"""

import pickle
import threading
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from crewsched.islands.actor_pool import ActorPool
from crewsched.islands.cluster import POLL_SECONDS
from crewsched.islands.island import Helped
from crewsched.model.timer import Timer

LONGEST_SILENCE = 8.0  # seconds with no answer from any island, after which the driver goes on alone

Job = tuple[int, int]  # the numbers of a round and of a batch
Result = TypeVar("Result")


class Helpers:
    def __init__(self, pool: ActorPool | None = None) -> None:
        self.pool = pool
        self.cpu_seconds = defaultdict[int, float](float)  # by island
        self.results: dict[Job, Any] = {}
        self.arrived = threading.Event()
        self.is_over = False

    def cpu_of(self, island: int) -> float:
        return round(self.cpu_seconds[island], 2)

    @contextmanager
    def working(
        self, work: Callable[[int, int], Result], rounds: int, batches: int
    ) -> Iterator[Callable[[int], list[Result]]]:
        """Have `work` done for each round and batch. Gives a function that waits for the results of a round."""
        pool = self.pool if batches > 1 else None
        jobs = [(number, batch) for number in range(rounds) for batch in range(batches)]
        shipped = pickle.dumps(work, pickle.HIGHEST_PROTOCOL) if pool else b""
        thread = threading.Thread(target=self._hand_out, args=(pool, shipped, jobs), daemon=True)

        def result_of(job: Job) -> Any:
            while job not in self.results and thread.is_alive():
                self.arrived.wait(POLL_SECONDS)
                self.arrived.clear()
            return self.results.pop(job) if job in self.results else work(*job)

        if pool:
            thread.start()
        try:
            yield lambda number: [result_of((number, batch)) for batch in range(batches)]
        finally:
            self.is_over = True
            if pool:
                thread.join(LONGEST_SILENCE)

    def _hand_out(self, pool: ActorPool, work: bytes, waiting: list[Job]) -> None:
        """An island prefers the batches that it has had in earlier rounds, since `work` remembers much of those."""
        free = set(range(len(pool.specs)))
        handed: dict[int, Job] = {}
        had = defaultdict[int, Counter[int]](Counter)
        silence = Timer(LONGEST_SILENCE)
        with suppress(Exception):  # whatever goes wrong with the cluster now, the rosters must be written
            shipped = pool.shared(work)
            while (waiting or handed) and not (self.is_over or silence.is_up):
                while waiting and free:
                    island = free.pop()
                    job = min(waiting, key=lambda job: (job[0], -had[island][job[1]], job[1] * (-1) ** island))
                    pool.send(island, "help", None if had[island] else shipped, *job)
                    waiting.remove(job)
                    handed[island] = job
                    had[island][job[1]] += 1
                for island, answer in pool.answers():
                    silence.restart(LONGEST_SILENCE)
                    free.add(island)
                    if isinstance(answer, Helped):
                        self.results[handed.pop(island)] = answer.result
                        self.cpu_seconds[island] += answer.cpu_seconds
                        self.arrived.set()
                    else:  # it was restarted
                        waiting += [handed.pop(island)] if island in handed else []
                        had[island].clear()
