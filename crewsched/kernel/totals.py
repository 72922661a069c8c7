"""The evaluator's limits on totals over many days, and the wages that follow from those."""

from crewsched.kernel.jit import inline
from crewsched.kernel.layout import CARRIED_DAYS, PAD_DAYS, PAST_DAYS, THIRDS, MemberRow, Problem, WorkRow
from crewsched.kernel.records import Records
from crewsched.model.horizon import HOUR

EXCESS_PER_PENALTY = 4 * HOUR


@inline
def wages(problem: Problem, member: MemberRow, count: int) -> float:
    total = member.salary
    block = 0
    for index in range(count):
        block += problem.works[index].block
        if _closes_month(problem, index, count):
            total += member.extra_minute * max(0.0, block - member.guarantee)
            block = 0
    return total


@inline
def totals_penalty(problem: Problem, member: MemberRow, count: int) -> float:
    """A rolling limit is looked at only if all the line's work together passes it."""
    rules = problem.rules
    works = problem.works
    penalty, thirds, block = _calendar_penalty(problem, member, count)
    thirds += member.thirds_from[0]
    block += member.block_from[0]
    if thirds > THIRDS * rules.max_work_7_days:
        penalty += _work_excess(_busiest(member, works, count, 7, False), rules.max_work_7_days)
    if thirds > THIRDS * rules.max_work_14_days:
        penalty += _work_excess(_busiest(member, works, count, 14, False), rules.max_work_14_days)
    if block > rules.max_block_28_days:
        penalty += _excess(_busiest(member, works, count, 28, True) - rules.max_block_28_days)
    return penalty


@inline
def _calendar_penalty(problem: Problem, member: MemberRow, count: int) -> tuple[float, int, int]:
    """Of the limits by month, quarter and year. Also returns the line's work and block time."""
    rules = problem.rules
    calendar = problem.calendar
    penalty = 0.0
    all_thirds = all_block = month_thirds = month_block = 0
    quarter = calendar.quarter[0]
    year = calendar.year[0]
    quarter_block = int(member.quarter_flown)
    year_block = int(member.year_flown)
    for index in range(count):
        work = problem.works[index]
        month_thirds += work.thirds
        month_block += work.block
        if not _closes_month(problem, index, count):
            continue
        month = calendar.month[work.day]
        quarter_block = month_block + (quarter_block if calendar.quarter[month] == quarter else 0)
        year_block = month_block + (year_block if calendar.year[month] == year else 0)
        quarter = calendar.quarter[month]
        year = calendar.year[month]
        penalty += _work_excess(month_thirds + (month == 0) * member.month_thirds, rules.max_work_month)
        if month_block > 0:
            penalty += _excess(month_block + (month == 0) * member.month_block - rules.max_block_month)
            penalty += _excess(quarter_block - rules.max_block_quarter) + _excess(year_block - rules.max_block_year)
        all_thirds += month_thirds
        all_block += month_block
        month_thirds = month_block = 0
    return penalty, all_thirds, all_block


@inline
def _closes_month(problem: Problem, index: int, count: int) -> bool:
    month = problem.calendar.month
    return index + 1 == count or month[problem.works[index + 1].day] != month[problem.works[index].day]


@inline
def _excess(minutes: float) -> float:
    return 1 + minutes / EXCESS_PER_PENALTY if minutes > 0 else 0.0


@inline
def _work_excess(thirds: int, most_minutes: int) -> float:
    return _excess((thirds - THIRDS * most_minutes) / THIRDS)


@inline
def _busiest(member: MemberRow, works: Records[WorkRow], count: int, days: int, of_block: bool) -> int:
    """The most work, or block time, in so many days."""
    most = total = oldest = 0
    for index in range(count):
        total += works[index].block if of_block else works[index].thirds
        while works[oldest].day <= works[index].day - days:
            total -= works[oldest].block if of_block else works[oldest].thirds
            oldest += 1
        since = min(works[index].day - days + 1 - PAD_DAYS + PAST_DAYS, CARRIED_DAYS - 1)
        if works[index].block > 0 or not of_block:
            most = max(most, total + (member.block_from[since] if of_block else member.thirds_from[since]))
    return most
