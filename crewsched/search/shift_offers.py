"""What one more on-call shift would make of each member's line."""

import math

from crewsched.kernel.data.layout import REFUSED, Lines, Problem
from crewsched.kernel.data.lines import copy_line
from crewsched.kernel.evaluator.evaluate import evaluate
from crewsched.kernel.evaluator.shifts import add_shift
from crewsched.kernel.jit import entry


@entry
def offer_shift(problem: Problem, lines: Lines, shift: int, trials: Lines) -> None:
    """Set each trial to the member's line with the shift. A member who may not staff it gets an infinite penalty."""
    for who in range(len(lines)):
        member = problem.members[who]
        trial = trials[who]
        is_possible = member.shifts_from <= shift < member.shifts_to
        if is_possible:
            copy_line(trial, lines[who])
            is_possible = add_shift(trial, shift) and evaluate(problem, who, trial, False) != REFUSED
        if not is_possible:
            trial.violation_penalty = math.inf
