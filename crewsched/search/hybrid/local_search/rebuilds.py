"""Moves that take some days out of a few related lines and route each member anew, over whatever is open."""

from crewsched.kernel.data.layout import DEADHEAD, NONE, SEATS, Line, Problem
from crewsched.kernel.data.lines import (
    is_operated,
    splice,
)
from crewsched.kernel.data.random import Stream, below, heads, one_in, uniform
from crewsched.kernel.data.records import Array
from crewsched.kernel.jit import inline, kernel
from crewsched.model.horizon import DAY, HOUR
from crewsched.search.hybrid.local_search.exchanges import moment_to_free, nearby_departure
from crewsched.search.hybrid.local_search.state import (
    SCRATCH,
    AnnealingState,
    any_member,
    board,
    needy_member,
    try_trials,
)
from crewsched.search.routes.router import Router, route
from crewsched.search.routes.stretches import Window, keep_clear_of_activities, set_end, set_start, stretch

SHORTEST_WINDOW = 12 * HOUR
LONGEST_ADDITION = 6 * DAY  # the most added at random to SHORTEST_WINDOW; halved in every other move
MOST_NOISE = 0.3
TRIES_PER_MEMBER = 6
# One move in this many may deadhead anywhere, lets its last member skip seats too, or looks for a deadheading member.
ANYWHERE_ODDS = 8
CHOOSY_ODDS = 4
DEADHEADING_ODDS = 4


@inline
def rebuild(
    problem: Problem, annealing: AnnealingState, router: Router, prices: Array, most: int, threshold: float
) -> bool:
    """Reroute a few members, preferably around an empty seat or a deadhead, where a roster is wasteful."""
    flight, count = _choose_members(problem, annealing, most)
    if count == 0:
        return False
    return _route_anew(problem, annealing, router, prices, problem.flights[flight].departure, count, False, threshold)


@inline
def relieve(problem: Problem, annealing: AnnealingState, router: Router, prices: Array, threshold: float) -> bool:
    """One member gives up what they can around a request or a shift. Colleagues of any base are routed to fly it."""
    who = annealing.movers[0] = needy_member(annealing)
    if annealing.lines[who].count == 0:
        return False
    count = 1
    most = 2 + below(annealing.rng, 2)
    for _ in range(TRIES_PER_MEMBER):
        other = any_member(annealing)
        is_peer = problem.members[other].seat == problem.members[who].seat
        if count < most and is_peer and not _is_moving(annealing, count, other):
            annealing.movers[count] = other
            count += 1
    centre = moment_to_free(problem, annealing, who)
    return count > 1 and _route_anew(problem, annealing, router, prices, centre, count, True, threshold)


@kernel
def _route_anew(
    problem: Problem,
    annealing: AnnealingState,
    router: Router,
    prices: Array,
    centre: int,
    count: int,
    relieves_first: bool,
    threshold: float,
) -> bool:
    """Route the first `count` movers anew, one after another, through a window around `centre`."""
    window = _window_around(annealing.rng, centre)
    seats_lost = 0
    for index in range(count):
        line = annealing.lines[annealing.movers[index]]
        low, high = stretch(problem, line, window)
        seats_lost += board(annealing, line, low, high, -1)

    router.query.deadheads_anywhere = one_in(annealing.rng, ANYWHERE_ODDS)
    router.query.noise = MOST_NOISE * uniform(annealing.rng)
    legs = annealing.trials[SCRATCH]
    routed = 0
    while routed < count:
        router.query.bonus = _bonus(problem, annealing, routed, count, relieves_first)
        if not _route_mover(problem, annealing, router, prices, window, routed):
            break
        seats_lost -= board(annealing, legs, 0, legs.count, 1)
        routed += 1
    if routed == count and try_trials(problem, annealing, count, seats_lost, threshold):
        return True
    _put_back(problem, annealing, window, count, routed)
    return False


