"""What one member can supply to the rows of their group."""

import math

import numpy as np

from crewsched.kernel.layout import Problem, WorkRow
from crewsched.kernel.records import Array, Records
from crewsched.model.horizon import DAY
from crewsched.pairing.pricer import BLOCK_ROW, DAY_ROWS, HOURS_UNIT, PAID_ROW, TIME_ROW, TIME_UNIT

# The shares of the limits that whole trips can fill.
BLOCK_FILL = 0.96
TIME_FILL = 0.9
ROLLING_BLOCK_DAYS = 28


def member_capacities(problem: Problem, peaks: Array, is_relaxed: bool) -> Array:
    """By member and row. Relaxed, no legal line uses more; otherwise they are what whole trips can be packed into."""
    rules = problem.rules
    calendar = problem.calendar
    end = int(calendar["end"])
    months = int(calendar["months"])
    days = int(calendar["days"])
    windows = math.ceil(days / ROLLING_BLOCK_DAYS) if is_relaxed else max(1, days / ROLLING_BLOCK_DAYS)
    capacities = np.zeros((len(problem.members), DAY_ROWS + len(peaks)))
    for row, member in zip(capacities, problem.members):
        ground = problem.fixed[member["ground_from"] : member["free_from"]]
        free = problem.fixed[member["free_from"] : member["vacation_from"]]
        vacation = problem.fixed[member["vacation_from"] : member["fixed_to"]]
        time_off = max(_minutes(free, end), _minutes(vacation, end) + DAY * int(member["days_off_due"].sum()))
        block = min(int(rules["max_block_month"]) * months, int(rules["max_block_28_days"]) * windows, end + DAY)
        block = min(block, max(0, int(member["block_left"])))
        for period, flown in (("quarter", member["quarter_flown"]), ("year", member["year_flown"])):
            limit = int(rules[f"max_block_{period}"])
            later_periods = len(set(calendar[period][:months])) - 1
            block = min(block, max(0, limit - int(flown)) + later_periods * limit)
        row[PAID_ROW] = min(member["guarantee"] * months, block) / HOURS_UNIT
        row[BLOCK_ROW] = block * (1 if is_relaxed else BLOCK_FILL) / HOURS_UNIT
        row[TIME_ROW] = max(0, end - time_off - _minutes(ground, end)) * (1 if is_relaxed else TIME_FILL) / TIME_UNIT
        given = np.concatenate([ground, free])
        row[DAY_ROWS:] = ~((given["start"] <= peaks[:, None]) & (peaks[:, None] < given["end"])).any(axis=1)
    return capacities


def _minutes(periods: Records[WorkRow], end: int) -> int:
    """Inside the horizon, counting overlaps once."""
    starts = np.clip(periods["start"], 0, end)
    ends = np.clip(periods["end"], 0, end)
    covered_until = np.maximum.accumulate(np.concatenate([[0], ends]))[:-1]
    return int(np.maximum(0, ends - np.maximum(starts, covered_until)).sum())
