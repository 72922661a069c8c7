"""One island, as Ray hosts it."""

import copy
import time
from collections.abc import Sequence

from crewsched.kernel.layout import Array
from crewsched.model.settings import Algorithm
from crewsched.search.algorithms import Setup, new_search
from crewsched.search.interface import Epoch, IslandSpec, Report

Timed = tuple[Report, float]  # with the seconds that the island worked on it


class Island:
    def __init__(self, setup: Setup, algorithm: Algorithm, spec: IslandSpec, emigrants: int) -> None:
        # Ray's arrays are read-only and shared, and kernels keep scratch space in theirs.
        self.search = new_search(copy.deepcopy(setup), algorithm, spec, emigrants)

    def ready(self) -> None:
        """Returns once the island is built."""

    def start(self, seconds: float | None) -> Timed:
        began = time.monotonic()
        return self.search.start(seconds), time.monotonic() - began

    def evolve(self, epoch: Epoch, immigrants: Sequence[Array]) -> Timed:
        began = time.monotonic()
        return self.search.evolve(epoch, immigrants), time.monotonic() - began

    def finish(self, seconds: float | None, immigrants: Sequence[Array]) -> Timed:
        began = time.monotonic()
        return self.search.finish(seconds, immigrants), time.monotonic() - began
