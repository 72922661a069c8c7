"""The evaluator's limits on totals over many days, and the wages that follow from those."""

from crewsched.kernel.data.layout import PAD_DAYS, STRICTEST, THIRDS, Line, MemberRow, Problem
from crewsched.kernel.data.lines import flight_of, is_operated
from crewsched.kernel.evaluator.bookings import book_works
from crewsched.kernel.evaluator.day_sets import day_of
from crewsched.kernel.evaluator.headroom import has_headroom
from crewsched.kernel.evaluator.sums import EVERY_DAY, Ledger, busiest, calendar_excess, excess_penalty
from crewsched.kernel.jit import inline, kernel


@inline
def wages(problem: Problem, member: MemberRow, line: Line, count: int) -> float:
    """Salary plus extra hours, in the thesis's cost model."""
    if problem.calendar.months == 1:
        return member.salary + member.extra_minute * max(0.0, line.block - member.guarantee[0])
    month_of = problem.calendar.month
    total = member.salary
    block = 0
    for index in range(count):
        block += problem.works[index].block
        if index + 1 == count or month_of[problem.works[index].day] != month_of[problem.works[index + 1].day]:
            total += member.extra_minute * max(0.0, block - member.guarantee[0])
            block = 0
    return total


@inline
def totals_penalty(problem: Problem, member: MemberRow, line: Line, count: int) -> float:
    """A limit that is added here must be added to `has_headroom` too."""
    if has_headroom(problem, member, line, count):
        return 0.0
    scratch = problem.scratch
    booked, thirds = book_works(problem, line, count)
    days = _open_days(problem, member, line, count)
    penalty = rolling_work_penalty(problem, member, booked, thirds, days)
    most = THIRDS * problem.rules.max_work_month
    if thirds + member.month_thirds > most:
        ledger = Ledger(scratch.booked_thirds, booked, days, days == EVERY_DAY)
        excess = calendar_excess(scratch, ledger, problem.calendar.month, member.month_thirds, most)
        penalty += excess_penalty(excess / THIRDS)
    ledger = Ledger(scratch.booked_block, booked, days, days == EVERY_DAY)
    flying = _block_penalty(problem, member, line, ledger, STRICTEST)
    if flying > 0 and problem.rules.mixes_classes:
        flying = _block_penalty_by_class(problem, member, line, count, ledger)
    return penalty + flying


@inline
def _open_days(problem: Problem, member: MemberRow, line: Line, count: int) -> int:
    """A bit for each day from the first work after the flown legs. An earlier broken total would hide new ones."""
    if member.flown_legs == 0:
        return EVERY_DAY
    for index in range(count):
        work = problem.works[index]
        is_duty = work.legs_from < work.legs_to
        if line.legs[work.legs_to - 1] >= member.flown_legs if is_duty else work.start >= problem.run.frozen_until:
            return EVERY_DAY << (work.day - PAD_DAYS)
    return 0


@inline
def rolling_work_penalty(problem: Problem, member: MemberRow, booked: int, thirds: int, days: int) -> float:
    """The 7-day and 14-day penalties. All booked work is at most `thirds`, and a fortnight twice the busiest week."""
    rules = problem.rules
    ledger = Ledger(problem.scratch.booked_thirds, booked, days, days == EVERY_DAY)
    carried = member.thirds_from[0]
    if thirds + carried <= THIRDS * min(rules.max_work_7_days, rules.max_work_14_days):
        return 0.0
    in_a_week = busiest(problem.scratch, ledger, member.thirds_from, 7)
    penalty = work_penalty(in_a_week, rules.max_work_7_days)
    in_a_fortnight = min(thirds, 2 * in_a_week) if days == EVERY_DAY else thirds  # a flown week may be busier
    if in_a_fortnight + carried > THIRDS * rules.max_work_14_days:
        penalty += work_penalty(busiest(problem.scratch, ledger, member.thirds_from, 14), rules.max_work_14_days)
    return penalty


@inline
def work_penalty(thirds: int, most_minutes: int) -> float:
    return excess_penalty((thirds - THIRDS * most_minutes) / THIRDS)


@inline
def _block_penalty(problem: Problem, member: MemberRow, line: Line, ledger: Ledger, aircraft_class: int) -> float:
    rules = problem.rules
    calendar = problem.calendar
    scratch = problem.scratch
    in_month = min(rules.max_block_month[aircraft_class], member.max_block_month)
    in_quarter = rules.max_block_quarter[aircraft_class]
    in_year = rules.max_block_year[aircraft_class]
    in_28_days = rules.max_block_28_days[aircraft_class]
    penalty = 0.0
    if line.block + member.month_block > in_month:
        penalty += excess_penalty(calendar_excess(scratch, ledger, calendar.month, member.month_block, in_month))
    if line.block + member.quarter_flown > in_quarter:
        penalty += excess_penalty(calendar_excess(scratch, ledger, calendar.quarter, member.quarter_flown, in_quarter))
    if line.block + member.year_flown > in_year:
        penalty += excess_penalty(calendar_excess(scratch, ledger, calendar.year, member.year_flown, in_year))
    if line.block + member.block_from[0] > in_28_days:
        penalty += excess_penalty(busiest(scratch, ledger, member.block_from, 28) - in_28_days)
    is_bound = ledger.binding_days != 0 or (ledger.past_binds and member.flown_in_365_days > 0)
    if rules.rolling_year and line.block > 0 and is_bound:
        penalty += excess_penalty(line.block + member.flown_in_365_days - in_year)
    return penalty


@kernel
def _block_penalty_by_class(problem: Problem, member: MemberRow, line: Line, count: int, block: Ledger) -> float:
    """A total is held to the limit of each class of aircraft that it holds."""
    penalty = 0.0
    for aircraft_class in range(STRICTEST):
        days = _days_flown(problem, line, count, aircraft_class) & block.binding_days
        past_binds = block.past_binds and member.classes >> aircraft_class & 1 == 1
        ledger = Ledger(block.amounts, block.booked, days, past_binds)
        penalty = max(penalty, _block_penalty(problem, member, line, ledger, aircraft_class))
    return penalty


@inline
def _days_flown(problem: Problem, line: Line, count: int, aircraft_class: int) -> int:
    """A bit for each day of the horizon on which block time of this class is booked."""
    calendar = problem.calendar
    days = 0
    for index in range(count):
        work = problem.works[index]
        for position in range(work.legs_from, work.legs_to):
            flight = flight_of(problem, line.legs[position])
            if not is_operated(line.legs[position]) or flight.aircraft_class != aircraft_class:
                continue
            first = last = int(work.day)
            if problem.rules.split_at_midnight:
                first = day_of(calendar, flight.departure)
                last = day_of(calendar, flight.arrival - 1)
            for day in range(first, last + 1):
                days |= 1 << min(max(day - PAD_DAYS, 0), calendar.days - 1)
    return days
