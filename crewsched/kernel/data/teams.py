"""Who flies with whom: the compiled twin of `checker/objectives/teams.py`, and each line's share of that count.

A *follower* is whoever operates a flight in another seat than the captain's.
"""

from typing import Annotated

import numpy as np

from crewsched.kernel.data.layout import NONE, SEATS, Line, Problem
from crewsched.kernel.data.lines import flight_number, is_operated, seat_of, starts_trip
from crewsched.kernel.data.records import Array, Bundle, Bytes, Int8, Int16, Longs, Record, Records, new_records, table
from crewsched.kernel.data.trips import Trips
from crewsched.kernel.jit import entry, inline


class Team(Record):
    """The team of one flight."""

    sequel: int  # the flight that most of its followers operate next on their trips, or NONE
    followers: Int16  # how many followers go on to `sequel`
    gaps: Int8  # a bit for each rank with an empty seat; the lowest bit is seat 1


class Teams(Bundle):
    by_flight: Records[Team]
    captains: Annotated[Array, table(np.int32)]  # by flight: its captains, padded with NONE
    empty: Bytes  # by leg: seats that nobody fills


def has_teams(problem: Problem) -> bool:
    """Does anyone but a captain have a seat?"""
    lead_seat = problem.run["lead_seat"]
    return bool(np.count_nonzero(problem.need) > np.count_nonzero(problem.need[lead_seat::SEATS]))


def new_teams(problem: Problem) -> Teams:
    flights = len(problem.flights)
    most_captains = problem.need[problem.run["lead_seat"] :: SEATS].max(initial=1)
    return Teams(new_records(Team, flights), np.full((flights, most_captains), NONE, np.int32), problem.need.copy())


def form_teams(problem: Problem, teams: Teams, trips: Trips) -> Array:
    """Fill in `teams` from these trips, which need not have holders. Returns the changes of captain on each trip."""
    changes = np.zeros(trips.size, np.int64)
    _form(problem, teams, trips, changes)
    return changes


@inline
def link_changes(problem: Problem, teams: Teams, leg: int, next_leg: int) -> int:
    """Changes of captain from operating these legs in a row, other lines fixed. A captain counts lost followers."""
    flight = flight_number(leg)
    if seat_of(leg) == problem.run.lead_seat:
        team = teams.by_flight[flight]
        return team.followers * (next_leg != team.sequel * SEATS + seat_of(leg))
    if next_leg == NONE or seat_of(next_leg) == problem.run.lead_seat:
        return 0
    return _changes_captain(teams, flight, flight_number(next_leg))


@inline
def line_changes(problem: Problem, teams: Teams, who: int, line: Line) -> tuple[int, int]:
    """The line's changes of captain, and how many of its flights lack someone of another rank."""
    changes = strays = 0
    before = NONE
    for position in range(line.count):
        leg = line.legs[position]
        if before != NONE and seat_of(before) != problem.run.lead_seat and starts_trip(problem, who, line, position):
            before = NONE
        if is_operated(leg):
            changes += link_changes(problem, teams, before, leg) if before != NONE else 0
            strays += teams.by_flight[flight_number(leg)].gaps & ~(1 << (seat_of(leg) - 1)) != 0
            before = leg
    changes += link_changes(problem, teams, before, NONE) if before != NONE else 0
    return changes, strays


@inline
def _changes_captain(teams: Teams, flight: np.uint64, next_flight: np.uint64) -> int:
    captains = teams.captains
    if captains[flight, 0] == NONE or captains[next_flight, 0] == NONE:
        return 0
    for place in range(captains.shape[1]):
        for next_place in range(captains.shape[1]):
            if captains[flight, place] == captains[next_flight, next_place] != NONE:
                return 0
    return 1


@entry
def _form(problem: Problem, teams: Teams, trips: Trips, changes: Longs) -> None:
    _seat_the_crew(problem, teams, trips)
    # Boyer and Moore's majority vote finds each flight's `sequel` in one pass, and a second pass counts its followers.
    for is_count in (False, True):
        for flight in range(len(teams.by_flight)):
            teams.by_flight[flight].followers = 0
        for trip in range(len(changes)):
            before = NONE
            for place in range(trips.bounds[trip], trips.bounds[trip + 1]):
                leg = trips.legs[place]
                follows = is_operated(leg) and seat_of(leg) != problem.run.lead_seat
                if follows and before != NONE:
                    _tally(teams.by_flight[flight_number(before)], leg // SEATS, is_count)
                    changes[trip] += is_count and _changes_captain(teams, flight_number(before), flight_number(leg))
                if is_operated(leg):
                    before = leg if follows else NONE


@inline
def _tally(team: Team, next_flight: int, is_count: bool) -> None:
    if team.followers == 0 and not is_count:
        team.sequel = next_flight
    if team.sequel == next_flight:
        team.followers += 1
    elif not is_count:
        team.followers -= 1


@inline
def _seat_the_crew(problem: Problem, teams: Teams, trips: Trips) -> None:
    for leg in range(len(teams.empty)):
        teams.empty[leg] = problem.need[leg]
    for flight in range(len(teams.by_flight)):
        teams.by_flight[flight].sequel = NONE
        for place in range(teams.captains.shape[1]):
            teams.captains[flight, place] = NONE
    for trip in range(len(trips.holders)):
        captain = trips.holders[trip] if trips.holders[trip] != NONE else len(problem.members) + trip
        for place in range(trips.bounds[trip], trips.bounds[trip + 1]):
            leg = trips.legs[place]
            if teams.empty[leg] > 0:
                if seat_of(leg) == problem.run.lead_seat:
                    teams.captains[flight_number(leg), problem.need[leg] - teams.empty[leg]] = captain
                teams.empty[leg] -= 1
    for flight in range(len(teams.by_flight)):
        gaps = 0
        for seat in range(1, SEATS):
            gaps |= (teams.empty[flight * SEATS + seat] > 0) << (seat - 1)
        teams.by_flight[flight].gaps = gaps
