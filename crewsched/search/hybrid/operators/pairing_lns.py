"""Solve the pairing problem again, for some members and a window of days."""

from dataclasses import replace

import numpy as np

from crewsched.kernel.data.layout import SEATS, Lines
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.trips import NO_TRIPS, Trips, joined
from crewsched.model.horizon import DAY
from crewsched.model.timer import Timer
from crewsched.pairing.column_generation import Scope
from crewsched.pairing.dive import Dive, Pace
from crewsched.search.hybrid.construction.parts import flights_around, flights_between, seats_in
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.operators.patches import better_leads, better_patches, grafted, replaced
from crewsched.search.initial import hold_pins
from crewsched.search.interface import pairing_seconds

PACE = Pace(rounds=30, share=0.1, noise=0.25)
MANY_SEATS = 600  # a window with fewer seats dives in smaller steps
FOLLOWING_PACE = Pace(rounds=24, share=0.15)
DUTIES_PER_SECOND = 250_000  # a window's most duties per second of `pairing_seconds`
# Shares of the time that is left, for one dive.
PAIRING_SHARE = 0.6
PAIRING_SHARE_WITH_TEAMS = 0.45


def pair_anew(
    context: OperatorContext,
    mother: Lines,
    members: Array,
    days: float,
    timer: Timer,
    centre: float | None = None,
    given: Trips = NO_TRIPS,
) -> Lines:
    """Pair some days anew: for the captains among `members` if the first is one, and else for the others.

    The trips that are `given` come from another roster. They are taken as they are, and the rest is paired around them.
    """
    problem = context.problem
    if centre is None:
        centre = context.rng.uniform(problem.run["frozen_until"], problem.calendar["end"])
    opens = centre - days * DAY / 2
    window = flights_between(problem, opens, opens + days * DAY)
    if not window:
        return mother
    is_captain = problem.members["seat"][members] == context.lead_seat
    is_lead = bool(is_captain[0])
    members = members[is_captain == is_lead]
    ours = context.trips_of(mother)
    is_own = np.isin(ours.holders, members)
    reach = _affordable(context, window)
    touches = (ours.last_flights >= window.start) & (ours.first_flights < window.stop)
    is_inside = (ours.first_flights >= reach.start) & (ours.last_flights < reach.stop)
    is_freed = _movable(context, ours, (is_own & touches & is_inside) | _clashing(context, ours, given))
    window = range(max(window.start, reach.start), min(window.stop, reach.stop))
    freed = ours.take(is_freed)
    is_wanted = np.isin(context.month.categories.of_legs, context.month.categories.of_members[members])
    empty = (problem.need - ours.seats(problem)) * (seats_in(problem, window) > 0) * (context.is_lead == is_lead)
    flights = flights_around(problem, np.append(freed.legs // SEATS, [window[0], window[-1]]), 0)
    empty = empty * is_wanted - given.seats(problem)
    scope = _scope(context, freed, empty, members, flights, joined([ours.take(is_own & ~is_freed), given]))
    size = np.count_nonzero(scope.seats) / MANY_SEATS
    pace = PACE.finer(size)._replace(noise=PACE.noise / max(1, size))  # a large window is seldom paired twice
    if is_lead:
        hours = context.team_hours(ours)
        found = _dived(context, Dive(context.lead_pairing(replace(scope, fair_hours=hours.fair), freed), pace), timer)
        better = better_leads(context, freed, joined([given, found]), hours)
        return with_followers(context, mother, ours, better.lost, better.gained, timer)
    pairing = context.following_pairing(scope, _leads_in(context, ours, flights))
    pairing.offer(freed)
    found = _dived(context, Dive(pairing, pace), timer)
    return _with_better(context, mother, ours, replaced(ours, freed, joined([given, found])), timer)


def with_followers(
    context: OperatorContext, mother: Lines, ours: Trips, lost: Trips, gained: Trips, timer: Timer
) -> Lines:
    """The mother with these captains' trips, where that is a gain once the other ranks have followed."""
    if lost.size + gained.size == 0:
        return mother
    if not context.has_teams:
        return grafted(context, mother, lost, gained, timer)
    plan = replaced(ours, lost, gained)
    return _with_better(context, mother, ours, followed(context, plan, joined([lost, gained]), timer), timer)


def followed(context: OperatorContext, plan: Trips, changed: Trips, timer: Timer) -> Trips:
    """The plan, with the other ranks paired anew on the flights of these captains' trips."""
    problem = context.problem
    categories = context.month.categories
    is_touched = np.zeros(len(problem.flights), bool)
    is_touched[changed.legs[changed.legs % SEATS > 0] // SEATS] = True
    is_wanted = np.repeat(is_touched, SEATS) & ~context.is_lead & (problem.need > 0)
    for category in np.unique(categories.of_legs[is_wanted]).tolist():
        wanted = is_wanted & (categories.of_legs == category)
        members = np.flatnonzero((categories.of_members == category) & (problem.members["seat"] != context.lead_seat))
        is_own = np.isin(plan.holders, members)
        is_freed = _movable(context, plan, is_own & (plan.sums(wanted[plan.legs]) > 0))
        freed = plan.take(is_freed)
        flights = flights_around(problem, np.append(freed.legs, changed.legs) // SEATS, 0)
        empty = (problem.need - plan.seats(problem)) * wanted
        scope = _scope(context, freed, empty, members, flights, plan.take(is_own & ~is_freed))
        pairing = context.following_pairing(scope, _leads_in(context, plan, flights))
        pairing.offer(freed)
        plan = replaced(plan, freed, _dived(context, Dive(pairing, FOLLOWING_PACE), timer))
    return plan


def _affordable(context: OperatorContext, window: range) -> range:
    """The flights around the window's middle whose duties can be priced within an epoch."""
    first_node = context.network.first_node
    middle = window[len(window) // 2]
    reach = int(DUTIES_PER_SECOND * pairing_seconds(context.problem)) // 2
    low, high = np.searchsorted(first_node, first_node[middle] + np.array([-reach, reach])).tolist()
    return range(min(low, middle), max(high, middle + 1))


def _with_better(context: OperatorContext, mother: Lines, ours: Trips, plan: Trips, timer: Timer) -> Lines:
    better = better_patches(context, ours, plan)
    return mother if better.is_empty else grafted(context, mother, better.lost, better.gained, timer)


def _scope(context: OperatorContext, freed: Trips, empty: Array, members: Array, flights: range, kept: Trips) -> Scope:
    """A member who begins away and flies nothing may also be given a trip home."""
    away = context.month.away(members)
    seats = np.maximum(0, empty + freed.seats(context.problem))
    return Scope(seats, members, flights, away[~np.isin(away, kept.owners)], kept, fair_hours=context.hours.fair)


def _clashing(context: OperatorContext, ours: Trips, given: Trips) -> Array:
    """By trip of ours: does it fill a seat of a given trip, or bring the same member home?"""
    shares_a_seat = ours.sums(given.seats(context.problem)[ours.legs]) > 0
    return shares_a_seat | np.isin(ours.owners, given.owners[given.owners >= context.month.groups])


def _movable(context: OperatorContext, trips: Trips, is_chosen: Array) -> Array:
    is_chosen[is_chosen] = ~hold_pins(context.problem, trips.take(is_chosen))
    return is_chosen


def _leads_in(context: OperatorContext, trips: Trips, flights: range) -> Trips:
    is_near = (trips.last_flights >= flights.start) & (trips.first_flights < flights.stop)
    near = trips.take(is_near)
    return near.take(near.sums(context.is_lead[near.legs]) > 0)


def _dived(context: OperatorContext, dive: Dive, timer: Timer) -> Trips:
    for _ in dive.steps(timer.part(PAIRING_SHARE_WITH_TEAMS if context.has_teams else PAIRING_SHARE)):
        pass
    context.other_effort += dive.pairing.effort
    return dive.trips
