"""What the months come to, with intervals."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from crewsched.simulation.delays import Table

CONFIDENCE = 0.95


class Estimate(NamedTuple):
    """A month's mean, which lies within `error` of this with CONFIDENCE."""

    mean: float
    error: float

    @property
    def is_clear(self) -> bool:
        """Does the interval leave out 0?"""
        return abs(self.mean) > self.error


def samples_of(outcomes: Table) -> Table:
    """From figure, day and month to figure and sample. A single month has its days as samples, scaled to a month."""
    _, days, months = outcomes.shape
    return outcomes.sum(axis=1) if months > 1 else days * outcomes[:, :, 0]


def estimate(samples: Table) -> Estimate:
    count = len(samples)
    if count < 2:
        return Estimate(float(samples.mean()), math.inf)
    error = stdtrit(count - 1, (1 + CONFIDENCE) / 2) * np.std(samples, ddof=1) / math.sqrt(count)
    return Estimate(float(samples.mean()), float(error))
