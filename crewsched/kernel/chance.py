"""Random numbers (Steele, Lea and Flood's SplitMix64) whose whole state is one integer in an array."""

import numpy as np

from crewsched.kernel.jit import inline
from crewsched.kernel.layout import Array


def new_stream(*keys: int) -> Array:
    return np.random.SeedSequence(keys).generate_state(1, np.uint64)


@inline
def _next_bits(rng: Array) -> int:
    """31 random bits."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(bits >> np.uint64(33)))


@inline
def below(rng: Array, limit: int) -> int:
    return (_next_bits(rng) * limit) >> 31


@inline
def uniform(rng: Array) -> float:
    """Strictly between 0 and 1."""
    return (_next_bits(rng) + 0.5) / 2.0**31
