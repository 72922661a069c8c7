"""Give whole trips to members: day by day under the island's STJ, as the thesis does with duties."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crewsched.duties.trips.programme import Trip
from crewsched.kernel.chance import uniform
from crewsched.kernel.evaluate import REFUSED, evaluate
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.kernel.layout import LINE, NONE, PAD_DAYS, RIDE, SEATS, Array, Problem, Record
from crewsched.kernel.lines import flight_of, place_before, position_of, splice, starts_duty
from crewsched.search.genetics import pick_offer, sort_by, turn_of
from crewsched.search.hybrid.walk import Walk, board, line_energy, try_trials


class Offers(NamedTuple):
    trips: Array  # as lines, by first flight; emptied once taken
    members: Array  # by trip: the only member who can take it, or NONE
    is_planned: Array  # by member: the programme counted on them
    crew: Array  # scratch
    items: Array
    keys: Array


def offers_of(trips: Sequence[Trip], owners: Array, is_planned: Array) -> Offers:
    trips = sorted(trips, key=lambda trip: trip.legs[0])
    lines = np.zeros(len(trips), LINE)
    for line, trip in zip(lines, trips):
        line["count"], line["legs"][: len(trip.legs)] = len(trip.legs), trip.legs
    members = owners["member"][[trip.owner for trip in trips]].astype(np.int64)
    most = max(len(trips), len(is_planned))
    return Offers(lines, members, is_planned, np.zeros(most, np.int64), np.zeros(most, np.int64), np.zeros(most))


@entry
def assign_trips(problem: Problem, walk: Walk, offers: Offers, stj: int) -> None:
    """A trip that nobody planned can take legally goes where it does least harm, for the local search to settle."""
    rules, trips, rng = problem.rules[0], offers.trips, walk.rng
    for number in range(len(trips)):
        who = offers.members[number]
        if who != NONE and _with_trip(problem, walk, who, trips[number], True):
            _commit(problem, walk, who, trips[number], True)
    first = 0
    for day in range(PAD_DAYS, PAD_DAYS + rules.days):
        stop, waiting = first, 0
        while stop < len(trips) and trips[stop].legs[0] < rules.first_flight[day + 1] * SEATS:
            stop += 1
        for who in range(len(walk.lines)):
            if offers.is_planned[who]:
                offers.crew[waiting], offers.keys[waiting] = who, turn_of(rng, stj, walk.lines[who], True)
                waiting += 1
        sort_by(offers.crew, offers.keys, waiting)
        for turn in range(waiting):
            who, count = offers.crew[turn], 0
            for number in range(first, stop):
                if (
                    _with_trip(problem, walk, who, trips[number], False)
                    and walk.trials[0].breach <= walk.lines[who].breach
                ):
                    offers.items[count], offers.keys[count] = number, uniform(rng) - trips[number].count
                    count += 1
            if count > 0:
                sort_by(offers.items, offers.keys, count)
                _commit(problem, walk, who, trips[offers.items[pick_offer(rng, stj, count)]], False)
        for number in range(first, stop):
            _place_anywhere(problem, walk, offers, trips[number])
        first = stop


@inline
def _place_anywhere(problem: Problem, walk: Walk, offers: Offers, trip: Record) -> None:
    best, least = NONE, math.inf
    for who in range(len(walk.lines)):
        if walk.is_active[who] and _with_trip(problem, walk, who, trip, False):
            harm = line_energy(problem, walk, who, walk.trials[0]) - line_energy(problem, walk, who, walk.lines[who])
            if offers.is_planned[who] and walk.lines[who].count == 0:
                harm -= problem.members[who].salary
            if harm < least:
                best, least = who, harm
    if best != NONE:
        _commit(problem, walk, best, trip, False)


@kernel
def _with_trip(problem: Problem, walk: Walk, who: int, trip: Record, replaces_first: bool) -> bool:
    """Put the member's line with this trip in the first trial. A trip home replaces the line's first trip."""
    line, member = walk.lines[who], problem.members[who]
    if trip.count == 0:
        return False
    low = high = 0 if replaces_first else position_of(line, trip.legs[0] // SEATS)
    if replaces_first:
        high = first_trip_end(problem, who, line)
    elif flight_of(problem, trip.legs[0]).origin != member.base or (
        low > 0 and flight_of(problem, line.legs[low - 1]).destination != member.base
    ):
        return False
    fits = splice(walk.trials[0], line, low, high, trip, 0, trip.count)
    return fits and evaluate(problem, who, walk.trials[0], False) != REFUSED


@inline
def first_trip_end(problem: Problem, who: int, line: Record) -> int:
    position, base = 0, problem.members[who].base
    while position < line.count and not (
        starts_duty(problem, line, position) and place_before(problem, who, line, position) == base
    ):
        position += 1
    return position


@kernel
def _commit(problem: Problem, walk: Walk, who: int, trip: Record, replaces_first: bool) -> None:
    """Unless a rival is aboard, or a seat is still held by a trip home that could not be replaced."""
    line = walk.lines[who]
    _with_trip(problem, walk, who, trip, replaces_first)
    board(walk, line, 0, line.count, -1)
    is_free = True
    for position in range(trip.count):
        is_free &= trip.legs[position] % SEATS == RIDE or walk.empty[trip.legs[position]] > 0
    walk.movers[0] = who
    if is_free and try_trials(problem, walk, 1, 0, math.inf):
        trip.count = 0
    board(walk, line, 0, line.count, 1)
