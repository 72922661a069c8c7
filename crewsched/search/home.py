"""Each member's least legal line: nothing at all, or only the pinned legs and the deadheads to them and home."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from crewsched.checker import seat_rules
from crewsched.checker.company_rules import GROW_WHILE_AWAY
from crewsched.checker.rule_words import violation_in_portuguese
from crewsched.checker.verdict import SEAT_RULES, after_the_frozen_days
from crewsched.kernel.evaluate import is_legal
from crewsched.kernel.layout import INITIAL, MAX_LEGS, NO_LIMIT, PINS, SEATS, Line, Lines, Problem
from crewsched.kernel.lines import cut_into_trips, legs_of, set_legs
from crewsched.kernel.pack import DEADHEAD_MARGIN, Packed
from crewsched.kernel.records import new_records, pack_into
from crewsched.model.errors import NoLegalRosterError
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.instance import SetAside
from crewsched.model.phrase import Phrase, joined
from crewsched.model.roster import Violation
from crewsched.search.excusing import excuse, violations_in
from crewsched.search.routing import find_route, new_router

LONGEST_DEADHEAD = 7 * DAY
START_STEP = 6 * HOUR  # between two times at which a way is tried
SHOWN_VIOLATIONS = 3
SHOWN_PINS = 8
LONGEST_WAIT = 2 * DAY  # away from base, for a pinned leg
# More legs could mend these, so they say little about why a line with pins is illegal.
CURABLE = ("continuity", "ends_away", "off_away_from_base", "max_span", "days_off", "weekend_off", *GROW_WHILE_AWAY)


def home_lines(packed: Packed) -> Lines:
    """Raises NoLegalRosterError, naming every member who has none."""
    lines, faults = home_lines_and_faults(packed)
    if faults:
        raise NoLegalRosterError("\n".join(fault.cause for fault in faults))
    return lines


def home_lines_and_faults(packed: Packed) -> tuple[Lines, list[SetAside]]:
    """One fault for each member who has none."""
    problem = packed.problem
    instance = packed.instance
    lines = new_records(Line, len(instance.crew))
    deadheads = _Deadheads(problem)
    causes = defaultdict[str, list[Phrase]](list)
    for found in _seat_violations(packed):
        causes[found.crew].append(
            Phrase(
                f"a pinned row breaks a rule: {found}. {found.sentence.english}",
                f"uma linha fixa viola uma regra: {violation_in_portuguese(found)}. {found.sentence.portuguese}",
            )
        )
    for who, member in enumerate(instance.crew):
        pins = legs_of(problem.initial[who, PINS]).tolist() if packed.replan else []
        is_found = any(_is_legal_with(problem, lines, who, legs) for legs in deadheads.lines_to_try(who, pins))
        if not is_found and packed.frozen_until:
            is_found = excuse(packed, lines, who, deadheads.lines_to_try(who, pins))
        if not is_found:
            set_legs(lines[who], pins)
        violations = violations_in(packed, lines, who)
        if violations or not is_found:
            causes[member.id].append(_explain(packed, who, violations, bool(pins)))
    return lines, [SetAside(name, *joined(each[:SHOWN_VIOLATIONS], "; ")) for name, each in causes.items()]


def _is_legal_with(problem: Problem, lines: Lines, who: int, legs: list[int]) -> bool:
    set_legs(lines[who], legs[:MAX_LEGS])
    return is_legal(problem, lines, who)


def _seat_violations(packed: Packed) -> Iterator[Violation]:
    replan = packed.replan
    instance = packed.instance
    kept = tuple(row for member in instance.crew for row in replan.kept_rows(member.id)) if replan else ()
    seating = seat_rules.seating_of(instance, kept)
    for rule in SEAT_RULES:
        yield from after_the_frozen_days(rule(instance, seating), instance.horizon, packed.frozen_until)


def _explain(packed: Packed, who: int, violations: list[Violation], has_pins: bool) -> Phrase:
    member = packed.instance.crew[who]
    name = member.id
    certain = [found for found in violations if found.rule not in CURABLE]
    first_few = _listed((certain or violations)[:SHOWN_VIOLATIONS])
    if packed.replan and (has_pins or packed.replan.kept_rows(name)):
        pinned = [row.flight_id or row.activity for row in packed.replan.kept_rows(name) if row.is_pinned]
        rows = f"pinned rows ({', '.join(pinned[:SHOWN_PINS])})" if pinned else "frozen rows"
        fault = "break a rule" if certain else "cannot be joined into a legal roster"
        return Phrase(
            f"{name}'s {rows} {fault}: {first_few.english}",
            f"As linhas {'fixas' if pinned else 'congeladas'} de {name} não são viáveis: {first_few.portuguese}",
        )
    if not packed.instance.in_one_city(member.start_airport, member.base) and not certain:
        place = member.start_airport
        return Phrase(
            f"{name} is stranded at {place}: no legal way to {member.base} was found in time ({first_few.english})",
            f"{name} está em {place}, sem volta legal a {member.base} a tempo: {first_few.portuguese}",
        )
    if not violations:
        return Phrase(
            f"{name}'s activities outside the horizon leave no legal roster inside it",
            f"As atividades de {name} fora do período impedem uma escala legal dentro dele",
        )
    return Phrase(
        f"{name}'s pre-assigned activities break a rule: {_listed(violations).english}",
        f"As atividades pré-atribuídas de {name} violam uma regra: {_listed(violations).portuguese}",
    )


def _listed(violations: list[Violation]) -> Phrase:
    named = [(Phrase(str(found), violation_in_portuguese(found)), found.sentence) for found in violations]
    return joined([joined(both, ". ") for both in named], " ")


class _Deadheads:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.rules = problem.rules
        self.router = new_router(problem)
        self.no_seats = np.zeros_like(problem.need)
        self.no_prices = np.zeros(len(problem.need))
        self.found = new_records(Line, 1)

    def lines_to_try(self, who: int, pins: list[int]) -> Iterator[list[int]]:
        yield pins
        initial = legs_of(self.problem.initial[who, INITIAL]) if len(self.problem.initial) else np.zeros(0, int)
        trips = [trip.tolist() for trip in cut_into_trips(self.problem, who, initial)]
        needed = [trip for trip in trips if set(trip) & set(pins)]

        def ridden(chosen: list[list[int]]) -> list[int]:
            return sorted(leg if leg in pins else leg // SEATS * SEATS for trip in chosen for leg in trip)

        if pins:
            yield ridden(needed)
        legs = self._joined(who, pins)
        base = self.problem.members[who]["base"]
        yield legs
        if self._end_of(who, legs)[0] != base:
            last = self.problem.calendar["end"] + DEADHEAD_MARGIN + DAY
            yield from ([*legs, *way] for way in self._ways_from_any_start(who, legs, base, last))
        # A day off before a pre-assigned morning may count only if a later duty comes between them.
        others = [trip for trip in trips if trip not in needed]
        yield from (ridden([*needed, trip]) for trip in others)
        yield ridden(trips)

    def _joined(self, who: int, pins: list[int]) -> list[int]:
        """The pins with deadheads between them, by way of the base where they lie far apart."""
        legs: list[int] = []
        base = self.problem.members[who]["base"]
        for leg in pins:
            flight = self.problem.flights[leg // SEATS]
            (place, rested) = self._end_of(who, legs)
            is_far = flight["report"] - rested > LONGEST_WAIT
            if is_far and place != base:
                legs += next(self._ways(who, place, base, rested, flight["report"]), [])
                place, rested = self._end_of(who, legs)
            if place != flight["origin"]:
                starts = range(flight["report"] - DAY, flight["report"] - LONGEST_DEADHEAD, -START_STEP)
                ways = (
                    self._way(who, place, flight["origin"], max(start, rested), flight["report"]) for start in starts
                )
                legs += next(filter(None, ways), [])
            legs.append(leg)
        return legs

    def _end_of(self, who: int, legs: list[int]) -> tuple[int, int]:
        """Where the member is after these legs, and from when they may report."""
        member = self.problem.members[who]
        frozen_until = int(self.problem.terms["frozen_until"])
        place = member["start_city"]
        rested = max(member["earliest_report"], -DAY)
        if legs:
            flight = self.problem.flights[legs[-1] // SEATS]
            place = flight["destination"]
            is_across_town = place == member["base"] and flight["to_airport"] != member["base_airport"]
            rested = flight["release"] + self.rules["least_rest"] + self.rules["transfer_rest"] * is_across_town
        return int(place), int(max(rested, frozen_until) if frozen_until else rested)

    def _ways_from_any_start(self, who: int, legs: list[int], destination: int, last: int) -> Iterator[list[int]]:
        """A later start may avoid a rule on nights."""
        (place, rested) = self._end_of(who, legs)
        earliest = rested
        while earliest < rested + LONGEST_DEADHEAD:
            first_report = NO_LIMIT
            for way in self._ways(who, place, destination, earliest, last):
                first_report = min(first_report, int(self.problem.flights[way[0] // SEATS]["report"]))
                yield way
            earliest = max(earliest, first_report) + 1

    def _ways(self, who: int, origin: int, destination: int, earliest: int, last: int) -> Iterator[list[int]]:
        """Each way that no cheaper one is as quick as, the quickest first. A minute may decide whether it is legal."""
        for opens in range(earliest, min(last, earliest + DAY + LONGEST_DEADHEAD), DAY):
            ways = []
            latest = min(opens + DAY, last)
            while way := self._way(who, origin, destination, earliest, latest):
                latest = self._end_of(who, way)[1] - 1
                if latest < opens:
                    break
                ways.append(way)
            yield from reversed(ways)
        if way := self._way(who, origin, destination, earliest, last):
            yield way

    def _way(self, who: int, origin: int, destination: int, earliest: int, latest: int) -> list[int]:
        pack_into(
            self.router.query,
            origin=origin,
            since=NO_LIMIT,
            earliest=earliest,
            sets_out_by=NO_LIMIT,
            destination=destination,
            latest=latest,
            until=0,
            flights_seen=0,
            deadheads_anywhere=True,
            bonus=0,
            noise=0,
        )
        rng = np.zeros(1, np.uint64)
        is_found = find_route(self.problem, self.router, self.no_seats, self.no_prices, rng, who, self.found)
        return legs_of(self.found[0]).tolist() if is_found else []
