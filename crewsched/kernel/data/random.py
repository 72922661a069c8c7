"""Random numbers (Steele, Lea and Flood's SplitMix64) whose whole state is one integer in an array."""

from typing import Annotated

import numpy as np

from crewsched.kernel.data.records import Array, table
from crewsched.kernel.jit import inline

# These constants, and the bit shifts below, are those of the published generator.
GOLDEN_GAMMA = 0x9E3779B97F4A7C15
FIRST_MIXER = 0xBF58476D1CE4E5B9
SECOND_MIXER = 0x94D049BB133111EB
BITS = 31  # in one draw

Stream = Annotated[Array, table(np.uint64, 1)]


def new_stream(*keys: int) -> Stream:
    return np.random.SeedSequence(keys).generate_state(1, np.uint64)


@inline
def _next_bits(rng: Stream) -> int:
    rng[0] += np.uint64(GOLDEN_GAMMA)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(FIRST_MIXER)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(SECOND_MIXER)
    return int(np.int64(bits >> np.uint64(64 - BITS)))


@inline
def below(rng: Stream, limit: int) -> int:
    return (_next_bits(rng) * limit) >> BITS


@inline
def uniform(rng: Stream) -> float:
    """Strictly between 0 and 1."""
    return (_next_bits(rng) + 0.5) / 2.0**BITS


@inline
def one_in(rng: Stream, times: int) -> bool:
    return below(rng, times) == 0


@inline
def heads(rng: Stream) -> bool:
    return below(rng, 2) == 1
