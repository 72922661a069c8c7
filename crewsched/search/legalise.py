"""The last resort for a line that breaks a rule: it gives up shifts, idle rides and trips until it is legal."""

from crewsched.kernel.data.layout import NONE, REFUSED, Line, Lines, Problem
from crewsched.kernel.data.lines import copy_line, first_meeting, is_operated, seat_of, splice, starts_duty, starts_trip
from crewsched.kernel.evaluator.evaluate import evaluate
from crewsched.kernel.evaluator.idle_rides import round_ride_in
from crewsched.kernel.evaluator.shifts import drop_shift
from crewsched.kernel.jit import entry, inline

ANY_TRIP_HELPS = 0.01  # so that among trips whose loss mends nothing, the one with fewest seats goes


@entry
def make_legal(problem: Problem, lines: Lines, home_lines: Lines, scratch: Lines) -> None:
    """Drop shifts and trips until each line is legal. Of two in conflict, the later deadheads where they meet."""
    for who in range(len(lines)):
        line = lines[who]
        member = problem.members[who]
        for number in range(member.conflicts_from, member.conflicts_to):
            if problem.conflicts[number] < who:
                _avoid(problem, who, line, lines[problem.conflicts[number]], home_lines[who], scratch[0])
        shed_trips(problem, who, line, home_lines[who], scratch)


@inline
def _avoid(problem: Problem, who: int, line: Line, other: Line, home_line: Line, trial: Line) -> None:
    position = first_meeting(problem, line, other)
    if position == NONE:
        return
    copy_line(trial, line)
    while position != NONE:
        trial.legs[position] -= seat_of(trial.legs[position])
        position = first_meeting(problem, trial, other)
    copy_line(line, home_line if evaluate(problem, who, trial, False) == REFUSED else trial)


@entry
def shed_trips(problem: Problem, who: int, line: Line, home_line: Line, scratch: Lines) -> None:
    while line.violation_penalty > 0:
        if _drop_a_round_ride(problem, who, line, scratch[0]) or _drop_a_shift(problem, who, line, scratch[0]):
            continue
        if not _drop_worst_trip(problem, who, line, scratch[0], scratch[1]):
            copy_line(line, home_line)


@inline
def _drop_a_round_ride(problem: Problem, who: int, line: Line, trial: Line) -> bool:
    """Drop a duty's deadheads that go in a circle, if that lowers the penalty. The rest of the trip stays."""
    low = 0
    for high in range(1, line.count + 1):
        if not starts_duty(problem, line, high):
            continue
        first, stop = round_ride_in(problem, who, line, low, high)
        low = high
        if first != NONE:
            splice(trial, line, first, stop, line, 0, 0)
            if evaluate(problem, who, trial, False) != REFUSED and trial.violation_penalty < line.violation_penalty:
                copy_line(line, trial)
                return True
    return False


@inline
def _drop_a_shift(problem: Problem, who: int, line: Line, trial: Line) -> bool:
    """Drop a shift that adds to the penalty. Shifts go before trips, since a seat counts for more."""
    for place in range(line.shift_count):
        copy_line(trial, line)
        drop_shift(trial, place)
        if evaluate(problem, who, trial, False) != REFUSED and trial.violation_penalty < line.violation_penalty:
            copy_line(line, trial)
            return True
    return False


@inline
def _drop_worst_trip(problem: Problem, who: int, line: Line, trial: Line, best: Line) -> bool:
    """Drop the trip whose loss removes most penalty per seat."""
    best_gain = -1.0
    low = 0
    seats = 0
    for high in range(1, line.count + 1):
        seats += is_operated(line.legs[high - 1])
        if high == line.count or starts_trip(problem, who, line, high):
            splice(trial, line, low, high, line, 0, 0)
            if evaluate(problem, who, trial, False) != REFUSED:
                gain = (line.violation_penalty - trial.violation_penalty + ANY_TRIP_HELPS) / (1 + seats)
                if gain > best_gain and trial.violation_penalty <= line.violation_penalty:
                    best_gain = gain
                    copy_line(best, trial)
            low = high
            seats = 0
    if best_gain < 0:
        return False
    copy_line(line, best)
    return True
