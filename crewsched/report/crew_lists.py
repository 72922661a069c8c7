"""Who is aboard each flight."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from crewsched.checker.roster.view import RosterView
from crewsched.checker.rules.sentences import rank_in_words
from crewsched.model.instance import USUAL_RANKS, Flight, Member
from crewsched.report.words import Wording


def named(member: Member) -> str:
    return f"{member.id} {member.name}".rstrip()


class CrewLists:
    def __init__(self, view: RosterView, wording: Wording) -> None:
        self.view = view
        self.wording = wording
        self.names = {member.id: named(member) for member in view.instance.crew}
        self.empty = f"({wording.say('empty')})"
        self.ranks = sorted(view.instance.ranks, key=[*USUAL_RANKS, *view.instance.ranks].index)

    @cached_property
    def riders(self) -> dict[str, list[str]]:
        riders = defaultdict(list)
        for row in self.view.roster:
            if row.activity == "deadhead":
                riders[row.flight_id].append(row.crew)
        return dict(riders)

    @cached_property
    def flights(self) -> list[Flight]:
        """The flights that need our crew, or on which a member deadheads."""
        return [flight for flight in self.view.instance.flights if flight.seats or flight.id in self.riders]

    @cached_property
    def titles(self) -> list[str]:
        """The title of each group in a crew list: the ranks, and then the deadheads."""
        return [
            *(rank_in_words(rank).in_language(self.wording.language) for rank in self.ranks),
            self.wording.say("riding"),
        ]

    def groups(self, flight: Flight, without: str | None = None) -> Iterator[str]:
        """One text for each of `titles`: the members' names, and a mark for each empty seat."""
        for rank in self.ranks:
            seated = self.view.seating.get((flight.id, rank), [])
            empty = [self.empty] * (flight.seats.get(rank, 0) - len(seated))
            yield ", ".join([self.names[name] for name in seated if name != without] + empty)
        yield ", ".join([self.names[name] for name in self.riders.get(flight.id, ()) if name != without])

    def lines(self, flight: Flight, without: str | None = None) -> list[str]:
        return [f"{title}: {names}" for title, names in zip(self.titles, self.groups(flight, without)) if names]
