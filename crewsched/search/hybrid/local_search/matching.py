"""Deal some days of whole trips anew among colleagues, at least total cost.

Each member puts down their *stint*: the trips that start in those days. Every stint is tried on every member, and an
assignment problem decides who takes which. Crews stay as they are, since no trip changes.
"""

import math
from typing import Annotated

import numpy as np
from scipy.optimize import linear_sum_assignment

from crewsched.kernel.data.layout import NONE, REFUSED, Line, Lines, Problem
from crewsched.kernel.data.lines import (
    copy_line,
    first_flight_from,
    first_meeting,
    flight_of,
    position_of,
    splice,
    trip_end,
)
from crewsched.kernel.data.records import Array, Bundle, Longs, Record, Records, new_records, table
from crewsched.kernel.evaluator.evaluate import evaluate
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.search.hybrid.local_search.state import (
    LEGS_PER_LINE,
    AnnealingState,
    has_conflict,
    line_energy,
)

MOST_MATCHED = 32  # members at once


class Stint(Record):
    who: int  # the member who has the stint now
    low: int  # its first leg in their line
    high: int  # one past its last leg


class Matcher(Bundle):
    stints: Records[Stint]
    dealt: Lines  # scratch


def new_matcher() -> Matcher:
    return Matcher(new_records(Stint, MOST_MATCHED), new_records(Line, MOST_MATCHED))


def match(
    problem: Problem, annealing: AnnealingState, matcher: Matcher, members: Array, opens: int, closes: int, noise: Array
) -> None:
    """Deal the stints anew among these members of one city. `noise` is added to the energies, by member and stint."""
    matcher.stints["who"][: len(members)] = members
    energies = np.zeros((len(members), len(members)))
    _try_stints(problem, annealing, matcher, opens, closes, energies)
    _deal(problem, annealing, matcher, linear_sum_assignment(energies + noise)[1])


@entry
def _try_stints(
    problem: Problem,
    annealing: AnnealingState,
    matcher: Matcher,
    opens: int,
    closes: int,
    energies: Annotated[Array, table(np.float64)],
) -> None:
    stints = matcher.stints[: len(energies)]
    for stint in stints:
        line = annealing.lines[stint.who]
        stint.low = trip_end(problem, stint.who, line, position_of(line, first_flight_from(problem, opens)))
        stint.high = trip_end(problem, stint.who, line, position_of(line, first_flight_from(problem, closes)))
    trial = annealing.trials[0]
    for taker in range(len(stints)):
        who = annealing.movers[0] = stints[taker].who
        own = line_energy(problem, annealing, who, annealing.lines[who])
        idle = NONE  # all empty stints are alike
        for giver in range(len(stints)):
            is_empty = stints[giver].low == stints[giver].high
            if giver == taker or (is_empty and stints[taker].low == stints[taker].high):
                energies[taker, giver] = 0.0
            elif is_empty and idle != NONE:
                energies[taker, giver] = energies[taker, idle]
            else:
                fits = _with_stint(problem, annealing, stints[taker], stints[giver], trial)
                fits = fits and not has_conflict(problem, annealing, 0, 1)
                energies[taker, giver] = line_energy(problem, annealing, who, trial) - own if fits else math.inf
                idle = giver if is_empty else idle


@entry
def _deal(problem: Problem, annealing: AnnealingState, matcher: Matcher, givers: Longs) -> None:
    """Hand the stints over. `givers` says, by taker, whose stint they get."""
    stints = matcher.stints
    for taker in range(len(givers)):
        if givers[taker] != taker:
            _with_stint(problem, annealing, stints[taker], stints[givers[taker]], matcher.dealt[taker])
    if _brings_conflicts_together(problem, matcher, givers):
        return
    for taker in range(len(givers)):
        if givers[taker] != taker:
            line = annealing.lines[stints[taker].who]
            copy_line(line, matcher.dealt[taker])
            for position in range(line.count):
                annealing.holder[line.legs[position]] = stints[taker].who


@kernel
def _with_stint(problem: Problem, annealing: AnnealingState, own: Stint, other: Stint, trial: Line) -> bool:
    """Set the trial to a member's line with another stint in place of their own, and evaluate it."""
    line = annealing.lines[own.who]
    source = annealing.lines[other.who]
    if other.low < other.high and not fits_between(problem, line, own.low, own.high, source, other.low, other.high):
        return False
    if not splice(trial, line, own.low, own.high, source, other.low, other.high):
        return False
    annealing.control.legs_evaluated += trial.count + LEGS_PER_LINE
    return evaluate(problem, own.who, trial, False) != REFUSED


@inline
def _brings_conflicts_together(problem: Problem, matcher: Matcher, givers: Array) -> bool:
    """Would two members in conflict meet? If both get a new stint, each was checked only against the other's old."""
    for taker in range(len(givers)):
        member = problem.members[matcher.stints[taker].who]
        for number in range(member.conflicts_from, member.conflicts_to):
            for other in range(taker):
                are_new = givers[taker] != taker and givers[other] != other
                are_apart = matcher.stints[other].who == problem.conflicts[number]
                dealt = matcher.dealt
                if are_new and are_apart and first_meeting(problem, dealt[taker], dealt[other]) != NONE:
                    return True
    return False


@inline
def fits_between(problem: Problem, line: Line, low: int, high: int, source: Line, first: int, stop: int) -> bool:
    """In place of the line's legs low:high, do the source's legs first:stop leave a rest on both sides?"""
    is_rested = low == 0 or _leaves_rest(problem, line.legs[low - 1], source.legs[first])
    return is_rested and (high == line.count or _leaves_rest(problem, source.legs[stop - 1], line.legs[high]))


@inline
def _leaves_rest(problem: Problem, leg: int, next_leg: int) -> bool:
    return flight_of(problem, next_leg).report >= flight_of(problem, leg).rested
