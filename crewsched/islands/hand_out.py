"""Hand the parts of construction to the islands as they fall free, so that a slow one does not hold up the rest."""

from collections.abc import Sequence

from crewsched.search.interface import by_part, shared_in
from crewsched.search.states import State


class HandOut:
    """`states` is the driver's list, which holds each part's result as soon as its island has answered."""

    def __init__(self, states: Sequence[State | None]) -> None:
        self.states = states
        self.ready: dict[str, None] = {}  # in the order in which they were announced
        self.handed: dict[int, str] = {}  # by island: the part that it is solving
        self.told: dict[int, set[str]] = {}  # by island: the keys of the results that it has

    def announce(self, parts: Sequence[str]) -> None:
        self.ready |= dict.fromkeys(parts)

    def forget(self, island: int) -> None:
        """The island was restarted, so it knows only its own results, and its part is free for any other."""
        self.told.pop(island, None)
        self.handed.pop(island, None)

    def next_for(self, island: int) -> tuple[State, str | None] | None:
        """The results that a free island lacks, and its next part. None if it must wait for the others."""
        self.handed.pop(island, None)
        shared = shared_in(self.states)
        solved = by_part(shared)
        part = next((each for each in self.ready if each not in solved and each not in self.handed.values()), None)
        known = self.told.get(island, set()).union(self.states[island] or ())
        news = {key: array for key, array in shared.items() if key not in known}
        if island in self.told and not news and not part:
            return None
        self.told[island] = set(shared)
        if part:
            self.handed[island] = part
        return news, part