@inline
def _window_around(rng: Stream, centre: int) -> Window:
    width = SHORTEST_WINDOW + below(rng, LONGEST_ADDITION >> below(rng, 2))
    opens = centre - below(rng, width)
    return Window(opens, centre, opens + width)


@inline
def _bonus(problem: Problem, annealing: AnnealingState, index: int, count: int, relieves_first: bool) -> float:
    """This mover's bonus on each empty seat. The last must pick up what is left; the others take what suits them."""
    if relieves_first and index == 0:
        return -annealing.control.seat_weight
    if index + 1 == count and not one_in(annealing.rng, CHOOSY_ODDS):
        return annealing.control.seat_weight
    return problem.members[annealing.movers[index]].reference_duty * uniform(annealing.rng)


@inline
def _route_mover(
    problem: Problem, annealing: AnnealingState, router: Router, prices: Array, window: Window, index: int
) -> bool:
    """Put the new legs in the scratch line, and the member's line with them in this trial."""
    who = annealing.movers[index]
    line = annealing.lines[who]
    legs = annealing.trials[SCRATCH]
    query = router.query
    low, high = stretch(problem, line, window)
    set_start(problem, query, who, line, low, window)
    set_end(problem, query, who, line, high, window)
    keep_clear_of_activities(problem, query, problem.members[who], window.centre)
    is_found = route(problem, router, annealing.empty, prices, annealing.rng, who, legs)
    return is_found and splice(annealing.trials[index], line, low, high, legs, 0, legs.count)


@inline
def _put_back(problem: Problem, annealing: AnnealingState, window: Window, count: int, routed: int) -> None:
    """Count the seats as they were before a move that failed."""
    for index in range(count):
        line = annealing.lines[annealing.movers[index]]
        trial = annealing.trials[index]
        low, high = stretch(problem, line, window)
        if index < routed:
            board(annealing, trial, low, trial.count - (line.count - high), -1)
        board(annealing, line, low, high, 1)


@inline
def _choose_members(problem: Problem, annealing: AnnealingState, most: int) -> tuple[int, int]:
    """A flight to centre on and, in `movers`, up to `most` members whose ways pass near it."""
    rng = annealing.rng
    who = annealing.movers[0] = any_member(annealing)
    leg, count = _choose_centre(problem, annealing, annealing.lines[who])
    flight = near = leg // SEATS
    seat = leg % SEATS if is_operated(leg) else problem.members[who].seat
    for attempt in range(TRIES_PER_MEMBER * most):
        if count == most:
            break
        met = near if attempt == 0 else nearby_departure(problem, annealing, problem.flights[near])
        if met == NONE:
            continue
        other = annealing.holder[met * SEATS + (DEADHEAD if one_in(rng, DEADHEADING_ODDS) else seat)]
        if other == NONE or not annealing.is_active[other] or _is_moving(annealing, count, other):
            continue
        place = below(rng, count + 1)
        annealing.movers[count] = annealing.movers[place]
        annealing.movers[place] = other
        count += 1
        onward = problem.departures[problem.flights[met].onward]
        near = onward if onward != NONE and heads(rng) else flight
    return flight, count


@inline
def _choose_centre(problem: Problem, annealing: AnnealingState, line: Line) -> tuple[int, int]:
    """A leg to centre on, and the number of movers so far: 1 if this line's member takes part, else 0."""
    rng = annealing.rng
    open_count = annealing.control.open_count
    if open_count > 0 and heads(rng):
        leg = annealing.open_legs[below(rng, open_count)]
        return leg, below(rng, 2)
    if line.count == 0:
        return below(rng, len(problem.flights)) * SEATS, 1
    leg = line.legs[below(rng, line.count)]
    for _ in range(below(rng, line.count)):
        if is_operated(leg):
            leg = line.legs[below(rng, line.count)]
    return leg, 1


@inline
def _is_moving(annealing: AnnealingState, count: int, who: int) -> bool:
    for index in range(count):
        if annealing.movers[index] == who:
            return True
    return False
