"""What the pairing problem is built on: crew in groups that can fly the same trips, and the duties between flights."""

from dataclasses import replace

import numpy as np

from crewsched.duties.paths import MAX_DUTY_LEGS, affordable, enumerate_paths
from crewsched.kernel.data.layout import NO_LIMIT, NONE, PAD_DAYS, SEATS, Lines, MemberRow, Problem
from crewsched.kernel.data.records import Array, Bundle, Ints, Longs, Record, Records, new_records, records_of
from crewsched.kernel.data.trips import Trips, trips_in
from crewsched.kernel.jit import entry
from crewsched.kernel.resources.body import settled_body
from crewsched.model.horizon import HOUR
from crewsched.model.rules import EARLY_HOURS, EARLY_RESET

MOST_GROUPS = 40  # of one rank; past this, a base's members are grouped by fleets alone, and then all together
PEAK_RESOLUTION = 15  # minutes


class Node(Record):
    """A duty, as a path of `Paths`."""

    flight: int  # the duty's last flight
    depth: int  # its legs, less one
    parent: int  # the same duty without that flight, or NONE
    skip: int  # the first node after all those that extend it


class Owner(Record):
    """Whom a trip is for: a group, or a member who begins away."""

    group: int  # the group itself, or the member's group
    member: int  # NONE for a group
    deadline: int  # by which the member must be rested at base


class ForeignFlight(Record):
    """What a flight means for foreign duties, which `foreign_duties.py` explains."""

    band: int  # of a foreign duty that starts with it, or NONE
    usual_band: int  # of any other duty that starts with it
    lands_abroad: bool  # far from every base
    may_drift: bool  # a duty that starts with it and lands abroad may bring the clock of that place at once


class TripNetwork(Bundle):
    """`owners` lists the groups first, and `stand_ins` has a member for each owner, free of monthly rules and wages."""

    nodes: Records[Node]
    first_node: Longs  # by flight
    after_rest: Ints  # by flight: the slot of the first departure that can follow a rest
    after_reset: Ints  # by flight: the slot of the first departure that ends an early streak, whatever its hour
    peaks: Longs  # by day: the busiest minute, at which the crew on trips are counted
    group_of: Longs  # by member
    first_owner: Longs  # by member: the owner of their first trip
    owners: Records[Owner]
    stand_ins: Problem
    is_whole: bool  # no duty was left out for its many legs
    foreign: Records[ForeignFlight]  # by flight; empty unless this is a bound's network with foreign duties


def trip_network(problem: Problem, max_duties: int, seconds: float | None = None) -> TripNetwork:
    found = enumerate_paths(problem, max_duties, all_deadheads=True)
    paths = affordable(found, len(problem.flights), seconds)
    is_whole = len(paths.flights) == len(found.flights) and int(paths.depths.max(initial=0)) < MAX_DUTY_LEGS - 1
    nodes = new_records(Node, len(paths.flights))
    nodes["flight"] = paths.flights
    nodes["depth"] = paths.depths
    _link(nodes)
    roots = np.append(np.flatnonzero(paths.depths == 0), len(nodes))
    first_node = roots[np.searchsorted(paths.flights[roots[:-1]], np.arange(len(problem.flights) + 1))]
    group_of = _groups(problem)
    owners = _owners(problem, group_of)
    first_owner = group_of.copy()
    away = np.flatnonzero(owners["member"] != NONE)
    first_owner[owners["member"][away]] = away
    stand_ins = stand_ins_for(problem, group_of, owners)
    peaks = _peaks(problem)
    after_rest = _slots_from(problem, "report", problem.flights["rested"])
    after_reset = np.maximum(after_rest, _after_reset(problem))
    foreign = new_records(ForeignFlight, 0)
    return TripNetwork(
        nodes, first_node, after_rest, after_reset, peaks, group_of, first_owner, owners, stand_ins, is_whole, foreign
    )


def streaks_are_exact(problem: Problem) -> bool:
    """Do three early duties in a row, as pricing counts them, always break a rule?

    Where days are counted, pricing knows one clock only, and assumes that no two duties touch the same early hours.
    """
    rules = problem.rules
    is_each_another_day = rules["least_rest"] > EARLY_HOURS[1] - EARLY_HOURS[0] + HOUR  # the clock may be put back
    return bool(rules["early_duties"] or (is_each_another_day and not len(problem.other_flights)))


def owned_trips(problem: Problem, network: TripNetwork, lines: Lines, members: Array | None = None) -> Trips:
    """The trips in these members' lines, or in all lines, each with its owner set."""
    trips = trips_in(problem, lines, members)
    is_first = np.diff(trips.holders, prepend=NONE) != 0
    trips.owners[:] = np.where(is_first, network.first_owner[trips.holders], network.group_of[trips.holders])
    return trips


@entry
def _link(nodes: Records[Node]) -> None:
    for number in range(len(nodes) + 1):
        depth = nodes[number].depth if number < len(nodes) else 0
        ancestor = number - 1
        while ancestor != NONE and nodes[ancestor].depth >= depth:
            nodes[ancestor].skip = number
            ancestor = nodes[ancestor].parent
        if number < len(nodes):
            nodes[number].parent = ancestor


