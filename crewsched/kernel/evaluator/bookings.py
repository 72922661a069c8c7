"""A line's work and block time by day, which the limits on totals add up."""

import numpy as np

from crewsched.kernel.data.layout import NO_LIMIT, PAD_DAYS, Line, Problem, ScratchRow, WorkRow
from crewsched.kernel.data.lines import flight_of, is_operated
from crewsched.kernel.evaluator.call_outs import standby_ends
from crewsched.kernel.jit import inline


@inline
def book_works(problem: Problem, line: Line, count: int) -> tuple[int, int]:
    """Fill in the scratch's `booked_` arrays. Returns how many days they hold, and the work on all of them."""
    booked = total = 0
    for index in range(count):
        work = problem.works[index]
        thirds = _thirds_between(problem, line, work, work.start, work.end)
        total += thirds
        if problem.rules.split_at_midnight and work.end > problem.calendar.midnight[np.uint64(work.day + 1)]:
            booked = _book_each_day(problem, line, work, booked)
        else:
            booked = book(problem.scratch, booked, work.day, thirds, work.block)
    return booked, total


@inline
def book(scratch: ScratchRow, booked: int, day: int, thirds: int, block: int) -> int:
    """Add to a day's booking, and return the days booked. Days out of order mean overlapping works, illegal anyway."""
    if booked > 0 and day <= scratch.booked_day[booked - 1]:
        scratch.booked_thirds[booked - 1] += thirds
        scratch.booked_block[booked - 1] += block
        return booked
    scratch.booked_day[booked] = day
    scratch.booked_thirds[booked] = thirds
    scratch.booked_block[booked] = block
    return booked + 1


@inline
def _thirds_between(problem: Problem, line: Line, work: WorkRow, opens: int, closes: int) -> int:
    """The work in opens..closes, in thirds of a minute. Standby before a call-out counts one third for each minute."""
    standby = max(0, min(closes, standby_ends(problem, line, work)) - opens)
    return standby + work.thirds_a_minute * (closes - opens - standby)


@inline
def _book_each_day(problem: Problem, line: Line, work: WorkRow, booked: int) -> int:
    """Book a work split at each midnight. Days outside the horizon count as the horizon's nearest day."""
    calendar = problem.calendar
    last_day = PAD_DAYS + calendar.days - 1
    day = int(work.day)
    opens = int(work.start)
    while opens < work.end:
        closes = min(work.end, calendar.midnight[day + 1] if day < last_day else NO_LIMIT)
        block = 0
        for position in range(work.legs_from, work.legs_to):
            flight = flight_of(problem, line.legs[position])
            block += is_operated(line.legs[position]) * max(
                0, min(closes, flight.arrival) - max(opens, flight.departure)
            )
        booked = book(problem.scratch, booked, day, _thirds_between(problem, line, work, opens, closes), block)
        opens = closes
        day += 1
    return booked
