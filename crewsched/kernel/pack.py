"""From the model to the kernels' tables."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crewsched.checker.day_off_rules import days_off_due
from crewsched.checker.seat_rules import missing_qualification
from crewsched.checker.timeline import Timeline
from crewsched.kernel import layout
from crewsched.kernel.carry_in import blocks_that_matter, carry_in
from crewsched.kernel.layout import MAX_LEGS, NO_LIMIT, NONE, PAD_DAYS, SEATS, TABLE_DAYS, Array, Problem
from crewsched.kernel.next_month import following_flights, rested_at_base
from crewsched.kernel.timetable import Clock, fill, fixed_table, flight_table, index_departures, limit_of
from crewsched.model import rules as law
from crewsched.model.horizon import DAY, HOUR, SATURDAY
from crewsched.model.instance import Flight, Instance, Member
from crewsched.model.replan import Replan
from crewsched.model.roster import LEG_ACTIVITIES
from crewsched.model.rules import Costs, Rules

RIDE_HOME_MARGIN = 2 * DAY  # flights this long after the horizon may still take crew home
_LIMITS = """max_duty max_landings max_work_7_days max_work_14_days max_work_month max_block_28_days max_block_month
    max_block_quarter max_block_year max_span max_single_days_off"""


@dataclass(frozen=True)
class Packed:
    """An instance under its rules and costs, with the numbering that its `problem` uses."""

    instance: Instance
    rules: Rules
    costs: Costs
    replan: Replan | None = None
    next_month: str = "ignore"  # or where its flights come from: timetable or weekly

    def with_crew(self, crew: Iterable[Member]) -> "Packed":
        """The same members with other activities. The timetable's tables are not built again."""
        other = replace(self, instance=replace(self.instance, crew=tuple(crew)))
        other.__dict__.update(timetable=self.timetable, home_by=self.home_by)
        return other

    @cached_property
    def flights(self) -> list[Flight]:
        return [f for f in self.instance.flights if 0 <= f.departure < self.instance.horizon.end + RIDE_HOME_MARGIN]

    @cached_property
    def airports(self) -> dict[str, int]:
        codes = {code for flight in self.flights for code in (flight.origin, flight.destination)}
        codes |= {code for member in self.instance.crew for code in (member.base, member.start_airport)}
        return {code: number for number, code in enumerate(sorted(codes))}

    @cached_property
    def seats(self) -> dict[str, int]:
        return {rank: seat for seat, rank in enumerate(self.instance.ranks, 1)}

    @cached_property
    def flight_numbers(self) -> dict[str, int]:
        return {flight.id: number for number, flight in enumerate(self.flights)}

    @cached_property
    def timetable(self) -> tuple[Clock, Array, Array, Array]:
        clock = Clock(self.instance.horizon)
        flights = flight_table(self.instance, self.rules, self.flights, self.airports, clock)
        return clock, flights, index_departures(flights, len(self.airports)), _qualifications(self, flights)

    @cached_property
    def home_by(self) -> Array:
        instance = self.instance
        following = following_flights(instance, self.next_month) if instance.open_end else []
        bases = sorted({member.base for member in instance.crew}) if following else []
        rows = [rested_at_base(instance, self.rules, self.flights, following, base) for base in bases]
        return np.array(rows, np.int32).reshape(len(bases), len(self.flights))

    @cached_property
    def problem(self) -> Problem:
        clock, flights, departures, allowed = self.timetable
        members, fixed, rivals = _member_tables(self, clock)
        rules, need = _rule_table(self, clock, flights), np.zeros(len(flights) * SEATS, np.int8)
        for number, flight in enumerate(self.flights):
            for rank, count in flight.seats.items():
                left_empty = self.replan.left_empty.get((flight.id, rank), 0) if self.replan else 0
                need[number * SEATS + self.seats[rank]] = count - left_empty
        rules["seats_left_empty"] = self.instance.seats - need.sum()
        most_ground_work = max((len(member.activities) for member in self.instance.crew), default=0)
        works = np.zeros(MAX_LEGS + most_ground_work + 1, layout.WORK)
        overnight, initial = _overnight_prices(self), _initial_lines(self)
        members["home_row"] = np.unique([member.base for member in self.instance.crew], return_inverse=True)[1]
        return Problem(
            rules, flights, members, fixed, works, overnight, allowed, need, departures, rivals, self.home_by, initial
        )


