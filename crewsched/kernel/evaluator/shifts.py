"""A line's on-call shifts: adding and dropping one, and the evaluator's limits on standby."""

from crewsched.kernel.data.layout import MAX_SHIFTS, NO_LIMIT, NONE, PAD_DAYS, THIRDS, Line, MemberRow, Problem, WorkRow
from crewsched.kernel.data.lines import is_ground_work
from crewsched.kernel.jit import inline, kernel
from crewsched.model.horizon import WEEK_DAYS


@inline
def shift_work(problem: Problem, shift: int) -> WorkRow:
    return problem.fixed[problem.shifts[shift].work]


@inline
def place_of_shift(line: Line, shift: int) -> int:
    for position in range(line.shift_count):
        if line.shifts[position] == shift:
            return position
    return NONE


@inline
def add_shift(line: Line, shift: int) -> bool:
    """Insert the shift in time order. False if the line has it already, or is full."""
    if line.shift_count == MAX_SHIFTS or place_of_shift(line, shift) != NONE:
        return False
    position = int(line.shift_count)
    while position > 0 and line.shifts[position - 1] > shift:
        line.shifts[position] = line.shifts[position - 1]
        position -= 1
    line.shifts[position] = shift
    line.shift_count += 1
    return True


@inline
def drop_shift(line: Line, place: int) -> None:
    line.shift_count -= 1
    for position in range(place, line.shift_count):
        line.shifts[position] = line.shifts[position + 1]


@inline
def may_staff(problem: Problem, member: MemberRow, line: Line) -> bool:
    for position in range(line.shift_count):
        shift = line.shifts[position]
        if not member.shifts_from <= shift < member.shifts_to or shift_work(problem, shift).end > member.on_call_until:
            return False
    return True


@kernel
def standby_penalty(problem: Problem, member: MemberRow, count: int) -> int:
    """The rules max_standby_7_days and max_standby_month, for a line that is laid out."""
    month_of = problem.calendar.month
    penalty = 0
    for index in range(count):
        work = problem.works[index]
        if not work.holds_standby:
            continue
        day = work.day - PAD_DAYS
        in_week = member.standbys_in_week[day] if day < WEEK_DAYS else 0
        in_month = member.standbys_this_month if month_of[work.day] == 0 else 0
        for earlier in range(index + 1):
            other = problem.works[earlier]
            in_week += other.holds_standby and other.day > work.day - WEEK_DAYS
            in_month += other.holds_standby and month_of[other.day] == month_of[work.day]
        penalty += in_week > problem.rules.max_standby_7_days
        penalty += in_month > problem.rules.max_standby_month
    return penalty


@inline
def joined_shifts(problem: Problem, member: MemberRow, count: int) -> int:
    """How often a shift lies so near other ground work that the two would be one work, which the search never plans."""
    joined = 0
    ground_until = member.released if member.follows_ground_work else -NO_LIMIT
    for index in range(count):
        work = problem.works[index]
        joined += is_ground_work(work) and work.start - ground_until <= problem.rules.max_connection
        ground_until = work.end if is_ground_work(work) else -NO_LIMIT
    return joined


@inline
def is_standby(on_call: WorkRow) -> bool:
    return on_call.thirds_a_minute < THIRDS
