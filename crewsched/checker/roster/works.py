"""A work: one duty, or one period of ground work."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from crewsched.model.clocks import clock_at
from crewsched.model.crew_types import SIMPLE
from crewsched.model.instance import ON_CALL_KINDS, Activity, Instance, Leg, Member
from crewsched.model.rules import Rules


@dataclass(frozen=True)
class Work:
    """A duty from report to release, or ground work, which has no legs.

    A call-out is one work: it starts with the standby or reserve, and goes on as the duty. Ground activities that lie
    close together are one work too, such as a morning's training and the afternoon's.
    """

    kind: str
    start: int
    end: int
    origin: str
    destination: str
    legs: tuple[Leg, ...] = ()
    is_past: bool = False  # wholly from the history
    called_from: Activity | None = None  # the standby or reserve of a call-out, cut at the report
    parts: tuple[Activity, ...] = ()  # the activities, if this ground work joins several
    known: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False, compare=False)  # `once_a_work`

    @property
    def report(self) -> int:
        return self.called_from.end if self.called_from else self.start

    @cached_property
    def shifts(self) -> tuple[Activity, ...]:
        """The standby and reserve activities in this work."""
        activities = self.parts or (self.called_from or Activity(self.start, self.end, self.kind),)
        return tuple(each for each in activities if each.kind in ON_CALL_KINDS)

    @property
    def holds_standby(self) -> bool:
        return any(shift.kind == "standby" for shift in self.shifts)

    @property
    def length_from(self) -> int:
        """The minute from which the work's length counts: reserve before a call-out is included, standby is not."""
        return self.report if self.called_from and self.called_from.kind == "standby" else self.start

    @property
    def length(self) -> int:
        return self.end - self.length_from

    @property
    def crew_type(self) -> str:
        """An added crew's limits hold only for a duty of one leg, operated or not."""
        return self.legs[0].flight.crew_type if len(self.legs) == 1 else SIMPLE

    @cached_property
    def airports(self) -> frozenset[str]:
        return frozenset(code for leg in self.legs for code in (leg.flight.origin, leg.flight.destination))

    @cached_property
    def block(self) -> int:
        return sum(leg.flight.block for leg in self.legs if leg.operated)

    @cached_property
    def landings(self) -> int:
        return sum(leg.operated for leg in self.legs)


def brief_at(instance: Instance, rules: Rules, airport: str) -> int:
    own = instance.airport(airport).brief
    return rules.brief if own is None else own


def duty_of(instance: Instance, rules: Rules, legs: Iterable[Leg]) -> Work:
    legs = tuple(legs)
    first = legs[0].flight
    last = legs[-1].flight
    report = first.departure - brief_at(instance, rules, first.origin)
    release = last.arrival + rules.debrief_after(last)
    return Work("duty", report, release, first.origin, last.destination, legs, legs[-1].is_past)


def ground_works(rules: Rules, member: Member, activities: Iterable[Activity]) -> list[Work]:
    """Activities at most `max_connection` apart are one work. Those that overlap stay apart, and so break a rule."""
    groups: list[list[Activity]] = []
    for each in sorted(activities):
        if groups and 0 <= each.start - groups[-1][-1].end <= rules.max_connection:
            groups[-1].append(each)
        else:
            groups.append([each])
    return [
        Work(
            # Standby counts a third only in a work that holds nothing else.
            kind=next((each.kind for each in group if each.kind != "standby"), "standby"),
            start=group[0].start,
            end=group[-1].end,
            origin=member.base,
            destination=member.base,
            is_past=group[-1] in member.past_activities,
            parts=tuple(group) if len(group) > 1 else (),
        )
        for group in groups
    ]


def night_minutes(instance: Instance, rules: Rules, base: str, duty: Work, start: int) -> int:
    """The duty's night minutes from `start`: in the air by the base's clock, and on the ground by the airport's."""
    at_base = clock_at(instance, rules, base)
    night = 0
    landed = start
    for flight in (leg.flight for leg in duty.legs):
        night += clock_at(instance, rules, flight.origin).minutes_inside(landed, flight.departure, rules.night_ground)
        night += at_base.minutes_inside(flight.departure, flight.arrival, rules.night_flight)
        landed = flight.arrival
    return night + clock_at(instance, rules, duty.destination).minutes_inside(landed, duty.end, rules.night_ground)
