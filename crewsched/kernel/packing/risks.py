"""The kernels' tables for `delay_risk` and `strain`."""

from functools import lru_cache

import numpy as np

from crewsched.kernel.data.layout import LONGEST_DRAIN, SEVENTHS, WIDEST_MARGIN, RiskRow
from crewsched.kernel.data.records import Array, packed_record
from crewsched.model import sleepiness
from crewsched.model.costs import Costs
from crewsched.model.risks import Delays


def pack_risks(costs: Costs) -> RiskRow:
    lowest_alertness = sleepiness.LOWEST_RESERVE + sleepiness.rhythms()
    return packed_record(
        RiskRow,
        backward_start=costs.strain.backward_starts,
        airport_swap=costs.strain.airport_swaps,
        broken_day_off=costs.strain.broken_days_off,
        missing_weekend=costs.strain.missing_weekends,
        chances=_chances(costs.delays),
        drains=sleepiness.ODDS_SLOPE * np.exp(-sleepiness.DRAIN * np.arange(LONGEST_DRAIN + 1)),
        odds=np.exp(sleepiness.ODDS_SLOPE * lowest_alertness - sleepiness.ODDS_OFFSET),
    )


@lru_cache(1)
def _chances(delays: Delays) -> Array:
    chances = np.zeros((SEVENTHS, WIDEST_MARGIN + 1))
    for seventh, row in enumerate(chances):
        row[:-1] = [delays.chance_over(minutes + seventh / SEVENTHS) for minutes in range(WIDEST_MARGIN)]
    return chances
