"""One member's roster rows, put together into work and off periods."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial, wraps
from typing import Any, NamedTuple, TypeVar, cast

from crewsched.checker.roster.body_clock import Body, BodyClock
from crewsched.checker.roster.least_rest import rest_after, rest_for_the_trip
from crewsched.checker.roster.works import Work, duty_of, ground_works
from crewsched.model.clocks import clock_at, standard_time_at
from crewsched.model.horizon import Horizon
from crewsched.model.instance import FREE_KINDS, ON_CALL_KINDS, WORK_KINDS, Activity, Instance, Leg, Member
from crewsched.model.roster import LEG_ACTIVITIES, Assignment
from crewsched.model.rules import Rules

Function = TypeVar("Function", bound=Callable[..., Any])

LONG_AGO = -(10**9)


def once_a_work(function: Function) -> Function:
    """Cache a function of a timeline and a work on the work. It may depend on the member only through their base."""

    @wraps(function)
    def remembering(timeline: "Timeline", work: "Work", *arguments: Hashable) -> Any:
        key = function, timeline.member.base, arguments
        if key not in work.known:
            work.known[key] = function(timeline, work, *arguments)
        return work.known[key]

    return cast(Function, remembering)


class OffPeriod(NamedTuple):
    """Unbroken free time: days off, vacation and leave that touch are one period."""

    start: int
    end: int


class Stay(NamedTuple):
    """Where a member waits between two works. Leave cuts a stay short, and takes the member to the base."""

    airport: str
    start: int
    end: int
    sets_out_from: str


@dataclass(frozen=True)
class Timeline:
    instance: Instance
    rules: Rules
    member: Member
    rows: tuple[Assignment, ...]
    is_buffered: bool = False  # if True, `rests` include the airline's `rest_buffer`
    assumed_body: Body | None = None  # for a proof: the member's state in every work, whatever went before
    # A cache for what is the same in all timelines of one instance and rule set, such as the duties that a team flies.
    shared: dict[Hashable, Any] = field(default_factory=dict, repr=False, compare=False)

    @cached_property
    def known(self) -> dict[Hashable, Any]:
        """The cache that `once` fills."""
        return {}

    @property
    def horizon(self) -> Horizon:
        return self.instance.horizon

    @cached_property
    def _home(self) -> set[str]:
        base = self.member.base
        if base not in self.shared:
            city = self.instance.city_of(base)
            codes = (base, city, *self.instance.airports)
            self.shared[base] = {code for code in codes if self.instance.in_one_city(code, base)}
        return self.shared[base]

    def is_home(self, airport: str) -> bool:
        """The base, or another airport of its city."""
        return airport in self._home

    def sets_out(self, work: Work, released_at: str) -> int:
        """When rest and free time must be over: earlier than the report, if that is at the city's other airport."""
        stays_near = self.member.base if self.is_home(released_at) else released_at
        return min(work.start, work.report - self.rules.transfer_rest * (work.origin != stays_near))

    @cached_property
    def leaves(self) -> list[Activity]:
        return self.member.leaves

    def taken_home_at(self, since: int, until: int) -> int | None:
        """When leave takes the member home from a stay between these two times, or None if it does not."""
        return next((max(since, each.start) for each in self.leaves if each.end > since and each.start < until), None)

    def stay_after(self, work: Work | None, until: int) -> Stay:
        """The stay from `work` to `until`. With no work, or one of the history, it is at the member's start airport."""
        if work is None or work.is_past:
            airport = self.member.start_airport
            since = max([0, *(each.end for each in self.works if each.is_past)])
        else:
            airport = work.destination
            since = work.end
        taken_home = self.taken_home_at(since, until) if self.leaves else None
        if taken_home is None:
            return Stay(airport, since, max(since, until), airport)
        return Stay(airport, since, taken_home, self.member.base)

    @cached_property
    def stays(self) -> list[Stay]:
        """The stay before each of `own_works`, and the one before the horizon's end."""
        ends = [*(work.start for work in self.own_works), self.horizon.end]
        return [self.stay_after(work, until) for work, until in zip([None, *self.own_works], ends)]

    def stay_at(self, minute: int) -> Stay:
        """The stay that follows the last work begun before this minute, up to this minute."""
        return self.stay_after(next((work for work in reversed(self.works) if work.start < minute), None), minute)

    def clock_at(self, airport: str) -> Horizon:
        return clock_at(self.instance, self.rules, airport)

    @cached_property
    def base_clock(self) -> Horizon:
        return self.clock_at(self.member.base)

    @cached_property
    def legs(self) -> list[Leg]:
        flights = self.instance.flight_by_id
        legs = [Leg(flights[r.flight_id], r.activity == "flight") for r in self.rows if r.activity in LEG_ACTIVITIES]
        return sorted(legs, key=lambda leg: leg.flight.departure)

    @cached_property
    def duties(self) -> list[Work]:
        """The duties with a leg in this roster. The first may have begun in the history."""
        return [work for work in self.own_works if work.legs]

    @cached_property
    def own_works(self) -> list[Work]:
        return [work for work in self.works if not work.is_past]

    @cached_property
    def works(self) -> list[Work]:
        """All works, including the history's. Pre-assigned work counts whether or not the roster repeats it."""
        member = self.member
        groups: list[list[Leg]] = []
        for leg in (*member.past_legs, *self.legs):
            if groups and leg.flight.departure - groups[-1][-1].flight.arrival <= self.rules.max_connection:
                groups[-1].append(leg)
            else:
                groups.append([leg])
        listed = {Activity(row.start, row.end, row.activity) for row in self.rows if row.activity in WORK_KINDS}
        ground = sorted(
            each for each in {*listed, *member.activities, *member.past_activities} if each.kind in WORK_KINDS
        )
        duties = [self.duty_of(group) for group in groups]
        if any(each.kind in ON_CALL_KINDS for each in ground):
            duties, ground = self._with_call_outs(duties, ground)
        works = duties + ground_works(self.rules, member, ground)
        return sorted(works, key=lambda work: (not work.is_past, work.start))

    def _with_call_outs(self, duties: list[Work], ground: list[Activity]) -> tuple[list[Work], list[Activity]]:
        """The duties with the standby or reserve that they are called out of, and the ground activities that are left.

        A standby or reserve may be both pre-assigned and listed, whole or cut short. A call-out replaces every copy.
        """
        works = []
        for duty in duties:
            on_call = (each for each in ground if each.kind in ON_CALL_KINDS and each.start <= duty.start <= each.end)
            shift = next(on_call, None) if self.is_home(duty.origin) else None
            if shift is None:
                works.append(duty)
                continue
            ground = [each for each in ground if (each.kind, each.start) != (shift.kind, shift.start)]
            works.append(replace(duty, start=shift.start, called_from=replace(shift, end=duty.start)))
        return works, ground

    def duty_of(self, legs: list[Leg]) -> Work:
        key = tuple([(leg.flight.id, leg.operated) for leg in legs])
        if legs[0].is_past:  # the history's flights may have no id
            return duty_of(self.instance, self.rules, legs)
        if key not in self.shared:
            self.shared[key] = duty_of(self.instance, self.rules, legs)
        return self.shared[key]

    @cached_property
    def counts_from(self) -> int:
        """The earliest minute that rules may count from. Without a history, nothing is known before the horizon."""
        return LONG_AGO if self.instance.has_history else 0

    def new_body_clock(self) -> BodyClock:
        """The member's body clock before any known work."""
        if standard_time_at not in self.shared:
            self.shared[standard_time_at] = cache(partial(standard_time_at, self.instance, self.rules))
        return BodyClock(self.rules, self.shared[standard_time_at], self.member.base)

    @cached_property
    def _bodies(self) -> dict[int, Body]:
        """By the identity of each of `works`."""
        if not self.rules.adaptation or self.assumed_body:
            return {}
        clock = self.new_body_clock()
        return {id(work): clock.follow(work) for work in self.works}

    def body_in(self, work: Work) -> Body:
        """Without `adaptation`, and in a work that is not one of `works`, the body keeps the local clock."""
        return self._bodies.get(id(work)) or self.assumed_body or Body(work.origin)

    @cached_property
    def rests(self) -> list[int]:
        """The least rest after each work."""
        rests = []
        for work, airports in zip(self.works, self.trip_airports):
            rest = self._rest_after(work, self.body_in(work).ends_acclimatised)
            if self.is_buffered and work.legs:
                rest += self.rules.rest_buffer or 0
            if self.is_home(work.destination):
                rest += self.rules.transfer_rest * (work.destination != self.member.base)
                rest += rest_for_the_trip(self.instance, self.rules, airports)
            rests.append(rest)
        return rests

    @once_a_work
    def _rest_after(self, work: Work, is_acclimatised: bool) -> int:
        return rest_after(self.instance, self.rules, self.member.base, work, is_acclimatised)

    @cached_property
    def trip_airports(self) -> list[frozenset[str]]:
        """For each work, the airports of its trip so far. Leave ends a trip, as coming home does."""
        found: list[frozenset[str]] = []
        for earlier, work in zip([None, *self.works], self.works):
            goes_on = earlier and not self.is_home(earlier.destination)
            if earlier and goes_on and self.taken_home_at(earlier.end, work.start) is None:
                found.append(found[-1] | work.airports)
            else:
                found.append(work.airports)
        return found

    @cached_property
    def off_periods(self) -> list[OffPeriod]:
        return self._periods_of(FREE_KINDS)

    @cached_property
    def off_periods_without_leave(self) -> list[OffPeriod]:
        """The off periods that must start at home and after the rest. Leave need not, so it is left out."""
        return self._periods_of(("off", "vacation")) if self.leaves else self.off_periods

    def _periods_of(self, kinds: tuple[str, ...]) -> list[OffPeriod]:
        free = [OffPeriod(row.start, row.end) for row in self.rows if row.activity == "off"]
        given = (*self.member.past_activities, *self.member.activities)
        free += [OffPeriod(activity.start, activity.end) for activity in given if activity.kind in kinds]
        periods: list[OffPeriod] = []
        for period in sorted(free):
            if periods and period.start <= periods[-1].end:
                periods[-1] = OffPeriod(periods[-1].start, max(periods[-1].end, period.end))
            else:
                periods.append(period)
        return periods

    def is_off(self, day: int) -> bool:
        """Is the whole calendar day off?"""
        return self.is_off_between(self.horizon.at(day), self.horizon.at(day + 1))

    def is_off_between(self, start: int, end: int) -> bool:
        return any(period.start <= start and end <= period.end for period in self.off_periods)

    @property
    def final_airport(self) -> str:
        return self.stays[-1].sets_out_from


def once(function: Function) -> Function:
    """Cache a function of a timeline that several rules need. Callers must not change the result."""

    @wraps(function)
    def remembering(timeline: Timeline, *arguments: Hashable) -> Any:
        key = function, arguments
        if key not in timeline.known:
            timeline.known[key] = function(timeline, *arguments)
        return timeline.known[key]

    return cast(Function, remembering)


def shared_timeline(
    instance: Instance, rules: Rules, member: Member, rows: tuple[Assignment, ...], shared: dict[Hashable, Any]
) -> Timeline:
    """Reuse the timeline and its cached results for the same member and rows: rosters often differ in few members."""
    return shared.setdefault((member.id, rows), Timeline(instance, rules, member, rows, shared=shared))
