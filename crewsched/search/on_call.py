"""Standby and reserve outside the default search: the check of each shift, and staffing what a roster leaves open."""

from collections.abc import Callable

import numpy as np

from crewsched.checker.timeline import Timeline
from crewsched.checker.total_rules import ON_CALL_RULES
from crewsched.checker.verdict import member_violations
from crewsched.kernel.evaluate import is_legal
from crewsched.kernel.layout import MAX_SHIFTS, Lines, Problem
from crewsched.kernel.lines import all_shifts, set_shifts, shifts_of
from crewsched.kernel.pack import Packed
from crewsched.model.errors import InputError
from crewsched.model.instance import Member

Judge = Callable[[Problem, Lines, int], bool]  # of one member's line


def refuse_illegal_shifts(packed: Packed) -> None:
    for shift in packed.instance.on_call:
        alone = Member("", shift.base, shift.base, activities=(shift.activity,))
        for found in member_violations(Timeline(packed.instance, packed.rules, alone, ()), ON_CALL_RULES):
            raise InputError(
                f"on_call, {shift.base} at {found.time}: {found.rule} is {found.limit}, not {found.actual}"
            )


def staff_open_shifts(problem: Problem, lines: Lines) -> None:
    """From the time that these evaluated lines leave free: the thesis's, or those of a run that was cut short."""
    members = problem.members
    unstaffed = problem.shifts["need"] - np.bincount(all_shifts(lines), minlength=len(problem.shifts))
    for shift in np.flatnonzero(unstaffed).tolist():
        colleagues = np.flatnonzero((members["shifts_from"] <= shift) & (shift < members["shifts_to"])).tolist()
        willing = sorted(filter(None, (_reluctance(problem, lines, who, shift) for who in colleagues)))
        for *_, who in willing[: unstaffed[shift]]:
            try_shift(problem, lines, who, shift)


def try_shift(problem: Problem, lines: Lines, who: int, shift: int, passes: Judge = is_legal) -> bool:
    """Add it to the member's line, if that still passes."""
    held = shifts_of(lines[who])
    if shift in held or len(held) == MAX_SHIFTS:
        return False
    set_shifts(lines[who], [*held, shift])
    if passes(problem, lines, who):
        return True
    set_shifts(lines[who], held)
    is_legal(problem, lines, who)
    return False


def _reluctance(problem: Problem, lines: Lines, who: int, shift: int) -> tuple[float, float, int, int] | None:
    """What the shift would add in changes and denials, the shifts held, and the member. None if it does not fit."""
    before = lines[who].copy()
    if not try_shift(problem, lines, who, shift):
        return None
    line = lines[who]
    reluctance = line["change"] - before["change"], line["denied"] - before["denied"], before["shift_count"], who
    lines[who] = before
    return reluctance
