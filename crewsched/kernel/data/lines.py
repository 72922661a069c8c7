"""Reading and editing lines, with no regard for the rules."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from crewsched.kernel.data.layout import (
    DEADHEAD,
    MAX_LEGS,
    MAX_SHIFTS,
    NONE,
    SEATS,
    FlightRow,
    Line,
    Lines,
    MemberRow,
    Problem,
    WorkRow,
)
from crewsched.kernel.data.leaves import leave_between
from crewsched.kernel.data.records import Array, copy_record, new_records
from crewsched.kernel.jit import inline, kernel

BYTES_BEFORE_LEGS = cast(Any, Line.dtype.fields)["legs"][1]
BYTES_PER_LEG = Line.dtype["legs"].base.itemsize


@inline
def flight_number(leg: int) -> np.uint64:
    """The leg's flight index. It is unsigned, which spares the checks for a negative number and a negative index."""
    return np.uint64(leg) // np.uint64(SEATS)


@inline
def seat_of(leg: int) -> int:
    return leg & (SEATS - 1)  # SEATS is a power of two


@inline
def flight_of(problem: Problem, leg: int) -> FlightRow:
    return problem.flights[flight_number(leg)]


@inline
def flight_for(problem: Problem, member: MemberRow, leg: int) -> FlightRow:
    """The leg's flight, on the clock of this member's base."""
    return flight_on(problem, member.clock, leg)


@inline
def flight_on(problem: Problem, clock: int, leg: int) -> FlightRow:
    return flight_of(problem, leg) if clock == 0 else problem.other_flights[clock - 1, flight_number(leg)]


@inline
def is_operated(leg: int) -> bool:
    return seat_of(leg) != DEADHEAD


@inline
def is_ground_work(work: WorkRow) -> bool:
    return work.legs_from == work.legs_to


@inline
def may_sit(problem: Problem, member: int, leg: int) -> bool:
    return (problem.allowed[member, np.uint64(flight_of(problem, leg).kind)] >> seat_of(leg)) & 1 == 1


@inline
def place_before(problem: Problem, member: int, line: Line, position: int) -> int:
    row = problem.members[member]
    if row.leaves_from < row.leaves_to and _has_leave_before(problem, row, line, position):
        return row.base
    if position == 0:
        return row.start_city
    return flight_of(problem, line.legs[position - 1]).destination


@kernel
def _has_leave_before(problem: Problem, member: MemberRow, line: Line, position: int) -> bool:
    since = flight_of(problem, line.legs[position - 1]).release if position > 0 else 0
    until = flight_of(problem, line.legs[position]).report if position < line.count else problem.calendar.end
    return leave_between(problem, member, since, until) != NONE


@inline
def starts_duty(problem: Problem, line: Line, position: int) -> bool:
    """Either end of the line counts as a start."""
    if position == 0 or position == line.count:
        return True
    ground = flight_of(problem, line.legs[position]).departure - flight_of(problem, line.legs[position - 1]).arrival
    return ground > problem.rules.max_connection


@inline
def starts_trip(problem: Problem, member: int, line: Line, position: int) -> bool:
    """Does a duty start at this position, with the member at home?"""
    return (
        starts_duty(problem, line, position)
        and place_before(problem, member, line, position) == problem.members[member].base
    )


