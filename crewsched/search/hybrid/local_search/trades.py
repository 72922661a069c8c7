"""Every trade of whole trips between one member and their colleagues, tried in turn."""

from crewsched.kernel.data.layout import Problem
from crewsched.kernel.data.lines import may_sit, trip_end
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.search.hybrid.local_search.state import SCRATCH, AnnealingState, try_trials
from crewsched.search.request_trades import Trade, set_legs_of, traded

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
    trade = Trade()
    trade.other = other
    set_legs_of(trade, low, high, start, stop)
    return make_trade(problem, annealing, who, trade)


@entry
def make_trade(problem: Problem, annealing: AnnealingState, who: int, trade: Trade) -> bool:
    """Make the trade, if it gains."""
    trials = annealing.trials
    annealing.movers[0] = trade.other
    annealing.movers[1] = who
    is_possible = traded(problem, annealing.lines, who, trade, trials[1], trials[0], trials[SCRATCH])
    return is_possible and try_trials(problem, annealing, 2, 0, -LEAST_GAIN)
