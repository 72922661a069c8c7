"""Put better trips in place of some of a roster's, whoever flies them.

Two sets of trips fall into *patches* that share no flight. Each patch can be taken from either set alone.
"""

from collections import deque
from typing import NamedTuple

import numpy as np

from crewsched.kernel.evaluate import evaluate_line
from crewsched.kernel.layout import NONE, SEATS, Lines
from crewsched.kernel.lines import as_deadheads, legs_of, set_legs
from crewsched.kernel.records import Array
from crewsched.kernel.teams import form_teams
from crewsched.kernel.trips import Trips, joined
from crewsched.model.timer import Timer
from crewsched.pairing.components import components_of
from crewsched.pairing.month import Month
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.local_search import HELPERS, SETTLE
from crewsched.search.hybrid.rematching import settled
from crewsched.search.initial import hold_pins

LEAST_GAIN = 0.002  # of the cost of a duty
PASSES = 20
SALARIED_HELPERS = 36  # the crew in use have little room


class Patches(NamedTuple):
    lost: Trips  # the roster's
    gained: Trips  # those that come in their place
    of_lost: Array  # by trip: its patch
    of_gained: Array

    def only(self, patches: Array) -> "Patches":
        loses = np.isin(self.of_lost, patches)
        gains = np.isin(self.of_gained, patches)
        return Patches(self.lost.take(loses), self.gained.take(gains), self.of_lost[loses], self.of_gained[gains])

    @property
    def is_empty(self) -> bool:
        return self.lost.size + self.gained.size == 0


def better_patches(
    context: OperatorContext, month: Month, ours: Trips, theirs: Trips, change_weight: float = 0.0
) -> Patches:
    """Those in which their trips fill more seats, or the same for less. With a weight, both sets must be whole."""
    problem = context.problem
    teams = context.local.annealing.weighing.teams
    changes = [
        form_teams(problem, teams, each) if change_weight else np.zeros(each.size, int) for each in (ours, theirs)
    ]
    keys = [_numbered(each.keys + count.astype(np.uint64)) for each, count in zip((ours, theirs), changes)]
    is_lost = ~np.isin(keys[0], keys[1])
    is_gained = ~np.isin(keys[1], keys[0])
    lost = ours.take(is_lost)
    gained = theirs.take(is_gained)
    both = joined([lost, gained])
    scores = month.scores(both, context.surplus, context.hour_prices)
    scores += change_weight * np.append(changes[0][is_lost], changes[1][is_gained])
    scores[: lost.size][hold_pins(problem, lost)] = -np.inf
    patches = _patches_of(context, both)
    gains = np.bincount(patches, np.where(np.arange(both.size) < lost.size, scores, -scores))
    everything = Patches(lost, gained, patches[: lost.size], patches[lost.size :])
    return everything.only(np.flatnonzero(gains > LEAST_GAIN * month.duty_cost))


def replaced(trips: Trips, lost: Trips, gained: Trips) -> Trips:
    """The gained trips have no holder yet."""
    stays = ~np.isin(_places(trips), _places(lost))
    return joined([trips.take(stays), gained._replace(holders=np.full_like(gained.holders, NONE))])


def grafted(context: OperatorContext, mother: Lines, lost: Trips, gained: Trips, timer: Timer) -> Lines:
    """Rank by rank, the new trips go to members of their base, and a local search makes their lines legal."""
    problem = context.problem
    local = context.local
    group_of = context.network.group_of
    plan = replaced(context.trips_of(mother), lost, gained) if context.has_teams else None
    lines = _without(context, mother, lost)
    has_salaries = context.month.has_salaries
    ranks = problem.members["seat"]
    gained_ranks = context.network.stand_ins.members["seat"][gained.owners]
    seats = np.unique(np.append(ranks[lost.holders], gained_ranks))
    for done, seat in enumerate(seats):
        trips = gained.take(gained_ranks == seat)
        losers = lost.holders[ranks[lost.holders] == seat]
        groups = np.append(group_of[losers], context.network.owners["group"][trips.owners])
        is_near = np.isin(problem.members["base"], context.network.stand_ins.members["base"][groups])
        categories = context.month.categories.of_members
        is_alike = (ranks == seat) & np.isin(categories, categories[np.isin(group_of, groups)])
        colleagues = np.flatnonzero(is_near & is_alike)
        local.begin(lines, colleagues, plan)
        context.assign(local, trips, (mother["count"] > 0) & has_salaries)
        lines = local.annealing.lines
        changed = np.union1d(losers, colleagues[(lines["legs"][colleagues] != mother["legs"][colleagues]).any(axis=1)])
        settling = timer.part(1 / (len(seats) - done))
        local.focus(changed, context.rng, SALARIED_HELPERS if has_salaries else HELPERS)
        if has_salaries:
            local.run(SETTLE, settling)
        else:
            deque(settled(context.rematcher, PASSES, settling), maxlen=0)
    return lines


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


def _patches_of(context: OperatorContext, trips: Trips) -> Array:
    """By trip. Trips hang together by the flights that they operate, and by the member whom they bring home."""
    flights = len(context.problem.flights)
    operated = trips.legs % SEATS > 0
    homeward = np.flatnonzero(trips.owners >= context.month.groups)
    ends = np.append(trips.numbers[operated], homeward)
    shared = np.append(trips.legs[operated] // SEATS, flights + trips.owners[homeward])
    return components_of(trips.size + flights + len(context.network.owners), ends, trips.size + shared)[: trips.size]


def _numbered(keys: Array) -> Array:
    """Equal keys, of several members on one trip, become a series of different ones."""
    order = np.argsort(keys, kind="stable")
    repeats = np.empty(len(keys), np.uint64)
    repeats[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return keys + (repeats << np.uint64(32))


def _places(trips: Trips) -> Array:
    """The same for one trip of one roster."""
    return trips.holders.astype(np.int64) << 32 | trips.legs[trips.bounds[:-1]]
