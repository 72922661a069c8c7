"""The evaluator's rule max_span."""

from crewsched.kernel.data.layout import NO_LIMIT, OFF, CalendarRow, MemberRow, Problem
from crewsched.kernel.jit import inline
from crewsched.model.horizon import DAY


@inline
def overrun_penalty(minutes: int, most: int) -> float:
    return 1 + (minutes - most) / DAY if minutes > most else 0.0


@inline
def ends_span(calendar: CalendarRow, start: int, end: int) -> bool:
    """Does this free time end a span?"""
    return end - start >= DAY or end >= calendar.end


@inline
def last_chance_of(problem: Problem, member: MemberRow, count: int, start_city: int) -> int:
    """Without a last break, the span runs to the first moment at which next month could give one."""
    rested = problem.works[count - 1].rested if count else member.rested
    place = problem.works[count - 1].destination if count else start_city
    return max(problem.calendar.end, rested) + DAY * (place != member.base)


@inline
def span_penalty(problem: Problem, count: int, span_start: int, last_chance: int) -> float:
    max_span = problem.rules.max_span
    penalty = 0.0
    for index in range(count + 1):
        work = problem.works[index]
        span_end = min(work.closed_break, work.off_start if work.off_state == OFF else NO_LIMIT)
        if index == count:
            span_end = min(span_end, last_chance)
        if span_end != NO_LIMIT:
            if span_end > 0:
                penalty += overrun_penalty(span_end - span_start, max_span)
            span_start = NO_LIMIT
        span_start = min(span_start, work.start)
    return penalty
