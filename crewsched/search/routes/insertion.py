"""The cheapest way in which each of some members could add one open leg to their line, giving up no seat."""

import math

import numpy as np

from crewsched.kernel.data.layout import (
    CHANGE_COST,
    COST,
    NO_LIMIT,
    NONE,
    REFUSED,
    SEATS,
    Line,
    Lines,
    Problem,
    WorkRow,
)
from crewsched.kernel.data.lines import (
    copy_line,
    flight_of,
    is_operated,
    meets_a_conflict,
    position_of,
    splice,
)
from crewsched.kernel.data.random import Stream
from crewsched.kernel.data.records import Bundle, Bytes, Floats, Longs, new_records
from crewsched.kernel.evaluator.evaluate import evaluate
from crewsched.kernel.evaluator.shifts import shift_work
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.model.horizon import DAY, HOUR
from crewsched.search.routes.router import PathQuery, Router, new_router, route
from crewsched.search.routes.stretches import Window, keep_clear_of_activities, set_end, set_start, stretch

# The router sees neither days off nor totals, so it is asked for short ways as well as long ones.
LONGEST_SETTING_OUT = 3 * DAY
SETTING_OUT = (0, 8 * HOUR, 30 * HOUR, LONGEST_SETTING_OUT)  # before the leg
COMING_BACK = (0, 12 * HOUR, 36 * HOUR, 3 * DAY)  # after it, beyond the day that any window allows
MUST_FLY = 1e7  # the prize on a seat that a way may not leave out
FOUND, TRIAL = range(2)


class WayFinder(Bundle):
    router: Router
    empty: Bytes  # by leg: the seats that may be taken
    prices: Floats  # by leg: 0, or MUST_FLY
    scratch: Lines
    rng: Stream


def new_way_finder(problem: Problem) -> WayFinder:
    router = new_router(problem)
    router.query["deadheads_anywhere"] = True
    legs = len(problem.need)
    return WayFinder(router, np.zeros(legs, np.int8), np.zeros(legs), new_records(Line, 2), np.zeros(1, np.uint64))


@entry
def find_ways(problem: Problem, finder: WayFinder, lines: Lines, leg: int, members: Longs, ways: Lines) -> None:
    """Set each member's way to their best line with the leg: the least illegal, with most seats, and cheapest.

    A member who has no way gets an infinite penalty.
    """
    finder.prices[leg] = MUST_FLY
    for index in range(len(members)):
        who = members[index]
        ways[index].violation_penalty = math.inf
        ways[index].count = 0
        if _is_flying_then(problem, lines[who], leg):
            continue
        _try_windows(problem, finder, lines, leg, who, ways[index])
    finder.prices[leg] = 0


@inline
def _try_windows(problem: Problem, finder: WayFinder, lines: Lines, leg: int, who: int, best: Line) -> None:
    """Route the member through windows of several widths, each with and without a prize on other open seats."""
    flight = flight_of(problem, leg)
    called_from = _last_on_call(problem, who, lines[who], flight.report - LONGEST_SETTING_OUT, flight.departure)
    for start in range(len(SETTING_OUT) + (called_from != NONE)):
        on_call = NONE if start < len(SETTING_OUT) else called_from
        opens = flight.report - SETTING_OUT[start] if on_call == NONE else problem.fixed[on_call].start
        for after in COMING_BACK:
            window = Window(max(opens, problem.run.frozen_until), flight.departure, flight.release + after)
            for takes_more in range(2):
                finder.router.query.bonus = problem.run.empty_seat * takes_more
                if _route_through(problem, finder, lines[who], who, window, on_call):
                    _keep_if_better(problem, lines, leg, who, finder.scratch[TRIAL], best)


