"""Put better trips in place of some of a roster's, whoever flies them.

Two sets of trips fall into *patches* that share no flight. Each patch can be taken from either set alone.
"""

from collections import deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.layout import NONE, SEATS, Lines
from crewsched.kernel.data.lines import as_deadheads, legs_of, set_legs
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.teams import form_teams
from crewsched.kernel.data.trips import Trips, joined
from crewsched.kernel.evaluator.evaluate import evaluate_line
from crewsched.model.timer import Timer
from crewsched.pairing.components import components_of
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.local_search.annealer import HELPERS, SETTLE
from crewsched.search.hybrid.local_search.rematcher import settled
from crewsched.search.hybrid.objective.base_hours import BaseHours
from crewsched.search.initial import hold_pins

LEAST_GAIN = 0.002  # of the cost of a duty
LARGEST_PATCH = 300  # trips, from another roster
PASSES = 8
LEAST_SECONDS_PER_TRIP = 0.002  # to settle, even past the timer: a child that has lost a seat is of no use
PACKED_HELPERS = 36  # colleagues to trade with in a packed crew, whose lines have little room


class Patches(NamedTuple):
    lost: Trips  # the roster's
    gained: Trips  # those that come in their place
    of_lost: Array  # by trip: its patch
    of_gained: Array

    def only(self, patches: Array) -> "Patches":
        loses = np.isin(self.of_lost, patches)
        gains = np.isin(self.of_gained, patches)
        return Patches(self.lost.take(loses), self.gained.take(gains), self.of_lost[loses], self.of_gained[gains])

    def small(self) -> "Patches":
        """A larger patch would bring much of the other roster, and undo who flies what."""
        patches, sizes = np.unique(self.of_gained, return_counts=True)
        return self.only(patches[sizes <= LARGEST_PATCH])

    @property
    def trips(self) -> Trips:
        return joined([self.lost, self.gained])

    def changes(self, figures: Array) -> Array:
        """By patch: how the total of `figures` changes if the patch is taken. `figures` is in the order of `trips`."""
        lost, gained = np.split(figures, [self.lost.size])
        return np.bincount(np.append(self.of_lost, self.of_gained), np.append(-lost, gained))

    @property
    def seats_gained(self) -> Array:
        """By patch: how many more seats are filled if it is taken."""
        trips = self.trips
        return self.changes(trips.sums(trips.legs % SEATS > 0))

    @property
    def is_empty(self) -> bool:
        return self.lost.size + self.gained.size == 0


def better_patches(context: OperatorContext, ours: Trips, theirs: Trips) -> Patches:
    """The patches in which `theirs` fills more seats, or as many for less. Each set is a whole roster's trips."""
    weight = context.local.weights["crew_changes"]
    teams = context.local.annealing.weighing.teams
    changes = [
        form_teams(context.problem, teams, each) if weight else np.zeros(each.size, int) for each in (ours, theirs)
    ]
    keys = (context.month.keys(each) + count.astype(np.uint64) for each, count in zip((ours, theirs), changes))
    is_lost, is_gained = _differing(*keys)
    patches = _patches(context, ours.take(is_lost), theirs.take(is_gained))
    scores = context.month.scores(patches.trips, context.dual_offsets, context.hours.prices, context.risk_prices)
    return _gaining(context, patches, scores + weight * np.append(changes[0][is_lost], changes[1][is_gained]))


def better_leads(context: OperatorContext, ours: Trips, theirs: Trips, hours: BaseHours) -> Patches:
    """Like `better_patches`, but for some captains' trips, at the prices of their teams."""
    is_lost, is_gained = _differing(context.month.keys(ours), context.month.keys(theirs))
    patches = _patches(context, ours.take(is_lost), theirs.take(is_gained))
    return _gaining(
        context,
        patches,
        context.team_month.scores(patches.trips, context.dual_offsets, hours.prices, context.risk_prices),
    )


def fuller_patches(context: OperatorContext, ours: Trips, theirs: Trips) -> Patches:
    """The patches in which `theirs` fills more seats, whatever they cost."""
    is_lost, is_gained = _differing(context.month.keys(ours), context.month.keys(theirs))
    patches = _patches(context, ours.take(is_lost), theirs.take(is_gained))
    trips = patches.trips
    return _gaining(context, patches, -context.month.duty_cost * trips.sums(trips.legs % SEATS > 0))


def replaced(trips: Trips, lost: Trips, gained: Trips) -> Trips:
    """`trips` without the lost ones and with the gained, which have no holder yet."""
    stays = ~np.isin(_places(trips), _places(lost))
    return joined([trips.take(stays), replace(gained, holders=np.full_like(gained.holders, NONE))])