def _qualifications(packed: Packed, flights: Array) -> Array:
    """Flights that ask the same of their crew share a kind."""
    instance = packed.instance
    kinds: dict[object, tuple[int, Flight]] = {}
    for row, flight in zip(flights, packed.flights):
        restricted = frozenset(a for a in (flight.origin, flight.destination) if instance.airport(a).restricted)
        row["kind"] = kinds.setdefault((flight.fleet, restricted), (len(kinds), flight))[0]

    def seat_bits(member: Member, flight: Flight) -> int:
        seats = (
            seat for rank, seat in packed.seats.items() if not missing_qualification(instance, member, flight, rank)
        )
        return sum(1 << seat for seat in (layout.RIDE, *seats))

    allowed = [[seat_bits(member, flight) for _, flight in kinds.values()] for member in instance.crew]
    return np.array(allowed, np.uint8).reshape(len(instance.crew), len(kinds))


def _member_tables(packed: Packed, clock: Clock) -> tuple[Array, Array, Array]:
    instance, rules, horizon = packed.instance, packed.rules, packed.instance.horizon
    members = np.zeros(len(instance.crew), layout.MEMBER)
    fixed: list[tuple[int, int, str]] = []
    rivals: list[int] = []
    numbers = {member.id: number for number, member in enumerate(instance.crew)}
    for row, member in zip(members, instance.crew):
        pay, given = packed.costs.of(member.rank), Timeline(instance, rules, member, ())
        fill(
            row,
            base=packed.airports[member.base],
            start_airport=packed.airports[member.start_airport],
            seat=packed.seats[member.rank],
            salary=pay.salary,
            guarantee=pay.guaranteed_hours * HOUR,
            extra_minute=pay.extra_hour / HOUR,
            duty_minute=pay.duty_minute,
            reference_duty=pay.reference_duty,
            ride_minute=pay.duty_minute * pay.deadhead_factor,
            hours_scale=horizon.days / max(1, horizon.days - len(instance.vacation_days(member))) / HOUR,
        )
        carry_in(row, given)
        row["days_off_due"][: len(horizon.months)] = [days_off_due(instance, rules, member, m) for m in horizon.months]
        for request in member.requests:
            if 0 <= request.day < horizon.days:
                row["requested_before"][PAD_DAYS + request.day + 1 :] += request.weight
        row["requested"] = row["requested_before"][-1]
        row["ground_from"] = len(fixed)
        fixed += [(work.start, work.end, work.kind) for work in given.own_works]
        row["free_from"] = len(fixed)
        fixed += [(block.start, block.end, "off") for block in blocks_that_matter(given)]
        row["vacation_from"] = len(fixed)
        fixed += [
            (a.start, a.end, a.kind)
            for a in sorted({*member.past_activities, *member.activities})
            if a.kind == "vacation"
        ]
        row["fixed_to"], row["rivals_from"] = len(fixed), len(rivals)
        rivals += [numbers[pair[pair[0] == member.id]] for pair in instance.conflicts if member.id in pair]
        row["rivals_to"] = len(rivals)
    return members, fixed_table(fixed, rules, clock), np.array(rivals, np.int32)


