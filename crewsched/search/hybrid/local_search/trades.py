"""Every trade of whole trips between one member and their colleagues, tried in turn."""

from crewsched.kernel.data.layout import SEATS, Line, Problem
from crewsched.kernel.data.lines import flight_of, may_sit, place_before, position_of, splice, trip_end
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.search.hybrid.local_search.state import SCRATCH, AnnealingState, try_trials

LEAST_GAIN = 1e-3


@entry
def trade_once(problem: Problem, annealing: AnnealingState, who: int) -> bool:
    """Make the first trade that gains: a trip for nothing or for another, or all trips for all."""
    line = annealing.lines[who]
    base = problem.members[who].base
    for other in range(len(annealing.lines)):
        if other == who or problem.members[other].base != base or line.count == 0:
            continue
        theirs = annealing.lines[other]
        low = trip_end(problem, who, line, 0)  # past the way home of one who begins away
        if _trade(problem, annealing, who, low, line.count, other, trip_end(problem, other, theirs, 0), theirs.count):
            return True
        while low < line.count:
            high = trip_end(problem, who, line, low + 1)
            if _offer_trip(problem, annealing, who, low, high, other):
                return True
            low = high
    return False


@inline
def _offer_trip(problem: Problem, annealing: AnnealingState, who: int, low: int, high: int, other: int) -> bool:
    theirs = annealing.lines[other]
    if not may_sit(problem, other, annealing.lines[who].legs[low]):
        return False
    start = stop = 0
    while not _trade(problem, annealing, who, low, high, other, start, stop):
        start = trip_end(problem, other, theirs, stop)
        if start == theirs.count:
            return False
        stop = trip_end(problem, other, theirs, start + 1)
    return True


@kernel
def _trade(
    problem: Problem, annealing: AnnealingState, who: int, low: int, high: int, other: int, start: int, stop: int
) -> bool:
    """Trade the member's legs low:high for the other's start:stop, if that gains."""
    mine = annealing.lines[who]
    theirs = annealing.lines[other]
    rest = annealing.trials[SCRATCH]
    annealing.movers[0] = other
    annealing.movers[1] = who
    splice(rest, theirs, start, stop, theirs, 0, 0)
    if not _insert(problem, other, annealing.trials[0], rest, mine, low, high):
        return False
    splice(rest, mine, low, high, mine, 0, 0)
    if not _insert(problem, who, annealing.trials[1], rest, theirs, start, stop):
        return False
    return try_trials(problem, annealing, 2, 0, -LEAST_GAIN)


@inline
def _insert(problem: Problem, who: int, result: Line, line: Line, source: Line, start: int, stop: int) -> bool:
    """Set `result` to `line` plus the source's legs start:stop, if the member is at home for all of their time."""
    if start == stop:
        return splice(result, line, 0, 0, source, 0, 0)
    place = position_of(line, source.legs[start] // SEATS)
    if place_before(problem, who, line, place) != problem.members[who].base:
        return False
    lands = flight_of(problem, source.legs[stop - 1]).arrival
    is_free = place == line.count or flight_of(problem, line.legs[place]).departure > lands
    return is_free and splice(result, line, place, place, source, start, stop)
