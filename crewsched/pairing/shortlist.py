"""The duties that are worth pricing in every round. Most of the others never come near to being flown.

A duty is listed if some best way started with it, in one of the latest rounds that tried every duty.
"""

import math

import numpy as np

from crewsched.kernel.data.lanes import LANES, every_lane, where
from crewsched.kernel.data.layout import NONE, MemberRow, Problem
from crewsched.kernel.data.lines import is_operated
from crewsched.kernel.data.records import copy_record
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.resources.duty import are_far_apart
from crewsched.kernel.resources.pay import has_pay
from crewsched.pairing.duty_values import add_surcharges, mark_early, open_arc, opening_value, put_on_stack
from crewsched.pairing.foreign_duties import depends_on_foreign_price
from crewsched.pairing.labels import (
    TRIP_ENDS,
    Groups,
    choices_at,
    first_duty,
    may_follow,
    set_label,
    value_from,
    values_at,
    values_with,
    way_on,
)
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.pricer import LISTED_LEGS, STREAKS, Arc, Listing, Pricer, PricingQuery, streaks_of

ROUNDS_KEPT = 3  # of those that try every duty


@inline
def is_never_listed(network: TripNetwork, query: PricingQuery, first: int) -> bool:
    """Do the duties that start with this flight change from round to round in more than their seats' prices?"""
    problem = network.stand_ins
    is_far = problem.rules.follows_body and are_far_apart(query.zone, problem.flights[first].origin_zone)
    return is_far or depends_on_foreign_price(network, first)


@inline
def value_listed_duties(network: TripNetwork, pricer: Pricer) -> None:
    """Bring the listed duties up to the prices of their legs, and drop those that have not been best for long."""
    problem = network.stand_ins
    query = pricer.query
    for first in range(query.low, query.high):
        arcs = pricer.shortlist[first - query.low]
        listings = pricer.listings[first - query.low]
        kept = 0
        for index in range(pricer.listed[first - query.low]):
            if listings[index].round + ROUNDS_KEPT > query.round:
                if kept < index:
                    copy_record(arcs[kept], arcs[index])
                    copy_record(listings[kept], listings[index])
                _value(problem, pricer, first, arcs[kept], listings[kept])
                kept += 1
        pricer.listed[first - query.low] = kept
        if is_never_listed(network, query, first):
            for node in range(network.first_node[first], network.first_node[first + 1]):
                pricer.priced[network.nodes[node].flight].streaks = streaks_of(query)


@inline
def _value(problem: Problem, pricer: Pricer, first: int, arc: Arc, listing: Listing) -> None:
    gain = credit = 0.0
    block = 0
    for index in range(listing.seats):
        here = pricer.priced[np.uint64(listing.operated[index])]
        gain += here.gain
        credit += here.credit
        block += here.block
    arc.value = listing.riding + _price_of_riding_credit(problem, pricer.query, arc) - gain
    arc.block = block
    if not has_pay(problem):
        arc.credit = int(credit)
    mark_early(problem, pricer, first, gain == 0, arc)
    last = pricer.priced[arc.last]
    last.streaks = max(last.streaks, STREAKS if arc.is_early else 1)


@inline
def _price_of_riding_credit(problem: Problem, query: PricingQuery, arc: Arc) -> float:
    """Pay credits deadheads too."""
    return query.credit_price * arc.credit * has_pay(problem)


@inline
def try_listed_duties(problem: Problem, pricer: Pricer, groups: Groups, first: int) -> None:
    """Label the flight with the best of the listed duties that start with it."""
    arcs = pricer.shortlist[first - pricer.query.low]
    slot = problem.flights[first].slot
    streaks_matter = False
    for streak in range(streaks_of(pricer.query)):
        if streak > 0 and not streaks_matter:
            set_label(pricer.homes, streak, slot, values_at(pricer.homes, 0, slot), choices_at(pricer.homes, 0, slot))
            continue
        best = every_lane(math.inf)
        choices = every_lane(NONE)
        for index in range(np.uint64(pricer.listed[first - pricer.query.low])):
            arc = arcs[index]
            streaks_matter |= arc.is_early | (not arc.may_be_third)
            if arc.last < groups.high and may_follow(arc, streak):
                values = values_with(problem, pricer, groups, first, arc, streak)
                choices = where(values < best, arc.node, choices)
                best = where(values < best, values, best)
        set_label(pricer.homes, streak, slot, best, choices)


