"""The three-process model of alertness, as Ingre et al. (2014) fitted it on airline crew.

Alertness is the sum of a *reserve*, which sleep fills and waking drains, and a daily *rhythm*. The chance of being
sleepy falls as it rises. Times of day are minutes on the base's clock.
"""

import math
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crewsched.model.horizon import DAY, HOUR

LOWEST_RESERVE = 2.4
FULL_RESERVE = 14.3
BRAKE = 12.2  # sleep fills the reserve at a steady rate up to here, and then ever more slowly
DRAIN = 0.0353 / HOUR  # a minute awake
RECOVERY = math.log(6.34 / 0.3) / (8 * HOUR)  # a minute asleep
RHYTHM_PEAK = 16.8 * HOUR
HALF_DAY_PEAK = 19.8 * HOUR
# The odds against rating oneself 7 or more on the Karolinska scale are exp(ODDS_SLOPE x alertness - ODDS_OFFSET).
ODDS_SLOPE = 0.599
ODDS_OFFSET = 4.30

# When a pilot sleeps is crewsched's own rule.
FREE_DAYS = 3  # before the report
FIRST_WAKING = 7 * HOUR
FIRST_RESERVE = 14.0
WAY_TO_WORK = 90  # minutes from the latest waking to the report
USUAL_BEDTIME = -1 * HOUR  # from midnight, as are the next two
EARLIEST_BEDTIME = -3 * HOUR
LATEST_WAKING = 13 * HOUR
NIGHTS_SLEEP = 8 * HOUR
LONGEST_NAP = 90  # minutes; a pilot naps for half of the time that their duty will run past midnight
LATEST = 2 * LONGEST_NAP

Table = NDArray[Any]


def sleepy_chance(report: int, length: int, landing: int) -> float:
    """For a rested pilot who reports at this time of day, and lands so many minutes into a duty of that length."""
    late = min(max(length - to_midnight(report), 0), LATEST)
    reserve = LOWEST_RESERVE + float(reserves_at_report()[late, report]) * math.exp(-DRAIN * landing)
    alertness = reserve + float(rhythms()[(report + landing) % DAY])
    return 1 / (1 + math.exp(ODDS_SLOPE * alertness - ODDS_OFFSET))


def to_midnight(report: Any) -> Any:
    """Minutes from a report to the first midnight after the pilot gets up for it."""
    return DAY - (report - WAY_TO_WORK) % DAY - WAY_TO_WORK


@cache
def rhythms() -> Table:
    """By time of day."""
    turns = 2 * np.pi / DAY
    times = np.arange(DAY)
    return 2.5 * np.cos(turns * (times - RHYTHM_PEAK)) + 0.5 * np.cos(2 * turns * (times - HALF_DAY_PEAK)) - 0.5


@cache
def reserves_at_report() -> Table:
    """The reserve above its lowest: by the minutes that the duty runs past midnight, up to LATEST, and by report."""
    report = np.arange(DAY)
    release = report + to_midnight(report) + np.arange(LATEST + 1)[:, None]
    closes = report - WAY_TO_WORK
    woke: Any = FIRST_WAKING - FREE_DAYS * DAY
    opens = woke + DAY // 2
    reserve: Any = FIRST_RESERVE
    for midnight in range((1 - FREE_DAYS) * DAY, DAY + 1, DAY):
        nap = np.clip((release - midnight) / 2, 0, LONGEST_NAP)
        bed = np.clip(closes - NIGHTS_SLEEP, midnight + EARLIEST_BEDTIME, midnight + USUAL_BEDTIME)
        bed = np.maximum(opens, np.minimum(bed, closes - nap))
        up = np.minimum(closes, np.minimum(bed + NIGHTS_SLEEP, midnight + LATEST_WAKING))
        sleeps = (bed < up) & (midnight <= closes + DAY)
        reserve = np.where(sleeps, _after_sleep(_after_waking(reserve, bed - woke), np.maximum(0, up - bed)), reserve)
        woke = np.where(sleeps, up, woke)
        opens = np.where(sleeps, up, opens)
    return _after_waking(reserve, report - woke) - LOWEST_RESERVE


def _after_waking(reserve: Table, minutes: Table) -> Table:
    return LOWEST_RESERVE + (reserve - LOWEST_RESERVE) * np.exp(-DRAIN * minutes)


def _after_sleep(reserve: Table, minutes: Table) -> Table:
    rate = RECOVERY * (FULL_RESERVE - BRAKE)
    steady = np.minimum(minutes, np.maximum(0, BRAKE - reserve) / rate)
    return FULL_RESERVE - (FULL_RESERVE - reserve - rate * steady) * np.exp(-RECOVERY * (minutes - steady))
