"""What one member can supply to the rows of their group."""

import math

import numpy as np

from crewsched.duties.trips.pricer import BLOCK_ROW, DAY_ROWS, HOURS_UNIT, PAID_ROW, TIME_ROW, TIME_UNIT
from crewsched.kernel.layout import Array, Problem
from crewsched.model.horizon import DAY

BLOCK_FILL, TIME_FILL = 0.96, 0.9  # the shares of the limits that whole trips can fill


def member_capacities(problem: Problem, checkpoints: Array, is_relaxed: bool) -> Array:
    """By member and row. Relaxed, no legal line uses more; otherwise they are what whole trips can be packed into."""
    rules, end = problem.rules[0], int(problem.rules[0]["end"])
    months, days = int(rules["months"]), int(rules["days"])
    windows = math.ceil(days / 28) if is_relaxed else max(1, days / 28)
    capacities = np.zeros((len(problem.members), DAY_ROWS + len(checkpoints)))
    for row, member in zip(capacities, problem.members):
        ground = problem.fixed[member["ground_from"] : member["free_from"]]
        free = problem.fixed[member["free_from"] : member["vacation_from"]]
        vacation = problem.fixed[member["vacation_from"] : member["fixed_to"]]
        time_off = max(_minutes(free, end), _minutes(vacation, end) + DAY * int(member["days_off_due"].sum()))
        block = min(int(rules["max_block_month"]) * months, int(rules["max_block_28_days"]) * windows, end + DAY)
        for period, flown in (("quarter", member["quarter_flown"]), ("year", member["year_flown"])):
            limit, later_periods = int(rules[f"max_block_{period}"]), len(set(rules[period][:months])) - 1
            block = min(block, max(0, limit - int(flown)) + later_periods * limit)
        row[PAID_ROW] = min(member["guarantee"] * months, block) / HOURS_UNIT
        row[BLOCK_ROW] = block * (1 if is_relaxed else BLOCK_FILL) / HOURS_UNIT
        row[TIME_ROW] = max(0, end - time_off - _minutes(ground, end)) * (1 if is_relaxed else TIME_FILL) / TIME_UNIT
        given = np.concatenate([ground, free])
        row[DAY_ROWS:] = ~((given["start"] <= checkpoints[:, None]) & (checkpoints[:, None] < given["end"])).any(axis=1)
    return capacities


def _minutes(periods: Array, end: int) -> int:
    """Inside the horizon, counting overlaps once."""
    starts, ends = np.clip(periods["start"], 0, end), np.clip(periods["end"], 0, end)
    covered_until = np.maximum.accumulate(np.concatenate([[0], ends]))[:-1]
    return int(np.maximum(0, ends - np.maximum(starts, covered_until)).sum())