@inline
def list_best_ways(network: TripNetwork, pricer: Pricer, member: MemberRow, groups: Groups, low: int) -> None:
    """List the duties of each best way to a seat and home, after a pass that tried every duty from flight `low` on."""
    problem = network.stand_ins
    for first in range(low, groups.high):
        reached = pricer.priced[first].reached_by
        pricer.priced[first].reached_by = 0
        latest = NONE
        for streak in range(streaks_of(pricer.query)):
            for lane in range(groups.lanes):
                is_reached = reached >> (streak * LANES + lane) & 1
                if not is_reached and (streak > 0 or not _leads_to_a_seat(network, pricer, groups, lane, first)):
                    continue
                node = first_duty(problem, pricer, lane, first, streak)
                if node != latest and node >= 0 and not is_never_listed(network, pricer.query, first):
                    _list(network, pricer, member, first, node)
                latest = node
                _, later, later_streak = way_on(network, pricer, lane, first, streak)
                if later != TRIP_ENDS:
                    pricer.priced[later].reached_by |= 1 << (later_streak * LANES + lane)


@inline
def _leads_to_a_seat(network: TripNetwork, pricer: Pricer, groups: Groups, lane: int, first: int) -> bool:
    """Does the best way from this flight take a seat in its first duty or, if it leaves the base, in its second?"""
    problem = network.stand_ins
    if value_from(problem, pricer, lane, first, 0) == math.inf:
        return False
    if _takes_a_seat(network, pricer, first_duty(problem, pricer, lane, first, 0)):
        return True
    if problem.flights[first].origin != groups.bases[lane]:
        return False
    _, later, streak = way_on(network, pricer, lane, first, 0)
    return later != TRIP_ENDS and _takes_a_seat(network, pricer, first_duty(problem, pricer, lane, later, streak))


@inline
def _takes_a_seat(network: TripNetwork, pricer: Pricer, node: int) -> bool:
    while node >= 0 and not is_operated(pricer.priced[network.nodes[node].flight].leg):
        node = network.nodes[node].parent
    return node >= 0


@inline
def _list(network: TripNetwork, pricer: Pricer, member: MemberRow, first: int, node: int) -> None:
    """If the flight's list is full, the duty takes the place of the one that was best longest ago."""
    arcs = pricer.shortlist[first - pricer.query.low]
    listings = pricer.listings[first - pricer.query.low]
    count = pricer.listed[first - pricer.query.low]
    oldest = 0
    for index in range(count):
        if arcs[index].node == node:
            listings[index].round = pricer.query.round
            return
        oldest = index if listings[index].round < listings[oldest].round else oldest
    if network.nodes[node].depth < LISTED_LEGS:
        place = count if count < len(arcs) else oldest
        _describe(network, pricer, member, node, arcs[place], listings[place])
        pricer.listed[first - pricer.query.low] = min(count + 1, len(arcs))


@kernel
def _describe(network: TripNetwork, pricer: Pricer, member: MemberRow, node: int, arc: Arc, listing: Listing) -> None:
    problem = network.stand_ins
    depth = put_on_stack(network, pricer, node)
    open_arc(network, pricer, opening_value(problem, member, pricer.steps[0].flight), member, node, arc)
    deadheads = add_surcharges(network, pricer, depth, math.inf, arc)
    listing.round = pricer.query.round
    listing.riding = arc.value - _price_of_riding_credit(problem, pricer.query, arc)
    listing.seats = 0
    for index in range(depth + 1):
        here = pricer.priced[pricer.steps[index].flight]
        if is_operated(here.leg) and not deadheads >> index & 1:
            listing.operated[listing.seats] = pricer.steps[index].flight
            listing.seats += 1
            listing.riding += here.gain
