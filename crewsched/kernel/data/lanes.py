"""Several numbers that a kernel works on at once, with the processor's vector instructions.

A record or an array holds them as LANES floats in a row. Only kernels can use what is below: the compiler supplies
the code. Where `Lanes` meet a single number, that number stands in every lane.
"""

import math
from typing import Annotated, Self

import numpy as np

from crewsched.kernel.data.records import Array, floats

LANES = 8
LaneField = Annotated[Array, floats(LANES)]
_NO_KERNEL = "only a kernel can work on lanes"


def new_lanes(*shape: int) -> Array:
    """An array of lanes, each of which fills one cache line and does not straddle two."""
    size = math.prod(shape) * LANES
    spacious = np.zeros(size + LANES)
    first = -(spacious.ctypes.data // spacious.itemsize) % LANES
    return spacious[first : first + size].reshape(*shape, LANES)


class LaneFlags:
    """The result of a comparison, by lane."""


class Lanes:
    def __add__(self, other: Self | float) -> Self:
        raise TypeError(_NO_KERNEL)

    def __mul__(self, other: Self | float) -> Self:
        raise TypeError(_NO_KERNEL)

    def __lt__(self, other: Self | float) -> LaneFlags:
        raise TypeError(_NO_KERNEL)


def every_lane(number: float) -> Lanes:
    raise TypeError(_NO_KERNEL)


def load(field: Array) -> Lanes:
    raise TypeError(_NO_KERNEL)


def store(field: Array, lanes: Lanes) -> None:
    raise TypeError(_NO_KERNEL)


def where(flags: LaneFlags, chosen: Lanes | float, others: Lanes | float) -> Lanes:
    """`chosen` in the lanes whose flag is set, and `others` in the rest."""
    raise TypeError(_NO_KERNEL)


def in_any_lane(flags: LaneFlags) -> bool:
    raise TypeError(_NO_KERNEL)


def greatest(lanes: Lanes) -> float:
    raise TypeError(_NO_KERNEL)
