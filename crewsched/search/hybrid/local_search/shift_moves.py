"""Moves that staff an on-call shift, pass one to a colleague, or give one up."""

from crewsched.kernel.data.layout import NONE, REFUSED, Problem
from crewsched.kernel.data.lines import copy_line
from crewsched.kernel.data.random import below, heads, one_in
from crewsched.kernel.evaluator.evaluate import evaluate
from crewsched.kernel.evaluator.shifts import add_shift, drop_shift
from crewsched.kernel.jit import inline, kernel
from crewsched.search.hybrid.local_search.state import AnnealingState, any_member, try_trials

GIVING_UP_ODDS = 8
COLLEAGUE_TRIES = 8


@kernel
def move_shift(problem: Problem, annealing: AnnealingState, threshold: float) -> bool:
    who = any_member(annealing)
    member = problem.members[who]
    line = annealing.lines[who]
    if member.shifts_to == member.shifts_from:
        return False
    annealing.movers[0] = who
    copy_line(annealing.trials[0], line)
    if line.shift_count == 0 or heads(annealing.rng):
        shift = member.shifts_from + below(annealing.rng, member.shifts_to - member.shifts_from)
        return annealing.unstaffed[shift] > 0 and _take(problem, annealing, shift, threshold)
    place = below(annealing.rng, line.shift_count)
    shift = line.shifts[place]
    drop_shift(annealing.trials[0], place)
    if one_in(annealing.rng, GIVING_UP_ODDS):
        return _try_staffing(problem, annealing, shift, -1, threshold)
    return _pass_on(problem, annealing, shift, threshold)


@inline
def _take(problem: Problem, annealing: AnnealingState, shift: int, threshold: float) -> bool:
    who = annealing.movers[0]
    trial = annealing.trials[0]
    if not add_shift(trial, shift) or evaluate(problem, who, trial, False) == REFUSED:
        return False
    fits = trial.violation_penalty <= annealing.lines[who].violation_penalty
    return (fits or annealing.control.forces_shifts) and _try_staffing(problem, annealing, shift, 1, threshold)


@inline
def _try_staffing(problem: Problem, annealing: AnnealingState, shift: int, step: int, threshold: float) -> bool:
    """The first trial fills one more place of the shift (step 1), or one fewer."""
    gain = step * annealing.control.shift_weight
    if not try_trials(problem, annealing, 1, 0, threshold + gain):
        return False
    annealing.unstaffed[shift] -= step
    annealing.control.energy -= gain
    return True


@inline
def _pass_on(problem: Problem, annealing: AnnealingState, shift: int, threshold: float) -> bool:
    """Give the shift to a colleague, for nothing or in exchange for one of theirs."""
    colleague = _colleague(problem, annealing, shift)
    if colleague == NONE:
        return False
    annealing.movers[1] = colleague
    theirs = annealing.trials[1]
    copy_line(theirs, annealing.lines[colleague])
    if theirs.shift_count > 0 and heads(annealing.rng):
        place = below(annealing.rng, theirs.shift_count)
        if not add_shift(annealing.trials[0], theirs.shifts[place]):
            return False
        drop_shift(theirs, place)
    return add_shift(theirs, shift) and try_trials(problem, annealing, 2, 0, threshold)


@inline
def _colleague(problem: Problem, annealing: AnnealingState, shift: int) -> int:
    for _ in range(COLLEAGUE_TRIES):
        who = any_member(annealing)
        if who != annealing.movers[0] and problem.members[who].shifts_from <= shift < problem.members[who].shifts_to:
            return who
    return NONE
