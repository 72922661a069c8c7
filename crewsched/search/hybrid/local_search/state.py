"""The roster that an island is working on, and the one way in which moves change it.

A move writes new lines for a few members into `trials`, and `try_trials` accepts or rejects them together.
"""

from typing import Annotated

import numpy as np

from crewsched.kernel.data.layout import (
    CHANGE_COST,
    COST,
    NONE,
    REFUSED,
    REQUESTS_DENIED,
    TERM_COUNT,
    Line,
    Lines,
    Problem,
)
from crewsched.kernel.data.lines import copy_line, first_meeting, is_operated
from crewsched.kernel.data.random import Stream, below
from crewsched.kernel.data.records import (
    Array,
    Bundle,
    Bytes,
    Flags,
    Floats,
    Int64,
    Ints,
    Longs,
    Record,
    floats,
    longs,
    new_record,
    new_records,
)
from crewsched.kernel.data.teams import line_changes
from crewsched.kernel.evaluator.evaluate import evaluate
from crewsched.kernel.evaluator.requests import is_poorly_served
from crewsched.kernel.jit import entry, inline
from crewsched.search.hybrid.objective.line_objective import Weighing, unfairness, weighted_line

ROUNDING = 1e-7
LEGS_PER_LINE = 5  # the overhead of evaluating a line, counted in legs
NEEDY_TRIES = 8
MAX_TRIALS = 8  # members in one move
SCRATCH = MAX_TRIALS  # the index of a spare line after the trials
MOVES = ("swap", "hand_over", "take_seat", "reroute", "rebuild", "on_call", "relieve")  # as runs report them
SWAP, HAND_OVER, TAKE_SEAT, REBUILD_ONE, REBUILD_SEVERAL, ON_CALL, RELIEVE = range(len(MOVES))


class Control(Record):
    """The energy of a roster is its lines' weighted cost, plus these weights on what they leave open or break."""

    temperature: float  # in units of cost
    seat_weight: float  # on an empty seat
    shift_weight: float  # on an on-call place that is not staffed
    least_penalty_weight: float  # of any member
    weight_fall: float  # a legal member's penalty weight is multiplied by this each round
    hopeless: float  # a first trial whose new violations weigh this much is refused before the next is evaluated
    legs_evaluated: Int64  # so far
    energy: float  # the sum of the changes accepted so far
    open_count: int  # how many of `open_legs` are in use
    active_count: int  # how many of `active` are in use
    forces_shifts: bool  # a member may take a shift that breaks a rule, for other moves to make room
    is_polishing: bool  # no move may break a rule or make any objective worse
    shares: Annotated[Array, floats(len(MOVES))]  # by move: the running total of their chances
    tries: Annotated[Array, longs(len(MOVES))]  # by move
    gains: Annotated[Array, longs(len(MOVES))]  # by move


class AnnealingState(Bundle):
    control: Control
    weighing: Weighing
    lines: Lines
    empty: Bytes  # by leg: seats that nobody fills
    holder: Ints  # by leg: who took it last, and may have left since
    open_legs: Ints  # the legs with empty seats, in any order
    open_place: Ints  # by leg: its place in `open_legs`
    unstaffed: Longs  # by shift: places that nobody fills
    penalty_weights: Floats  # by member
    active: Longs  # the members that moves may touch
    is_active: Flags
    trials: Lines
    movers: Longs  # whose lines the trials are
    rng: Stream


def new_annealing_state(problem: Problem, rng: Stream, weighing: Weighing) -> AnnealingState:
    members = len(problem.members)
    legs = len(problem.need)
    control = new_record(Control)
    control["seat_weight"] = problem.run["empty_seat"]
    control["active_count"] = members
    return AnnealingState(
        control=control,
        weighing=weighing,
        lines=new_records(Line, members),
        empty=np.zeros(legs, np.int8),
        holder=np.full(legs, NONE, np.int32),
        open_legs=np.zeros(legs, np.int32),
        open_place=np.zeros(legs, np.int32),
        unstaffed=np.zeros(len(problem.shifts), np.int64),
        penalty_weights=np.zeros(members),
        active=np.arange(members),
        is_active=np.ones(members, bool),
        trials=new_records(Line, SCRATCH + 1),
        movers=np.zeros(MAX_TRIALS, np.int64),
        rng=rng,
    )


@entry
def index_lines(problem: Problem, annealing: AnnealingState) -> None:
    """Bring the state in step with evaluated lines that were put in from outside."""
    annealing.control.open_count = 0
    for leg in range(len(annealing.empty)):
        annealing.empty[leg] = 0
        annealing.holder[leg] = NONE
        _change_empty(annealing, leg, problem.need[leg])
    for shift in range(len(problem.shifts)):
        annealing.unstaffed[shift] = problem.shifts[shift].need
    for who in range(len(annealing.lines)):
        line = annealing.lines[who]
        board(annealing, line, 0, line.count, 1)
        staff(annealing, line, 1)
        for position in range(line.count):
            annealing.holder[line.legs[position]] = who


@inline
def any_member(annealing: AnnealingState) -> int:
    return annealing.active[below(annealing.rng, annealing.control.active_count)]


@inline
def needy_member(annealing: AnnealingState) -> int:
    """Draw a few members. Return the first who breaks a rule or has a request to gain, or else the last."""
    for _ in range(NEEDY_TRIES):
        who = any_member(annealing)
        line = annealing.lines[who]
        if (
            line.violation_penalty > 0
            or annealing.weighing.weights.terms[REQUESTS_DENIED] * line.terms[REQUESTS_DENIED] > 0
        ):
            break
    return who


