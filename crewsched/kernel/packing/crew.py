"""The kernels' tables of the crew: who they are, and what is given for them."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from crewsched.checker.objectives.fairness import peers_of
from crewsched.checker.roster.published_days_off import promised_days
from crewsched.checker.roster.timeline import OffPeriod, Timeline
from crewsched.checker.roster.works import ground_works
from crewsched.checker.rules.company_rules import own_block_limit
from crewsched.checker.rules.day_off_rules import days_off_due, pro_rata
from crewsched.checker.rules.seat_rules import missing_qualification
from crewsched.kernel.data.layout import (
    DEADHEAD,
    MAX_MONTHS,
    NO_LIMIT,
    NONE,
    PAD_DAYS,
    MemberRow,
    PeriodRow,
    RequestRow,
    ShiftRow,
    WorkRow,
)
from crewsched.kernel.data.records import Array, Records, new_records, pack_into, padded, records_of
from crewsched.kernel.evaluator.day_sets import day_set
from crewsched.kernel.packing.clocks import Clocks
from crewsched.kernel.packing.history import carried_in, history_of, off_periods_that_matter, past_works_that_matter
from crewsched.kernel.packing.homecomings import due_home
from crewsched.kernel.packing.pay import MemberPrices
from crewsched.kernel.packing.places import Places
from crewsched.kernel.packing.requests import Asked, request_fields, request_rows
from crewsched.kernel.packing.shifts import Shifts
from crewsched.kernel.packing.timetable import limit_of
from crewsched.kernel.packing.works import GivenWork, at_base, pack_works
from crewsched.model.clocks import standard_time_at
from crewsched.model.costs import Costs
from crewsched.model.horizon import HOUR
from crewsched.model.instance import (
    ABSENCES,
    AIRCRAFT_CLASSES,
    DOCUMENTS,
    PILOT_RANKS,
    WORK_KINDS,
    Activity,
    Flight,
    Instance,
    Member,
)
from crewsched.model.replan import Replan
from crewsched.model.rules import Rules


class Crew(NamedTuple):
    members: Records[MemberRow]
    fixed: Records[WorkRow]
    shifts: Records[ShiftRow]
    outer_works: Records[WorkRow]
    conflicts: Array
    periods: Records[PeriodRow]
    requests: Records[RequestRow]


def pack_crew(
    instance: Instance,
    rules: Rules,
    costs: Costs,
    places: Places,
    clocks: Clocks,
    shifts: Shifts,
    replan: Replan | None,
) -> Crew:
    horizon = instance.horizon
    prices = MemberPrices(instance, costs)
    peers: dict[Hashable, int] = {}
    members = new_records(MemberRow, len(instance.crew))
    fixed: list[GivenWork] = []
    outer: list[GivenWork] = []
    conflicts: list[int] = []
    periods: list[tuple[int, int, float]] = []
    requests: list[Asked] = []
    apart_from = _kept_apart(instance)
    bases = sorted({member.base for member in instance.crew})
    for row, member in zip(members, instance.crew):
        given = Timeline(instance, rules, member, (), is_buffered=True)
        past = history_of(given)
        later = ground_works(rules, member, [each for each in member.later_activities if each.kind in WORK_KINDS])
        ground = given.own_works
        free, vacations = _given_free_time(given)
        recent = past_works_that_matter(past)
        kept_apart = apart_from[member.id]
        own_requests = request_rows(given, places)
        own_shifts = shifts.open_to(member).values()
        leaves = [(each.start, each.end, prices.meals_by(member.rank, each.start)) for each in given.leaves]
        promises = [(*day, 0.0) for day in _promises(given, replan)] if replan else []
        pack_into(
            row,
            **prices.of(given),
            reference_duty=costs.of(member.rank).reference_duty,
            hours_scale=horizon.days / max(1, instance.days_available(member)) / HOUR,
            days_available=instance.days_available(member),
            peers=[peers.setdefault(group, len(peers)) for group in peers_of(member)],
            shifts_from=min(own_shifts, default=0),
            shifts_to=max(own_shifts, default=NONE) + 1,
            **request_fields(given, own_requests),
            requests_from=len(requests),
            requests_to=len(requests) + len(own_requests),
            present_days=day_set(set(range(horizon.days)) - instance.absent_days(member), horizon.days),
            sleepy_weight=costs.strain.sleepy_landings * (member.rank in PILOT_RANKS),
            base=places.city[member.base],
            base_airport=places.airport[member.base],
            clock=clocks.number(member.base),
            zone=standard_time_at(instance, rules, member.base),
            is_pilot=member.rank in PILOT_RANKS,
            home_row=bases.index(member.base),
            start_city=places.city[member.start_airport],
            start_airport=places.airport[member.start_airport],
            seat=1 + instance.ranks.index(member.rank),
            ground_from=len(fixed),
            free_from=len(fixed) + len(ground),
            vacation_from=len(fixed) + len(ground) + len(free),
            fixed_to=len(fixed) + len(ground) + len(free + vacations),
            leaves_from=len(periods),
            leaves_to=len(periods) + len(leaves),
            promises_from=len(periods) + len(leaves),
            promises_to=len(periods) + len(leaves + promises),
            flown_legs=0,  # this and `is_excused` are set later, if the frozen rows prove to be illegal
            is_excused=False,
            idle_rides_allowed=0,
            conflicts_from=len(conflicts),
            conflicts_to=len(conflicts) + len(kept_apart),
            days_off_due=padded([days_off_due(instance, rules, member, month) for month in horizon.months], MAX_MONTHS),
            past_from=len(outer),
            later_from=len(outer) + len(recent),
            later_to=len(outer) + len(recent) + len(later),
            due_home=due_home(instance, rules, member),
            looks_ahead=False,  # this and `profile` depend on the timetable, so `Packed` sets them
            profile=0,
            **_own_limits(instance, rules, member),
            **carried_in(past, clocks, places),
        )
        fixed += [(given, work) for work in ground] + [at_base(given, each) for each in free + vacations]
        outer += [(given, work) for work in recent + later]
        conflicts += kept_apart
        periods += leaves + promises
        requests += own_requests
    return Crew(
        members,
        pack_works(fixed + shifts.works, clocks),
        shifts.packed(costs.pay, len(fixed)),
        pack_works(outer, clocks),
        np.array(conflicts, np.int32),
        records_of(PeriodRow, periods),
        records_of(RequestRow, requests),
    )


def pack_qualifications(instance: Instance, seats: dict[str, int], kinds: list[Flight]) -> Array:
    def seat_bits(member: Member, flight: Flight) -> int:
        held = (seat for rank, seat in seats.items() if not missing_qualification(instance, member, flight, rank))
        return sum(1 << seat for seat in (DEADHEAD, *held))

    by_holdings: dict[object, list[int]] = {}
    allowed = []
    for member in instance.crew:
        lapsing = tuple(each for each in member.expiries if each.day <= instance.horizon.days + PAD_DAYS)
        holdings = member.rank, member.also_ranks, member.fleets, member.airports, lapsing
        if holdings not in by_holdings:
            by_holdings[holdings] = [seat_bits(member, flight) for flight in kinds]
        allowed.append(by_holdings[holdings])
    return np.array(allowed, np.uint8).reshape(len(instance.crew), len(kinds))


def _kept_apart(instance: Instance) -> dict[str, list[int]]:
    """By member id, the numbers of the members with whom they have a conflict."""
    numbers = {member.id: number for number, member in enumerate(instance.crew)}
    others: dict[str, list[int]] = {name: [] for name in numbers}
    for name, other in instance.conflicts:
        others[name].append(numbers[other])
        others[other].append(numbers[name])
    return others


def _own_limits(instance: Instance, rules: Rules, member: Member) -> dict[str, object]:
    horizon = instance.horizon
    calendar_days = [pro_rata(instance, member, month, rules.min_calendar_days_off) for month in horizon.months]
    limits = rules.max_layover, rules.max_trip, rules.max_early_duties_month, rules.max_nights_away_month
    documents = [each.day for each in member.expiries if each.kind in DOCUMENTS]
    own_rank = [each.day for each in member.expiries if (each.kind, each.name) == ("rank", member.rank)]

    def end_of(last_days: list[int]) -> int:
        last_day = min(last_days, default=NO_LIMIT)
        return horizon.at(max(last_day + 1, -PAD_DAYS)) if last_day < horizon.days + PAD_DAYS else NO_LIMIT

    return {
        "classes": sum(1 << AIRCRAFT_CLASSES.index(each) for each in instance.classes_of(member)),
        "max_block_month": limit_of(own_block_limit(member)),
        "has_own_limits": any(calendar_days) or any(limit is not None for limit in limits),
        "calendar_days_due": padded(calendar_days, MAX_MONTHS),
        "valid_until": max(0, end_of(documents)),
        "on_call_until": end_of(documents + own_rank),
    }


def _given_free_time(given: Timeline) -> tuple[list[Activity], list[Activity]]:
    """The member's pre-assigned off periods, and their vacations and leaves."""
    member = given.member
    return (
        [Activity(period.start, period.end, "off") for period in off_periods_that_matter(given)],
        [each for each in sorted({*member.past_activities, *member.activities}) if each.kind in ABSENCES],
    )


def _promises(given: Timeline, replan: Replan) -> list[OffPeriod]:
    """The published days off that a line could take away: those that are not pre-assigned."""
    days = promised_days(given.horizon, given.member, replan.rows_of(given.member.id), replan.frozen_until)
    return [day for day in days if not given.is_off_between(*day)]
