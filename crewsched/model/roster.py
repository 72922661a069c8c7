"""A roster as it is published, and what may be wrong with one."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from crewsched.model.instance import Flight, Instance
from crewsched.model.phrase import Phrase

LEG_ACTIVITIES = ("flight", "deadhead")
FILLERS = ("layover", "rest")


class Assignment(NamedTuple):
    """One row of a roster. Times are minutes since the horizon's first midnight."""

    crew: str
    activity: str
    start: int
    end: int
    origin: str = ""
    destination: str = ""
    flight_id: str = ""
    seat: str = ""
    is_pinned: bool = False


Roster = tuple[Assignment, ...]


def by_member(roster: Iterable[Assignment]) -> defaultdict[str, list[Assignment]]:
    rows = defaultdict(list)
    for row in roster:
        rows[row.crew].append(row)
    return rows


def frozen_rows(rows: Iterable[Assignment], frozen_until: int) -> Roster:
    """The rows that start in the frozen days. Free time that runs on past those days is cut at their end."""
    return tuple(
        row._replace(end=min(row.end, frozen_until)) if row.activity in ("off", *FILLERS) else row
        for row in rows
        if max(row.start, 0) < frozen_until
    )


def rowless(instance: Instance, roster: Roster) -> list[str]:
    listed = {row.crew for row in roster}
    return [member.id for member in instance.crew if member.id not in listed]


def leg_row(crew: str, flight: Flight, seat: str | None) -> Assignment:
    """The roster row for a leg. A `seat` of None makes it a deadhead."""
    activity = "deadhead" if seat is None else "flight"
    route = flight.origin, flight.destination
    return Assignment(crew, activity, flight.departure, flight.arrival, *route, flight.id, seat or "")


@dataclass(frozen=True, slots=True)
class Violation:
    crew: str
    rule: str
    time: str
    limit: str
    actual: str
    article: str = ""  # of the law or agreement, if the rule set names one
    sentence: Phrase = field(default=Phrase("", ""), compare=False, repr=False)  # the violation in words, for people

    def __str__(self) -> str:
        cited = f" ({self.article})" if self.article else ""
        return f"{self.crew} {self.rule} at {self.time}: limit {self.limit}, actual {self.actual}{cited}"


class EmptySeat(NamedTuple):
    flight_id: str
    seat: str
