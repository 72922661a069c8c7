"""Trips as one table: an airline's month has too many for a list of objects."""

from collections.abc import Iterable

import numpy as np

from crewsched.kernel.data.layout import DEADHEAD, MAX_LEGS, NONE, SEATS, Line, Lines, Problem
from crewsched.kernel.data.lines import starts_trip
from crewsched.kernel.data.records import Array, Bundle, Ints, Longs
from crewsched.kernel.jit import entry, inline

KEY_MULTIPLIERS = np.random.default_rng(0).integers(2**63, size=MAX_LEGS + 1, dtype=np.uint64)


class Trips(Bundle):
    owners: Ints  # by trip: whom it was priced for, as a row of the pairing problem's owners; or NONE
    holders: Ints  # by trip: the member who flies it, or NONE
    bounds: Ints  # by trip: the index in `legs` of its first leg; and at the end, the number of legs
    legs: Ints

    @property
    def size(self) -> int:
        return len(self.owners)

    @property
    def lengths(self) -> Array:
        return np.diff(self.bounds)

    @property
    def numbers(self) -> Array:
        """For each entry of `legs`, the number of its trip."""
        return np.repeat(np.arange(self.size), self.lengths)

    @property
    def first_flights(self) -> Array:
        return self.legs[self.bounds[:-1]] // SEATS

    @property
    def last_flights(self) -> Array:
        return self.legs[self.bounds[1:] - 1] // SEATS

    @property
    def keys(self) -> Array:
        """A hash for each trip, equal for trips with the same owner and legs."""
        places = np.arange(len(self.legs)) - self.bounds[self.numbers]
        totals = np.cumsum(np.append(np.uint64(0), (self.legs + 1).astype(np.uint64) * KEY_MULTIPLIERS[places]))
        return np.diff(totals[self.bounds]) + self.owners.astype(np.uint64) * KEY_MULTIPLIERS[-1]

    def take(self, chosen: Array) -> "Trips":
        """The trips chosen by a mask, or by their numbers."""
        lengths = self.lengths[chosen]
        legs = self.legs[stretches(self.bounds[:-1][chosen], lengths)]
        return new_trips(self.owners[chosen], lengths, legs, self.holders[chosen])

    def sums(self, by_place: Array) -> Array:
        """Sum by trip an array that has one value for each entry of `legs`."""
        return np.bincount(self.numbers, by_place, self.size)

    def seats(self, problem: Problem) -> Array:
        """By leg: how many of these trips fill it."""
        return np.bincount(self.legs[self.legs % SEATS != DEADHEAD], minlength=len(problem.need))

    def each(self) -> list[Array]:
        return np.split(self.legs, self.bounds[1:])[:-1]


def new_trips(owners: Array, lengths: Array, legs: Array, holders: Array | None = None) -> Trips:
    holders = np.full(len(owners), NONE) if holders is None else holders
    bounds = np.append(0, np.cumsum(lengths))
    return Trips(*(np.array(column, np.int32) for column in (owners, holders, bounds, legs)))


def joined(tables: Iterable[Trips]) -> Trips:
    columns = [(each.owners, each.lengths, each.legs, each.holders) for each in (NO_TRIPS, *tables)]
    return new_trips(*map(np.concatenate, zip(*columns)))


def stretches(starts: Array, lengths: Array) -> Array:
    """The ranges start:start + length, concatenated into one array of indices."""
    ends = np.cumsum(lengths)
    return np.arange(lengths.sum()) + np.repeat(starts - ends + lengths, lengths)


def trips_in(problem: Problem, lines: Lines, members: Array | None = None) -> Trips:
    """These members' lines, or all, cut after each duty that ends at home. They have no owners yet."""
    members = np.arange(len(lines)) if members is None else members.astype(np.int64)
    legs = int(lines["count"][members].sum())
    room = Trips(*(np.empty(length, np.int32) for length in (0, legs, legs + 1, legs)))
    count = _cut(problem, lines, members, room)
    return Trips(np.full(count, NONE, np.int32), room.holders[:count], room.bounds[: count + 1], room.legs)


@entry
def _cut(problem: Problem, lines: Lines, members: Longs, trips: Trips) -> int:
    count = place = 0
    for who in members:
        line = lines[who]
        for position in range(line.count):
            if position == 0 or starts_trip(problem, who, line, position):
                trips.holders[count] = who
                trips.bounds[count] = place
                count += 1
            trips.legs[place] = line.legs[position]
            place += 1
    trips.bounds[count] = place
    return count


@inline
def copy_trip(line: Line, trips: Trips, number: int) -> None:
    line.count = trips.bounds[number + 1] - trips.bounds[number]
    for position in range(line.count):
        line.legs[position] = trips.legs[trips.bounds[number] + position]


NO_TRIPS = new_trips(*[np.zeros(0, int)] * 3)
