"""The legal lines that a search starts from: in a re-plan, as much of the initial roster as still can be flown."""

import numpy as np

from crewsched.kernel.data.layout import INITIAL, MAX_LEGS, PINS, SEATS, Lines, Problem
from crewsched.kernel.data.lines import all_legs, all_shifts, as_deadheads, cut_into_trips, legs_of, set_legs, shifts_of
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.trips import Trips
from crewsched.kernel.evaluator.evaluate import is_legal
from crewsched.search.on_call import Judge, try_shift


def hold_pins(problem: Problem, trips: Trips) -> Array:
    """By trip: does it have a leg that its holder must keep?"""
    if not len(problem.initial):
        return np.zeros(trips.size, bool)
    pins = problem.initial[:, PINS]
    return np.array([np.isin(legs, legs_of(pins[who])).any() for who, legs in zip(trips.holders, trips.each())], bool)


def seats_left(problem: Problem, lines: Lines) -> Array:
    """By leg: the seats still empty. Below 0 for a deadhead leg in use, or an over-filled seat."""
    return problem.need - np.bincount(all_legs(lines), minlength=len(problem.need))


def flights_to_avoid(problem: Problem, lines: Lines, who: int) -> Array:
    """By flight: is it operated by someone to keep apart from?"""
    member = problem.members[who]
    legs = all_legs(lines[problem.conflicts[member["conflicts_from"] : member["conflicts_to"]]])
    return np.bincount(legs[legs % SEATS > 0] // SEATS, minlength=len(problem.flights)) > 0


def starting_lines(problem: Problem, home_lines: Lines) -> Lines:
    lines = home_lines.copy()
    left = seats_left(problem, home_lines)
    unstaffed = problem.shifts["need"] - np.bincount(all_shifts(home_lines), minlength=len(problem.shifts))
    for who in range(len(problem.initial)):
        left[legs_of(home_lines[who])] += 1
        keep_initial_trips(problem, lines, who, keepable_legs(problem, lines, who, left), is_legal)
        left[legs_of(lines[who])] -= 1
        for shift in shifts_of(problem.initial[who, INITIAL]).tolist():
            unstaffed[shift] -= unstaffed[shift] > 0 and try_shift(problem, lines, who, shift)
    return lines


def keepable_legs(problem: Problem, lines: Lines, who: int, left: Array) -> Array:
    """The member's initial legs, as deadheads where the seat cannot be kept. `left` has the empty seats, by leg."""
    pins = legs_of(problem.initial[who, PINS])
    legs = _clear_of_leave(problem, who, legs_of(problem.initial[who, INITIAL]), pins)
    may_keep = (_may_keep_seats(problem, lines, who, legs) & (left[legs] > 0)) | np.isin(legs, pins)
    return np.where(may_keep, legs, as_deadheads(legs))


def keep_initial_trips(problem: Problem, lines: Lines, who: int, legs: Array, passes: Judge) -> None:
    """Add to the member's home line all these legs or, failing that, each of their trips that passes."""

    def fits(trial: Array) -> bool:
        set_legs(lines[who], trial[:MAX_LEGS])
        return passes(problem, lines, who)

    kept = legs_of(lines[who])
    if fits(legs):
        return
    for trip in cut_into_trips(problem, who, legs):
        # The trip takes the place of any way home, or to a pin, that shares its days.
        first = trip[0] - trip[0] % SEATS
        others = [old for old in cut_into_trips(problem, who, kept) if old[-1] < first or old[0] > trip[-1]]
        longer = np.sort(np.concatenate([trip, *others]))
        kept = longer if fits(longer) else kept
    fits(kept)


def _clear_of_leave(problem: Problem, who: int, legs: Array, pins: Array) -> Array:
    """A trip that is under way ends where leave finds it. One that is known not to have begun is dropped whole."""
    member = problem.members[who]
    for leave in problem.periods[member["leaves_from"] : member["leaves_to"]]:
        kept = [pins]
        for trip in cut_into_trips(problem, who, legs):
            flights = problem.flights[trip // SEATS]
            is_touched = flights["report"][0] < leave["end"] and leave["start"] < flights["release"][-1]
            may_be_under_way = not problem.run["frozen_until"] or trip[0] < problem.run["frozen_legs"]
            kept.append(trip[(flights["release"] <= leave["start"]) & may_be_under_way] if is_touched else trip)
        legs = np.unique(np.concatenate(kept))
    return legs


def _may_keep_seats(problem: Problem, lines: Lines, who: int, legs: Array) -> Array:
    """By leg: is the member still qualified, with nobody to keep apart from already in a seat?"""
    flights = legs // SEATS
    allowed = (problem.allowed[who, problem.flights["kind"][flights]] >> (legs % SEATS)) & 1 == 1
    return allowed & ~flights_to_avoid(problem, lines, who)[flights]
