"""The evaluator: the compiled twin of `checker/` for one line.

A line whose duties, continuity, qualification or rest between duties are wrong is refused outright. Any other broken
rule adds to `line.violation_penalty`: 1, and more the further the limit is passed, so that a search can pass through
illegal lines to legal ones. A line is legal when it is not refused and its penalty is 0.
"""

from crewsched.kernel.data.layout import (
    CHANGE_COST,
    COST,
    CREW_USED,
    INITIAL,
    NO_LIMIT,
    NONE,
    REFUSED,
    REQUESTS_DENIED,
    SEATS,
    TERM_COUNT,
    Line,
    Lines,
    Problem,
    WorkRow,
)
from crewsched.kernel.data.leaves import layover_end, leave_between
from crewsched.kernel.data.lines import flight_of, position_of, unflatten
from crewsched.kernel.data.records import Array
from crewsched.kernel.evaluator.changes import change_cost, tasks_changed
from crewsched.kernel.evaluator.company_limits import company_penalty
from crewsched.kernel.evaluator.early import is_early
from crewsched.kernel.evaluator.free_time import declare_free_time
from crewsched.kernel.evaluator.idle_rides import idle_rides
from crewsched.kernel.evaluator.next_month import choose_way_home, next_month_penalty, rested_at_home, way_home
from crewsched.kernel.evaluator.nights import night_penalty
from crewsched.kernel.evaluator.requests import weight_denied
from crewsched.kernel.evaluator.risks import add_risks
from crewsched.kernel.evaluator.shifts import joined_shifts, may_staff, standby_penalty
from crewsched.kernel.evaluator.span import overrun_penalty
from crewsched.kernel.evaluator.totals import totals_penalty, wages
from crewsched.kernel.evaluator.works import lay_out
from crewsched.kernel.jit import entry, inline
from crewsched.kernel.resources.costs import nights_in
from crewsched.kernel.resources.pay import add_pay, has_pay

ENDS_AWAY_PENALTY = 2  # the violation penalty of a line that ends away, where that is barred or there is no homecoming


@entry
def evaluate(problem: Problem, who: int, line: Line, unfinished: bool) -> int:
    """Fill in the line's figures and `problem.works`, and return the number of works or REFUSED.

    An `unfinished` line is judged as if the member were at base after its last leg.
    """
    member = problem.members[who]
    for term in range(TERM_COUNT):
        line.terms[term] = 0.0
    line.terms[CREW_USED] = line.count > 0
    line.violation_penalty = 0.0
    line.waiting = 0.0
    line.block = 0
    if line.shift_count > 0 and not may_staff(problem, member, line):
        return REFUSED
    changed = tasks_changed(problem, who, line) if len(problem.initial) > 0 else 0
    if changed == REFUSED:
        return REFUSED
    count = lay_out(problem, who, line)
    if count == REFUSED:
        return REFUSED
    problem.works[count].start = problem.works[count].sets_out = problem.calendar.end
    start_city = member.base if unfinished and line.count == 0 else member.start_city
    last_place = _follow_works(problem, who, line, count, start_city, unfinished)
    is_away = last_place != member.base
    way = NONE
    rested_at_base = 0
    if is_away and not problem.run.open_end:
        line.violation_penalty += ENDS_AWAY_PENALTY
    elif is_away and member.looks_ahead and line.count > 0:
        way = choose_way_home(problem, member, line, count)
        if way == NONE:
            line.violation_penalty += ENDS_AWAY_PENALTY
        else:
            rested_at_base = rested_at_home(problem, way_home(problem, member, line, way))
    line.violation_penalty += max(0, idle_rides(problem, who, line, count, unfinished) - member.idle_rides_allowed)
    line.credit = line.block
    if has_pay(problem):
        add_pay(problem, member, line, count)
    elif line.count > 0:
        line.terms[COST] += wages(problem, member, line, count)
    if line.shift_count > 0:
        line.violation_penalty += standby_penalty(problem, member, count) + joined_shifts(problem, member, count)
    line.violation_penalty += totals_penalty(problem, member, line, count) + night_penalty(problem, member, line, count)
    line.violation_penalty += declare_free_time(problem, member, count, start_city, rested_at_base)
    if member.has_own_limits:
        line.violation_penalty += company_penalty(problem, member, count, start_city)
    if member.looks_ahead:
        line.violation_penalty += next_month_penalty(problem, member, line, count, is_away, way)
    if member.is_excused:
        line.violation_penalty = 0.0
    if changed > 0:
        line.terms[CHANGE_COST] = change_cost(problem, who, changed, count)
    if member.requested > 0:
        line.terms[REQUESTS_DENIED] = member.denied_outside + weight_denied(problem, member, count, NONE)
    add_risks(problem, member, line, count)
    return count


