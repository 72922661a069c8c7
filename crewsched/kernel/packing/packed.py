"""From the model to the kernels' tables."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crewsched.kernel.data.layout import (
    DEADHEAD,
    INITIAL,
    MAX_LEGS,
    MAX_SHIFTS,
    PINS,
    SEATS,
    HomecomingRow,
    Line,
    Lines,
    Problem,
    RunRow,
    ScratchRow,
    WorkRow,
    WorthRow,
)
from crewsched.kernel.data.lines import set_legs, set_shifts
from crewsched.kernel.data.records import Array, new_record, new_records, packed_record
from crewsched.kernel.packing.clocks import Clocks, DayGrid
from crewsched.kernel.packing.crew import pack_crew, pack_qualifications
from crewsched.kernel.packing.homecomings import WAYS, following_flights, homecomings
from crewsched.kernel.packing.pay import pack_pay
from crewsched.kernel.packing.places import Places
from crewsched.kernel.packing.risks import pack_risks
from crewsched.kernel.packing.rules import pack_calendar, pack_rules
from crewsched.kernel.packing.shifts import Shifts
from crewsched.kernel.packing.timetable import Timetable, pack_flights
from crewsched.model.costs import Costs
from crewsched.model.horizon import DAY
from crewsched.model.instance import Activity, Flight, Instance, Member
from crewsched.model.replan import Replan
from crewsched.model.roster import LEG_ACTIVITIES, Assignment, Roster, by_member
from crewsched.model.rules import Rules
from crewsched.model.sleepiness import reserves_at_report

DEADHEAD_MARGIN = 2 * DAY  # flights up to this many minutes after the horizon may still take crew home


@dataclass(frozen=True)
class Packed:
    """An instance under its rules and costs, with the numbering that its `problem` uses."""

    instance: Instance
    rules: Rules
    costs: Costs
    replan: Replan | None = None
    next_month: str = "ignore"  # or where its flights come from: timetable or weekly
    margins: tuple[int, int] = (0, DEADHEAD_MARGIN)  # how long before and after the horizon a deadhead may depart
    unmendable: frozenset[str] = frozenset()  # members whose next month cannot begin legally, however this one ends

    def with_crew(self, crew: Iterable[Member]) -> "Packed":
        """A copy for the same members with other activities. It shares the timetable's tables."""
        other = replace(self, instance=replace(self.instance, crew=tuple(crew)))
        shared = ("grid", "clocks", "timetable", "allowed", "profiles", "homecomings")
        other.__dict__.update({name: getattr(self, name) for name in shared})
        return other

    @property
    def frozen_until(self) -> int:
        return self.replan.frozen_until if self.replan else 0

    @cached_property
    def flights(self) -> list[Flight]:
        before, after = self.margins
        return [f for f in self.instance.flights if -before <= f.departure < self.instance.horizon.end + after]

    @property
    def needs_ways_home(self) -> bool:
        return self.instance.open_end and self.next_month != "ignore"

    @cached_property
    def following(self) -> list[Flight]:
        """The flights on which next month can bring crew home."""
        return following_flights(self.instance, self.next_month) if self.needs_ways_home else []

    @cached_property
    def places(self) -> Places:
        codes = {code for flight in self.flights + self.following for code in (flight.origin, flight.destination)}
        codes |= {code for member in self.instance.crew for code in (member.base, member.start_airport)}
        return Places(self.instance, codes)

    @cached_property
    def seats(self) -> dict[str, int]:
        return {rank: seat for seat, rank in enumerate(self.instance.ranks, 1)}

    @cached_property
    def flight_numbers(self) -> dict[str, int]:
        return {flight.id: number for number, flight in enumerate(self.flights)}

    @cached_property
    def grid(self) -> DayGrid:
        return DayGrid(self.instance.horizon)

    @cached_property
    def clocks(self) -> Clocks:
        return Clocks(self.instance, self.rules)

    @cached_property
    def timetable(self) -> Timetable:
        return pack_flights(self.instance, self.rules, self.flights, self.places, self.grid, self.clocks)

    @cached_property
    def shifts(self) -> Shifts:
        return Shifts(self.instance, self.rules, self.replan.frozen_until if self.replan else None)

    @cached_property
    def allowed(self) -> Array:
        return pack_qualifications(self.instance, self.seats, self.timetable.kinds)

    @cached_property
    def profiles(self) -> Array:
        """By member: a number for their qualifications, as if none expired."""
        lasting = tuple(replace(member, expiries=()) for member in self.instance.crew)
        allowed = pack_qualifications(replace(self.instance, crew=lasting), self.seats, self.timetable.kinds)
        return np.unique(allowed, axis=0, return_inverse=True)[1].ravel()

    @cached_property
    def homecomings(self) -> Array:
        if not self.needs_ways_home:
            return self._without_ways_home.homecomings
        following = pack_flights(self.instance, self.rules, self.following, self.places, self.grid, self.clocks)
        return homecomings(self._without_ways_home, following)

    def looks_ahead(self, member: Member) -> bool:
        """Must the member's line allow for next month? Yes if anything is known of it, unless they are `unmendable`."""
        has_later = member.later_activities or any(each.end > self.instance.horizon.end for each in member.activities)
        is_known = bool(has_later) or self.instance.open_end
        return is_known and self.next_month != "ignore" and member.id not in self.unmendable

    @cached_property
    def problem(self) -> Problem:
        return replace(self._without_ways_home, homecomings=self.homecomings)

    @cached_property
    def _without_ways_home(self) -> Problem:
        instance = self.instance
        flights = self.timetable.flights
        crew = pack_crew(instance, self.rules, self.costs, self.places, self.clocks, self.shifts, self.replan)
        crew.members["profile"] = self.profiles
        crew.members["looks_ahead"] = [self.looks_ahead(member) for member in instance.crew]
        need = _need(self)
        most_ground_work = max((len(member.activities) for member in instance.crew), default=0)
        most_past_works = int((crew.members["later_from"] - crew.members["past_from"]).max(initial=0))
        return Problem(
            rules=pack_rules(instance, self.rules),
            calendar=pack_calendar(instance, self.rules, self.grid, flights["departure"]),
            run=_run_row(self, need),
            risks=pack_risks(self.costs),
            scratch=new_record(ScratchRow),
            reserves=reserves_at_report(),
            requests=crew.requests,
            works=new_records(WorkRow, MAX_LEGS + MAX_SHIFTS + most_ground_work + 1 + most_past_works),
            flights=flights,
            other_flights=self.timetable.other_flights,
            clocks=self.clocks.packed(),
            members=crew.members,
            outer_works=crew.outer_works,
            fixed=crew.fixed,
            shifts=crew.shifts,
            periods=crew.periods,
            pay=pack_pay(instance, self.costs.pay, self.flights, flights),
            overnight=_by_seat_and_place(self, _overnight_price),
            meals=_by_seat_and_place(self, _meal_price),
            allowed=self.allowed,
            need=need,
            departures=self.timetable.departures,
            conflicts=crew.conflicts,
            homecomings=np.zeros((0, 0, WAYS), HomecomingRow.dtype),
            initial=_initial_lines(self),
        )


