"""Moves that pass legs between two members and leave every flight as covered as it was."""

import math

from crewsched.kernel.chance import below, uniform
from crewsched.kernel.duty import connects, layover_cost, opening_cost
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.layout import NONE, RIDE, SEATS, Problem, Record
from crewsched.kernel.lines import copy_line, flight_of, may_sit, place_before, position_of, splice, starts_duty
from crewsched.search.hybrid.walk import Walk, any_member, board, try_trials

LONGEST_STRETCH = 24  # legs
# What a swap may gain beyond its junctions, in pay and weights: moves that look worse by more are not evaluated.
UNSEEN_GAIN = 250.0


@inline
def swap_with_neighbour(problem: Problem, walk: Walk, threshold: float) -> bool:
    """Two members who leave one airport at about the same time trade what follows, until they meet again."""
    giver = any_member(walk)
    line = walk.lines[giver]
    if line.count == 0:
        return False
    start = below(walk.rng, line.count)
    flight = nearby_departure(problem, walk, flight_of(problem, line.legs[start]))
    if flight == NONE:
        return False
    taker = walk.holder[flight * SEATS + (problem.members[giver].seat if below(walk.rng, 16) else RIDE)]
    if taker == NONE or taker == giver or not walk.is_active[taker]:
        return False
    return _swap(problem, walk, taker, position_of(walk.lines[taker], flight), giver, start, threshold)


