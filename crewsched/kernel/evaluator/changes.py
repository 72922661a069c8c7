"""A line against the initial one of a re-plan: what it must keep, and the price of what it changes."""

from crewsched.kernel.data.layout import INITIAL, NONE, OFF, PINS, REFUSED, Line, MemberRow, Problem
from crewsched.kernel.evaluator.call_outs import has_new_call_out
from crewsched.kernel.evaluator.shifts import place_of_shift
from crewsched.kernel.jit import inline, kernel


@inline
def tasks_changed(problem: Problem, who: int, line: Line) -> int:
    """How many legs and shifts are added or dropped. REFUSED if a pinned leg is gone, or a frozen day has a new leg."""
    initial: Line = problem.initial[who, INITIAL]
    pins: Line = problem.initial[who, PINS]
    shared = pinned = old = 0
    for position in range(line.count):
        leg = line.legs[position]
        if pinned < pins.count and pins.legs[pinned] == leg:
            pinned += 1
        elif leg < problem.run.frozen_legs:
            return REFUSED
        while old < initial.count and initial.legs[old] < leg:
            old += 1
        shared += old < initial.count and initial.legs[old] == leg
    for position in range(line.shift_count):
        shared += place_of_shift(initial, line.shifts[position]) != NONE
    if pinned < pins.count or (problem.members[who].is_excused and not _holds_only(line, pins)):
        return REFUSED
    return line.count + initial.count + line.shift_count + initial.shift_count - 2 * shared


@inline
def _holds_only(line: Line, pins: Line) -> bool:
    """Does the line hold nothing but the pins? The caller has checked that it has all the pinned legs."""
    for position in range(line.shift_count):
        if place_of_shift(pins, line.shifts[position]) == NONE:
            return False
    return line.count == pins.count and line.shift_count == pins.shift_count


@kernel
def change_cost(problem: Problem, who: int, tasks: int, count: int) -> float:
    """The price of a line's changes, given how many legs and shifts changed. Its free time must be declared already."""
    run = problem.run
    is_called_out = has_new_call_out(problem, problem.initial[who, INITIAL], count)
    taken = _days_off_taken(problem, problem.members[who], count)
    return run.changed_leg * tasks + run.changed_member * (not is_called_out) + run.day_off_taken * taken


@inline
def _days_off_taken(problem: Problem, member: MemberRow, count: int) -> int:
    taken = index = 0
    for row in range(member.promises_from, member.promises_to):
        promised = problem.periods[row]
        while index < count and problem.works[index].off_end < promised.end:
            index += 1
        work = problem.works[index]
        taken += not (work.off_state == OFF and work.off_start <= promised.start and promised.end <= work.off_end)
    return taken
