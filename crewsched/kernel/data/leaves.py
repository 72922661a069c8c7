"""Leave in the evaluator: it takes a member home from wherever they are."""

from crewsched.kernel.data.layout import NONE, MemberRow, Problem, WorkRow
from crewsched.kernel.jit import inline


@inline
def leave_between(problem: Problem, member: MemberRow, since: int, until: int) -> int:
    """The row in `periods` of the member's first leave that overlaps since..until, or NONE."""
    for index in range(member.leaves_from, member.leaves_to):
        if problem.periods[index].end > since and problem.periods[index].start < until:
            return index
    return NONE


@inline
def layover_end(problem: Problem, following: WorkRow) -> int:
    """When the layover before this work ends: at the work's start, or when leave takes the member home."""
    return following.start if following.taken_home == NONE else problem.periods[following.taken_home].start