@kernel
def _route_through(problem: Problem, finder: WayFinder, line: Line, who: int, window: Window, on_call: int) -> bool:
    """Route the member through the window, into the trial line. It is a call-out unless `on_call` is NONE."""
    query = finder.router.query
    low, high = stretch(problem, line, window)
    set_start(problem, query, who, line, low, window)
    set_end(problem, query, who, line, high, window)
    query.sets_out_by = NO_LIMIT
    keep_clear_of_activities(problem, query, problem.members[who], window.centre)
    for position in range(line.shift_count):
        _keep_clear_of(query, shift_work(problem, line.shifts[position]), window.centre)
    if on_call != NONE:
        query.earliest = problem.fixed[on_call].start
        query.sets_out_by = problem.fixed[on_call].end
    if problem.run.frozen_until > 0:
        query.earliest = max(query.earliest, _first_report_after_freeze(problem, line, low, high))
    found = finder.scratch[FOUND]
    _offer_own_seats(finder, line, low, high, 1)
    is_found = route(problem, finder.router, finder.empty, finder.prices, finder.rng, who, found)
    _offer_own_seats(finder, line, low, high, -1)
    return is_found and splice(finder.scratch[TRIAL], line, low, high, found, 0, found.count)


@inline
def _first_report_after_freeze(problem: Problem, line: Line, low: int, high: int) -> int:
    """Nobody can be asked to have reported in the past, but one who has reported may go on."""
    frozen_until = problem.run.frozen_until
    return min(frozen_until, flight_of(problem, line.legs[low]).report) if low < high else frozen_until


@inline
def _last_on_call(problem: Problem, who: int, line: Line, since: int, until: int) -> int:
    """The row in `fixed` of the member's last standby or reserve between these times, or NONE."""
    member = problem.members[who]
    last = NONE
    for index in range(member.ground_from, member.free_from + line.shift_count):
        row = index if index < member.free_from else problem.shifts[line.shifts[index - member.free_from]].work
        work = problem.fixed[row]
        is_near = work.on_call != NONE and work.start <= until and work.end >= since
        if is_near and (last == NONE or work.start > problem.fixed[last].start):
            last = row
    return last


@inline
def _keep_clear_of(query: PathQuery, shift: WorkRow, centre: int) -> None:
    if shift.start <= centre:
        query.earliest = max(query.earliest, shift.rested)
    else:
        query.latest = min(query.latest, shift.start)


@inline
def _offer_own_seats(finder: WayFinder, line: Line, low: int, high: int, step: int) -> None:
    """Offer the member's own seats to the router (step 1), or withdraw them (step -1)."""
    for position in range(low, high):
        leg = line.legs[position]
        if is_operated(leg):
            finder.empty[leg] += step
            finder.prices[leg] += step * MUST_FLY


@inline
def _keep_if_better(problem: Problem, lines: Lines, leg: int, who: int, trial: Line, best: Line) -> None:
    if not (_has(trial, leg) and _keeps_seats(lines[who], trial)) or meets_a_conflict(problem, lines, who, trial):
        return
    if evaluate(problem, who, trial, False) != REFUSED and _standing(trial) < _standing(best):
        copy_line(best, trial)


@inline
def _standing(line: Line) -> tuple[float, int, float]:
    seats = 0
    for position in range(line.count):
        seats += is_operated(line.legs[position])
    return line.violation_penalty, -seats * (line.violation_penalty == 0), line.terms[COST] + line.terms[CHANGE_COST]


@inline
def _has(line: Line, leg: int) -> bool:
    position = position_of(line, leg // SEATS)
    return position < line.count and line.legs[position] == leg


@inline
def _keeps_seats(line: Line, trial: Line) -> bool:
    for position in range(line.count):
        if is_operated(line.legs[position]) and not _has(trial, line.legs[position]):
            return False
    return True


@inline
def _is_flying_then(problem: Problem, line: Line, leg: int) -> bool:
    """Does the member operate a flight while this leg is in the air?"""
    wanted = flight_of(problem, leg)
    for position in range(line.count):
        flight = flight_of(problem, line.legs[position])
        if is_operated(line.legs[position]) and flight.departure < wanted.arrival and wanted.departure < flight.arrival:
            return True
    return False