@inline
def first_flight_from(problem: Problem, minute: int) -> int:
    low = 0
    high = len(problem.flights)
    while low < high:
        middle = (low + high) >> 1
        if problem.flights[middle].departure < minute:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def position_of(line: Line, flight: int) -> int:
    """The position of this flight in the line, or else of the line's first later flight."""
    low = 0
    high = int(line.count)
    while low < high:
        middle = (low + high) >> 1
        if line.legs[middle] < flight * SEATS:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def first_meeting(problem: Problem, line: Line, other: Line) -> int:
    """The position in the first line of a flight that both operate after the frozen days, or NONE."""
    for position in range(position_of(line, problem.run.frozen_legs // SEATS), line.count):
        flight = line.legs[position] // SEATS
        met = position_of(other, flight)
        is_shared = met < other.count and other.legs[met] // SEATS == flight
        if is_shared and is_operated(line.legs[position]) and is_operated(other.legs[met]):
            return position
    return NONE


@inline
def meets_a_conflict(problem: Problem, lines: Lines, who: int, trial: Line) -> bool:
    member = problem.members[who]
    for number in range(member.conflicts_from, member.conflicts_to):
        if first_meeting(problem, trial, lines[problem.conflicts[number]]) != NONE:
            return True
    return False


@inline
def duty_from(problem: Problem, line: Line, flight: int) -> int:
    """The position of the first duty that starts with this flight or a later one."""
    position = position_of(line, flight)
    while not starts_duty(problem, line, position):
        position += 1
    return position


@inline
def append(line: Line, source: Line, low: int, high: int) -> None:
    for position in range(low, high):
        line.legs[line.count + position - low] = source.legs[position]
    line.count += high - low


@inline
def splice(result: Line, line: Line, low: int, high: int, source: Line, start: int, stop: int) -> bool:
    """Set `result` to `line` with its legs low:high replaced by `source`'s start:stop. False if that is too long."""
    if line.count - (high - low) + (stop - start) > MAX_LEGS:
        return False
    copy_shifts(result, line)
    result.count = 0
    append(result, line, 0, low)
    append(result, source, start, stop)
    append(result, line, high, line.count)
    return True


@inline
def copy_line(result: Line, line: Line) -> None:
    copy_record(result, line, BYTES_BEFORE_LEGS + BYTES_PER_LEG * line.count)


@inline
def copy_shifts(result: Line, line: Line) -> None:
    result.shift_count = line.shift_count
    for position in range(line.shift_count):
        result.shifts[position] = line.shifts[position]


@inline
def trip_end(problem: Problem, member: int, line: Line, position: int) -> int:
    """The first position from this one at which a trip starts, or the line's end."""
    while position < line.count and not starts_trip(problem, member, line, position):
        position += 1
    return position


def shifts_of(line: Line) -> Array:
    return line["shifts"][: line["shift_count"]].copy()


def set_shifts(line: Line, shifts: Sequence[int] | Array) -> None:
    """The line still has to be evaluated."""
    line["shift_count"] = len(shifts)
    line["shifts"][: len(shifts)] = np.sort(shifts)


def legs_of(line: Line) -> Array:
    return line["legs"][: line["count"]].copy()


def set_legs(line: Line, legs: Sequence[int] | Array) -> None:
    """The line still has to be evaluated."""
    line["count"] = len(legs)
    line["legs"][: len(legs)] = legs


def as_deadheads(legs: Array) -> Array:
    return legs // SEATS * SEATS


def cut_into_trips(problem: Problem, who: int, legs: Array) -> list[Array]:
    """Split the legs after each duty that ends at home, or after which leave takes the member home."""
    flights = problem.flights[legs // SEATS]
    ends_duty = flights["departure"][1:] - flights["arrival"][:-1] > problem.rules["max_connection"]
    base = problem.members[who]["base"]
    at_base = (flights["destination"][:-1] == base) | (flights["origin"][1:] == base)
    return np.split(legs, np.flatnonzero(ends_duty & at_base) + 1) if len(legs) else []


def all_legs(lines: Lines) -> Array:
    """The legs of all lines in one array, line after line."""
    return lines["legs"][np.arange(MAX_LEGS) < lines["count"][:, None]]


def all_shifts(lines: Lines) -> Array:
    return lines["shifts"][np.arange(MAX_SHIFTS) < lines["shift_count"][:, None]]


def flatten(lines: Lines) -> Array:
    """A roster as one array, to send or store: each line's count, then all the legs; and the same for any shifts."""
    on_call = [lines["shift_count"], all_shifts(lines)] if lines["shift_count"].any() else []
    return np.concatenate([lines["count"], all_legs(lines), *on_call])


def unflatten(flat: Array, members: int) -> Lines:
    """The lines still have to be evaluated."""
    lines = new_records(Line, members)
    counts, legs, shift_counts, shifts = np.split(flat, np.cumsum([members, flat[:members].sum(), members]))
    lines["count"] = counts
    lines["legs"][np.arange(MAX_LEGS) < counts[:, None]] = legs
    if len(shifts):
        lines["shift_count"] = shift_counts
        lines["shifts"][np.arange(MAX_SHIFTS) < shift_counts[:, None]] = shifts
    return lines
