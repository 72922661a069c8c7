"""Give whole trips to members: day by day under the island's STJ, as the thesis does with duties."""

import math

import numpy as np

from crewsched.kernel.data.layout import NONE, PAD_DAYS, REFUSED, REQUESTS_DENIED, SEATS, Line, Lines, Problem
from crewsched.kernel.data.lines import (
    flight_of,
    is_operated,
    may_sit,
    position_of,
    splice,
    trip_end,
    unflatten,
)
from crewsched.kernel.data.random import uniform
from crewsched.kernel.data.records import Array, Bundle, Flags, Floats, Longs, Records
from crewsched.kernel.data.trips import Trips
from crewsched.kernel.evaluator.evaluate import evaluate
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.pairing.network import Owner
from crewsched.search.genetics import pick_offer, sort_by, turn_of
from crewsched.search.hybrid.local_search.matching import fits_between
from crewsched.search.hybrid.local_search.state import AnnealingState, board, line_energy, try_trials

MOST_TRIED = 24  # trips, by one member on one day


class Offers(Bundle):
    trips: Lines  # as lines, by first flight; emptied once taken
    members: Longs  # by trip: the only member who can take it, or NONE
    is_planned: Flags  # by member: the pairing problem counted on them
    crew: Longs  # scratch
    items: Longs
    keys: Floats


def offers_of(trips: Trips, owners: Records[Owner], is_planned: Array) -> Offers:
    trips = trips.take(np.argsort(trips.first_flights, kind="stable"))
    members = owners["member"][trips.owners].astype(np.int64)
    lines = unflatten(np.append(trips.lengths, trips.legs), trips.size)
    most = max(trips.size, len(is_planned))
    return Offers(lines, members, is_planned, np.zeros(most, np.int64), np.zeros(most, np.int64), np.zeros(most))


@entry
def assign_trips(problem: Problem, annealing: AnnealingState, offers: Offers, stj: int) -> None:
    """A trip that no planned member can take legally goes where it does least harm, for the local search to settle."""
    calendar = problem.calendar
    trips = offers.trips
    for number in range(len(trips)):
        who = offers.members[number]
        if who != NONE and _with_trip(problem, annealing, who, trips[number], True):
            _commit(problem, annealing, who, trips[number], True)
    first = 0
    for day in range(PAD_DAYS, PAD_DAYS + calendar.days):
        stop = first
        while stop < len(trips) and trips[stop].legs[0] < calendar.first_flight[day + 1] * SEATS:
            stop += 1
        left = _lay_out_offers(annealing, offers, first, stop)
        for turn in range(_line_up(annealing, offers, stj)):
            left = _take_an_offer(problem, annealing, offers, stj, offers.crew[turn], left)
        for number in range(first, stop):
            _place_anywhere(problem, annealing, offers, trips[number])
        first = stop


@inline
def _lay_out_offers(annealing: AnnealingState, offers: Offers, first: int, stop: int) -> int:
    """Put the trips first:stop in `offers.items`, those with most flights first. Returns how many."""
    count = 0
    for number in range(first, stop):
        if offers.trips[number].count > 0:
            offers.items[count] = number
            offers.keys[count] = uniform(annealing.rng) - offers.trips[number].count
            count += 1
    sort_by(offers.items, offers.keys, count)
    return count


@inline
def _line_up(annealing: AnnealingState, offers: Offers, stj: int) -> int:
    """Put the planned members in `offers.crew`, in the order in which they are served. Returns how many."""
    waiting = 0
    for who in range(len(annealing.lines)):
        if offers.is_planned[who]:
            offers.crew[waiting] = who
            offers.keys[waiting] = turn_of(annealing.rng, stj, annealing.lines[who], True)
            waiting += 1
    sort_by(offers.crew, offers.keys, waiting)
    return waiting


