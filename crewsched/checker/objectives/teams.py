"""Whether members keep one captain through a trip."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from crewsched.checker.roster.timeline import Timeline


def flights_by_trip(timeline: Timeline) -> list[list[str]]:
    trips: list[list[str]] = []
    for duty in timeline.duties:
        if not trips or timeline.is_home(duty.origin):
            trips.append([])
        trips[-1] += [leg.flight.id for leg in duty.legs if leg.operated and not leg.is_past]
    return trips


def changes_of_captain(name: str, trips: Sequence[list[str]], captains: Mapping[str, set[str]]) -> Iterator[bool]:
    """For each two flights in a row on one trip, both under another member as captain: do the captains differ?"""
    for trip in trips:
        for before, after in pairwise(map(captains.get, trip)):
            if before and after and name not in before and name not in after:
                yield before.isdisjoint(after)
