"""How well each source of an island's rosters has done."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from crewsched.model.timer import Timer
from crewsched.results.run import Tally

TALLY = np.dtype([("tries", int), ("gains", int), ("seconds", float), ("gained", float)])


class Tallies:
    def __init__(self, sources: Sequence[str]) -> None:
        self.sources = sources
        self.table = np.zeros(len(sources), TALLY)

    def __getitem__(self, source: str) -> Any:
        return self.table[self.sources.index(source)]

    def count(self, source: str, has_gained: bool, gain: float) -> None:
        tally = self[source]
        tally["tries"] += 1
        tally["gains"] += has_gained
        tally["gained"] += gain

    def add_time(self, source: str, timer: Timer) -> None:
        self[source]["seconds"] += timer.elapsed

    def by_source(self) -> dict[str, Tally]:
        return {
            source: Tally(tries, gains, round(seconds, 2), round(gained, 2))
            for source, (tries, gains, seconds, gained) in zip(self.sources, self.table.tolist())
        }
