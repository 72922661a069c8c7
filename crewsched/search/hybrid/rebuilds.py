"""Moves that take some days out of a few related lines and route each member anew, over whatever is open."""

from crewsched.kernel.chance import below, uniform
from crewsched.kernel.duty import rest_after
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.layout import NO_LIMIT, NONE, RIDE, SEATS, Array, Problem, Record
from crewsched.kernel.lines import duty_from, flight_of, place_before, splice, starts_duty
from crewsched.model.horizon import DAY
from crewsched.search.hybrid.exchanges import nearby_departure
from crewsched.search.hybrid.walk import MAX_TRIALS, Walk, any_member, board, try_trials
from crewsched.search.routing import Router, first_flight_from, route

LONGEST_WINDOW = 6 * DAY


@kernel
def rebuild(problem: Problem, walk: Walk, router: Router, prices: Array, most: int, threshold: float) -> bool:
    """Around an empty seat or a ride where there is one, since those are where a roster is wasteful."""
    flight, count = _choose_members(problem, walk, most)
    if count == 0:
        return False
    moment, rng = problem.flights[flight].departure, walk.rng
    width = DAY // 2 + below(rng, LONGEST_WINDOW >> below(rng, 2))
    opens = moment - below(rng, width)
    seats_lost = 0
    for index in range(count):
        line = walk.lines[walk.movers[index]]
        low, high = _stretch(problem, line, opens, opens + width)
        seats_lost += board(walk, line, low, high, -1)

    errand, routed, legs = router.errand[0], 0, walk.trials[MAX_TRIALS]
    errand.rides_anywhere, errand.noise = below(rng, 8) == 0, 0.3 * uniform(rng)
    for index in range(count):
        who = walk.movers[index]
        line = walk.lines[who]
        low, high = _stretch(problem, line, opens, opens + width)
        _set_errand(problem, errand, who, line, low, high, moment, opens, opens + width)
        # The last member must pick up what is left; the others take only what suits them.
        is_last = index + 1 == count and below(rng, 4) > 0
        errand.bonus = walk.state[0].seat_weight if is_last else problem.members[who].reference_duty * uniform(rng)
        if not route(problem, router, walk.empty, prices, rng, who, legs):
            break
        if not splice(walk.trials[index], line, low, high, legs, 0, legs.count):
            break
        seats_lost -= board(walk, legs, 0, legs.count, 1)
        routed += 1
    if routed == count and try_trials(problem, walk, count, seats_lost, threshold):
        return True
    for index in range(count):
        line, trial = walk.lines[walk.movers[index]], walk.trials[index]
        low, high = _stretch(problem, line, opens, opens + width)
        if index < routed:
            board(walk, trial, low, trial.count - (line.count - high), -1)
        board(walk, line, low, high, 1)
    return False


@inline
def _choose_members(problem: Problem, walk: Walk, most: int) -> tuple[int, int]:
    """A flight to centre on and, in `movers`, up to `most` members whose ways pass near it."""
    state, rng = walk.state[0], walk.rng
    who, count = any_member(walk), 0
    line = walk.lines[who]
    if state.open_count > 0 and below(rng, 2):
        leg = walk.open_legs[below(rng, state.open_count)]
        count = below(rng, 2)
    elif line.count == 0:
        leg, count = below(rng, len(problem.flights)) * SEATS, 1
    else:
        leg, count = line.legs[below(rng, line.count)], 1
        for _ in range(below(rng, line.count)):
            leg = leg if leg % SEATS == RIDE else line.legs[below(rng, line.count)]
    walk.movers[0], flight = who, leg // SEATS
    seat = problem.members[who].seat if leg % SEATS == RIDE else leg % SEATS
    near = flight
    for attempt in range(6 * most):
        if count == most:
            break
        met = near if attempt == 0 else nearby_departure(problem, walk, problem.flights[near])
        other = NONE if met == NONE else walk.holder[met * SEATS + (seat if below(rng, 4) else RIDE)]
        if other == NONE or not walk.is_active[other] or _is_moving(walk, count, other):
            continue
        place = below(rng, count + 1)
        walk.movers[count] = walk.movers[place]
        walk.movers[place], count = other, count + 1
        onward = problem.departures[problem.flights[met].onward]
        near = onward if onward != NONE and below(rng, 2) else flight
    return flight, count


@inline
def _is_moving(walk: Walk, count: int, who: int) -> bool:
    for index in range(count):
        if walk.movers[index] == who:
            return True
    return False


@inline
def _stretch(problem: Problem, line: Record, opens: int, closes: int) -> tuple[int, int]:
    """The legs of the duties that start in this window."""
    low = duty_from(problem, line, first_flight_from(problem, opens))
    return low, max(low, duty_from(problem, line, first_flight_from(problem, closes)))


@inline
def _set_errand(
    problem: Problem, errand: Record, who: int, line: Record, low: int, high: int, moment: int, opens: int, closes: int
) -> None:
    """Between the duties that stay, and the pre-assigned activities on either side of `moment`."""
    rules, member = problem.rules[0], problem.members[who]
    errand.origin, errand.since, errand.earliest = place_before(problem, who, line, low), NO_LIMIT, opens - DAY // 8
    if low > 0:
        first = low - 1
        while not starts_duty(problem, line, first):
            first -= 1
        errand.since = flight_of(problem, line.legs[low - 1]).release
        rested = errand.since + rest_after(rules, errand.since - flight_of(problem, line.legs[first]).report)
        errand.earliest = rested if errand.origin != member.base else max(rested, errand.earliest)
    errand.latest = closes + DAY + rules.least_rest
    errand.destination, errand.until = member.base, rules.end
    if high < line.count:
        following = flight_of(problem, line.legs[high])
        errand.destination, errand.until = following.origin, following.report
        errand.latest = min(errand.latest, following.report)
    elif rules.open_end and errand.latest > rules.end:
        errand.destination = NONE
    for index in range(member.ground_from, member.vacation_from):
        given = problem.fixed[index]
        if given.start <= moment:
            errand.earliest = max(errand.earliest, given.rested if index < member.free_from else given.end)
        elif given.start < errand.latest:
            errand.latest = given.start
            errand.destination = member.base if errand.destination == NONE else errand.destination
