"""Deadheads that take a member to no work: a loop within one duty, or a whole trip without an operated leg.

The law allows both, so the checker has no twin of this. The search would use them to even out a count of nights or
early duties, or to fill a day, and no airline would publish that.
"""

from crewsched.kernel.data.layout import NONE, PINS, SEATS, Line, Problem
from crewsched.kernel.data.lines import flight_of, is_ground_work, is_operated, position_of
from crewsched.kernel.jit import inline


@inline
def idle_rides(problem: Problem, who: int, line: Line, count: int, unfinished: bool) -> int:
    """Count the idle rides of a laid-out line. The last trip of an `unfinished` line may yet get an operated leg."""
    found = 0
    for index in range(count):
        work = problem.works[index]
        deadheads = work.legs_to - work.legs_from - work.landings
        if deadheads == 0:
            continue
        if deadheads > 1 or problem.run.has_circuits:
            found += round_ride_in(problem, who, line, work.legs_from, work.legs_to)[0] != NONE
        if work.landings == 0 and flight_of(problem, line.legs[work.legs_from]).origin == problem.members[who].base:
            stop = _end_of_idle_trip(problem, who, line, index, count)
            is_over = stop != NONE and not (unfinished and stop == line.count)
            found += is_over and not _holds_a_pin(problem, who, line, work.legs_from, stop)
    return found


@inline
def round_ride_in(problem: Problem, who: int, line: Line, low: int, high: int) -> tuple[int, int]:
    """Deadheads in a row that come back to an airport that they left, among the legs low:high of one duty.

    Returns their first position and their end, or NONE twice.
    """
    for last in range(low, high):
        if is_operated(line.legs[last]):
            continue
        lands_at = flight_of(problem, line.legs[last]).to_airport
        first = last
        while first >= low and not is_operated(line.legs[first]):
            is_round = flight_of(problem, line.legs[first]).from_airport == lands_at
            if is_round and not _holds_a_pin(problem, who, line, first, last + 1):
                return first, last + 1
            first -= 1
    return NONE, NONE


@inline
def _end_of_idle_trip(problem: Problem, who: int, line: Line, first: int, count: int) -> int:
    """The position after the last leg of the trip that starts with this work, or NONE if the trip operates a leg."""
    for index in range(first + 1, count):
        work = problem.works[index]
        if is_ground_work(work):
            continue
        if flight_of(problem, line.legs[work.legs_from]).origin == problem.members[who].base:
            return work.legs_from
        if work.landings > 0:
            return NONE
    return line.count


@inline
def _holds_a_pin(problem: Problem, who: int, line: Line, low: int, high: int) -> bool:
    """Is any of the legs low:high pinned or frozen? Such a leg must stay, and the member has to come back from it."""
    if len(problem.initial) == 0:
        return False
    pins: Line = problem.initial[who, PINS]
    for position in range(low, high):
        place = position_of(pins, line.legs[position] // SEATS)
        if place < pins.count and pins.legs[place] == line.legs[position]:
            return True
    return False