def _need(packed: Packed) -> Array:
    left_empty = packed.replan.left_empty if packed.replan else {}
    need = np.zeros(len(packed.flights) * SEATS, np.int8)
    for number, flight in enumerate(packed.flights):
        for rank, count in flight.seats.items():
            need[number * SEATS + packed.seats[rank]] = count - left_empty.get((flight.id, rank), 0)
    return need


def _run_row(packed: Packed, need: Array) -> RunRow:
    frozen_until = packed.frozen_until
    return packed_record(
        RunRow,
        worth=packed_record(WorthRow, **{name: worth * bool(packed.costs.pay) for name, worth in packed.costs.worth}),
        empty_seat=packed.costs.empty_seat,
        early_weight=packed.costs.fairness.early,
        away_weight=packed.costs.fairness.away,
        changed_member=packed.costs.changed_member,
        changed_leg=packed.costs.changed_leg,
        day_off_taken=packed.costs.day_off_price if packed.replan else 0,
        open_end=packed.instance.open_end,
        has_circuits=any(each.origin == each.destination for each in packed.flights),
        frozen_until=frozen_until,
        frozen_legs=np.searchsorted(packed.timetable.flights["departure"], frozen_until) * SEATS,
        seats_left_empty=packed.instance.seats - need.sum(),
        shifts_left_short=packed.shifts.left_short,
        lead_seat=packed.seats.get(packed.instance.lead_rank, DEADHEAD),
    )


