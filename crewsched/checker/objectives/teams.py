"""Whether members keep one captain through a trip."""

from collections.abc import Iterator

from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.seat_rules import Seating


def changes_of_captain(timeline: Timeline, seating: Seating) -> Iterator[bool]:
    """For each two legs operated in a row on one trip, both under another member as captain: do the captains differ?"""
    before: set[str] = set()
    for duty in timeline.duties:
        if timeline.is_home(duty.origin):
            before = set()
        for flight in (leg.flight for leg in duty.legs if leg.operated and not leg.is_past):
            captains = set(seating.get((flight.id, timeline.instance.lead_rank), ()))
            if timeline.member.id in captains:
                captains = set()
            if before and captains:
                yield before.isdisjoint(captains)
            before = captains
