"""What a line's off periods add up to: the evaluator's rules days_off and weekend_off, and its whole days off."""

from crewsched.kernel.data.layout import LAST_MONTH, MAX_MONTHS, MemberRow, Problem
from crewsched.kernel.evaluator.day_sets import count_of, day_of, whole_days
from crewsched.kernel.jit import inline
from crewsched.model.horizon import DAY, WEEK_DAYS
from crewsched.model.rules import WEEKEND


@inline
def start_tallies(problem: Problem, member: MemberRow) -> None:
    scratch = problem.scratch
    for month in range(MAX_MONTHS):
        scratch.days_taken[month] = scratch.singles_taken[month] = scratch.longest_weekend[month] = 0
    scratch.singles_taken[0] = member.singles_this_month
    scratch.singles_taken[LAST_MONTH] = member.singles_last_month
    scratch.singles = member.past_singles
    for single in range(member.past_singles):
        scratch.single_starts[single] = member.past_single_starts[single]
    scratch.days_off = 0


@inline
def tally_off_period(problem: Problem, member: MemberRow, start: int, end: int) -> None:
    first_day_off = start if start >= 0 else start % DAY  # a day off that began last month is last month's
    start = max(start, 0)
    if start < end:
        _tally_days(problem, member, first_day_off, end)
        _tally_weekends(problem, start, end)
        problem.scratch.days_off |= whole_days(problem.calendar, start, end)


@inline
def calendar_days_taken(problem: Problem, member: MemberRow, month: int) -> int:
    """The month's whole days off, outside vacation and leave."""
    return count_of(problem.scratch.days_off & member.present_days & problem.calendar.month_days[month])


@inline
def days_off_missing(problem: Problem, member: MemberRow) -> int:
    missing = 0
    for month in range(problem.calendar.months):
        missing += max(0, member.days_off_due[month] - problem.scratch.days_taken[month])
    return missing


@inline
def weekend_penalty(problem: Problem, month: int) -> float:
    """0 if the month has its weekend off or needs none. Else from 2, with no free time on a Saturday, down to 1."""
    longest = problem.scratch.longest_weekend[month]
    return 2 - longest / WEEKEND if problem.calendar.needs_weekend[month] and longest < WEEKEND else 0.0


@inline
def touches_vacation(problem: Problem, member: MemberRow, start: int, end: int) -> bool:
    for index in range(member.vacation_from, member.fixed_to):
        if problem.fixed[index].start < end and start < problem.fixed[index].end:
            return True
    return False


@inline
def _tally_days(problem: Problem, member: MemberRow, start: int, end: int) -> None:
    calendar = problem.calendar
    days_taken = problem.scratch.days_taken
    if calendar.months == 1 and member.vacation_from == member.fixed_to:
        days_taken[0] += max(0, end - start) // DAY
        return
    for begins in range(start, end - DAY + 1, DAY):
        if not touches_vacation(problem, member, begins, begins + DAY):
            days_taken[calendar.month[day_of(calendar, begins)]] += 1


@inline
def _tally_weekends(problem: Problem, start: int, end: int) -> None:
    calendar = problem.calendar
    longest = problem.scratch.longest_weekend
    saturday = calendar.next_saturday[day_of(calendar, start)]
    while calendar.midnight[saturday] < end:
        if start <= calendar.weekend_latest[saturday]:
            month = calendar.month[saturday]
            longest[month] = max(longest[month], end - max(start, calendar.midnight[saturday]))
        saturday += WEEK_DAYS
