"""The evaluator's rules on early work. The works of the member's history go at negative indices of `problem.works`."""

from crewsched.kernel.data.clocks import holds_two_nights, local_day
from crewsched.kernel.data.layout import NO_LIMIT, ClockRow, FlightRow, MemberRow, Problem, WorkRow
from crewsched.kernel.data.records import Records, copy_record
from crewsched.kernel.jit import inline
from crewsched.model.horizon import WEEK
from crewsched.model.rules import (
    EARLY_DAYS_IN_168_HOURS,
    EARLY_DAYS_IN_A_ROW,
    EARLY_RESET,
    EARLY_WORKS_IN_A_ROW,
    EARLY_WORKS_THAT_FILL_A_WEEK,
    MORNING_BARRED_FOR,
    OTHER_WORKS_IN_A_FULL_WEEK,
)


@inline
def add_early_days(work: WorkRow, clock: ClockRow) -> None:
    """Widen the work's early days by those whose early hours it touches on this clock."""
    first = _first_early_day(clock, work.start)
    last = local_day(clock, work.end - 1)
    if first <= last:
        was_early = is_early(work)
        work.first_early = min(first, work.first_early) if was_early else first
        work.last_early = max(last, work.last_early) if was_early else last


@inline
def early_after(problem: Problem, member: MemberRow, first: FlightRow) -> int:
    """The minute after which a release makes a duty that starts with this flight early work."""
    at_base = problem.clocks[member.clock].midnight[first.first_early]
    if not problem.rules.early_duties:
        return at_base
    local = problem.clocks[first.origin_clock]
    return min(at_base, local.midnight[_first_early_day(local, first.report)])


@inline
def _first_early_day(clock: ClockRow, start: int) -> int:
    day = local_day(clock, start)
    return day + (start >= clock.early_closes[day])


@inline
def early_penalty(problem: Problem, member: MemberRow, count: int) -> int:
    """The penalty of all the rules on early work, stretch by stretch: a reset ends one, and the counts start again."""
    works = problem.works
    first = member.past_from - member.later_from
    for index in range(first, 0):
        copy_record(works[index], problem.outer_works[member.later_from + index])
    penalty = early_days = 0
    for index in range(first, count):
        work = works[index]
        early_days += max(0, work.last_early - work.first_early + 1)
        is_inside_history = index < -1  # the past works that were packed have no reset between them
        if index + 1 < count and (is_inside_history or not _is_reset(problem, work, works[index + 1].start)):
            continue
        if early_days > EARLY_DAYS_IN_A_ROW:
            penalty += _days_penalty(problem, member, first, index + 1)
        if problem.rules.early_duties and early_days >= EARLY_WORKS_IN_A_ROW:
            penalty += _after_two_penalty(works, first, index + 1)
        if problem.rules.early_duties and early_days >= EARLY_WORKS_THAT_FILL_A_WEEK:
            penalty += _after_four_penalty(works, first, index + 1)
        first = index + 1
        early_days = 0
    return penalty


@inline
def is_early(work: WorkRow) -> bool:
    return work.first_early <= work.last_early


@inline
def _is_reset(problem: Problem, before: WorkRow, report: int) -> bool:
    rules = problem.rules
    if not rules.early_reset or report - before.end < EARLY_RESET:
        return False
    return not rules.early_duties or holds_two_nights(problem.clocks[before.end_clock], before.end, report)


@inline
def _days_penalty(problem: Problem, member: MemberRow, first: int, stop: int) -> int:
    """The rules early_hours_in_a_row and early_hours_168."""
    reports = problem.scratch.early_reports
    midnight = problem.clocks[member.clock].midnight
    penalty = found = in_a_row = 0
    latest = -NO_LIMIT
    for index in range(first, stop):
        work = problem.works[index]
        for day in range(max(work.first_early, latest + 1), work.last_early + 1):
            in_a_row = in_a_row + 1 if day == latest + 1 else 1
            oldest = found % EARLY_DAYS_IN_168_HOURS
            if index >= 0:
                penalty += in_a_row > EARLY_DAYS_IN_A_ROW and not work.may_be_third
                penalty += found >= EARLY_DAYS_IN_168_HOURS and max(work.start, midnight[day]) < reports[oldest] + WEEK
            reports[oldest] = work.start
            latest = day
            found += 1
    return penalty


@inline
def _after_two_penalty(works: Records[WorkRow], first: int, stop: int) -> int:
    """The rules early_duties_in_a_row and morning_after_early."""
    penalty = 0
    morning_barred_until = -NO_LIMIT
    for index in range(first + EARLY_WORKS_IN_A_ROW, stop):
        work = works[index]
        second_last = works[index - 2]
        follows_two = is_early(second_last) and is_early(works[index - 1])
        if follows_two:
            morning_barred_until = second_last.end + MORNING_BARRED_FOR
        if index >= 0:
            penalty += follows_two and is_early(work) and not work.may_be_third
            penalty += work.reports_in_morning and work.start < morning_barred_until
    return penalty


@inline
def _after_four_penalty(works: Records[WorkRow], first: int, stop: int) -> int:
    """The rule after_four_early, over the 168 h up to each work that counts for it."""
    penalty = early = others = 0
    oldest = first
    for index in range(first, stop):
        work = works[index]
        early += is_early(work)
        others += work.is_on_line and not is_early(work)
        while works[oldest].start <= work.start - WEEK:
            left = works[oldest]
            early -= is_early(left)
            others -= left.is_on_line and not is_early(left)
            oldest += 1
        if index >= 0 and (is_early(work) or work.is_on_line):
            penalty += early >= EARLY_WORKS_THAT_FILL_A_WEEK and others > OTHER_WORKS_IN_A_FULL_WEEK
    return penalty
