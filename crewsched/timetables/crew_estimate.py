"""A crew list that is about right for a timetable, for when the real one is not at hand."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.member_rules import member_violations
from crewsched.model.crew_types import SIMPLE
from crewsched.model.horizon import DAY
from crewsched.model.instance import MAX_CREW, PILOT_RANKS, Flight, Instance, Member
from crewsched.model.roster import Assignment, leg_row
from crewsched.model.rules import Rules
from crewsched.tables.grouping import grouped
from crewsched.timetables.aircraft import family_of
from crewsched.timetables.per_diems import abroad

BASE_SHARE = 0.06  # an airport with this share of the departures and arrivals becomes a base
MOST_BASES = 10
# Flights and block minutes per member per calendar day. Low on purpose: the solver uses no more crew than it needs.
FLIGHTS_A_DAY = 0.7
MINUTES_A_DAY = 80
SPARE_MEMBERS = 2
FIRST_LONG_HAUL_DAYS = 4
LONG_HAUL_RESTS = 2  # a layover after a long flight is taken to last this many of the least rest


class Post(NamedTuple):
    """The members of one rank, base and family of aircraft."""

    rank: str
    base: str
    fleets: frozenset[str]
    wanted: float
    starts: list[str]  # the airports of those who begin away


def estimate_crew(instance: Instance, rules: Rules) -> tuple[Member, ...]:
    """Pilots fly one family of aircraft, and other ranks fly all. A list longer than MAX_CREW is scaled down."""
    flights = [flight for flight in instance.flights if flight.seats]
    families = sorted(grouped(flights, lambda flight: family_of(flight.fleet)).values(), key=len, reverse=True)
    posts = [
        post
        for rank in dict.fromkeys(rank for flight in flights for rank in flight.seats)
        for flown in (families if rank in PILOT_RANKS else [flights])
        for post in _posts(instance, rules, rank, [each for each in flown if rank in each.seats], flown != flights)
    ]
    room = MAX_CREW - sum(len(post.starts) + 1 for post in posts)
    share = min(1.0, room / sum(post.wanted for post in posts))
    crew: list[Member] = []
    for rank, base, fleets, wanted, starts in posts:
        for start in starts + [base] * max(1, math.floor(wanted * share) - len(starts)):
            name = f"EST-{rank[:3].upper()}-{base}-{len(crew) + 1:03}"
            crew.append(Member(name, base, start, rank, fleets=fleets, is_estimate=True))
    return tuple(crew)


def _posts(instance: Instance, rules: Rules, rank: str, flights: list[Flight], is_by_fleet: bool) -> Iterator[Post]:
    if not flights:
        return
    home = _homes(flights, abroad(instance))
    seats = round(fmean(flight.seats[rank] for flight in flights))
    load: dict[str, float] = defaultdict(float)
    for flight in flights:
        share = (
            max(1 / FLIGHTS_A_DAY, flight.block / MINUTES_A_DAY) / instance.horizon.days * flight.seats[rank] / seats
        )
        load[home[flight.origin]] += share / 2
        load[home[flight.destination]] += share / 2
    starts = [
        flight for flight in _first_flights_home(flights, set(load), rules) if _is_a_way_home(instance, rules, flight)
    ]
    fleets = frozenset(flight.fleet for flight in flights if flight.fleet and is_by_fleet)
    for base in sorted(load):
        away = [flight.origin for flight in starts if flight.destination == base for _ in range(flight.seats[rank])]
        yield Post(rank, base, fleets, max(math.ceil(load[base] + SPARE_MEMBERS) * seats, len(away) + seats), away)


def _homes(flights: list[Flight], foreign: set[str]) -> dict[str, str]:
    """Each airport's base. Bases are the busiest domestic airports, plus one in each network that those miss."""
    traffic = Counter(code for flight in flights for code in (flight.origin, flight.destination))
    busiest = sorted(traffic, key=lambda code: (code in foreign, -traffic[code]))
    links = Counter(pair for f in flights for pair in ((f.origin, f.destination), (f.destination, f.origin)))
    least = BASE_SHARE * traffic.total()
    home = {code: code for code in busiest[:MOST_BASES] if traffic[code] >= least and code not in foreign}
    while len(home) < len(traffic):
        reached = {new: home[old] for (old, new), _ in reversed(links.most_common()) if old in home and new not in home}
        home |= reached or {next(code for code in busiest if code not in home): ""}
        home = {code: base or code for code, base in home.items()}
    return home


def _first_flights_home(flights: list[Flight], bases: set[str], rules: Rules) -> Iterator[Flight]:
    """The first flights to a base from an airport where no crew can be ready yet.

    Those are the first day's. An added crew must rest before it flies back, so for its flights it is the first days'.
    """
    ready: dict[str, list[int]] = defaultdict(list)
    for flight in flights:
        is_long = flight.crew_type != SIMPLE
        if flight.departure >= (FIRST_LONG_HAUL_DAYS if is_long else 1) * DAY:
            continue
        waiting = [minute for minute in ready[flight.origin] if minute < flight.departure]
        if waiting:
            ready[flight.origin].remove(waiting[0])
        elif flight.origin not in bases and flight.destination in bases:
            yield flight
        ready[flight.destination].append(flight.arrival + is_long * LONG_HAUL_RESTS * rules.least_rest)


def _is_a_way_home(instance: Instance, rules: Rules, flight: Flight) -> bool:
    """Would a member who begins at this flight's origin have a legal roster by only deadheading home on it?"""
    deadhead = leg_row("", flight, None)
    timeline = Timeline(instance, rules, Member("", flight.destination, flight.origin), (deadhead,))
    rested = timeline.works[0].end + timeline.rests[0]
    free = Assignment("", "off", rested, max(rested + 1, instance.horizon.end))
    return not member_violations(replace(timeline, rows=(deadhead, free)))