def _by_seat_and_place(packed: Packed, price_of: Callable[[Packed, str, str], float]) -> Array:
    """A price for each rank at each airport. A city has the lowest of its airports'."""
    places = packed.places
    prices = np.zeros((SEATS, places.count))
    for rank, seat in packed.seats.items():
        prices[seat] = np.inf
        for code, airport in places.airport.items():
            prices[seat, airport] = price_of(packed, rank, code)
            prices[seat, places.city[code]] = min(prices[seat, places.city[code]], prices[seat, airport])
    return prices


def _overnight_price(packed: Packed, rank: str, airport: str) -> float:
    usual = packed.costs.pay.of(rank).hotel if packed.costs.pay else packed.costs.of(rank).overnight
    own = packed.instance.airport(airport).overnight_cost
    return usual if own is None else own


def _meal_price(packed: Packed, rank: str, airport: str) -> float:
    return packed.costs.pay.of(rank).meal_at(packed.instance, airport) if packed.costs.pay else 0.0


def _initial_lines(packed: Packed) -> Array:
    """By member, the initial legs and shifts that still exist, and those of the legs that must stay."""
    replan = packed.replan
    if replan is None:
        return np.zeros((0, 2), Line.dtype)
    lines = np.zeros((len(packed.instance.crew), 2), Line.dtype)
    for pair, member in zip(lines, packed.instance.crew):
        set_legs(pair[INITIAL], _legs_in(packed, member, replan.rows_of(member.id)))
        set_shifts(pair[INITIAL], _shifts_in(packed, member, replan.rows_of(member.id)))
        set_legs(pair[PINS], _legs_in(packed, member, replan.kept_rows(member.id)))
    return lines


def lines_of(packed: Packed, roster: Roster) -> Lines:
    """A roster's rows as lines, which still have to be evaluated."""
    rows = by_member(roster)
    lines = new_records(Line, len(packed.instance.crew))
    for line, member in zip(lines, packed.instance.crew):
        set_legs(line, _legs_in(packed, member, rows[member.id]))
        set_shifts(line, _shifts_in(packed, member, rows[member.id]))
    return lines


def _legs_in(packed: Packed, member: Member, rows: Iterable[Assignment]) -> list[int]:
    legs = []
    for row in rows:
        if row.activity in LEG_ACTIVITIES and row.flight_id in packed.flight_numbers:
            seat = packed.seats.get(row.seat or member.rank, DEADHEAD) if row.activity == "flight" else DEADHEAD
            legs.append(packed.flight_numbers[row.flight_id] * SEATS + seat)
    return sorted(legs)[:MAX_LEGS]


def _shifts_in(packed: Packed, member: Member, rows: Iterable[Assignment]) -> list[int]:
    """The numbers of the on-call shifts in these rows, without the pre-assigned ones."""
    numbers = packed.shifts.open_to(member)
    if not numbers:
        return []
    held = {Activity(row.start, row.end, row.activity) for row in rows}.difference(member.activities)
    return sorted(numbers[each] for each in held & numbers.keys())[:MAX_SHIFTS]
