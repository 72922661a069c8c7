"""The bound does not follow the body's clock. It lets every member keep whichever clock allows them the most."""

from dataclasses import replace

import numpy as np

from crewsched.kernel.data.layout import Problem
from crewsched.kernel.packing.duty_limits import looser_bands
from crewsched.kernel.packing.packed import Packed
from crewsched.kernel.resources.duty import is_far
from crewsched.pairing.network import TripNetwork


def carried_clocks(problem: Problem, network: TripNetwork) -> set[int]:
    """The clocks that a member could keep while far from their place.

    A member first comes to keep one by a duty that ends far from where it began, or begins the horizon with it.
    """
    flights = problem.flights
    if not problem.rules["follows_body"]:
        return set()
    firsts = np.repeat(np.arange(len(flights)), np.diff(network.first_node))
    lasts = network.nodes["flight"]
    crosses = is_far(flights["origin_zone"][firsts] - flights["destination_zone"][lasts])
    clocks = set(flights["origin_clock"][firsts[crosses]].tolist())

    # Without a duty, a member passes from one airport of a city to another or, by leave, to the base.
    places = np.unique(np.column_stack([flights[name] for name in ("origin", "origin_zone")]), axis=0)
    ends = np.unique(np.column_stack([flights[f"destination{name}"] for name in ("", "_zone", "_clock")]), axis=0)
    clocks.update([clock for city, zone, clock in ends if is_far(places[places[:, 0] == city, 1] - zone).any()])
    for member in problem.members:
        body = member["body"]
        first_zones = np.append(places[places[:, 0] == member["start_city"], 1], member["zone"])
        if body["farthest"] or is_far(first_zones - body["zone"]).any():
            clocks.add(body["clock"])
    return clocks


def on_any_clock(packed: Packed, clocks: set[int]) -> Problem:
    """The problem in which nobody is ever unacclimatised, and each duty has its loosest limits on any of `clocks`.

    Only the base's clock can then be known to make a duty early.
    """
    problem = packed.problem
    rules = problem.rules.copy()
    rules["follows_body"] = False
    tables = np.vstack([problem.flights, problem.other_flights])
    bands = problem.flights["duty_band"]
    for clock in sorted(clocks):
        bands = looser_bands(
            rules, bands, packed.clocks.bands_at(np.full(len(bands), clock), problem.flights["report"])
        )
    tables["duty_band"] = bands
    tables["origin_clock"] = np.arange(len(tables))[:, None]
    return replace(problem, rules=rules, flights=tables[0], other_flights=tables[1:])
