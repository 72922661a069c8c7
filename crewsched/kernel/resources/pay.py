"""Pay in reais, in pieces that add up along a line. Each is 0 in a run without pay.

A duty's meals are `closing` plus `opening` in PayRow, and a trip's are `returning` plus `leaving`. Each is a running
total over the month; so a layover needs no term for meals, and pricing values a duty once for all bases. Ground time
is a difference of running totals too.

Those terms price every meal at the usual rate. Where a city's differs, the excess on a layover there is another such
difference, of terms at the release before it and the report after it. `dearer_meals` has the excess on a duty.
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
    return row.premium + (0.0 if is_operated(leg) else row.fare) - member.ground_minute * flight_of(problem, leg).block


@inline
def opening_pay(problem: Problem, member: MemberRow, first: int) -> float:
    if not has_pay(problem):
        return 0.0
    row = _row(problem, member, first)
    flight = flight_of(problem, first)
    excess = problem.meals[member.seat, flight.origin] - member.meal
    return member.meal * row.opening - excess * row.leaving - member.ground_minute * flight.departure


@inline
def closing_pay(problem: Problem, member: MemberRow, last: int) -> float:
    if not has_pay(problem):
        return 0.0
    row = _row(problem, member, last)
    flight = flight_of(problem, last)
    excess = problem.meals[member.seat, flight.destination] - member.meal
    return member.meal * row.closing - excess * row.returning + member.ground_minute * flight.arrival


@inline
def dearer_meals(problem: Problem, member: MemberRow, first: int, last: int, base: int) -> float:
    """What a duty's meals cost beyond the usual rate: it takes that of its dearer end. With no `base`, the least."""
    if not has_pay(problem):
        return 0.0
    opens = flight_of(problem, first)
    rates = problem.meals[member.seat]
    excess = max(rates[opens.from_airport], rates[flight_of(problem, last).to_airport]) - member.meal
    if excess == 0:
        return 0.0
    before = _row(problem, member, first)
    after = _row(problem, member, last)
    has_breakfast = excess < 0 if base == NONE else opens.origin == base
    shares = before.opening + before.leaving + after.closing + after.returning + before.breakfast * has_breakfast
    return excess * shares


@inline
def leaving_pay(problem: Problem, member: MemberRow, first: int) -> float:
    """The meals term of a trip's first leg. That leg departs away from home only for a member who begins away."""
    if not has_pay(problem):
        return 0.0
    row = _row(problem, member, first)
    origin = flight_of(problem, first).origin
    return problem.meals[member.seat, origin] * row.leaving + member.meal * row.breakfast * (origin == member.base)


@inline
def returning_pay(problem: Problem, member: MemberRow, last: int) -> float:
    """The meals term of a trip's last leg. A trip that ends away earns meals up to the horizon's end."""
    if not has_pay(problem):
        return 0.0
    is_home = flight_of(problem, last).destination == member.base
    return _meals_until(problem, member, last, 0.0 if is_home else member.meals_by_end)


@inline
def _meals_until(problem: Problem, member: MemberRow, last: int, meals: float) -> float:
    """`returning_pay` for a trip that ends when the running total is `meals`, or else at the release."""
    rate = problem.meals[member.seat, flight_of(problem, last).destination]
    return rate * max(_row(problem, member, last).returning, meals)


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

    Standby and reserve are priced as planned, so a call-out's cost differs a little from the checker's.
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
        first = line.legs[work.legs_from]
        last = line.legs[work.legs_to - 1]
        cost += report_pay(problem, member, first, work.legs_from == 0)
        cost += dearer_meals(problem, member, first, last, member.base)
        leave = problem.works[index + 1].taken_home
        if leave == NONE:
            cost += release_pay(problem, member, last, work.legs_to == line.count)
        else:
            cost += closing_pay(problem, member, last)
            cost += _meals_until(problem, member, last, problem.periods[leave].meals)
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
