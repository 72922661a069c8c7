"""From the model to the kernels' tables."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from crewsched.checker.day_off_rules import days_off_due
from crewsched.checker.seat_rules import missing_qualification
from crewsched.checker.timeline import Timeline, brief_at
from crewsched.kernel import layout
from crewsched.kernel.layout import MAX_LEGS, NO_LIMIT, NONE, PAD_DAYS, SEATS, TABLE_DAYS, Array, Problem
from crewsched.model import rules as law
from crewsched.model.horizon import DAY, HOUR, SATURDAY, Window
from crewsched.model.instance import ON_CALL_KINDS, Flight, Instance, Member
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
    def problem(self) -> Problem:
        clock = _Clock(self.instance)
        flights = _flight_table(self, clock)
        departures = _index_departures(flights, len(self.airports))
        allowed = _qualifications(self, flights)
        members, fixed, rivals = _member_tables(self, clock)
        need = np.zeros(len(flights) * SEATS, np.int8)
        for number, flight in enumerate(self.flights):
            for rank, count in flight.seats.items():
                need[number * SEATS + self.seats[rank]] = count
        most_ground_work = max((len(member.activities) for member in self.instance.crew), default=0)
        works = np.zeros(MAX_LEGS + most_ground_work + 1, layout.WORK)
        rules = _rule_table(self, clock, flights)
        return Problem(
            rules, flights, members, fixed, works, _overnight_prices(self), allowed, need, departures, rivals
        )


class _Clock:
    """The horizon's calendar for whole columns of times. Its days are the kernels': they count from the padding."""

    def __init__(self, instance: Instance) -> None:
        self.horizon = instance.horizon
        self.midnights = np.array([self.horizon.at(day - PAD_DAYS) for day in range(TABLE_DAYS + 1)])

    def windows(self, window: Window) -> tuple[Array, Array]:
        opens, closes = zip(*(self.horizon.window(day - PAD_DAYS, window) for day in range(TABLE_DAYS)))
        return np.array(opens), np.array(closes)

    def minutes_inside_by(self, times: Array, window: Window | None) -> Array:
        if window is None:
            return np.zeros_like(times)
        opens, closes = self.windows(window)
        return np.clip(times[:, None] - opens, 0, closes - opens).sum(axis=1)

    def mark(self, table: Array, starts: Array, ends: Array) -> None:
        """Fill the fields that flights and pre-assigned work share."""
        last_day = PAD_DAYS + self.horizon.days - 1
        table["day"] = np.clip(np.searchsorted(self.midnights, starts, "right") - 1, PAD_DAYS, last_day)
        opens, closes = self.windows(law.EARLY_HOURS)
        table["first_early"] = np.searchsorted(closes, starts, "right")
        table["last_early"] = np.searchsorted(opens, ends, "left") - 1
        table["may_follow_single"] = [self.horizon.clock(int(s)) >= law.START_AFTER_SINGLE_DAY_OFF for s in starts]


def _flight_table(packed: Packed, clock: _Clock) -> Array:
    instance, rules, flights = packed.instance, packed.rules, packed.flights
    table = np.zeros(len(flights), layout.FLIGHT)
    table["departure"] = [flight.departure for flight in flights]
    table["arrival"] = [flight.arrival for flight in flights]
    table["origin"] = [packed.airports[flight.origin] for flight in flights]
    table["destination"] = [packed.airports[flight.destination] for flight in flights]
    table["tail"] = np.unique(["", *(flight.aircraft for flight in flights)], return_inverse=True)[1][1:]
    table["number"] = np.unique([flight.number for flight in flights], return_inverse=True)[1]
    departure, arrival = table["departure"], table["arrival"]
    table["block"] = arrival - departure
    table["report"] = report = departure - [brief_at(instance, rules, flight.origin) for flight in flights]
    table["release"] = release = arrival + rules.debrief
    clock.mark(table, report, release)

    floors = [instance.airport(flight.origin).min_connection for flight in flights]
    table["min_same_aircraft"] = np.maximum(rules.min_connection, floors)
    table["min_change"] = np.maximum(rules.min_connection_change, floors)
    inside_by = clock.minutes_inside_by
    lands_at_night = inside_by(arrival + 1, law.NIGHT_GROUND_STARTS) > inside_by(arrival, law.NIGHT_GROUND_STARTS)
    night_limit = min(rules.max_connection, _limit(rules.max_connection_night))
    table["max_ground"] = np.where(lands_at_night, night_limit, rules.max_connection)

    table["night_by_report"] = inside_by(report, rules.night_ground)
    table["night_by_release"] = inside_by(release, rules.night_ground)
    for window, sign in ((rules.night_flight, 1), (rules.night_ground, -1)):
        table["night_flown"] += sign * (inside_by(arrival, window) - inside_by(departure, window))
    opens, closes = clock.windows(law.LATE_HOURS)
    night = np.searchsorted(opens, release, "right") - 1
    table["late_night"] = np.where(release <= closes[night], night, NONE)

    if bands := sorted(rules.duty_table or ()):
        table["duty_band"] = [bisect_right(bands, instance.horizon.clock(int(minute))) - 1 for minute in report]
    if any(airport.timezone for airport in instance.airports.values()):
        zones = [[instance.hours_from_utc(code, f.departure) for code in (f.origin, f.destination)] for f in flights]
        table["east"], table["west"] = np.max(zones, axis=1) * HOUR, np.min(zones, axis=1) * HOUR
    return table


def _index_departures(flights: Array, airports: int) -> Array:
    departures: list[int] = []
    for airport in range(airports):
        leaving, landing = np.flatnonzero(flights["origin"] == airport), flights["destination"] == airport
        flights["slot"][leaving] = len(departures) + np.arange(len(leaving))
        later = np.searchsorted(flights["departure"][leaving], flights["arrival"][landing])
        flights["onward"][landing] = len(departures) + later
        departures += [*leaving, NONE]
    return np.array(departures, np.int32)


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


def _member_tables(packed: Packed, clock: _Clock) -> tuple[Array, Array, Array]:
    instance, rules, horizon = packed.instance, packed.rules, packed.instance.horizon
    members = np.zeros(len(instance.crew), layout.MEMBER)
    fixed: list[tuple[int, int, str]] = []
    rivals: list[int] = []
    numbers = {member.id: number for number, member in enumerate(instance.crew)}
    for row, member in zip(members, instance.crew):
        pay, given = packed.costs.of(member.rank), Timeline(instance, rules, member, ())
        _fill(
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
            quarter_flown=np.ceil(member.hours_quarter * HOUR - 1e-6),
            year_flown=np.ceil(member.hours_year * HOUR - 1e-6),
        )
        row["days_off_due"][: len(horizon.months)] = [days_off_due(instance, rules, member, m) for m in horizon.months]
        for request in member.requests:
            if 0 <= request.day < horizon.days:
                row["requested_before"][PAD_DAYS + request.day + 1 :] += request.weight
        row["requested"] = row["requested_before"][-1]
        row["ground_from"] = len(fixed)
        fixed += [(work.start, work.end, work.kind) for work in given.works]
        row["free_from"] = len(fixed)
        fixed += [(block.start, block.end, "off") for block in given.blocks]
        row["vacation_from"] = len(fixed)
        fixed += [(a.start, a.end, a.kind) for a in member.activities if a.kind == "vacation"]
        row["fixed_to"], row["rivals_from"] = len(fixed), len(rivals)
        rivals += [numbers[pair[pair[0] == member.id]] for pair in instance.conflicts if member.id in pair]
        row["rivals_to"] = len(rivals)
    return members, _fixed_table(fixed, rules, clock), np.array(rivals, np.int32)


def _fixed_table(fixed: list[tuple[int, int, str]], rules: Rules, clock: _Clock) -> Array:
    table = np.zeros(len(fixed), layout.WORK)
    table["start"], table["end"] = [start for start, _, _ in fixed], [end for _, end, _ in fixed]
    clock.mark(table, table["start"], table["end"])
    for row, (start, end, kind) in zip(table, fixed):
        thirds = (end - start) * (1 if kind == "standby" else 3)
        _fill(row, rested=end + rules.rest_after(end - start), thirds=thirds, late_night=NONE)
        row["may_follow_single"] |= kind not in ON_CALL_KINDS
    return table


def _rule_table(packed: Packed, clock: _Clock, flights: Array) -> Array:
    rules, horizon = packed.rules, packed.instance.horizon
    table = np.zeros(1, layout.RULES)
    row = table[0]
    _fill(row, **{name: _limit(getattr(rules, name)) for name in _LIMITS.split()})
    _fill(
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
        midnight=clock.midnights,
        first_flight=np.searchsorted(flights["departure"], clock.midnights),
        table_duty=NO_LIMIT,
        table_block=_limit(rules.max_duty_block),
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


def _limit(figure: int | None) -> int:
    return NO_LIMIT if figure is None else figure


def _fill(row: Any, **fields: Any) -> None:
    for name, value in fields.items():
        row[name] = value
