"""Moves that pass legs between two members and leave every flight as covered as it was."""

import math
from typing import NamedTuple

from crewsched.kernel.data.layout import CHANGE_COST, DEADHEAD, NONE, REQUESTS_DENIED, SEATS, FlightRow, Line, Problem
from crewsched.kernel.data.lines import (
    copy_line,
    first_flight_from,
    flight_for,
    flight_of,
    is_operated,
    may_sit,
    place_before,
    position_of,
    seat_of,
    splice,
    starts_duty,
)
from crewsched.kernel.data.random import below, heads, one_in, uniform
from crewsched.kernel.data.teams import link_changes
from crewsched.kernel.evaluator.shifts import shift_work
from crewsched.kernel.jit import inline
from crewsched.kernel.resources.costs import layover_cost, opening_cost
from crewsched.kernel.resources.duty import connects
from crewsched.kernel.resources.pay import release_pay, report_pay
from crewsched.kernel.resources.trip import may_rest_between
from crewsched.model.instance import MAX_RANKS
from crewsched.search.hybrid.local_search.state import AnnealingState, any_member, board, needy_member, try_trials
from crewsched.search.hybrid.objective.line_objective import Weighing

LONGEST_STRETCH = 24  # legs
# The most that a swap is assumed to gain in wages and weights, beyond its junctions (where the lines are cut and
# joined). A swap that looks worse by more is not evaluated.
UNSEEN_GAIN = 250.0
# One move in this many looks for a deadheading taker, may start away from base, or trades all the rest of two lines.
DEADHEADING_TAKER_ODDS = 16
AWAY_ODDS = 4
TO_THE_END_ODDS = 16
TAKER_TRIES = 8
MEETING_CHANCE = 0.6  # that a swap ends at a promising meeting, and not at a later one
DISTANCE_DOUBLINGS = 8  # a nearby departure is up to 2**(this - 1) places away in the city's timetable


class Swap(NamedTuple):
    """The taker gets the giver's legs from `start`, and gives their own from `cut`."""

    taker: int
    cut: int
    giver: int
    start: int


@inline
def swap_with_neighbour(problem: Problem, annealing: AnnealingState, threshold: float) -> bool:
    """Two members who leave one city at about the same time trade what follows, until they meet again."""
    giver, start = _any_leg(annealing)
    if start == NONE:
        return False
    flight = nearby_departure(problem, annealing, flight_of(problem, annealing.lines[giver].legs[start]))
    if flight == NONE:
        return False
    seat = DEADHEAD if one_in(annealing.rng, DEADHEADING_TAKER_ODDS) else problem.members[giver].seat
    taker = annealing.holder[flight * SEATS + seat]
    if taker == NONE or taker == giver or not annealing.is_active[taker]:
        return False
    return _try_swap(
        problem, annealing, Swap(taker, position_of(annealing.lines[taker], flight), giver, start), threshold
    )


