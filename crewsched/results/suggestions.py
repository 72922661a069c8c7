"""Who could take an open flight, and who could not."""

from dataclasses import dataclass

from crewsched.checker.roster.changes import Change
from crewsched.model.instance import Flight, Member
from crewsched.model.phrase import Phrase


@dataclass(frozen=True)
class Taker:
    member: Member
    change: Change
    cost: float  # what the member's cost rises by
    change_cost: float


@dataclass(frozen=True)
class Suggestions:
    flight: Flight
    seat: str
    trip: list[Flight]  # the flight itself, and the open flights that go with it
    holder: Member | None  # if the seat is not open: whom it is taken from
    takers: list[Taker]  # the best first
    count: int  # how many members could take it; `takers` may list fewer
    blocked: list[tuple[Member, Phrase]]  # the nearest members who could not, each with the reason
