"""The days off in a published roster, and which of them a later roster takes away."""

from collections.abc import Iterator, Sequence

from crewsched.checker.roster.timeline import OffPeriod, Timeline
from crewsched.model.horizon import DAY, Horizon
from crewsched.model.instance import ABSENCES, Member
from crewsched.model.periods import difference
from crewsched.model.roster import Assignment


def promised_days(horizon: Horizon, member: Member, rows: Sequence[Assignment], since: int) -> Iterator[OffPeriod]:
    """The published time off from `since` on, cut at each midnight. Breaks of under a day are left out."""
    blocks = difference([(row.start, row.end) for row in rows if row.activity == "off"], [])
    promised = [(max(start, since), min(end, horizon.end)) for start, end in blocks if end - start >= DAY]
    absences = [(each.start, each.end) for each in member.activities if each.kind in ABSENCES]
    for start, end in difference(promised, absences):
        for day in horizon.days_touched(start, end):
            yield OffPeriod(max(start, horizon.at(day)), min(end, horizon.at(day + 1)))


def days_off_lost(published: Sequence[Assignment], timeline: Timeline, since: int) -> list[OffPeriod]:
    """A published day off is lost once any part of its time is no longer off."""
    promised = promised_days(timeline.horizon, timeline.member, published, since)
    return [day for day in promised if not timeline.is_off_between(*day)]
