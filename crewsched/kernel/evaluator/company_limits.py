"""The evaluator's rules on an airline's own limits. The buffers need no code: packing adds them to the limits."""

from crewsched.kernel.data.layout import NO_LIMIT, NONE, MemberRow, Problem
from crewsched.kernel.data.leaves import layover_end
from crewsched.kernel.evaluator.days_off import calendar_days_taken
from crewsched.kernel.evaluator.early import is_early
from crewsched.kernel.evaluator.span import overrun_penalty
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.resources.costs import nights_in


@kernel
def company_penalty(problem: Problem, member: MemberRow, count: int, start_city: int) -> float:
    penalty = _layover_penalty(problem, member, count, start_city) + _monthly_penalty(problem, member, count)
    for month in range(problem.calendar.months):
        penalty += max(0, member.calendar_days_due[month] - calendar_days_taken(problem, member, month))
    trips, under_way = trips_penalty(problem, member, count, start_city)
    last_moment = max(problem.calendar.end, problem.works[count - 1].end) if count > 0 else problem.calendar.end
    if under_way != NO_LIMIT:
        trips += overrun_penalty(last_moment - under_way, problem.rules.max_trip)
    return penalty + trips


@inline
def trips_penalty(problem: Problem, member: MemberRow, count: int, start_city: int) -> tuple[float, int]:
    """The max_trip penalty of the trips that end at home, and the start of a trip that does not, or NO_LIMIT."""
    penalty = 0.0
    start = NO_LIMIT if start_city == member.base else member.trip_start
    for index in range(count + 1):
        work = problem.works[index]
        if work.taken_home != NONE:
            penalty += overrun_penalty(layover_end(problem, work) - start, problem.rules.max_trip)
            start = NO_LIMIT
        if index == count or work.legs_to == work.legs_from:
            continue
        start = min(start, work.start)
        if work.destination == member.base:
            penalty += overrun_penalty(work.end - start, problem.rules.max_trip)
            start = NO_LIMIT
    return penalty, start


@inline
def first_wait_from(member: MemberRow) -> int:
    """When the first layover starts, for a member who begins the horizon away."""
    return 0 if member.released == -NO_LIMIT else member.released


@inline
def _layover_penalty(problem: Problem, member: MemberRow, count: int, start_city: int) -> float:
    works = problem.works
    most = problem.rules.max_layover
    first_wait = layover_end(problem, works[0]) - first_wait_from(member)
    penalty = 0.0 if start_city == member.base else overrun_penalty(first_wait, most)
    for index in range(count):
        if works[index].destination != member.base:
            penalty += overrun_penalty(layover_end(problem, works[index + 1]) - works[index].end, most)
    return penalty


@inline
def _monthly_penalty(problem: Problem, member: MemberRow, count: int) -> int:
    """The rules max_early_duties_month and max_nights_away_month."""
    works = problem.works
    month_of = problem.calendar.month
    penalty = early = nights = 0
    for index in range(count):
        work = works[index]
        early += work.legs_to > work.legs_from and is_early(work)
        if work.destination != member.base:
            nights += nights_in(layover_end(problem, works[index + 1]) - work.end)
        if index + 1 < count and month_of[works[index + 1].day] == month_of[work.day]:
            continue
        is_first = month_of[work.day] == 0
        if early > 0:
            penalty += max(0, early + is_first * member.early_this_month - problem.rules.max_early_duties_month)
        if nights > 0:
            penalty += max(0, nights + is_first * member.nights_this_month - problem.rules.max_nights_away_month)
        early = nights = 0
    return penalty