@inline
def hand_over(problem: Problem, walk: Walk, threshold: float) -> bool:
    """The same trade from the start of a duty, with any member who is there: an idle one too."""
    giver = any_member(walk)
    line = walk.lines[giver]
    if line.count == 0:
        return False
    start = below(walk.rng, line.count)
    from_base = below(walk.rng, 4) > 0
    while start > 0 and not (
        starts_duty(problem, line, start)
        and (not from_base or place_before(problem, giver, line, start) == problem.members[giver].base)
    ):
        start -= 1
    origin = flight_of(problem, line.legs[start]).origin
    for _ in range(8):
        taker = any_member(walk)
        if taker != giver and (not from_base or problem.members[taker].base == problem.members[giver].base):
            other = walk.lines[taker]
            cut = max(0, position_of(other, line.legs[start] // SEATS) - below(walk.rng, 2))
            while cut > 0 and not (
                starts_duty(problem, other, cut) and place_before(problem, taker, other, cut) == origin
            ):
                cut -= 1
            return _swap(problem, walk, taker, cut, giver, start, threshold)
    return False


@kernel
def take_seat(problem: Problem, walk: Walk, threshold: float) -> bool:
    """A member who rides a flight fills a seat on it; whoever had that seat rides instead."""
    rider = any_member(walk)
    line, position = walk.lines[rider], NONE
    if line.count == 0:
        return False
    for step in range(below(walk.rng, line.count), line.count):
        if line.legs[step] % SEATS == RIDE:
            position = step
            break
    if position == NONE:
        return False
    ride = line.legs[position]
    leg = ride + (problem.members[rider].seat if below(walk.rng, 2) else 1 + below(walk.rng, SEATS - 1))
    if problem.need[leg] == 0 or not may_sit(problem, rider, leg):
        return False
    walk.movers[0] = rider
    copy_line(walk.trials[0], line)
    walk.trials[0].legs[position] = leg
    if walk.empty[leg] > 0:
        if not try_trials(problem, walk, 1, -1, threshold):
            return False
        board(walk, line, position, position + 1, 1)
        return True
    holder = walk.holder[leg]
    if holder == NONE or not walk.is_active[holder]:
        return False
    held = position_of(walk.lines[holder], leg // SEATS)
    if held == walk.lines[holder].count or walk.lines[holder].legs[held] != leg:
        return False
    walk.movers[1] = holder
    copy_line(walk.trials[1], walk.lines[holder])
    walk.trials[1].legs[held] = ride
    return try_trials(problem, walk, 2, 0, threshold)


@inline
def nearby_departure(problem: Problem, walk: Walk, flight: Record) -> int:
    """Another flight from the same airport: the nearer in the timetable, the likelier."""
    distance = 1 + below(walk.rng, 1 << below(walk.rng, 8))
    slot = flight.slot + (distance if below(walk.rng, 2) else -distance)
    if not 0 <= slot < len(problem.departures) or problem.departures[slot] == NONE:
        return NONE
    return problem.departures[slot] if problem.flights[problem.departures[slot]].origin == flight.origin else NONE


@inline
def _junction(problem: Problem, who: int, before: Record, end: int, after: Record, start: int) -> float:
    """What it costs `who` to go on from the legs before[:end] to after[start:]; infinite if that cannot be."""
    rules, member = problem.rules[0], problem.members[who]
    place = place_before(problem, who, before, end)
    if start == after.count:
        if place != member.base and not rules.open_end:
            return math.inf
        release = flight_of(problem, before.legs[end - 1]).release if end else rules.end
        return layover_cost(problem, member, place, rules.end - release)
    outbound = flight_of(problem, after.legs[start])
    if outbound.origin != place:
        return math.inf
    if end == 0:
        return opening_cost(member, outbound)
    inbound = flight_of(problem, before.legs[end - 1])
    if outbound.departure - inbound.arrival <= rules.max_connection:
        return 0.0 if connects(inbound, outbound) else math.inf
    if outbound.report - inbound.release < rules.least_rest:
        return math.inf
    return opening_cost(member, outbound) + layover_cost(problem, member, place, outbound.report - inbound.release)


@inline
def _swap(problem: Problem, walk: Walk, taker: int, cut: int, giver: int, start: int, threshold: float) -> bool:
    """The taker gets the giver's legs from `start`, and gives their own from `cut`, up to some later meeting."""
    ours, theirs = walk.lines[taker], walk.lines[giver]
    entry = _junction(problem, taker, ours, cut, theirs, start)
    if entry == math.inf:
        return False
    entry -= _junction(problem, taker, ours, cut, ours, cut) + _junction(problem, giver, theirs, start, theirs, start)
    counter_entry = _junction(problem, giver, theirs, start, ours, cut)
    allowance = (
        threshold + UNSEEN_GAIN + walk.breach_prices[taker] * ours.breach + walk.breach_prices[giver] * theirs.breach
    )
    allowance += ours.change + theirs.change
    if problem.members[taker].base != problem.members[giver].base:
        allowance += UNSEEN_GAIN
    to_the_end = below(walk.rng, 16) == 0

    resume = cut
    for stop in range(theirs.count if to_the_end else start + 1, min(theirs.count, start + LONGEST_STRETCH) + 1):
        arrival = flight_of(problem, theirs.legs[stop - 1]).arrival
        while resume < ours.count and (to_the_end or flight_of(problem, ours.legs[resume]).departure < arrival):
            resume += 1
        if resume > cut and counter_entry == math.inf:
            return False
        change = _junction(problem, taker, theirs, stop, ours, resume)
        if change == math.inf:
            continue
        change += entry - _junction(problem, giver, theirs, stop, theirs, stop)
        if resume == cut:
            change += _junction(problem, giver, theirs, start, theirs, stop)
            change -= problem.members[giver].salary if stop - start == theirs.count else 0.0
        else:
            change += counter_entry + _junction(problem, giver, ours, resume, theirs, stop)
            change -= _junction(problem, taker, ours, resume, ours, resume)
        if change < allowance and (stop == theirs.count or uniform(walk.rng) < 0.6):
            walk.movers[0], walk.movers[1] = taker, giver
            return (
                splice(walk.trials[0], ours, cut, resume, theirs, start, stop)
                and splice(walk.trials[1], theirs, start, stop, ours, cut, resume)
                and try_trials(problem, walk, 2, 0, threshold)
            )
    return False