def _after_reset(problem: Problem) -> Array:
    """By flight: the first slot after a long rest or, where early days are counted, after a night without work."""
    rules = problem.rules
    flights = problem.flights
    slots = _slots_from(problem, "report", flights["release"] + (EARLY_RESET if rules["early_reset"] else NO_LIMIT))
    if rules["early_duties"]:
        return slots
    return np.minimum(slots, _slots_from(problem, "first_early", flights["last_early"] + 2))


def _slots_from(problem: Problem, field: str, least: Array) -> Array:
    """By flight: the slot of the first departure from where it lands whose `field` is at least `least`."""
    flights = problem.flights
    slots = np.zeros(len(flights), np.int32)
    closers = np.flatnonzero(problem.departures == NONE)
    for city, (first, stop) in enumerate(zip([0, *(closers + 1)], closers)):
        landing = flights["destination"] == city
        most_so_far = np.maximum.accumulate(flights[field][problem.departures[first:stop]])  # briefs may differ
        slots[landing] = first + np.searchsorted(most_so_far, least[landing])
    return slots


def _peaks(problem: Problem) -> Array:
    """Each day's busiest minute, counting a flight from its report to the end of a rest after it."""
    flights = problem.flights[problem.need.reshape(-1, SEATS).sum(axis=1) > 0]
    reports = np.sort(flights["report"])
    rested = np.sort(flights["rested"])
    midnight = problem.calendar["midnight"]
    peaks = []
    for day in range(PAD_DAYS, PAD_DAYS + problem.calendar["days"]):
        minutes = np.arange(midnight[day], midnight[day + 1], PEAK_RESOLUTION)
        busy = np.searchsorted(reports, minutes, "right") - np.searchsorted(rested, minutes, "right")
        peaks.append(minutes[busy.argmax()])
    return np.array(peaks, np.int64)


def _groups(problem: Problem) -> Array:
    members = problem.members
    for likeness in (members["profile"], members["peers"][:, 0], members["seat"]):
        keys = np.column_stack([members["seat"], members["base_airport"], likeness])
        groups, group_of = np.unique(keys, axis=0, return_inverse=True)
        if np.bincount(groups[:, 0]).max(initial=0) <= MOST_GROUPS:
            break
    return group_of.ravel()


def _owners(problem: Problem, group_of: Array) -> Records[Owner]:
    owners = [(group, NONE, NO_LIMIT) for group in range(group_of.max(initial=NONE) + 1)]
    for who, member in enumerate(problem.members):
        if member["start_city"] != member["base"]:
            given = problem.fixed[member["ground_from"] : member["vacation_from"]]["start"]
            owners.append((group_of[who], who, given.min(initial=problem.rules["max_span"] + member["span_start"])))
    return records_of(Owner, owners)


def stand_ins_for(problem: Problem, group_of: Array, owners: Records[Owner]) -> Problem:
    cheapest_first = np.argsort(problem.members["extra_minute"], kind="stable")  # a bound needs a group's lowest pay
    models = [
        cheapest_first[group_of[cheapest_first] == group][0] if who == NONE else who
        for group, who, _ in owners.tolist()
    ]
    members = problem.members[models]
    allowed = problem.allowed[models]
    for group in np.flatnonzero(owners["member"] == NONE):
        allowed[group] = np.bitwise_or.reduce(problem.allowed[group_of == group])
        _forget_the_past(members[group])
        members[group]["due_home"] = NO_LIMIT
        members[group]["looks_ahead"] = len(problem.homecomings) > 0
    wages = "salary", "extra_minute", "given_pay"
    monthly = "days_off_due", "calendar_days_due", "quarter_flown", "year_flown", "requested"
    given = "ground_from", "free_from", "vacation_from", "fixed_to", "leaves_from", "leaves_to"
    for name in (*wages, *monthly, *given, "flown_legs", "is_excused"):
        members[name] = 0
    members["max_block_month"] = NO_LIMIT
    calendar = problem.calendar.copy()
    calendar["needs_weekend"] = calendar["saturdays"] = 0
    run = problem.run.copy()
    run["frozen_until"] = 0
    return replace(
        problem,
        members=members,
        calendar=calendar,
        run=run,
        allowed=allowed,
        works=problem.works.copy(),
        initial=problem.initial[:0],
    )


def _forget_the_past(member: MemberRow) -> None:
    member["start_city"] = member["base"]
    member["start_airport"] = member["base_airport"]
    member["span_start"] = member["trip_start"] = member["west"] = NO_LIMIT
    member["body"] = settled_body(member["zone"], member["clock"])
    member["late_night"] = member["left_from"] = NONE
    for name in ("released", "rested", "earliest_report", "last_report", "east"):
        member[name] = -NO_LIMIT
    for name in (
        "month_thirds",
        "month_block",
        "past_singles",
        "past_from",
        "later_from",
        "later_to",
        "early_this_month",
        "nights_this_month",
        "thirds_from",
        "block_from",
    ):
        member[name] = 0
