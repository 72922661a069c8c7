"""Call-outs in the evaluator. Only a re-plan makes them: a month is planned with its standby and reserve whole."""

from crewsched.kernel.data.clocks import band_at, is_in_the_morning
from crewsched.kernel.data.layout import INITIAL, NO_LIMIT, NONE, FlightRow, Line, MemberRow, Problem, WorkRow
from crewsched.kernel.data.lines import first_flight_from, flight_of, position_of
from crewsched.kernel.evaluator.early import add_early_days
from crewsched.kernel.evaluator.shifts import is_standby, place_of_shift
from crewsched.kernel.jit import inline
from crewsched.kernel.resources.duty import DutyState, added_crew_fits, duty_fits, has_added_crew, include_reserve
from crewsched.model.rules import FREE_STANDBY


@inline
def called_from(problem: Problem, who: int, line: Line, before: WorkRow, shifts_passed: int, first: FlightRow) -> int:
    """The row in `fixed` of the work before this duty, if the duty calls the member out of it; or else NONE.

    A shift must be the member's in the initial line, or it could be staffed by someone who is due to fly.
    """
    member = problem.members[who]
    is_waiting = before.on_call != NONE and before.legs_from == before.legs_to and first.report <= before.end
    if not is_waiting or first.origin != member.base:
        return NONE
    if before.on_call < member.free_from:
        return before.on_call
    initial: Line = problem.initial[who, INITIAL]
    return NONE if place_of_shift(initial, line.shifts[shifts_passed - 1]) == NONE else before.on_call


@inline
def call_out(problem: Problem, duty: DutyState, first: FlightRow, on_call: WorkRow, body_clock: int) -> bool:
    """Is the duty legal as a call-out from this standby or reserve? A reserve is added to `duty` first."""
    rules = problem.rules
    if not is_standby(on_call):
        include_reserve(duty, first, on_call, band_at(problem.clocks[body_clock], on_call.start))
        return duty_fits(rules, duty)
    if has_added_crew(duty) and rules.max_standby_and_duty != NO_LIMIT:
        return added_crew_fits(rules, duty, max(0, first.report - on_call.start - FREE_STANDBY))
    return duty.release - on_call.start <= rules.max_standby_and_duty or on_call.start == first.report


@inline
def join_to_call_out(problem: Problem, member: MemberRow, duty: WorkRow, row: int, body_clock: int) -> None:
    """Make one work of the duty and the standby or reserve in that row of `fixed`."""
    on_call = problem.fixed[row]
    duty.on_call = row
    duty.start = on_call.start
    duty.day = on_call.day
    duty.may_follow_single = on_call.may_follow_single
    duty.is_on_line = True
    duty.holds_standby = on_call.holds_standby
    add_early_days(duty, problem.clocks[member.clock])
    duty.reports_in_morning |= not is_standby(on_call) and is_in_the_morning(problem.clocks[body_clock], on_call.start)


@inline
def standby_ends(problem: Problem, line: Line, work: WorkRow) -> int:
    """The report of a duty that is called out of standby. For any other work, its start."""
    if work.on_call == NONE or work.legs_from == work.legs_to or not is_standby(problem.fixed[work.on_call]):
        return work.start
    return flight_of(problem, line.legs[work.legs_from]).report


@inline
def has_new_call_out(problem: Problem, initial: Line, count: int) -> bool:
    """Do the works in `problem.works` hold a call-out that the initial line does not?"""
    for index in range(count):
        work = problem.works[index]
        if work.on_call == NONE or work.legs_from == work.legs_to:
            continue
        position = position_of(initial, first_flight_from(problem, work.start))
        if (
            position == initial.count
            or flight_of(problem, initial.legs[position]).report > problem.fixed[work.on_call].end
        ):
            return True
    return False
