"""A line's `delay_risk` and `strain`: the compiled twin of `checker/objectives/delay_risk.py` and `strain.py`."""

from crewsched.kernel.data.layout import DELAY_RISK, NONE, SIMPLE_CREW, STRAIN, Line, MemberRow, Problem, WorkRow
from crewsched.kernel.data.lines import flight_for, flight_of, is_ground_work, is_operated
from crewsched.kernel.evaluator.days_off import calendar_days_taken
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.resources.risks import connection_risk, duty_risk, reserve_at_report, rest_risk, sleepy_chance
from crewsched.model.risks import BACKWARD_START


@kernel
def add_risks(problem: Problem, member: MemberRow, line: Line, count: int) -> None:
    """The line must be laid out, and its free time declared."""
    risks = problem.risks
    works = problem.works
    risk = 0.0
    strain = _strain_of_free_time(problem, member)
    reported = member.last_report
    left_from = member.left_from
    if count > 0 and not member.follows_ground_work:
        risk += rest_risk(problem, works[0].sets_out - member.rested)
    for index in range(count):
        work = works[index]
        if is_ground_work(work):
            continue
        first = flight_of(problem, line.legs[work.legs_from])
        risk += duty_risk(problem, work.margin) + _connections_risk(problem, line, work)
        if index + 1 < count:
            risk += rest_risk(problem, works[index + 1].sets_out - work.rested)
        left_from = first.from_airport if first.origin == member.base else left_from
        swaps = work.destination == member.base and left_from != NONE and work.to_airport != left_from
        strain += risks.airport_swap * swaps + risks.backward_start * (first.report - reported <= BACKWARD_START)
        reported = first.report
        if member.sleepy_weight > 0 and (work.legs_to - work.legs_from > 1 or first.crew == SIMPLE_CREW):
            strain += member.sleepy_weight * _sleepy_landings(problem, member, line, work)
    line.terms[DELAY_RISK] = risk
    line.terms[STRAIN] = strain


@inline
def _connections_risk(problem: Problem, line: Line, work: WorkRow) -> float:
    risk = 0.0
    for position in range(work.legs_from + 1, work.legs_to):
        inbound = flight_of(problem, line.legs[position - 1])
        risk += connection_risk(problem, inbound, flight_of(problem, line.legs[position]))
    return risk


@inline
def _sleepy_landings(problem: Problem, member: MemberRow, line: Line, work: WorkRow) -> float:
    first = flight_for(problem, member, line.legs[work.legs_from])
    reserve = reserve_at_report(problem, first, work.end)
    total = 0.0
    for position in range(work.legs_from, work.legs_to):
        if is_operated(line.legs[position]):
            total += sleepy_chance(problem, first, reserve, flight_of(problem, line.legs[position]).arrival)
    return total


@inline
def _strain_of_free_time(problem: Problem, member: MemberRow) -> float:
    calendar = problem.calendar
    days_off = problem.scratch.days_off
    strain = 0.0
    for month in range(calendar.months):
        broken = max(0, member.days_off_due[month] - calendar_days_taken(problem, member, month))
        lacks_weekend = calendar.saturdays[month] != 0 and calendar.saturdays[month] & days_off & days_off >> 1 == 0
        strain += problem.risks.broken_day_off * broken + problem.risks.missing_weekend * lacks_weekend
    return strain
