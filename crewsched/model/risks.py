"""The figures of `delay_risk` and `strain`. docs/delays-and-strain.md has their sources."""

import math
from typing import Annotated

from pydantic import Field

from crewsched.model.config_model import Amount, ConfigModel
from crewsched.model.horizon import HOUR

BACKWARD_START = 18 * HOUR  # a duty that reports no longer than this after the one before turns the clock back

Chance = Annotated[float, Field(ge=0, le=1)]
MeanMinutes = Annotated[float, Field(ge=1, le=4 * HOUR)]


class Delays(ConfigModel):
    """How often a flight is late, as a mix of short delays and long ones."""

    short_chance: Chance = 0.28
    short_minutes: MeanMinutes = 18
    long_chance: Chance = 0.04
    long_minutes: MeanMinutes = 79

    def chance_over(self, minutes: float) -> float:
        """That a delay uses up a margin of so many minutes."""
        minutes = max(minutes, 0)
        short = self.short_chance * math.exp(-minutes / self.short_minutes)
        return short + self.long_chance * math.exp(-minutes / self.long_minutes)


class StrainWeights(ConfigModel):
    backward_starts: Amount = 1
    airport_swaps: Amount = 1
    broken_days_off: Amount = 1
    missing_weekends: Amount = 1
    sleepy_landings: Amount = 1
