"""Lines as trips, the unit that construction and recombination pass around."""

from itertools import pairwise

import numpy as np

from crewsched.duties.trips.network import TripNetwork
from crewsched.duties.trips.programme import Trip
from crewsched.kernel.layout import SEATS, Array, Problem


def trips_of(problem: Problem, network: TripNetwork, lines: Array, who: int) -> list[Trip]:
    member, legs = problem.members[who], lines["legs"][who, : lines["count"][who]].copy()
    if not len(legs):
        return []
    flights = problem.flights[legs // SEATS]
    ends_duty = flights["departure"][1:] - flights["arrival"][:-1] > problem.rules[0]["max_connection"]
    cuts = [0, *(np.flatnonzero(ends_duty & (flights["destination"][:-1] == member["base"])) + 1).tolist(), len(legs)]
    trips = [Trip(int(network.group_of[who]), legs[start:stop]) for start, stop in pairwise(cuts)]
    if member["start_airport"] != member["base"]:
        trips[0] = Trip(int(np.flatnonzero(network.owners["member"] == who)[0]), trips[0].legs)
    return trips


def set_trips(lines: Array, who: int, trips: list[Trip]) -> None:
    """The line still has to be evaluated."""
    legs = np.concatenate([np.zeros(0, np.int32), *(trip.legs for trip in trips)])
    lines["count"][who], lines["legs"][who, : len(legs)] = len(legs), legs


def seats_of(problem: Problem, trips: list[Trip]) -> Array:
    """By leg: how many of these trips fill it."""
    legs = np.concatenate([np.zeros(0, np.int32), *(trip.legs for trip in trips)])
    return np.bincount(legs[legs % SEATS > 0], minlength=len(problem.need))
