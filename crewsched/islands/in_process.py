"""Islands as threads of this process, with no Ray: quick to start, and open to a debugger or a profiler.

Kernels run side by side, but the Python between them does not, and an island that fails is not replaced.
"""

import threading
from collections.abc import Iterator, Sequence
from queue import Empty, SimpleQueue
from typing import Self

from crewsched.islands.cluster import POLL_SECONDS
from crewsched.islands.interrupt import Interrupt
from crewsched.islands.island import Island, Reply
from crewsched.model.settings import Settings
from crewsched.model.timer import Timer
from crewsched.results.observer import Observer
from crewsched.search.algorithms import Setup, code_id
from crewsched.search.interface import IslandSpec
from crewsched.search.states import State

NODE = "local"


class ThisProcess:
    """Stands in for a cluster."""

    def __init__(self, cpus: int) -> None:
        self.cpus = cpus
        self.free = threading.Semaphore(cpus)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        pass

    def expect(self, cpus: int) -> None:
        pass

    def wait_for_nodes(self, interrupt: Interrupt, observer: Observer) -> None:
        pass

    def reserve(self, cpus: int, timer: Timer, interrupt: Interrupt, observer: Observer) -> "LocalReservation":
        """Wait for our own runs to free this many CPUs."""
        reservation = LocalReservation(self)
        while reservation.cpus < min(cpus, self.cpus):
            interrupt.check()
            reservation.cpus += self.free.acquire(timeout=POLL_SECONDS)
        return reservation


class LocalReservation:
    def __init__(self, host: ThisProcess) -> None:
        self.host = host
        self.cpus = 0

    def release(self) -> None:
        if self.cpus:
            self.host.free.release(self.cpus)
        self.cpus = 0


class ThreadPool:
    """Runs islands in threads, with the same interface as an ActorPool."""

    cpus_for_help = 1  # the checker is Python, which threads cannot share

    def __init__(
        self, setup: Setup, settings: Settings, specs: Sequence[IslandSpec], states: Sequence[State | None]
    ) -> None:
        self.specs = specs
        self.islands = [Island() for _ in specs]
        self.results = SimpleQueue[tuple[int, Reply | Exception]]()
        self.unplaced: set[int] = set()
        for number, spec in enumerate(specs):
            self.send(number, "build", code_id(), setup, settings, spec, states[number])

    def node_of(self, number: int) -> str:
        return NODE

    def send(self, number: int, method: str, *arguments: object) -> None:
        def call() -> None:
            try:
                self.results.put((number, getattr(self.islands[number], method)(*arguments)))
            except Exception as error:
                self.results.put((number, error))

        threading.Thread(target=call, name=f"island {number}", daemon=True).start()

    def answers(self) -> Iterator[tuple[int, Reply]]:
        """The next island's answer, if one arrives within POLL_SECONDS."""
        try:
            number, result = self.results.get(timeout=POLL_SECONDS)
        except Empty:
            return
        if isinstance(result, Exception):
            raise result
        yield number, result

    def send_home(self, number: int) -> None:
        pass

    def room_for(self, islands: int) -> int:
        return len(self.islands)

    def close(self) -> None:
        """An island that is at work stops after its step."""
        for island in self.islands:
            island.closing.restart(0)
