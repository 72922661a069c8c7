"""Lines as trips, the unit that construction and recombination pass around."""

import numpy as np

from crewsched.duties.trips.network import TripNetwork
from crewsched.duties.trips.programme import Trip
from crewsched.kernel.layout import SEATS, Array, Problem
from crewsched.kernel.lines import cut_into_trips, legs_of, set_legs


def trips_of(problem: Problem, network: TripNetwork, lines: Array, who: int) -> list[Trip]:
    member, group = problem.members[who], int(network.group_of[who])
    trips = [Trip(group, legs) for legs in cut_into_trips(problem, who, legs_of(lines[who]))]
    if trips and member["start_airport"] != member["base"]:
        trips[0] = Trip(int(np.flatnonzero(network.owners["member"] == who)[0]), trips[0].legs)
    return trips


def set_trips(lines: Array, who: int, trips: list[Trip]) -> None:
    """The line still has to be evaluated."""
    set_legs(lines[who], [leg for trip in trips for leg in trip.legs])


def seats_of(problem: Problem, trips: list[Trip]) -> Array:
    """By leg: how many of these trips fill it."""
    legs = np.concatenate([np.zeros(0, np.int32), *(trip.legs for trip in trips)])
    return np.bincount(legs[legs % SEATS > 0], minlength=len(problem.need))
