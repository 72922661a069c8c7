"""Each member's least legal line: nothing at all, or only the pinned legs and the rides to them and home."""

from collections.abc import Iterator

import numpy as np

from crewsched.checker import seat_rules
from crewsched.checker.timeline import Timeline
from crewsched.checker.verdict import SEAT_RULES, member_violations
from crewsched.kernel.evaluate import is_legal
from crewsched.kernel.jit import entry
from crewsched.kernel.layout import LINE, MAX_LEGS, NO_LIMIT, SEATS, Array, Problem
from crewsched.kernel.lines import cut_into_trips, legs_of, set_legs
from crewsched.kernel.pack import RIDE_HOME_MARGIN, Packed
from crewsched.kernel.unpack import member_rows
from crewsched.model.errors import NoLegalRosterError
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.roster import Violation
from crewsched.search.routing import Router, new_router, route

LONGEST_RIDE = 7 * DAY
LONGEST_WAIT = 2 * DAY  # away from base, for a pinned leg
# More legs could mend these, so they say little about why a line with pins is illegal.
CURABLE = ("continuity", "ends_away", "off_away_from_base", "max_span", "days_off", "weekend_off")


def home_lines(packed: Packed) -> Array:
    """Raises NoLegalRosterError, naming every member who has none."""
    problem, instance = packed.problem, packed.instance
    lines, rider, faults = np.zeros(len(instance.crew), LINE), _Rider(problem), list(_seat_faults(packed))
    for who, member in enumerate(instance.crew):
        pins = legs_of(problem.initial[who, 1]).tolist() if packed.replan else []
        for legs in rider.lines_to_try(who, pins):
            set_legs(lines[who], legs[:MAX_LEGS])
            if is_found := is_legal(problem, lines, who):
                break
        if not is_found:
            set_legs(lines[who], pins)
        violations = member_violations(Timeline(instance, packed.rules, member, tuple(member_rows(packed, lines, who))))
        if violations or not is_found:
            faults += _explain(packed, who, violations, bool(pins))
    if faults:
        raise NoLegalRosterError("\n".join(faults))
    return lines


def _seat_faults(packed: Packed) -> Iterator[str]:
    replan, instance = packed.replan, packed.instance
    kept = tuple(row for member in instance.crew for row in replan.kept_rows(member.id)) if replan else ()
    seating = seat_rules.seating_of(instance, kept)
    for rule in SEAT_RULES:
        yield from (f"a pinned or frozen row breaks a rule: {found}" for found in rule(instance, seating))


def _explain(packed: Packed, who: int, violations: list[Violation], has_pins: bool) -> list[str]:
    member = packed.instance.crew[who]
    certain = [found for found in violations if found.rule not in CURABLE]
    first_few = "; ".join(map(str, (certain or violations)[:3]))
    if packed.replan and (has_pins or packed.replan.kept_rows(member.id)):
        pinned = [row.flight_id or row.activity for row in packed.replan.kept_rows(member.id) if row.is_pinned]
        rows = f"pinned rows ({', '.join(pinned[:8])})" if pinned else "frozen rows"
        return [
            f"{member.id}'s {rows} {'break a rule' if certain else 'cannot be joined into a legal roster'}: {first_few}"
        ]
    if member.start_airport != member.base and not certain:
        cause = f"no legal way to {member.base} was found in time ({first_few})"
        return [f"{member.id} is stranded at {member.start_airport}: {cause}"]
    if not violations:
        return [f"{member.id}'s activities outside the horizon leave no legal roster inside it"]
    return [f"{member.id}'s pre-assigned activities break a rule: {found}" for found in violations]


class _Rider:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.rules, self.router = problem, problem.rules[0], new_router(problem)
        self.no_seats, self.no_prices = np.zeros_like(problem.need), np.zeros(len(problem.need))
        self.found = np.zeros(1, LINE)

    def lines_to_try(self, who: int, pins: list[int]) -> Iterator[list[int]]:
        yield pins
        if pins:
            trips = cut_into_trips(self.problem, who, legs_of(self.problem.initial[who, 0]))
            around = [leg for trip in trips if set(trip.tolist()) & set(pins) for leg in trip.tolist()]
            yield [leg if leg in pins else leg // SEATS * SEATS for leg in around]
        legs, base = self._joined(who, pins), self.problem.members[who]["base"]
        yield legs
        if self._end_of(who, legs)[0] != base:
            last = self.rules["end"] + RIDE_HOME_MARGIN + DAY
            # A later start may avoid a rule on nights.
            for delay in range(0, LONGEST_RIDE, 6 * HOUR):
                yield from ([*legs, *ride] for ride in self._rides(who, legs, base, delay, last))

    def _joined(self, who: int, pins: list[int]) -> list[int]:
        """The pins with rides between them, by way of the base where they lie far apart."""
        legs: list[int] = []
        base = self.problem.members[who]["base"]
        for leg in pins:
            flight, (place, rested) = self.problem.flights[leg // SEATS], self._end_of(who, legs)
            is_far = flight["report"] - rested > LONGEST_WAIT
            if is_far and place != base:
                legs += next(self._rides(who, legs, base, 0, flight["report"]), [])
                place, rested = self._end_of(who, legs)
            if place != flight["origin"]:
                starts = range(flight["report"] - DAY, flight["report"] - LONGEST_RIDE, -6 * HOUR)
                rides = (
                    self._ride(who, place, flight["origin"], max(start, rested), flight["report"]) for start in starts
                )
                legs += next(filter(None, rides), [])
            legs.append(leg)
        return legs

    def _end_of(self, who: int, legs: list[int]) -> tuple[int, int]:
        """Where the member is after these legs, and from when they may report."""
        member, frozen_until = self.problem.members[who], int(self.rules["frozen_until"])
        place, rested = member["start_airport"], max(member["earliest_report"], -DAY)
        if legs:
            flight = self.problem.flights[legs[-1] // SEATS]
            place, rested = flight["destination"], flight["release"] + self.rules["least_rest"]
        return int(place), int(max(rested, frozen_until) if frozen_until else rested)

    def _rides(self, who: int, legs: list[int], destination: int, delay: int, last: int) -> Iterator[list[int]]:
        """The cheapest ride within each of a series of growing deadlines."""
        (place, rested), before = self._end_of(who, legs), None
        for latest in (*range(rested + delay + HOUR, min(last, rested + DAY + LONGEST_RIDE), HOUR), last):
            ride = self._ride(who, place, destination, rested + delay, latest)
            if ride and ride != before:
                yield ride
            before = ride

    def _ride(self, who: int, origin: int, destination: int, earliest: int, latest: int) -> list[int]:
        fields = ["origin", "destination", "earliest", "latest", "since", "rides_anywhere"]
        self.router.errand[fields] = origin, destination, earliest, latest, NO_LIMIT, True
        rng = np.zeros(1, np.uint64)
        is_found = _route(self.problem, self.router, self.no_seats, self.no_prices, rng, who, self.found)
        return legs_of(self.found[0]).tolist() if is_found else []


@entry
def _route(problem: Problem, router: Router, empty: Array, prices: Array, rng: Array, who: int, found: Array) -> bool:
    return route(problem, router, empty, prices, rng, who, found[0])