@inline
def hand_over(problem: Problem, annealing: AnnealingState, threshold: float) -> bool:
    """A swap from the start of a duty, with any member who is in that city, even an idle one."""
    giver, start = _needy_leg(problem, annealing) if heads(annealing.rng) else _any_leg(annealing)
    if start == NONE:
        return False
    line = annealing.lines[giver]
    base = problem.members[giver].base
    from_base = not one_in(annealing.rng, AWAY_ODDS)
    start = _duty_start_before(problem, giver, line, start, base if from_base else NONE)
    for _ in range(TAKER_TRIES):
        taker = any_member(annealing)
        if taker != giver and (not from_base or problem.members[taker].base == base):
            other = annealing.lines[taker]
            cut = max(0, position_of(other, line.legs[start] // SEATS) - heads(annealing.rng))
            cut = _duty_start_before(problem, taker, other, cut, flight_of(problem, line.legs[start]).origin)
            return _try_swap(problem, annealing, Swap(taker, cut, giver, start), threshold)
    return False


@inline
def take_seat(problem: Problem, annealing: AnnealingState, threshold: float) -> bool:
    """A member who deadheads on a flight fills a seat on it; whoever had that seat deadheads instead."""
    who, position = _any_leg(annealing)
    if position == NONE:
        return False
    line = annealing.lines[who]
    while position < line.count and is_operated(line.legs[position]):
        position += 1
    if position == line.count:
        return False
    seat = problem.members[who].seat if heads(annealing.rng) else 1 + below(annealing.rng, MAX_RANKS)
    leg = line.legs[position] + seat
    if problem.need[leg] == 0 or not may_sit(problem, who, leg):
        return False
    _set_trial(annealing, 0, who, position, leg)
    if annealing.empty[leg] <= 0:
        return _unseat_holder(annealing, leg) and try_trials(problem, annealing, 2, 0, threshold)
    if not try_trials(problem, annealing, 1, -1, threshold):
        return False
    board(annealing, line, position, position + 1, 1)
    return True


@inline
def nearby_departure(problem: Problem, annealing: AnnealingState, flight: FlightRow) -> int:
    """Another flight from the same city: the nearer in the timetable, the likelier."""
    distance = 1 + below(annealing.rng, 1 << below(annealing.rng, DISTANCE_DOUBLINGS))
    slot = flight.slot + (distance if heads(annealing.rng) else -distance)
    if not 0 <= slot < len(problem.departures) or problem.departures[slot] == NONE:
        return NONE
    return problem.departures[slot] if problem.flights[problem.departures[slot]].origin == flight.origin else NONE


@inline
def moment_to_free(problem: Problem, annealing: AnnealingState, who: int) -> int:
    """A minute to free: in a shift if the line breaks a rule, in a request if it denies one, or else on any leg."""
    line = annealing.lines[who]
    member = problem.members[who]
    if line.shift_count > 0 and line.violation_penalty > 0:
        return shift_work(problem, line.shifts[below(annealing.rng, line.shift_count)]).start
    if line.terms[REQUESTS_DENIED] > member.denied_outside and annealing.weighing.weights.terms[REQUESTS_DENIED] > 0:
        asked = problem.requests[member.requests_from + below(annealing.rng, member.requests_to - member.requests_from)]
        return asked.opens + below(annealing.rng, asked.closes - asked.opens + 1)
    return flight_of(problem, line.legs[below(annealing.rng, line.count)]).departure


@inline
def _any_leg(annealing: AnnealingState) -> tuple[int, int]:
    """A member, and a position in their line: NONE if it is empty."""
    who = any_member(annealing)
    count = annealing.lines[who].count
    return who, below(annealing.rng, count) if count > 0 else NONE


@inline
def _needy_leg(problem: Problem, annealing: AnnealingState) -> tuple[int, int]:
    """A member and a position in their line, preferably near a violation or a denied request."""
    who = needy_member(annealing)
    line = annealing.lines[who]
    if line.count == 0:
        return who, NONE
    flight = first_flight_from(problem, moment_to_free(problem, annealing, who))
    return who, min(position_of(line, flight), line.count - 1)


@inline
def _duty_start_before(problem: Problem, who: int, line: Line, position: int, city: int) -> int:
    """The last start of a duty up to this position, in this city unless that is NONE; or else the line's start."""
    while position > 0:
        if starts_duty(problem, line, position) and (
            city == NONE or place_before(problem, who, line, position) == city
        ):
            break
        position -= 1
    return position


@inline
def _set_trial(annealing: AnnealingState, index: int, who: int, position: int, leg: int) -> None:
    """Set this trial to the member's line with one leg changed."""
    annealing.movers[index] = who
    copy_line(annealing.trials[index], annealing.lines[who])
    annealing.trials[index].legs[position] = leg


@inline
def _unseat_holder(annealing: AnnealingState, leg: int) -> bool:
    """Set the second trial to the line of the member who fills this seat, as a deadhead."""
    holder = annealing.holder[leg]
    if holder == NONE or not annealing.is_active[holder]:
        return False
    line = annealing.lines[holder]
    position = position_of(line, leg // SEATS)
    if position == line.count or line.legs[position] != leg:
        return False
    _set_trial(annealing, 1, holder, position, leg // SEATS * SEATS)
    return True


@inline
def _try_swap(problem: Problem, annealing: AnnealingState, swap: Swap, threshold: float) -> bool:
    """Swap up to a later meeting of the two lines, chosen by what the junctions cost. Only that swap is evaluated."""
    takers = annealing.lines[swap.taker]
    givers = annealing.lines[swap.giver]
    weighing = annealing.weighing
    entry_cost = _entry_cost(problem, weighing, takers, givers, swap)
    if entry_cost == math.inf:
        return False
    counter_entry_cost = _junction(problem, weighing, swap.giver, givers, swap.start, takers, swap.cut)
    allowance = _allowance(problem, annealing, swap, threshold)
    to_the_end = one_in(annealing.rng, TO_THE_END_ODDS)
    resume = swap.cut
    for stop in range(
        givers.count if to_the_end else swap.start + 1, min(givers.count, swap.start + LONGEST_STRETCH) + 1
    ):
        arrival = flight_of(problem, givers.legs[stop - 1]).arrival
        while resume < takers.count and (to_the_end or flight_of(problem, takers.legs[resume]).departure < arrival):
            resume += 1
        if resume > swap.cut and counter_entry_cost == math.inf:
            return False
        change = _cost_up_to(problem, weighing, takers, givers, swap, resume, stop, entry_cost, counter_entry_cost)
        if change < allowance and (stop == givers.count or uniform(annealing.rng) < MEETING_CHANCE):
            annealing.movers[0] = swap.taker
            annealing.movers[1] = swap.giver
            return (
                splice(annealing.trials[0], takers, swap.cut, resume, givers, swap.start, stop)
                and splice(annealing.trials[1], givers, swap.start, stop, takers, swap.cut, resume)
                and try_trials(problem, annealing, 2, 0, threshold)
            )
    return False


@inline
def _allowance(problem: Problem, annealing: AnnealingState, swap: Swap, threshold: float) -> float:
    """The most that the junctions may cost, for the swap to have a chance."""
    takers = annealing.lines[swap.taker]
    givers = annealing.lines[swap.giver]
    allowance = threshold + UNSEEN_GAIN
    allowance += annealing.penalty_weights[swap.taker] * takers.violation_penalty
    allowance += annealing.penalty_weights[swap.giver] * givers.violation_penalty
    allowance += takers.terms[CHANGE_COST] + givers.terms[CHANGE_COST]
    allowance += annealing.weighing.weights.terms[REQUESTS_DENIED] * (
        takers.terms[REQUESTS_DENIED] + givers.terms[REQUESTS_DENIED]
    )
    if problem.members[swap.taker].base != problem.members[swap.giver].base:
        allowance += UNSEEN_GAIN
    return allowance


@inline
def _entry_cost(problem: Problem, weighing: Weighing, takers: Line, givers: Line, swap: Swap) -> float:
    """The cost of the taker's junction onto the giver's legs, less that of the two junctions that are cut."""
    cost = _junction(problem, weighing, swap.taker, takers, swap.cut, givers, swap.start)
    if cost == math.inf:
        return cost
    return cost - (
        _own_junction(problem, weighing, swap.taker, takers, swap.cut)
        + _own_junction(problem, weighing, swap.giver, givers, swap.start)
    )


@inline
def _cost_up_to(
    problem: Problem,
    weighing: Weighing,
    takers: Line,
    givers: Line,
    swap: Swap,
    resume: int,
    stop: int,
    entry_cost: float,
    counter_entry_cost: float,
) -> float:
    """The change in all junctions' cost, if the taker returns to their own legs at `resume`, the giver at `stop`."""
    cost = _junction(problem, weighing, swap.taker, givers, stop, takers, resume)
    if cost == math.inf:
        return cost
    cost += entry_cost - _own_junction(problem, weighing, swap.giver, givers, stop)
    if resume > swap.cut:
        cost += counter_entry_cost + _junction(problem, weighing, swap.giver, takers, resume, givers, stop)
        return cost - _own_junction(problem, weighing, swap.taker, takers, resume)
    # The giver gets nothing back, and may be left with nothing.
    cost += _junction(problem, weighing, swap.giver, givers, swap.start, givers, stop)
    return cost - (problem.members[swap.giver].salary if stop - swap.start == givers.count else 0.0)


@inline
def _own_junction(problem: Problem, weighing: Weighing, who: int, line: Line, position: int) -> float:
    return _junction(problem, weighing, who, line, position, line, position)


@inline
def _junction(problem: Problem, weighing: Weighing, who: int, before: Line, end: int, after: Line, start: int) -> float:
    """What it costs `who` to go on from the legs before[:end] to after[start:]; infinite if that cannot be."""
    cost = _ground_cost(problem, who, before, end, after, start)
    weight = weighing.weights.crew_change
    if weight == 0 or cost == math.inf or end == 0 or not is_operated(before.legs[end - 1]):
        return cost
    leg = before.legs[end - 1]
    next_leg = after.legs[start] if start < after.count and is_operated(after.legs[start]) else NONE
    is_home = flight_of(problem, leg).destination == problem.members[who].base
    if is_home and next_leg != NONE and seat_of(leg) != problem.run.lead_seat:
        ground = flight_of(problem, next_leg).departure - flight_of(problem, leg).arrival
        next_leg = NONE if ground > problem.rules.max_connection else next_leg
    return cost + weight * link_changes(problem, weighing.teams, leg, next_leg)


@inline
def _ground_cost(problem: Problem, who: int, before: Line, end: int, after: Line, start: int) -> float:
    rules = problem.rules
    member = problem.members[who]
    place = place_before(problem, who, before, end)
    if start == after.count:
        if place != member.base and not problem.run.open_end:
            return math.inf
        horizon_end = problem.calendar.end
        release = flight_of(problem, before.legs[end - 1]).release if end else horizon_end
        meals = release_pay(problem, member, before.legs[end - 1], True) if end else 0.0
        return meals + layover_cost(problem, member, place, horizon_end - release)
    outbound = flight_of(problem, after.legs[start])
    if outbound.origin != place:
        return math.inf
    if end == 0:
        return opening_cost(member, outbound) + report_pay(problem, member, after.legs[start], True)
    inbound = flight_for(problem, member, before.legs[end - 1])
    if outbound.departure - inbound.arrival <= rules.max_connection:
        return 0.0 if connects(inbound, outbound) else math.inf
    if not may_rest_between(rules, member, inbound, outbound):
        return math.inf
    meals = release_pay(problem, member, before.legs[end - 1], False)
    meals += report_pay(problem, member, after.legs[start], False)
    waiting = layover_cost(problem, member, place, outbound.report - inbound.release)
    return meals + opening_cost(member, outbound) + waiting
