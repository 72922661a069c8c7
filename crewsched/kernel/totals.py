"""The evaluator's limits on totals over many days, and the wages that follow from those."""

from crewsched.kernel.bookings import book_works
from crewsched.kernel.jit import inline
from crewsched.kernel.layout import (
    CARRIED_DAYS,
    PAD_DAYS,
    PAST_DAYS,
    THIRDS,
    Line,
    MemberRow,
    Problem,
    ScratchRow,
)
from crewsched.model.horizon import HOUR

EXCESS_PER_PENALTY = 4 * HOUR


@inline
def wages(problem: Problem, member: MemberRow, count: int) -> float:
    total = member.salary
    block = 0
    for index in range(count):
        block += problem.works[index].block
        if index + 1 == count or _months_differ(problem, problem.works[index].day, problem.works[index + 1].day):
            total += member.extra_minute * max(0.0, block - member.guarantee)
            block = 0
    return total


@inline
def totals_penalty(problem: Problem, member: MemberRow, line: Line, count: int) -> float:
    """A rolling limit is looked at only if all the line's work, or twice its busiest week, passes it."""
    rules = problem.rules
    scratch = problem.scratch
    booked = book_works(problem, line, count)
    penalty, thirds, block = _calendar_penalty(problem, member, booked)
    if block > 0:
        penalty += _excess(block - member.block_left)
    thirds += member.thirds_from[0]
    block += member.block_from[0]
    if thirds > THIRDS * min(rules.max_work_7_days, rules.max_work_14_days):
        in_a_week = _busiest(member, scratch, booked, 7, False)
        penalty += _work_excess(in_a_week, rules.max_work_7_days)
        if min(thirds, 2 * in_a_week + member.thirds_from[0]) > THIRDS * rules.max_work_14_days:
            penalty += _work_excess(_busiest(member, scratch, booked, 14, False), rules.max_work_14_days)
    if block > rules.max_block_28_days:
        penalty += _excess(_busiest(member, scratch, booked, 28, True) - rules.max_block_28_days)
    return penalty


@inline
def _calendar_penalty(problem: Problem, member: MemberRow, booked: int) -> tuple[float, int, int]:
    """Of the limits by month, quarter and year. Also returns the line's work and block time."""
    rules = problem.rules
    calendar = problem.calendar
    scratch = problem.scratch
    penalty = 0.0
    all_thirds = all_block = month_thirds = month_block = 0
    quarter = calendar.quarter[0]
    year = calendar.year[0]
    quarter_block = int(member.quarter_flown)
    year_block = int(member.year_flown)
    for index in range(booked):
        day = scratch.booked_day[index]
        month_thirds += scratch.booked_thirds[index]
        month_block += scratch.booked_block[index]
        if index + 1 < booked and not _months_differ(problem, day, scratch.booked_day[index + 1]):
            continue
        month = calendar.month[day]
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
def _months_differ(problem: Problem, day: int, other: int) -> bool:
    calendar = problem.calendar
    return calendar.months > 1 and calendar.month[day] != calendar.month[other]


@inline
def _excess(minutes: float) -> float:
    return 1 + minutes / EXCESS_PER_PENALTY if minutes > 0 else 0.0


@inline
def _work_excess(thirds: int, most_minutes: int) -> float:
    return _excess((thirds - THIRDS * most_minutes) / THIRDS)


@inline
def _busiest(member: MemberRow, scratch: ScratchRow, booked: int, days: int, of_block: bool) -> int:
    """The most work, or block time, in so many days."""
    amounts = scratch.booked_block if of_block else scratch.booked_thirds
    carried = member.block_from if of_block else member.thirds_from
    most = total = oldest = 0
    for index in range(booked):
        day = scratch.booked_day[index]
        total += amounts[index]
        while scratch.booked_day[oldest] <= day - days:
            total -= amounts[oldest]
            oldest += 1
        if amounts[index] > 0:
            most = max(most, total + carried[min(day - days + 1 - PAD_DAYS + PAST_DAYS, CARRIED_DAYS - 1)])
    return most
