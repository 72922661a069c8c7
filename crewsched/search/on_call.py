"""Standby and reserve outside the default search: the check of each shift, and staffing what a roster leaves open."""

from collections.abc import Callable

import numpy as np

from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.member_rules import member_violations
from crewsched.checker.rules.total_rules import ON_CALL_RULES
from crewsched.kernel.data.layout import CHANGE_COST, MAX_SHIFTS, REQUESTS_DENIED, Lines, Problem
from crewsched.kernel.data.lines import all_shifts, set_shifts, shifts_of
from crewsched.kernel.evaluator.evaluate import is_legal
from crewsched.kernel.packing.packed import Packed
from crewsched.model.errors import InputError
from crewsched.model.instance import Member
from crewsched.model.timer import Timer
from crewsched.search.shift_offers import offer_shift

Judge = Callable[[Problem, Lines, int], bool]  # of one member's line
SECONDS_PER_PLACE = 8e-4  # to check and write one staffed on-call place


def refuse_illegal_shifts(packed: Packed) -> None:
    for shift in packed.instance.on_call:
        alone = Member("", shift.base, shift.base, activities=(shift.activity,))
        for found in member_violations(Timeline(packed.instance, packed.rules, alone, ()), ON_CALL_RULES):
            raise InputError(
                f"on_call, {shift.base} at {found.time}: {found.rule} is {found.limit}, not {found.actual}"
            )


def staff_open_shifts(problem: Problem, lines: Lines, timer: Timer) -> None:
    """Staff open shifts in the free time of evaluated lines: the thesis's, or those of a run that was cut short.

    A shift goes to those for whom it adds least in changes, then in denials, and then who hold fewest. Staffing stops
    when the timer has only enough left to check and write the places staffed so far.
    """
    unstaffed = problem.shifts["need"] - np.bincount(all_shifts(lines), minlength=len(problem.shifts))
    trials = lines.copy()
    staffed = int(lines["shift_count"].sum())
    for shift in np.flatnonzero(unstaffed).tolist():
        if timer.left is not None and timer.left <= SECONDS_PER_PLACE * staffed:
            return
        offer_shift(problem, lines, shift, trials)
        able = np.flatnonzero(trials["violation_penalty"] == 0)
        added = trials["terms"][able] - lines["terms"][able]
        order = np.lexsort((lines["shift_count"][able], added[:, REQUESTS_DENIED], added[:, CHANGE_COST]))
        chosen = able[order[: unstaffed[shift]]]
        lines[chosen] = trials[chosen]
        staffed += len(chosen)


def try_shift(problem: Problem, lines: Lines, who: int, shift: int, passes: Judge = is_legal) -> bool:
    """Add the shift to the member's line, if the line then still passes."""
    held = shifts_of(lines[who])
    if shift in held or len(held) == MAX_SHIFTS:
        return False
    set_shifts(lines[who], [*held, shift])
    if passes(problem, lines, who):
        return True
    set_shifts(lines[who], held)
    is_legal(problem, lines, who)
    return False
