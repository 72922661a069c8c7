"""The bound's network, where a member may be unsettled. Pricing does not follow the body's clock, so this does instead.

Each duty gets the loosest limits of any state in which a member could report for it. There is one exception, since it
would let everyone start long duties at dawn, on Lisbon's clock: `foreign_duties.py` rations those.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.layout import NO_LIMIT, NONE, Problem
from crewsched.kernel.data.records import Array, new_records
from crewsched.kernel.packing.duty_limits import allows_as_much, looser_bands
from crewsched.kernel.packing.packed import Packed
from crewsched.kernel.resources.duty import is_far
from crewsched.model.rules import STAYS_ACCLIMATISED, UNACCLIMATISED_CUT
from crewsched.pairing.network import ForeignFlight, TripNetwork, trip_network


class Clock(NamedTuple):
    number: int  # its row in `Problem.clocks`
    zone: int


def first_clocks(problem: Problem) -> set[Clock]:
    """The clocks that a member could keep while far from their place, before any duty."""
    if not problem.rules["follows_body"]:
        return set()
    # Without a duty, a member passes from one airport of a city to another or, by leave, to the base.
    places = _places(problem)
    clocks = set()
    for member in problem.members:
        body = member["body"]
        first_zones = np.append(places[places[:, 0] == member["start_city"], 1], member["zone"])
        if body["farthest"] or is_far(first_zones - body["zone"]).any():
            clocks.add(Clock(int(body["clock"]), int(body["zone"])))
    return clocks


def later_clocks(problem: Problem, network: TripNetwork) -> set[Clock]:
    """The clocks that a member could carry far from their place, by a duty or across a city."""
    if not problem.rules["follows_body"]:
        return set()
    flights = problem.flights
    firsts, lasts = _ends(network)
    leaving = flights[np.unique(firsts[is_far(flights["origin_zone"][firsts] - flights["destination_zone"][lasts])])]
    clocks = set(map(Clock, leaving["origin_clock"].tolist(), leaving["origin_zone"].tolist()))
    places = _places(problem)
    for city, zone, number in places.tolist():
        if is_far(places[places[:, 0] == city, 1] - zone).any():
            clocks.add(Clock(number, zone))
    return clocks


def for_any_body(packed: Packed, first: set[Clock], later: set[Clock], max_duties: int) -> tuple[Problem, TripNetwork]:
    """The problem and network that hold every duty of a member who may keep one of these clocks."""
    problem = packed.problem
    flights = problem.flights
    clocks = sorted(first | later)
    bands = {clock: packed.clocks.bands_at(np.full(len(flights), clock.number), flights["report"]) for clock in clocks}

    def loosened(own: Array, clock: Clock, is_acclimatised: Array | bool, is_unacclimatised: Array | bool) -> Array:
        """`own`, loosened for the flights that a member with this clock may report for in each state."""
        gains = ~allows_as_much(problem.rules, own, bands[clock], UNACCLIMATISED_CUT)
        looser = looser_bands(problem.rules, own, bands[clock])
        return np.where(is_acclimatised | (is_unacclimatised & gains), looser, own)

    loosest = flights["duty_band"]
    for clock in clocks:
        loosest = loosened(loosest, clock, is_far(flights["origin_zone"] - clock.zone), True)
    loose = _with_bands(problem, loosest)
    network = trip_network(loose, max_duties)
    places = _places(problem)
    if len(np.unique(places[:, :2], axis=0)) > len(np.unique(places[:, 0])):  # a zone may change without a duty
        return loose, network

    leaves_abroad = is_abroad(problem, flights["origin_zone"])
    usual = flights["duty_band"]
    for clock in clocks:
        is_acclimatised = _still_acclimatised(problem, network, clock, clock in first)
        usual = loosened(usual, clock, is_acclimatised, leaves_abroad | ~is_abroad(problem, np.array([clock.zone])))
    foreign = new_records(ForeignFlight, len(flights))
    foreign["band"] = NONE
    for clock in clocks:
        gains = ~allows_as_much(problem.rules, usual, bands[clock], UNACCLIMATISED_CUT)
        looser = np.where(
            foreign["band"] == NONE, bands[clock], looser_bands(problem.rules, foreign["band"], bands[clock])
        )
        foreign["band"][gains] = looser[gains]
    foreign["lands_abroad"] = is_abroad(problem, flights["destination_zone"])
    foreign["may_drift"] = ~leaves_abroad & _may_drift(problem, flights["origin_zone"])
    foreign["usual_band"] = usual
    if (foreign["band"] == NONE).all():
        return _with_bands(problem, usual), replace(network, stand_ins=_with_bands(network.stand_ins, usual))
    return loose, replace(network, foreign=foreign)


def is_abroad(problem: Problem, zones: Array) -> Array:
    """By zone: is it far from every base?"""
    return np.logical_and.reduce(is_far(zones[:, None] - np.unique(problem.members["zone"])), axis=1)


def begin_abroad(problem: Problem) -> Array:
    """By member: do they begin abroad, or with their body on the clock of a place that is?"""
    places = _places(problem)
    cities = places[is_abroad(problem, places[:, 1]), 0]
    return np.isin(problem.members["start_city"], cities) | is_abroad(problem, problem.members["body"]["zone"])


def _may_drift(problem: Problem, origins: Array) -> Array:
    """By zone of a report: could the member then be acclimatised to a place at home that is near to one abroad?

    Fernando de Noronha is two zones from Lisbon. Whoever flies from one to the other takes Lisbon's clock on landing.
    """
    zones = np.union1d(_places(problem)[:, 1], problem.members["body"]["zone"])
    abroad = zones[is_abroad(problem, zones)]
    home = np.setdiff1d(zones, abroad)
    bridges = home[~is_far(home[:, None] - abroad).all(axis=1)]
    return np.isin(origins, bridges) | is_far(origins[:, None] - bridges).any(axis=1)


def _still_acclimatised(problem: Problem, network: TripNetwork, clock: Clock, is_first: bool) -> Array:
    """By flight: could a member report for it far from the clock's place, so soon after leaving as to keep it?"""
    flights = problem.flights
    firsts, lasts = _ends(network)
    lands_far = is_far(flights["destination_zone"] - clock.zone)[lasts]
    firsts = firsts[lands_far]
    lasts = lasts[lands_far]
    is_there = (flights["origin_clock"] == clock.number) & (flights["origin_zone"] == clock.zone)
    left_at = np.where(is_there, flights["report"], 0 if is_first else -NO_LIMIT)  # the latest report at that place
    while True:
        keeps = flights["report"] - left_at < STAYS_ACCLIMATISED
        by_slot = np.full(len(problem.departures), -NO_LIMIT)
        flies = keeps[firsts]
        np.maximum.at(by_slot, network.after_rest[lasts[flies]], left_at[firsts[flies]])
        by_city = np.split(by_slot, np.flatnonzero(problem.departures == NONE) + 1)
        handed_on = np.concatenate([np.maximum.accumulate(slots) for slots in by_city])[flights["slot"]]
        if (handed_on <= left_at).all():
            return keeps & is_far(flights["origin_zone"] - clock.zone)
        left_at = np.maximum(left_at, handed_on)


def _with_bands(problem: Problem, bands: Array) -> Problem:
    """The problem in which nobody is ever unacclimatised. Only the base's clock is then known to make a duty early."""
    rules = problem.rules.copy()
    rules["follows_body"] = False
    tables = np.vstack([problem.flights, problem.other_flights])
    tables["duty_band"] = bands
    tables["origin_clock"] = np.arange(len(tables))[:, None]
    return replace(problem, rules=rules, flights=tables[0], other_flights=tables[1:])


def _ends(network: TripNetwork) -> tuple[Array, Array]:
    """By duty: its first flight, and its last."""
    return np.repeat(np.arange(len(network.first_node) - 1), np.diff(network.first_node)), network.nodes["flight"]


def _places(problem: Problem) -> Array:
    """A row of city, zone and clock for each that a flight leaves from or lands at."""
    ends = [
        np.column_stack([problem.flights[f"{end}{name}"] for name in ("", "_zone", "_clock")])
        for end in ("origin", "destination")
    ]
    return np.unique(np.vstack(ends), axis=0)
