"""The weight of the requests that a line denies: the compiled twin of `checker/objectives/requests.py`."""

from crewsched.kernel.data.layout import (
    AT_HOME,
    DAYS_OFF,
    IN_A_ROW,
    LAYOVER,
    NO_WORK,
    NONE,
    REQUESTS_DENIED,
    Line,
    Lines,
    MemberRow,
    Problem,
    RequestRow,
)
from crewsched.kernel.data.leaves import layover_end
from crewsched.kernel.evaluator.day_sets import count_of
from crewsched.kernel.jit import inline, kernel

POORLY_SERVED = 1.0  # the share of a member's requests that a search counts as denied once more, if over half is
OVER_HALF = 0.5 + 1e-9


@inline
def is_poorly_served(member: MemberRow, line: Line) -> bool:
    return line.terms[REQUESTS_DENIED] > OVER_HALF * member.requested


def grievances(problem: Problem, lines: Lines) -> float:
    """The weight that a search adds to a roster's denials, for its members who are poorly served."""
    requested = problem.members["requested"]
    return POORLY_SERVED * float(requested @ (lines["terms"][:, REQUESTS_DENIED] > OVER_HALF * requested))


@kernel
def weight_denied(problem: Problem, member: MemberRow, count: int, request: int) -> float:
    """Of one request or, with NONE, of all. The line's free time must be declared already."""
    denied = 0.0
    index = 0
    for row in range(member.requests_from, member.requests_to):
        asked = problem.requests[row]
        if request != NONE and asked.request != request:
            continue
        if asked.kind == DAYS_OFF:
            denied += asked.weight * count_of(asked.days & ~problem.scratch.days_off)
        elif asked.kind == IN_A_ROW:
            denied += asked.weight * (not _holds_a_run(asked.days & problem.scratch.days_off, asked.figure))
        else:
            while index < count and problem.works[index].end < asked.opens:
                index += 1
            denied += asked.weight * _is_denied(problem, member, asked, index, count)
    return denied


@inline
def _holds_a_run(days: int, length: int) -> bool:
    for _ in range(length - 1):
        days &= days >> 1
    return days != 0


@inline
def _is_denied(problem: Problem, member: MemberRow, asked: RequestRow, index: int, count: int) -> bool:
    """`index` is the first work that does not end before the row opens."""
    works = problem.works
    if asked.kind == NO_WORK or asked.kind == AT_HOME:
        index += index < count and works[index].end == asked.opens
        if member.released > asked.opens or (index < count and works[index].start < asked.closes):
            return True
        is_away = asked.kind == AT_HOME and index > 0 and works[index - 1].destination != member.base
        return is_away and layover_end(problem, works[index]) > asked.opens
    stays_there = False
    while index < count and works[index].end < asked.closes:
        stays_there |= works[index].destination == asked.figure != member.base
        index += 1
    return stays_there != (asked.kind == LAYOVER)