def grafted(context: OperatorContext, mother: Lines, lost: Trips, gained: Trips, timer: Timer) -> Lines:
    """Rank by rank, the new trips go to members of their base, and a local search makes their lines legal."""
    problem = context.problem
    local = context.local
    group_of = context.network.group_of
    in_the_way = _in_the_way(context, mother, lost, gained)
    lost = joined([lost, in_the_way])
    gained = joined([gained, in_the_way])
    plan = replaced(context.trips_of(mother), lost, gained) if context.has_teams else None
    lines = mother
    is_kept = np.ones(lost.size, bool)
    is_packed = context.month.is_packed
    ranks = problem.members["seat"]
    gained_ranks = context.network.stand_ins.members["seat"][gained.owners]
    seats = np.unique(np.append(ranks[lost.holders], gained_ranks))
    for done, seat in enumerate(seats):
        trips = gained.take(gained_ranks == seat)
        losers = lost.holders[ranks[lost.holders] == seat]
        # A line that has lost a trip may be illegal, and mending it would take the seats of trips that are yet to be
        # given. So members keep their trips until their rank's turn, unless they hold a seat that this rank needs.
        holds_a_seat = lost.sums(np.isin(lost.legs, trips.legs[trips.legs % SEATS > 0])) > 0
        goes = is_kept & np.isin(lost.holders, np.append(losers, lost.holders[holds_a_seat]))
        is_kept &= ~goes
        lines = _without(context, lines, lost.take(goes))
        groups = np.append(group_of[losers], context.network.owners["group"][trips.owners])
        is_near = np.isin(problem.members["base"], context.network.stand_ins.members["base"][groups])
        categories = context.month.categories.of_members
        is_alike = (ranks == seat) & np.isin(categories, categories[np.isin(group_of, groups)])
        colleagues = np.flatnonzero(is_near & is_alike)
        local.begin(lines, colleagues, plan)
        context.assign(local, trips, (mother["count"] > 0) & is_packed)
        lines = local.annealing.lines
        changed = np.union1d(losers, colleagues[(lines["legs"][colleagues] != mother["legs"][colleagues]).any(axis=1)])
        share = (1 + trips.size) / (len(seats) - done + np.count_nonzero(gained_ranks >= seat))
        settling = timer.part(share, LEAST_SECONDS_PER_TRIP * trips.size)
        local.focus(changed, context.rng, PACKED_HELPERS if is_packed else HELPERS)
        if is_packed:
            local.run(SETTLE, settling)
        else:
            starts = problem.flights["departure"][trips.first_flights]
            deque(settled(context.rematcher, PASSES, settling, starts), maxlen=0)
    return lines


def _in_the_way(context: OperatorContext, mother: Lines, lost: Trips, gained: Trips) -> Trips:
    """The trips that start before their holder has rested from a new trip home, which nobody else can fly."""
    problem = context.problem
    homeward = gained.take(gained.owners >= context.month.groups)
    members = context.network.owners["member"][homeward.owners]
    rested = np.zeros(len(mother), int)
    rested[members] = problem.flights["rested"][homeward.last_flights]
    own = context.trips_of(mother, np.unique(members))
    own = own.take(~np.isin(_places(own), _places(lost)) & (own.owners < context.month.groups))
    return own.take((problem.flights["report"][own.first_flights] < rested[own.holders]) & ~hold_pins(problem, own))


def _without(context: OperatorContext, mother: Lines, lost: Trips) -> Lines:
    """A member who loses their trip home deadheads along it, until a new one replaces it."""
    lines = mother.copy()
    for who, owner, legs in zip(lost.holders.tolist(), lost.owners.tolist(), lost.each()):
        own = legs_of(lines[who])
        is_lost = (legs[0] <= own) & (own <= legs[-1])
        set_legs(
            lines[who], np.where(is_lost, as_deadheads(own), own) if owner >= context.month.groups else own[~is_lost]
        )
    for who in np.unique(lost.holders).tolist():
        evaluate_line(context.problem, lines, who)
    return lines


def _gaining(context: OperatorContext, patches: Patches, scores: Array) -> Patches:
    """The patches that gain by `scores`, one for each of `patches.trips`. No aim may give up a pin or a seat."""
    scores[: patches.lost.size][hold_pins(context.problem, patches.lost)] = -np.inf
    changes = patches.changes(scores)
    is_gain = changes < -LEAST_GAIN * context.month.duty_cost
    seats = patches.seats_gained
    return patches.only(
        np.flatnonzero(is_gain & (seats >= 0) | context.is_lagging & (seats > 0) & np.isfinite(changes))
    )


def _patches(context: OperatorContext, lost: Trips, gained: Trips) -> Patches:
    """Group the trips into patches. Two are linked if they operate the same flight or bring the same member home."""
    trips = joined([lost, gained])
    flights = len(context.problem.flights)
    operated = trips.legs % SEATS > 0
    homeward = np.flatnonzero(trips.owners >= context.month.groups)
    ends = np.append(trips.numbers[operated], homeward)
    shared = np.append(trips.legs[operated] // SEATS, flights + trips.owners[homeward])
    patches = components_of(trips.size + flights + len(context.network.owners), ends, trips.size + shared)
    return Patches(lost, gained, patches[: lost.size], patches[lost.size : trips.size])


def _differing(our_keys: Array, their_keys: Array) -> tuple[Array, Array]:
    """By trip, for each set: does the other lack it?"""
    ours = _numbered(our_keys)
    theirs = _numbered(their_keys)
    return ~np.isin(ours, theirs), ~np.isin(theirs, ours)


def _numbered(keys: Array) -> Array:
    """Make the keys distinct by numbering the repeats, which arise where several members fly one trip."""
    order = np.argsort(keys, kind="stable")
    repeats = np.empty(len(keys), np.uint64)
    repeats[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return keys + (repeats << np.uint64(32))


def _places(trips: Trips) -> Array:
    """By trip: a number that identifies it within a roster, made of its holder and first leg."""
    return trips.holders.astype(np.int64) << 32 | trips.legs[trips.bounds[:-1]]
