"""A price on each group's block hours, which rises with their distance from a fair share."""

from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.layout import NONE
from crewsched.kernel.data.records import Array
from crewsched.model.horizon import HOUR
from crewsched.pairing.master import COLUMNS, ENTRIES, Master
from crewsched.pairing.pricer import BLOCK_ROW, HOURS_UNIT

_DISTANCES = np.array([1, 2, 3.5, 5, 7, 10, 14, 20])
STEPS = np.r_[-_DISTANCES[::-1], 0, _DISTANCES]  # hours from the fair share, at each of which the price rises


class FairHours(NamedTuple):
    weight: float  # on the square of each member's hours from their fair share, pooled by group
    shares: Array  # by member


def price_hours(master: Master, fair: FairHours, members: Array, part: float) -> None:
    """Price each group's block hours, for this part of the month. The master must hold only the members' columns.

    Those are cut to few hours. Further columns supply the rest at rising prices, negative up to the fair share.
    """
    supplies = master.entries[: master.size[ENTRIES]].reshape(len(members), -1)[:, BLOCK_ROW]
    hours_per_unit = HOURS_UNIT / HOUR
    ends = part * (fair.shares[members, None] + np.append(STEPS, np.inf)) / hours_per_unit
    allowed = np.clip(ends, 0, supplies["weight"][:, None])
    supplies["weight"] = allowed[:, 0]
    rows, places, sizes = np.unique(supplies["row"], return_inverse=True, return_counts=True)
    prices = fair.weight * hours_per_unit * (STEPS + np.append(STEPS[1:], STEPS[-1]))
    for step, price in enumerate(prices):
        _add_supplies(master, rows, price, np.bincount(places, allowed[:, step + 1] - allowed[:, step]))
    master.rows["floor"][rows] = prices[0]
    # With a penalty parameter below the slope of these prices, a dive would end before the duals reached them.
    slopes = 2 * fair.weight * hours_per_unit**2 / (part * sizes)
    master.rows["penalty_parameter"][rows] = np.maximum(master.rows["penalty_parameter"][rows], slopes)


def _add_supplies(master: Master, rows: Array, price: float, amounts: Array) -> None:
    """Add a column for each row, which supplies up to its amount at this price."""
    columns = master.columns[master.size[COLUMNS] :][: len(rows)]
    entries = master.entries[master.size[ENTRIES] :][: len(rows)]
    entries["row"] = rows
    entries["weight"] = 1
    entries["leg"] = columns["owner"] = NONE
    columns["first"] = master.size[ENTRIES] + np.arange(len(rows))
    columns["stop"] = columns["first"] + 1
    columns["cost"] = price
    columns["most"] = amounts
    columns["value"] = amounts * (price < 0)
    master.size[:] += len(rows)
