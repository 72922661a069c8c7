"""Which islands there are, and which send migrants to which."""

import math

import numpy as np

from crewsched.model.settings import Islands
from crewsched.search.interface import IslandSpec


def island_specs(islands: Islands, cores: int, seed: int) -> list[IslandSpec]:
    """Neighbours differ in both STJ and crossover, and every combination is used before any is repeated."""
    count = islands.count or cores
    stjs = islands.stj
    crossovers = islands.crossover
    cycle = math.lcm(len(stjs), len(crossovers))
    return [
        IslandSpec(
            number,
            count,
            stjs[number % len(stjs)],
            crossovers[(number + number // cycle) % len(crossovers)],
            seed,
            stjs=stjs[:count],
        )
        for number in range(count)
    ]


def senders(topology: str, islands: int, seed: int, epoch: int) -> list[list[int]]:
    """For each island, the islands that send it migrants."""
    if topology == "none" or islands == 1:
        return [[] for _ in range(islands)]
    if topology == "full":
        return [[other for other in range(islands) if other != island] for island in range(islands)]
    steps = (
        np.random.default_rng([seed, epoch]).integers(1, islands, islands) if topology == "random" else [1] * islands
    )
    return [[int(island - step) % islands] for island, step in enumerate(steps)]
