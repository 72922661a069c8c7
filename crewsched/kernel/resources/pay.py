"""Pay in reais, in pieces that add up along a line. Each is 0 in a run without pay.

A duty's meals are `closing` plus `opening` in PayRow, and a trip's are `returning` plus `leaving`. Each is a running
total over the month; so a layover needs no term for meals, and pricing values a duty once for all bases.
"""

from crewsched.kernel.data.layout import COST, NONE, Line, MemberRow, PayRow, Problem
from crewsched.kernel.data.lines import flight_number, flight_of, is_operated
from crewsched.kernel.jit import inline, kernel


@inline
def has_pay(problem: Problem) -> bool:
    return len(problem.pay) > 0


@inline
def _row(problem: Problem, member: MemberRow, leg: int) -> PayRow:
    return problem.pay[member.pay_row, flight_number(leg)]


@inline
def leg_credit(problem: Problem, member: MemberRow, leg: int) -> float:
    """The leg's credit in minutes. Without pay it is the operated block time, as in the thesis."""
    if has_pay(problem):
        return _row(problem, member, leg).credit
    return 1.0 * is_operated(leg) * flight_of(problem, leg).block


@inline
def leg_pay(problem: Problem, member: MemberRow, leg: int) -> float:
    if not has_pay(problem):
        return 0.0
    row = _row(problem, member, leg)
    return row.premium + (0.0 if is_operated(leg) else row.fare)


@inline
def opening_pay(problem: Problem, member: MemberRow, first: int) -> float:
    return _row(problem, member, first).opening if has_pay(problem) else 0.0


@inline
def closing_pay(problem: Problem, member: MemberRow, last: int) -> float:
    return _row(problem, member, last).closing if has_pay(problem) else 0.0


@inline
def leaving_pay(problem: Problem, member: MemberRow, first: int) -> float:
    """The meals term of a trip's first leg. That leg departs away from home only for a member who begins away."""
    if not has_pay(problem):
        return 0.0
    row = _row(problem, member, first)
    return row.leaving + row.breakfast * (flight_of(problem, first).origin == member.base)


@inline
def returning_pay(problem: Problem, member: MemberRow, last: int) -> float:
    """The meals term of a trip's last leg. A trip that ends away earns meals up to the horizon's end."""
    if not has_pay(problem):
        return 0.0
    meals = _row(problem, member, last).returning
    return meals if flight_of(problem, last).destination == member.base else max(meals, member.meals_by_end)


@inline
def release_pay(problem: Problem, member: MemberRow, last: int, is_final: bool) -> float:
    """The meals terms of a duty's last leg, which also ends the trip if it lands at home or is the line's last."""
    ends_trip = has_pay(problem) and (is_final or flight_of(problem, last).destination == member.base)
    return closing_pay(problem, member, last) + (returning_pay(problem, member, last) if ends_trip else 0.0)


@inline
def report_pay(problem: Problem, member: MemberRow, first: int, is_initial: bool) -> float:
    """The meals terms of a duty's first leg, which also starts a trip if it leaves home or is the line's first."""
    begins_trip = has_pay(problem) and (is_initial or flight_of(problem, first).origin == member.base)
    return opening_pay(problem, member, first) + (leaving_pay(problem, member, first) if begins_trip else 0.0)


@kernel
def add_pay(problem: Problem, member: MemberRow, line: Line, count: int) -> None:
    """Add pay to the cost of a laid-out line, which so far holds only its hotels.

    Standby and reserve are priced as planned, so a call-out costs a little more here than in the checker.
    """
    month_of = problem.calendar.month
    credit = problem.scratch.credit
    for month in range(problem.calendar.months):
        credit[month] = 0.0
    cost = member.given_pay
    line.credit = 0.0
    for index in range(count):
        work = problem.works[index]
        if work.legs_to == work.legs_from:
            continue
        cost += report_pay(problem, member, line.legs[work.legs_from], work.legs_from == 0)
        last = line.legs[work.legs_to - 1]
        leave = problem.works[index + 1].taken_home
        if leave == NONE:
            cost += release_pay(problem, member, last, work.legs_to == line.count)
        else:
            row = _row(problem, member, last)
            cost += row.closing + max(row.returning, problem.periods[leave].meals)
        minutes = 0.0
        for position in range(work.legs_from, work.legs_to):
            cost += leg_pay(problem, member, line.legs[position])
            minutes += leg_credit(problem, member, line.legs[position])
        credit[month_of[work.day]] += minutes
        line.credit += minutes
    for position in range(line.shift_count):
        shift = problem.shifts[line.shifts[position]]
        cost += shift.meals
        credit[month_of[problem.fixed[shift.work].day]] += shift.credit
    for month in range(problem.calendar.months):
        cost += member.extra_minute * max(0.0, credit[month] - member.guarantee[month])
    line.terms[COST] += cost
