"""The weight of the requests that a line denies: the compiled twin of `checker/objectives/requests.py`."""

from crewsched.kernel.data.layout import (
    AT_HOME,
    DAYS_OFF,
    IN_A_ROW,
    LAYOVER,
    NO_WORK,
    NONE,
    MemberRow,
    Problem,
    WishRow,
)
from crewsched.kernel.data.leaves import layover_end
from crewsched.kernel.evaluator.day_sets import count_of
from crewsched.kernel.jit import inline, kernel


@kernel
def weight_denied(problem: Problem, member: MemberRow, count: int, request: int) -> float:
    """Of one request or, with NONE, of all. The line's free time must be declared already."""
    denied = 0.0
    index = 0
    for row in range(member.wishes_from, member.wishes_to):
        wish = problem.wishes[row]
        if request != NONE and wish.request != request:
            continue
        if wish.kind == DAYS_OFF:
            denied += wish.weight * count_of(wish.days & ~problem.scratch.days_off)
        elif wish.kind == IN_A_ROW:
            denied += wish.weight * (not _holds_a_run(wish.days & problem.scratch.days_off, wish.figure))
        else:
            while index < count and problem.works[index].end < wish.opens:
                index += 1
            denied += wish.weight * _is_denied(problem, member, wish, index, count)
    return denied


@inline
def _holds_a_run(days: int, length: int) -> bool:
    for _ in range(length - 1):
        days &= days >> 1
    return days != 0


@inline
def _is_denied(problem: Problem, member: MemberRow, wish: WishRow, index: int, count: int) -> bool:
    """`index` is the first work that does not end before the wish opens."""
    works = problem.works
    if wish.kind == NO_WORK or wish.kind == AT_HOME:
        index += index < count and works[index].end == wish.opens
        if member.released > wish.opens or (index < count and works[index].start < wish.closes):
            return True
        is_away = wish.kind == AT_HOME and index > 0 and works[index - 1].destination != member.base
        return is_away and layover_end(problem, works[index]) > wish.opens
    stays_there = False
    while index < count and works[index].end < wish.closes:
        stays_there |= works[index].destination == wish.figure != member.base
        index += 1
    return stays_there != (wish.kind == LAYOVER)
