"""The evaluator's rules on work late at night and in the early hours."""

from crewsched.kernel.jit import inline
from crewsched.kernel.layout import NO_LIMIT, NONE, MemberRow, Problem
from crewsched.model.horizon import WEEK
from crewsched.model.rules import EARLY_DAYS_IN_168_HOURS, EARLY_DAYS_IN_A_ROW


@inline
def night_penalty(problem: Problem, member: MemberRow, count: int) -> int:
    rules = problem.rules
    penalty = 0
    if rules.late_finish:
        penalty += _late_finish_penalty(problem, member, count)
    if rules.early_hours:
        penalty += _early_hours_penalty(problem, member, count)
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


@inline
def _early_hours_penalty(problem: Problem, member: MemberRow, count: int) -> int:
    days = problem.scratch.early_days
    reports = problem.scratch.early_reports
    found = int(member.early_count)
    latest = -NO_LIMIT
    for past in range(found):
        days[past] = latest = member.early_days[past]
        reports[past] = member.early_reports[past]
    penalty = 0
    for index in range(count):
        work = problem.works[index]
        for day in range(max(work.first_early, latest + 1), work.last_early + 1):
            days[found] = latest = day
            reports[found] = work.start
            if found >= EARLY_DAYS_IN_A_ROW and days[found - EARLY_DAYS_IN_A_ROW] == day - EARLY_DAYS_IN_A_ROW:
                penalty += 1
            begins = max(work.start, problem.calendar.midnight[day])
            if found >= EARLY_DAYS_IN_168_HOURS and begins < reports[found - EARLY_DAYS_IN_168_HOURS] + WEEK:
                penalty += 1
            found += 1
    return penalty