@inline
def _take_an_offer(problem: Problem, annealing: AnnealingState, offers: Offers, stj: int, who: int, left: int) -> int:
    """Take the trip that the STJ picks, or the next that breaks no further rule and denies no weighted request.

    Returns how many are left.
    """
    line = annealing.lines[who]
    trial = annealing.trials[0]
    picked = pick_offer(annealing.rng, stj, left)
    tried = 0
    for turn in range(left):
        place = (picked + turn) % left
        trip = offers.trips[offers.items[place]]
        if not _is_free_for(problem, who, line, trip):
            continue
        fits = _with_trip(problem, annealing, who, trip, False) and trial.violation_penalty <= line.violation_penalty
        if (
            fits
            and annealing.weighing.weights.terms[REQUESTS_DENIED]
            * (trial.terms[REQUESTS_DENIED] - line.terms[REQUESTS_DENIED])
            <= 0
        ):
            _commit(problem, annealing, who, trip, False)
        if trip.count == 0:
            for later in range(place + 1, left):
                offers.items[later - 1] = offers.items[later]
            return left - 1
        tried += 1
        if tried == MOST_TRIED:
            break
    return left


@inline
def _is_free_for(problem: Problem, who: int, line: Line, trip: Line) -> bool:
    """A quick test: the trip leaves the member's base after they have landed, and they may fly its first leg.

    Without a salary to save, the trip must not run into another: matching could never part the two again.
    """
    first = flight_of(problem, trip.legs[0])
    place = position_of(line, trip.legs[0] // SEATS)
    has_landed = place == 0 or flight_of(problem, line.legs[place - 1]).arrival < first.departure
    if not (first.origin == problem.members[who].base and has_landed and may_sit(problem, who, trip.legs[0])):
        return False
    return problem.members[who].salary > 0 or fits_between(problem, line, place, place, trip, 0, trip.count)


@inline
def _place_anywhere(problem: Problem, annealing: AnnealingState, offers: Offers, trip: Line) -> None:
    if trip.count == 0:
        return
    best = NONE
    least = math.inf
    for who in annealing.active[: annealing.control.active_count]:
        if _is_free_for(problem, who, annealing.lines[who], trip) and _with_trip(problem, annealing, who, trip, False):
            harm = line_energy(problem, annealing, who, annealing.trials[0]) - line_energy(
                problem, annealing, who, annealing.lines[who]
            )
            if offers.is_planned[who] and annealing.lines[who].count == 0:
                harm -= problem.members[who].salary
            if harm < least:
                best = who
                least = harm
    if best != NONE:
        _commit(problem, annealing, best, trip, False)


@kernel
def _with_trip(problem: Problem, annealing: AnnealingState, who: int, trip: Line, replaces_first: bool) -> bool:
    """Put the member's line with this trip in the first trial. A trip home replaces the line's first trip."""
    line = annealing.lines[who]
    member = problem.members[who]
    if trip.count == 0:
        return False
    low = high = 0 if replaces_first else position_of(line, trip.legs[0] // SEATS)
    if replaces_first:
        high = trip_end(problem, who, line, 0)
    elif flight_of(problem, trip.legs[0]).origin != member.base or (
        low > 0 and flight_of(problem, line.legs[low - 1]).destination != member.base
    ):
        return False
    fits = splice(annealing.trials[0], line, low, high, trip, 0, trip.count)
    return fits and evaluate(problem, who, annealing.trials[0], False) != REFUSED


@kernel
def _commit(problem: Problem, annealing: AnnealingState, who: int, trip: Line, replaces_first: bool) -> None:
    """Give the trip to the member, unless someone in conflict is aboard or an unreplaced trip home holds a seat."""
    line = annealing.lines[who]
    _with_trip(problem, annealing, who, trip, replaces_first)
    board(annealing, line, 0, line.count, -1)
    is_free = True
    for position in range(trip.count):
        is_free &= not is_operated(trip.legs[position]) or annealing.empty[trip.legs[position]] > 0
    annealing.movers[0] = who
    if is_free and try_trials(problem, annealing, 1, 0, math.inf):
        trip.count = 0
    board(annealing, line, 0, line.count, 1)