@inline
def board(annealing: AnnealingState, line: Line, low: int, high: int, step: int) -> int:
    """Count these legs in (step 1) or out (step -1), and return how many are seats."""
    seats = 0
    for position in range(low, high):
        if is_operated(line.legs[position]):
            _change_empty(annealing, line.legs[position], -step)
            seats += 1
    return seats


@inline
def staff(annealing: AnnealingState, line: Line, step: int) -> None:
    """Count the line's shifts in (step 1) or out (step -1)."""
    for position in range(line.shift_count):
        annealing.unstaffed[line.shifts[position]] -= step


@inline
def line_energy(problem: Problem, annealing: AnnealingState, who: int, line: Line) -> float:
    penalty = annealing.penalty_weights[who] * line.violation_penalty
    return weighted_line(problem, annealing.weighing, who, line) + penalty


@entry
def try_trials(problem: Problem, annealing: AnnealingState, count: int, seats_lost: int, threshold: float) -> bool:
    """Adopt the trial lines if they raise the energy by less than `threshold`. The caller keeps `empty` right."""
    change = annealing.control.seat_weight * seats_lost
    for index in range(count):
        who = annealing.movers[index]
        trial = annealing.trials[index]
        annealing.control.legs_evaluated += trial.count + LEGS_PER_LINE
        if evaluate(problem, who, trial, False) == REFUSED or _is_hopeless(annealing, index, count, seats_lost):
            return False
        change += line_energy(problem, annealing, who, trial)
        change -= line_energy(problem, annealing, who, annealing.lines[who])
    if change >= threshold or (annealing.control.is_polishing and not _loses_nothing(problem, annealing, count)):
        return False
    for index in range(count):
        if has_conflict(problem, annealing, index, count):
            return False
    for index in range(count):
        who = annealing.movers[index]
        trial = annealing.trials[index]
        copy_line(annealing.lines[who], trial)
        for position in range(trial.count):
            annealing.holder[trial.legs[position]] = who
    annealing.control.energy += change
    return True


@inline
def _is_hopeless(annealing: AnnealingState, index: int, count: int, seats_lost: int) -> bool:
    """Does this trial break more than the move could mend?"""
    weight = annealing.penalty_weights[annealing.movers[index]]
    harm = weight * annealing.trials[index].violation_penalty + annealing.control.seat_weight * seats_lost
    if harm < annealing.control.hopeless:
        return False
    for other in range(count):
        who = annealing.movers[other]
        line = annealing.lines[who]
        harm -= annealing.penalty_weights[who] * line.violation_penalty + line.terms[CHANGE_COST]
        harm -= annealing.weighing.weights.terms[REQUESTS_DENIED] * line.terms[REQUESTS_DENIED]
    return harm >= annealing.control.hopeless and index + 1 < count


@inline
def _loses_nothing(problem: Problem, annealing: AnnealingState, count: int) -> bool:
    """Do the evaluated trials worsen no objective? Cost may rise by as much as the cost of changes falls."""
    weighing = annealing.weighing
    money = _rise_in(annealing, count, COST) + _rise_in(annealing, count, CHANGE_COST)
    for term in range(CHANGE_COST + 1, TERM_COUNT):
        if weighing.weights.terms[term] * _rise_in(annealing, count, term) >= ROUNDING:
            return False
    unfair = changes = penalty = poorly_served = 0.0
    for index in range(count):
        who = annealing.movers[index]
        trial = annealing.trials[index]
        line = annealing.lines[who]
        unfair += unfairness(problem, weighing, who, trial) - unfairness(problem, weighing, who, line)
        if weighing.weights.crew_change > 0:
            changes += line_changes(problem, weighing.teams, who, trial)[0]
            changes -= line_changes(problem, weighing.teams, who, line)[0]
        penalty += trial.violation_penalty
        poorly_served += is_poorly_served(problem.members[who], trial)
        poorly_served -= is_poorly_served(problem.members[who], line)
    return max(money, unfair, changes, penalty, poorly_served) < ROUNDING


@inline
def _rise_in(annealing: AnnealingState, count: int, term: int) -> float:
    rise = 0.0
    for index in range(count):
        rise += annealing.trials[index].terms[term] - annealing.lines[annealing.movers[index]].terms[term]
    return rise


@inline
def has_conflict(problem: Problem, annealing: AnnealingState, index: int, count: int) -> bool:
    member = problem.members[annealing.movers[index]]
    for number in range(member.conflicts_from, member.conflicts_to):
        other_line = annealing.lines[problem.conflicts[number]]
        for other in range(count):
            if annealing.movers[other] == problem.conflicts[number]:
                other_line = annealing.trials[other]
        if first_meeting(problem, annealing.trials[index], other_line) != NONE:
            return True
    return False


@inline
def _change_empty(annealing: AnnealingState, leg: int, change: int) -> None:
    control = annealing.control
    was_open = annealing.empty[leg] > 0
    annealing.empty[leg] += change
    if annealing.empty[leg] > 0 and not was_open:
        annealing.open_legs[control.open_count] = leg
        annealing.open_place[leg] = control.open_count
        control.open_count += 1
    elif was_open and annealing.empty[leg] <= 0:
        control.open_count -= 1
        last = annealing.open_legs[control.open_count]
        annealing.open_legs[annealing.open_place[leg]] = last
        annealing.open_place[last] = annealing.open_place[leg]
