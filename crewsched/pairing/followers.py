"""Pairing for whole teams. Captains' trips are priced for the team that will fly them, and the others follow."""

from dataclasses import replace

import numpy as np

from crewsched.kernel.data.layout import DEADHEAD, NONE, SEATS, Problem
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.trips import Trips, joined, new_trips
from crewsched.pairing.column_generation import ColumnGeneration
from crewsched.pairing.network import TripNetwork, stand_ins_for

MEMBER_PRICES = ("salary", "extra_minute", "ground_minute", "duty_minute", "deadhead_minute", "sleepy_weight")
SETTLING_SWEEPS = 150  # of the master, while its only trips are the copies of the captains'


def at_team_prices(problem: Problem, network: TripNetwork) -> tuple[Problem, TripNetwork]:
    """The problem and network with each captain's rates replaced by those of the team's average seat."""
    lead_seat = int(problem.run["lead_seat"])
    members = problem.members.copy()
    crew = np.bincount(members["seat"], minlength=SEATS)
    seats = problem.need.reshape(-1, SEATS).sum(axis=0) * (crew > 0)
    if not seats[lead_seat]:
        return problem, network
    shares = seats / seats.sum()
    for name in MEMBER_PRICES:
        by_seat = np.bincount(members["seat"], members[name], SEATS) / np.maximum(1, crew)
        members[name][members["seat"] == lead_seat] = shares @ by_seat
    pay = problem.pay.copy()
    if len(pay):
        for row, lead in {each["pay_row"]: each for each in members[members["seat"] == lead_seat]}.items():
            team = np.maximum(0, np.arange(SEATS) - 1) % len(pay)  # by seat, its row: the rank's, or its base's
            colleagues = members[members["base"] == lead["base"]]
            team[colleagues["seat"]] = colleagues["pay_row"]
            team[lead_seat] = row
            for name in ("premium", "fare"):
                pay[name][row] = shares @ problem.pay[name][team]
    for_teams = replace(problem, members=members, pay=pay)
    return for_teams, replace(network, stand_ins=stand_ins_for(for_teams, network.group_of, network.owners))


def keep_complements(pairing: ColumnGeneration, price: float) -> None:
    """Make captains' trips pay for going on to a flight with other seats, where part of the team has to leave."""
    need = pairing.month.problem.need.reshape(-1, SEATS)
    pairing.price_changes(price, need @ (need.max() + 1.0) ** np.arange(SEATS) % np.iinfo(np.int32).max)


def follow(pairing: ColumnGeneration, leads: Trips, price: float) -> None:
    """Make trips pay for leaving those of the captains, and start from copies of them.

    A seat on a flight without a captain is worth that much less, so that empty seats gather there.
    """
    problem = pairing.month.problem
    flights = leads.legs // SEATS
    operated = leads.legs % SEATS != DEADHEAD
    teams = np.full(len(problem.flights), NONE)
    teams[flights[operated]] = leads.numbers[operated]
    pairing.price_changes(price, teams)
    pairing.seats["ceiling"] -= price * (teams[pairing.seat_legs // SEATS] == NONE)
    pairing.offer(_copies(pairing, leads))
    pairing.sweep(SETTLING_SWEEPS)


def _copies(pairing: ColumnGeneration, leads: Trips) -> Trips:
    """Copies of each captain's trip for every group of that base, with deadheads where the group has no seat."""
    stand_ins = pairing.network.stand_ins
    bases = stand_ins.members["base"][leads.owners]
    copies = []
    for group in pairing.groups.tolist():
        member = stand_ins.members[group]
        led = leads.take((bases == member["base"]) & (leads.owners < pairing.month.groups))
        legs = _in_seat(stand_ins, group, led.legs, pairing.scope.seats)
        copy = new_trips(np.full(led.size, group), led.lengths, legs)
        copies.append(copy.take(copy.sums(legs % SEATS) > 0))
    return joined(copies)


def _in_seat(stand_ins: Problem, group: int, legs: Array, wanted: Array) -> Array:
    flights = legs // SEATS
    seat = stand_ins.members["seat"][group]
    may_sit = stand_ins.allowed[group, stand_ins.flights["kind"][flights]] >> seat & 1 == 1
    return flights * SEATS + seat * ((legs % SEATS != DEADHEAD) & may_sit & (wanted[flights * SEATS + seat] > 0))
