"""What the trip programme is built on: crew in groups that can fly the same trips, and the duties between flights."""

from typing import NamedTuple

import numpy as np

from crewsched.duties.paths import enumerate_paths
from crewsched.kernel.jit import entry
from crewsched.kernel.layout import NO_LIMIT, NONE, PAD_DAYS, Array, Problem, Record, record

MOST_GROUPS = 40  # past this, crew of one rank and base are pooled whatever their qualifications

# A path of `Paths`, with the first path after all those that extend it.
NODE = record("flight depth parent skip")
# Who owns a trip: a group, or a member who begins away and must be home by `deadline`.
OWNER = record("group member deadline")


class TripNetwork(NamedTuple):
    """`owners` lists the groups first, and `stand_ins` has a member for each owner, free of monthly rules and pay."""

    nodes: Array
    first_node: Array  # by flight
    after_rest: Array  # by flight: the slot of the first departure that can follow a rest
    checkpoints: Array  # by day: the minute at which the crew on trips are counted
    group_of: Array  # by member
    owners: Array
    stand_ins: Problem


def trip_network(problem: Problem, max_duties: int) -> TripNetwork:
    paths = enumerate_paths(problem, max_duties, may_ride=True)
    nodes = np.zeros(len(paths.flights), NODE)
    nodes["flight"], nodes["depth"] = paths
    _link(nodes)
    roots = np.append(np.flatnonzero(paths.depths == 0), len(nodes))
    first_node = roots[np.searchsorted(paths.flights[roots[:-1]], np.arange(len(problem.flights) + 1))]
    group_of = _groups(problem)
    owners = _owners(problem, group_of)
    stand_ins = _stand_ins(problem, group_of, owners)
    return TripNetwork(nodes, first_node, _after_rest(problem), _checkpoints(problem), group_of, owners, stand_ins)


@entry
def _link(nodes: Array) -> None:
    for number in range(len(nodes) + 1):
        depth, ancestor = (nodes[number].depth if number < len(nodes) else 0), number - 1
        while ancestor != NONE and nodes[ancestor].depth >= depth:
            nodes[ancestor].skip, ancestor = number, nodes[ancestor].parent
        if number < len(nodes):
            nodes[number].parent = ancestor


def _after_rest(problem: Problem) -> Array:
    flights, slots = problem.flights, np.zeros(len(problem.flights), np.int32)
    closers = np.flatnonzero(problem.departures == NONE)
    for airport, (first, stop) in enumerate(zip([0, *(closers + 1)], closers)):
        landing = flights["destination"] == airport
        rested = flights["release"][landing] + problem.rules[0]["least_rest"]
        slots[landing] = first + np.searchsorted(flights["report"][problem.departures[first:stop]], rested)
    return slots


def _checkpoints(problem: Problem) -> Array:
    """Each day's busiest minute, counting a flight from its report to the end of a rest after it."""
    rules, flights = problem.rules[0], problem.flights[problem.need.reshape(len(problem.flights), -1).any(axis=1)]
    reports, rested = np.sort(flights["report"]), np.sort(flights["release"] + rules["least_rest"])
    checkpoints = []
    for day in range(PAD_DAYS, PAD_DAYS + rules["days"]):
        minutes = np.arange(rules["midnight"][day], rules["midnight"][day + 1], 15)
        busy = np.searchsorted(reports, minutes, "right") - np.searchsorted(rested, minutes, "right")
        checkpoints.append(minutes[busy.argmax()])
    return np.array(checkpoints, np.int64)


def _groups(problem: Problem) -> Array:
    posts = np.column_stack([problem.members["seat"], problem.members["base"]])
    exact = np.unique(np.column_stack([posts, problem.allowed]), axis=0, return_inverse=True)[1].ravel()
    return exact if exact.max(initial=0) < MOST_GROUPS else np.unique(posts, axis=0, return_inverse=True)[1].ravel()


def _owners(problem: Problem, group_of: Array) -> Array:
    owners = [(group, NONE, NO_LIMIT) for group in range(group_of.max(initial=NONE) + 1)]
    for who, member in enumerate(problem.members):
        if member["start_airport"] != member["base"]:
            given = problem.fixed[member["ground_from"] : member["vacation_from"]]["start"]
            owners.append((group_of[who], who, given.min(initial=problem.rules[0]["max_span"] + member["span_start"])))
    return np.array(owners, OWNER)


def _stand_ins(problem: Problem, group_of: Array, owners: Array) -> Problem:
    models = [np.flatnonzero(group_of == group)[0] if who == NONE else who for group, who, _ in owners.tolist()]
    members, rules = problem.members[models], problem.rules.copy()
    allowed = problem.allowed[models]
    for group in np.flatnonzero(owners["member"] == NONE):
        allowed[group] = np.bitwise_or.reduce(problem.allowed[group_of == group])
        _forget_the_past(members[group])
    for name in ("salary", "extra_minute", "days_off_due", "quarter_flown", "year_flown", "requested"):
        members[name] = 0
    for name in ("ground_from", "free_from", "vacation_from", "fixed_to"):
        members[name] = 0
    rules["needs_weekend"] = rules["frozen_until"] = 0
    return problem._replace(
        members=members, rules=rules, allowed=allowed, works=problem.works.copy(), initial=problem.initial[:0]
    )


def _forget_the_past(member: Record) -> None:
    member["start_airport"], member["span_start"], member["late_night"] = member["base"], NO_LIMIT, NONE
    for name in ("released", "rested", "earliest_report"):
        member[name] = -NO_LIMIT
    for name in ("zones_owed", "month_thirds", "month_block", "early_count", "thirds_from", "block_from"):
        member[name] = 0
