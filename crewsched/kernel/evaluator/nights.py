"""The evaluator's rules on work at night. `early.py` has those on the early hours."""

from crewsched.kernel.data.layout import NONE, Line, MemberRow, Problem
from crewsched.kernel.evaluator.early import early_penalty
from crewsched.kernel.jit import inline


@inline
def night_penalty(problem: Problem, member: MemberRow, line: Line, count: int) -> int:
    rules = problem.rules
    penalty = 0
    if rules.late_finish:
        penalty += _late_finish_penalty(problem, member, count)
    if rules.early_hours and (line.early > 0 or member.past_from < member.later_from):
        penalty += early_penalty(problem, member, count)
    return penalty


@inline
def _late_finish_penalty(problem: Problem, member: MemberRow, count: int) -> int:
    penalty = 0
    if member.late_night != NONE:
        penalty += _works_late(problem, member.late_night + 1, 0, count)
    for index in range(count):
        if problem.works[index].late_night != NONE:
            penalty += _works_late(problem, problem.works[index].late_night + 1, index + 1, count)
    return penalty


@inline
def _works_late(problem: Problem, night: int, first: int, count: int) -> bool:
    """Does any of the works first:count touch this night's late hours?"""
    calendar = problem.calendar
    for index in range(first, count):
        if problem.works[index].end > calendar.late_opens[night]:
            return problem.works[index].start < calendar.late_closes[night]
    return False