def _rule_table(packed: Packed, clock: Clock, flights: Array) -> Array:
    rules, horizon = packed.rules, packed.instance.horizon
    table = np.zeros(1, layout.RULES)
    row, frozen_until = table[0], packed.replan.frozen_until if packed.replan else 0
    fill(row, **{name: limit_of(getattr(rules, name)) for name in _LIMITS.split()})
    fill(
        row,
        **rules.model_dump(include={"min_connection", "max_connection", "late_finish", "early_hours"}),
        max_duty_all_night=NONE if rules.max_duty_all_night is None else rules.max_duty_all_night,
        extra_landing=rules.extra_landing,
        extra_landing_rest=rules.extra_landing_rest,
        least_rest=rules.rest[0][1],
        time_zone_rest=rules.time_zone_rest or 0,
        open_end=packed.instance.open_end,
        days=horizon.days,
        months=len(horizon.months),
        end=horizon.end,
        month_opens=horizon.at(1 - horizon.first.day),
        counts_from=-NO_LIMIT if packed.instance.has_history else 0,
        frozen_until=frozen_until,
        frozen_legs=np.searchsorted(flights["departure"], frozen_until) * SEATS,
        changed_member=packed.costs.changed_member,
        changed_leg=packed.costs.changed_leg,
        midnight=clock.midnights,
        first_flight=np.searchsorted(flights["departure"], clock.midnights),
        table_duty=NO_LIMIT,
        table_block=limit_of(rules.max_duty_block),
    )
    for band, (up_to, rest) in enumerate(rules.rest):
        row["rest_up_to"][band] = NO_LIMIT if band == len(rules.rest) - 1 else np.clip(up_to, 0, NO_LIMIT)
        row["rest"][band] = rest
    for band, (_, cells) in enumerate(sorted((rules.duty_table or {}).items())):
        duty, block = zip(*(cells[bisect_left(law.DUTY_TABLE_LEGS, legs)] for legs in range(8)))
        row["table_duty"][band] = duty
        row["table_block"][band] = np.minimum(row["table_block"][band], block)

    has_weekend_rule = rules.weekend_latest_start is not None
    for number, month in enumerate(horizon.months):
        row["month"][PAD_DAYS + month.days.start :] = number
        row["quarter"][number], row["year"][number] = month.year * 4 + month.quarter[1], month.year
        row["needs_weekend"][number] = has_weekend_rule and len(month.days) >= law.WEEKEND_MONTH_DAYS
    weekdays = np.array([horizon.date(day - PAD_DAYS).weekday() for day in range(TABLE_DAYS + 1)])
    row["next_saturday"] = np.arange(TABLE_DAYS + 1) + (SATURDAY - weekdays) % 7
    row["weekend_latest"] = clock.windows((rules.weekend_latest_start or 0, 0))[0]
    row["late_opens"], row["late_closes"] = clock.windows(law.LATE_HOURS)
    row["night_opens"], row["night_closes"] = clock.windows(law.LOCAL_NIGHT)
    return table


def _overnight_prices(packed: Packed) -> Array:
    prices = np.zeros((SEATS, len(packed.airports)))
    for rank, seat in packed.seats.items():
        for code, airport in packed.airports.items():
            own = packed.instance.airport(code).overnight_cost
            prices[seat, airport] = packed.costs.of(rank).overnight if own is None else own
    return prices


def _initial_lines(packed: Packed) -> Array:
    """By member, the initial legs that are still in the timetable, and those of them that must stay."""
    replan, numbers = packed.replan, packed.flight_numbers
    lines = np.zeros((len(packed.instance.crew) if replan else 0, 2), layout.LINE)
    for pair, member in zip(lines, packed.instance.crew if replan else ()):
        for line, rows in zip(pair, (replan.rows_of(member.id), replan.kept_rows(member.id)) if replan else ()):
            legs = sorted(
                numbers[row.flight_id] * SEATS
                + packed.seats.get(row.seat or member.rank, 0) * (row.activity == "flight")
                for row in rows
                if row.activity in LEG_ACTIVITIES and row.flight_id in numbers
            )[:MAX_LEGS]
            line["count"], line["legs"][: len(legs)] = len(legs), legs
    return lines
