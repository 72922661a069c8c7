"""A quick proof that a line is within every limit on totals. Most lines are, and booking by day takes far longer."""

from crewsched.kernel.data.layout import PAD_DAYS, STRICTEST, THIRDS, Line, MemberRow, Problem
from crewsched.kernel.evaluator.sums import carried_into
from crewsched.kernel.jit import inline
from crewsched.model.horizon import DAY


@inline
def has_headroom(problem: Problem, member: MemberRow, line: Line, count: int) -> bool:
    """True proves the line within every limit on totals. False is inconclusive."""
    rules = problem.rules
    if line.block > _block_headroom(problem, member):
        return False
    thirds, in_a_week = _work_at_most(problem, member, count, 7)
    if thirds + member.month_thirds > THIRDS * rules.max_work_month or in_a_week > THIRDS * rules.max_work_7_days:
        return False
    in_a_fortnight = THIRDS * rules.max_work_14_days
    if min(thirds, 2 * in_a_week) + member.thirds_from[0] <= in_a_fortnight:
        return True
    return _work_at_most(problem, member, count, 14)[1] <= in_a_fortnight


@inline
def has_headroom_for(problem: Problem, member: MemberRow, count: int, start: int, minutes: int) -> bool:
    """The same proof for one more work after the line's last, in only the windows that hold it."""
    rules = problem.rules
    day = PAD_DAYS + min(max(start, 0) // DAY, problem.calendar.days)
    added = THIRDS * minutes
    for days, most in ((7, rules.max_work_7_days), (14, rules.max_work_14_days)):
        first_day = day - days + 1
        if added + _work_from(problem, count, first_day) + carried_into(member.thirds_from, first_day) > THIRDS * most:
            return False
    return added + _work_from(problem, count, PAD_DAYS) + member.month_thirds <= THIRDS * rules.max_work_month


@inline
def _work_from(problem: Problem, count: int, first_day: int) -> int:
    """The thirds of a minute in the line's works that touch this day or a later one."""
    thirds = 0
    for index in range(count - 1, -1, -1):
        work = problem.works[index]
        if first_day > PAD_DAYS and work.end <= problem.calendar.midnight[first_day]:
            break
        thirds += work.thirds_a_minute * (work.end - work.start)
    return thirds


@inline
def _block_headroom(problem: Problem, member: MemberRow) -> int:
    """The block minutes that fit every limit, on whichever days and aircraft they are flown."""
    rules = problem.rules
    return min(
        min(rules.max_block_month[STRICTEST], member.max_block_month) - member.month_block,
        rules.max_block_quarter[STRICTEST] - member.quarter_flown,
        rules.max_block_year[STRICTEST] - max(member.year_flown, member.flown_in_365_days),
        rules.max_block_28_days[STRICTEST] - member.block_from[0],
    )


@inline
def _work_at_most(problem: Problem, member: MemberRow, count: int, days: int) -> tuple[int, int]:
    """The line's total work, and the most in `days` days if each work counts whole wherever it touches; in thirds."""
    works = problem.works
    thirds = passed = most = oldest = 0
    for index in range(count):
        work = works[index]
        thirds += work.thirds_a_minute * (work.end - work.start)
        first_day = work.day - days + 1
        while first_day > PAD_DAYS and works[oldest].end <= problem.calendar.midnight[first_day]:
            passed += works[oldest].thirds_a_minute * (works[oldest].end - works[oldest].start)
            oldest += 1
        most = max(most, thirds - passed + carried_into(member.thirds_from, first_day))
    return thirds, most
