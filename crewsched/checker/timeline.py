"""One member's roster rows, put together into work and blocks of free time."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from crewsched.model.horizon import HOUR, Horizon
from crewsched.model.instance import FREE_KINDS, WORK_KINDS, Activity, Flight, Instance, Member
from crewsched.model.roster import LEG_ACTIVITIES, Assignment, Violation
from crewsched.model.rules import ZONES_THAT_ADD_REST, Rules


class Leg(NamedTuple):
    flight: Flight
    operated: bool


class Block(NamedTuple):
    """Unbroken free time."""

    start: int
    end: int


@dataclass(frozen=True)
class Work:
    """A duty from report to release, or ground work, which has no legs."""

    kind: str
    start: int
    end: int
    origin: str
    destination: str
    legs: tuple[Leg, ...] = ()

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def block(self) -> int:
        return sum(leg.flight.block for leg in self.legs if leg.operated)

    @property
    def landings(self) -> int:
        return sum(leg.operated for leg in self.legs)


def hours(minutes: float) -> str:
    whole, part = divmod(round(abs(minutes)), HOUR)
    return f"{'-' if minutes < 0 else ''}{whole}h{part:02}"


def brief_at(instance: Instance, rules: Rules, airport: str) -> int:
    own = instance.airport(airport).brief
    return rules.brief if own is None else own


def duty_of(instance: Instance, rules: Rules, legs: Iterable[Leg]) -> Work:
    legs = tuple(legs)
    first, last = legs[0].flight, legs[-1].flight
    report = first.departure - brief_at(instance, rules, first.origin)
    return Work("duty", report, last.arrival + rules.debrief, first.origin, last.destination, legs)


@dataclass(frozen=True)
class Timeline:
    instance: Instance
    rules: Rules
    member: Member
    rows: tuple[Assignment, ...]

    @property
    def horizon(self) -> Horizon:
        return self.instance.horizon

    @cached_property
    def duties(self) -> list[Work]:
        flights = self.instance.flight_by_id
        legs = [Leg(flights[r.flight_id], r.activity == "flight") for r in self.rows if r.activity in LEG_ACTIVITIES]
        groups: list[list[Leg]] = []
        for leg in sorted(legs, key=lambda leg: leg.flight.departure):
            if groups and leg.flight.departure - groups[-1][-1].flight.arrival <= self.rules.max_connection:
                groups[-1].append(leg)
            else:
                groups.append([leg])
        return [duty_of(self.instance, self.rules, group) for group in groups]

    @cached_property
    def works(self) -> list[Work]:
        """Pre-assigned work counts whether or not the roster repeats it."""
        listed = {Activity(row.start, row.end, row.activity) for row in self.rows if row.activity in WORK_KINDS}
        given = {activity for activity in self.member.activities if activity.kind in WORK_KINDS}
        base = self.member.base
        ground = [Work(activity.kind, activity.start, activity.end, base, base) for activity in sorted(given | listed)]
        return sorted(self.duties + ground, key=lambda work: work.start)

    @cached_property
    def rests(self) -> list[int]:
        """The least rest after each work. What crossing time zones adds is owed until the member is at base."""
        rests, zones_owed = [], 0
        for work in self.works:
            zones_owed = max(zones_owed, self._zones_crossed(work))
            rest = self.rules.rest_after(work.length)
            if work.destination == self.member.base:
                rest += zones_owed * (self.rules.time_zone_rest or 0)
                zones_owed = 0
            rests.append(rest)
        return rests

    @cached_property
    def blocks(self) -> list[Block]:
        free = [Block(row.start, row.end) for row in self.rows if row.activity == "off"]
        free += [Block(given.start, given.end) for given in self.member.activities if given.kind in FREE_KINDS]
        blocks: list[Block] = []
        for block in sorted(free):
            if blocks and block.start <= blocks[-1].end:
                blocks[-1] = Block(blocks[-1].start, max(blocks[-1].end, block.end))
            else:
                blocks.append(block)
        return blocks

    @property
    def final_airport(self) -> str:
        return self.works[-1].destination if self.works else self.member.start_airport

    def violation(self, rule: str, minute: int, limit: object, actual: object) -> Violation:
        return Violation(self.member.id, rule, self.horizon.text(minute), str(limit), str(actual))

    def _zones_crossed(self, work: Work) -> int:
        """Whole hours between the duty's farthest clocks, or 0 if too few to matter."""
        if not work.legs or not self.instance.airports:
            return 0
        offsets = [
            self.instance.hours_from_utc(airport, leg.flight.departure)
            for leg in work.legs
            for airport in (leg.flight.origin, leg.flight.destination)
        ]
        zones = int(max(offsets) - min(offsets))
        return zones if zones >= ZONES_THAT_ADD_REST else 0
