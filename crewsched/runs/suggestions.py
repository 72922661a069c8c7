"""Who could take an open flight or its trip, with nobody else's roster changed."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from crewsched.checker.explanations.empty_seats import nearest_first
from crewsched.checker.explanations.obstacles import in_the_way
from crewsched.checker.objectives.member_cost import member_cost
from crewsched.checker.roster.changes import change_of, cost_of_changes
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.roster.view import RosterView
from crewsched.checker.rules.member_rules import avoidable_violations
from crewsched.kernel.data.layout import SEATS, Lines
from crewsched.kernel.data.lines import cut_into_trips, legs_of
from crewsched.kernel.data.records import Array
from crewsched.kernel.packing.packed import Packed
from crewsched.kernel.packing.unpack import member_rows
from crewsched.model.config_model import ConfigModel
from crewsched.model.errors import InputError
from crewsched.model.instance import Flight, Member
from crewsched.model.phrase import Phrase
from crewsched.model.settings import History, Language
from crewsched.results.observer import Observer
from crewsched.results.suggestions import Suggestions, Taker
from crewsched.runs.derive_days_off import packed_as_it_stands
from crewsched.search.home_lines.finder import home_lines_and_faults
from crewsched.search.initial import starting_lines
from crewsched.search.routes.open_time import Covering, Way, empty_seats, open_trip
from crewsched.tables.names import Names
from crewsched.tables.rows import rank_named
from crewsched.tables.vocabulary import suggestion

BLOCKED_SHOWN = 5
DATES_SHOWN = 3


class Question(ConfigModel):
    flight: str | None
    seat: str | None
    count: Annotated[int, Field(ge=1, le=10_000)]
    language: Language
    history: History = None


def suggest(view: RosterView, question: Question, observer: Observer) -> Suggestions:
    flight = _flight_named(view, question.flight)
    _, packed = packed_as_it_stands(view, observer)
    home, faults = home_lines_and_faults(packed)
    lines = starting_lines(packed.problem, home)
    empty = empty_seats(packed.problem, lines)
    seat = _seat_named(packed, empty, flight, question.seat)
    leg = packed.flight_numbers[flight.id] * SEATS + packed.seats[seat]
    holder, trip = (None, open_trip(packed.problem, empty, leg)) if empty[leg] else _held_trip(packed, lines, leg)
    offered = np.zeros_like(empty)
    offered[trip] = 1

    crew = view.instance.crew
    covering = Covering(packed.problem)
    unsound = {fault.crew for fault in faults}
    asked = [who for who in covering.qualified(leg).tolist() if who != holder]
    ways = covering.ways(lines, leg, offered, np.array([who for who in asked if crew[who].id not in unsound], int))
    legal = [way for way in ways if not way.line["violation_penalty"]]
    takers = list(_takers(view, packed, lines, legal[: question.count]))
    blocked = _blocked(view, packed, lines, flight, ways, set(asked) - {way.who for way in legal})
    flights = [packed.flights[each // SEATS] for each in trip]
    return Suggestions(flight, seat, flights, None if holder is None else crew[holder], takers, len(legal), blocked)


def _blocked(
    view: RosterView, packed: Packed, lines: Lines, flight: Flight, ways: list[Way], others: set[int]
) -> list[tuple[Member, Phrase]]:
    """Why some of `others` cannot take the flight: first those whose way only just breaks a rule, then the nearest."""
    near_misses = [way for way in ways if way.who in others][:BLOCKED_SHOWN]
    blocked = list(_broken_rules(view, packed, lines, near_misses))
    wayless = sorted(others - {way.who for way in near_misses})
    nearest = nearest_first([view.timelines[who] for who in wayless], flight)[: BLOCKED_SHOWN - len(blocked)]
    aboard = {name for rank in flight.seats for name in view.seating.get((flight.id, rank), ())}
    return blocked + [(timeline.member, in_the_way(timeline, flight, aboard)) for timeline in nearest]


def _flight_named(view: RosterView, name: str | None) -> Flight:
    instance = view.instance
    if not name:
        raise InputError("flight=ID is required")
    known = Names(instance.flight_by_id).find(name)
    found = [instance.flight_by_id[known]] if known else [each for each in instance.flights if each.number == name]
    if len(found) > 1:
        examples = ", ".join(each.id for each in found[:DATES_SHOWN])
        raise InputError(f"flight={name} is the number of {len(found)} flights; give an id, such as {examples}")
    if not found:
        raise InputError(f"flight={name}: not in the timetable{suggestion(name, instance.flight_by_id)}")
    if not found[0].seats:
        raise InputError(f"flight={name} needs no crew")
    if found[0].departure < view.frozen_until:
        raise InputError(f"flight={name} departs in the frozen days, at {instance.horizon.text(found[0].departure)}")
    return found[0]


def _seat_named(packed: Packed, empty: Array, flight: Flight, name: str | None) -> str:
    """The rank that is meant. With no name: the flight's only rank, or the only one with an empty seat."""
    deadhead = packed.flight_numbers[flight.id] * SEATS
    short = {rank for rank, seat in packed.seats.items() if empty[deadhead + seat]}
    meant = {rank_named(name)} & flight.seats.keys() if name else short or set(flight.seats)
    if len(meant) != 1:
        raise InputError(f"seat={name or 'RANK'}: for flight {flight.id}, choose from {', '.join(flight.seats)}")
    return meant.pop()


def _held_trip(packed: Packed, lines: Lines, leg: int) -> tuple[int, list[int]]:
    """The member who operates this leg, and the seats of their trip from that leg on."""
    holder = next(who for who, line in enumerate(lines) if leg in legs_of(line))
    trip: Array = next(each for each in cut_into_trips(packed.problem, holder, legs_of(lines[holder])) if leg in each)
    return holder, trip[(trip >= leg) & (trip % SEATS > 0)].tolist()


def _takers(view: RosterView, packed: Packed, lines: Lines, ways: list[Way]) -> Iterator[Taker]:
    """A Taker for each way that the checker passes, with the checker's costs."""
    for way in ways:
        before = view.timelines[way.who]
        after = _timeline_on(view, packed, lines, way)
        if not avoidable_violations(after, view.frozen_until):
            change = change_of(list(before.rows), after, view.frozen_until)
            cost = member_cost(after, view.costs) - member_cost(before, view.costs)
            yield Taker(before.member, change, cost, cost_of_changes([change], view.costs))


def _broken_rules(view: RosterView, packed: Packed, lines: Lines, ways: list[Way]) -> Iterator[tuple[Member, Phrase]]:
    for way in ways:
        timeline = _timeline_on(view, packed, lines, way)
        for found in avoidable_violations(timeline, view.frozen_until)[:1]:
            yield timeline.member, Phrase(*(f"{sentence} ({found.rule})" for sentence in found.sentence))


def _timeline_on(view: RosterView, packed: Packed, lines: Lines, way: Way) -> Timeline:
    own = lines[way.who].copy()
    lines[way.who] = way.line
    rows = tuple(member_rows(packed, lines, way.who))
    lines[way.who] = own
    return replace(view.timelines[way.who], rows=rows)