@entry
def evaluate_line(problem: Problem, lines: Lines, who: int) -> int:
    return evaluate(problem, who, lines[who], False)


def is_legal(problem: Problem, lines: Lines, who: int) -> bool:
    return evaluate_line(problem, lines, who) != REFUSED and lines[who]["violation_penalty"] == 0


@entry
def evaluate_roster(problem: Problem, lines: Lines) -> bool:
    """Is every line legal?"""
    legal = True
    for who in range(len(lines)):
        legal &= evaluate(problem, who, lines[who], False) != REFUSED and lines[who].violation_penalty == 0
    return legal


def evaluated(problem: Problem, flat: Array) -> Lines:
    """The lines of a roster that `flatten` gave."""
    lines = unflatten(flat, len(problem.members))
    evaluate_roster(problem, lines)
    return lines


@inline
def _follow_works(problem: Problem, who: int, line: Line, count: int, place: int, unfinished: bool) -> int:
    """Count early work and layovers, and judge the rests and places around ground work. Returns the last place."""
    member = problem.members[who]
    works = problem.works
    early = nights = 0
    works[0].taken_home = NONE
    works[0].off_anchor = NO_LIMIT
    if place != member.base:
        works[0].taken_home = leave_between(problem, member, max(0, member.released), works[0].start)
        place = place if works[0].taken_home == NONE else member.base
    if count > 0:
        line.violation_penalty += overrun_penalty(member.rested, works[0].sets_out)
    for index in range(count):
        work = works[index]
        early += is_early(work)
        if unfinished and line.count > 0 and work.end >= flight_of(problem, line.legs[line.count - 1]).release:
            work.destination = member.base
        if work.destination == NONE:
            work.destination = work.to_airport = place
            line.violation_penalty += place != member.base
        place = work.destination
        if index + 1 < count and works[index + 1].sets_out < work.rested:
            line.violation_penalty += overrun_penalty(work.rested, works[index + 1].sets_out)
        following = works[index + 1]
        following.taken_home = NONE
        following.off_anchor = NO_LIMIT
        if place != member.base:
            following.taken_home = leave_between(problem, member, work.end, following.start)
            if following.taken_home != NONE:
                place = member.base
                line.violation_penalty += not _ends_as_published(problem, who, line, work)
            price = problem.overnight[member.seat, work.to_airport]
            stay = nights_in(layover_end(problem, following) - work.end)
            nights += stay
            line.terms[COST] += price * stay
            line.waiting += price * (stay - 1)
    line.early = early
    line.nights = nights
    return place


@inline
def _ends_as_published(problem: Problem, who: int, line: Line, work: WorkRow) -> bool:
    """Is the work's last flight in the initial line? Only then may leave end the layover that follows it."""
    if len(problem.initial) == 0 or work.legs_from == work.legs_to:
        return False
    initial: Line = problem.initial[who, INITIAL]
    flight = line.legs[work.legs_to - 1] // SEATS
    position = position_of(initial, flight)
    return position < initial.count and initial.legs[position] // SEATS == flight
