"""A line's bookings, added up over rolling windows and calendar periods."""

from typing import NamedTuple

from crewsched.kernel.data.layout import CARRIED_DAYS, NO_LIMIT, PAD_DAYS, PAST_DAYS, ScratchRow
from crewsched.kernel.data.records import Array
from crewsched.kernel.jit import inline
from crewsched.model.horizon import HOUR
from crewsched.model.instance import MAX_DAYS

EVERY_DAY = -1  # all bits
EXCESS_PER_PENALTY = 4 * HOUR  # minutes over a limit that add 1 to the violation penalty


class Ledger(NamedTuple):
    """Daily amounts under a limit, and which sums of them the limit applies to."""

    amounts: Array  # one for each of the scratch's booked days
    booked: int  # how many days are booked
    binding_days: int  # a bit for each day of the horizon: the limit applies to a sum that includes one of these days
    past_binds: bool  # if True, it also applies to a sum that includes anything from before the horizon


@inline
def excess_penalty(minutes: float) -> float:
    return 1 + minutes / EXCESS_PER_PENALTY if minutes > 0 else 0.0


@inline
def busiest(scratch: ScratchRow, ledger: Ledger, carried_from: Array, days: int) -> int:
    """The highest sum over `days` days in a row. `carried_from` has the history's part, from each day on."""
    most = total = oldest = 0
    last_binding = -NO_LIMIT
    has_past = carried_from[0] > 0
    for index in range(ledger.booked):
        day = scratch.booked_day[index]
        total += ledger.amounts[index]
        while scratch.booked_day[oldest] <= day - days:
            total -= ledger.amounts[oldest]
            oldest += 1
        if ledger.amounts[index] > 0:
            last_binding = day if _binds(ledger, day) else last_binding
            carried = carried_into(carried_from, day - days + 1) if has_past else 0
            if last_binding > day - days or (ledger.past_binds and carried > 0):
                most = max(most, total + carried)
    return most


@inline
def carried_into(carried_from: Array, first_day: int) -> int:
    """The history's part of a window that opens on this day."""
    return carried_from[min(first_day - PAD_DAYS + PAST_DAYS, CARRIED_DAYS - 1)]


@inline
def calendar_excess(scratch: ScratchRow, ledger: Ledger, period_of: Array, carried: int, most: int) -> int:
    """The excess over `most`, summed over the periods that the line adds to. `carried` is history in the first."""
    excess = own = 0
    is_bound = False
    for index in range(ledger.booked):
        day = scratch.booked_day[index]
        own += ledger.amounts[index]
        is_bound |= _binds(ledger, day)
        if index + 1 < ledger.booked and period_of[scratch.booked_day[index + 1]] == period_of[day]:
            continue
        past = carried if period_of[day] == 0 else 0
        if own > 0 and (is_bound or (ledger.past_binds and past > 0)):
            excess += max(0, own + past - most)
        own = 0
        is_bound = False
    return excess


@inline
def _binds(ledger: Ledger, day: int) -> bool:
    return ledger.binding_days >> min(day - PAD_DAYS, MAX_DAYS) & 1 == 1
