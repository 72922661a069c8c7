"""What one member can supply to the rows of their group."""

import math

import numpy as np

from crewsched.kernel.data.layout import NO_LIMIT, PAD_DAYS, STRICTEST, MemberRow, Problem, WorkRow
from crewsched.kernel.data.records import Array, Records
from crewsched.model.horizon import DAY
from crewsched.pairing.pricer import BLOCK_ROW, DAY_ROWS, HOURS_UNIT, PAID_ROW, TIME_ROW, TIME_UNIT

# The shares of the limits that whole trips can fill.
BLOCK_FILL = 0.96
TIME_FILL = 0.84
PACKED_TIME_FILL = 0.9  # a packed crew has spare members for the trips that do not fit
ROLLING_BLOCK_DAYS = 28


def flights_with_counted_block(problem: Problem, is_relaxed: bool) -> range:
    """The flights that the rows on block time count.

    In 31 days a member may fly nearly twice the limit on 28, but not all members can. So where that is the tightest
    limit, a bound counts only the first 28 days, and leaves out what may be booked on the day before them.
    """
    flights = problem.flights
    calendar = problem.calendar
    rolling = int(problem.rules["max_block_28_days"].min()) * int(calendar["days"]) / ROLLING_BLOCK_DAYS
    is_tightest = rolling < int(problem.rules["max_block_month"].min()) * int(calendar["months"]) and rolling < NO_LIMIT
    if not (is_relaxed and is_tightest and calendar["days"] > ROLLING_BLOCK_DAYS and len(flights)):
        return range(len(flights))
    lands_later = flights["arrival"] > calendar["midnight"][PAD_DAYS + ROLLING_BLOCK_DAYS]
    first = np.searchsorted(flights["departure"], DAY) if flights["report"].min() < 0 else 0
    return range(first, int(np.append(lands_later, True).argmax()))


def member_capacities(problem: Problem, peaks: Array, is_relaxed: bool) -> Array:
    """By member and row. If relaxed, the most that a legal line uses; otherwise what whole trips can fill."""
    calendar = problem.calendar
    end = int(calendar["end"])
    months = int(calendar["months"])
    days = int(calendar["days"])
    windows = math.ceil(days / ROLLING_BLOCK_DAYS) if is_relaxed else max(1, days / ROLLING_BLOCK_DAYS)
    if len(flights_with_counted_block(problem, is_relaxed)) < len(problem.flights):
        windows = 1
    time_fill = 1 if is_relaxed else PACKED_TIME_FILL if problem.members["salary"].any() else TIME_FILL
    capacities = np.zeros((len(problem.members), DAY_ROWS + len(peaks)))
    for row, member in zip(capacities, problem.members):
        ground = problem.fixed[member["ground_from"] : member["free_from"]]
        free = problem.fixed[member["free_from"] : member["vacation_from"]]
        vacation = problem.fixed[member["vacation_from"] : member["fixed_to"]]
        time_off = max(_minutes(free, end), _minutes(vacation, end) + DAY * int(member["days_off_due"].sum()))
        block = _most_block(problem, member, windows)
        usable = end if is_relaxed else min(end, int(member["valid_until"]))
        most_credit = math.inf if len(problem.pay) else block  # pay credits deadheads too
        row[PAID_ROW] = min(member["guarantee"][:months].sum(), most_credit) / HOURS_UNIT
        row[BLOCK_ROW] = block * (1 if is_relaxed else BLOCK_FILL) / HOURS_UNIT
        row[TIME_ROW] = max(0, end - time_off - _minutes(ground, end)) * time_fill / TIME_UNIT
        given = np.concatenate([ground, free])
        row[DAY_ROWS:] = ~((given["start"] <= peaks[:, None]) & (peaks[:, None] < given["end"])).any(axis=1)
        row[:DAY_ROWS] *= usable / end
        row[DAY_ROWS:] *= peaks < usable
    return capacities


def _most_block(problem: Problem, member: MemberRow, windows: float) -> float:
    """The most block minutes that the member may fly in the horizon, on their most lenient class of aircraft."""
    rules = problem.rules
    calendar = problem.calendar
    classes = [each for each in range(STRICTEST) if member["classes"] >> each & 1] or [STRICTEST]
    most = {
        period: int(rules[f"max_block_{period}"][classes].max()) for period in ("28_days", "month", "quarter", "year")
    }
    in_a_month = min(most["month"], int(member["max_block_month"]))
    limits = [in_a_month * int(calendar["months"]), most["28_days"] * windows, int(calendar["end"]) + DAY]
    if rules["rolling_year"]:
        limits.append(max(0, most["year"] - int(member["flown_in_365_days"])))
    for period in ("quarter", "year"):
        later_periods = int(calendar[period][-1])
        limits.append(max(0, most[period] - int(member[f"{period}_flown"])) + later_periods * most[period])
    return min(limits)


def _minutes(periods: Records[WorkRow], end: int) -> int:
    """The minutes of these periods that lie inside the horizon, counting overlaps once."""
    if not len(periods):
        return 0
    starts = np.clip(periods["start"], 0, end)
    ends = np.clip(periods["end"], 0, end)
    covered_until = np.maximum.accumulate(np.concatenate([[0], ends]))[:-1]
    return int(np.maximum(0, ends - np.maximum(starts, covered_until)).sum())
