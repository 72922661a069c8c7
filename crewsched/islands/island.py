"""One island, in an actor or a thread. Its answers carry its state, from which a replacement can go on."""

import copy
import gc
import pickle
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from crewsched.kernel.data.records import Array
from crewsched.model.errors import InputError
from crewsched.model.settings import Settings
from crewsched.model.timer import Timer
from crewsched.results.observer import Observer
from crewsched.search.algorithms import Setup, code_id, compile_once, new_search
from crewsched.search.interface import Epoch, IslandSpec, Report
from crewsched.search.states import State


@dataclass(frozen=True)
class Ready:
    report: Report | None
    has_compiled: bool
    seconds_compiling: float  # includes waiting for another island on the node to compile


@dataclass(frozen=True)
class Answer:
    report: Report | None
    state: State | None  # none while finishing
    is_done: bool  # else it has paused, and waits for `go_on`
    seconds: float
    cpu_seconds: float
    progress: float  # the share of construction that is done
    ready_parts: Sequence[str]  # of construction


@dataclass(frozen=True)
class Helped:
    result: object
    cpu_seconds: float


Reply = Ready | Answer | Helped


class Island:
    def __init__(self) -> None:
        self.closing = Timer(None)  # expires when the host wants no more steps

    def warm_up(self, code: str, algorithm: str) -> bool:
        """Compile the kernels unless they are cached. Returns whether it had to compile."""
        if code != code_id():
            raise InputError("its crewsched or numba is not the same as the driver's")
        return compile_once(algorithm, Observer())

    def build(self, code: str, setup: Setup, settings: Settings, spec: IslandSpec, state: State | None) -> Ready:
        timer = Timer(None)
        has_compiled = self.warm_up(code, settings.algorithm.name)
        seconds = timer.elapsed
        # Ray's arrays are read-only and shared, and kernels keep scratch space in theirs.
        self.search = new_search(copy.deepcopy(setup), settings.algorithm, spec, settings.migration.size)
        self.seconds_to_pause = settings.checkpoint.seconds
        self.is_finishing = False
        if state:
            self.search.restore(state)
        return Ready(self.search.report(), has_compiled, seconds)

    def start(self, seconds: float | None, shared: State, part: str | None) -> Answer:
        return self._begin(self.search.start(seconds, shared, part))

    def evolve(self, epoch: Epoch, immigrants: Sequence[Array]) -> Answer:
        return self._begin(self.search.evolve(epoch, immigrants))

    def finish(self, seconds: float | None, immigrants: Sequence[Array], kept: Sequence[Array]) -> Answer:
        self.is_finishing = True
        return self._begin(self.search.finish(seconds, immigrants, kept))

    def help(self, work: bytes | None, *job: int) -> Helped:
        """Do a job for the driver. Its first comes with the pickled function that does them."""
        began = time.thread_time()
        if work:
            del self.search  # to make room
            gc.collect()
            gc.disable()  # a check makes millions of objects, and this process soon ends
            self.work = pickle.loads(work)
        return Helped(self.work(*job), time.thread_time() - began)

    def go_on(self) -> Answer:
        timer = Timer(self.seconds_to_pause, within=self.closing)
        began = time.thread_time()
        is_done = not any(timer.is_up for _ in self.steps)
        search = self.search
        report = search.report()
        state = None if self.is_finishing else search.state()
        cpu_seconds = time.thread_time() - began
        return Answer(report, state, is_done, timer.elapsed, cpu_seconds, search.progress, search.ready_parts)

    def _begin(self, steps: Iterator[None]) -> Answer:
        self.steps = steps
        return self.go_on()
