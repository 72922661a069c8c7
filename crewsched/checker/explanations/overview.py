"""What the page shows of some members' timelines. Those of a crew's parts join into the whole crew's."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from heapq import nsmallest
from typing import NamedTuple

from crewsched.checker.explanations.margins import LIMITS, Totals, margins, totals
from crewsched.checker.objectives.delay_risk import DUTY, MARGIN_KINDS, margin_alone, margins_of, unavoidable_risk
from crewsched.checker.objectives.strain import chance_alone, landings_in, unavoidable_landings
from crewsched.checker.roster.timeline import Timeline
from crewsched.model.risks import Delays
from crewsched.model.roster import FILLERS

LISTED = 15  # of each kind of `Overview.worst`
LANDING = "landing"


class MemberMonth(NamedTuple):
    legs: list[tuple[str, bool]]  # each flight's id, and whether it is operated
    periods: list[tuple[str, int, int]]  # the kind, start and end of all else but fillers
    duties: list[tuple[int, int, str]]  # each one's start, end and destination
    totals: Totals
    nearest: list[list[int] | int]  # by limit: the reading, the limit, and their ratio in percent; or 0 for none


class Spot(NamedTuple):
    """A tight margin or a sleepy landing, with the members who share it."""

    rank: float  # the worst has the least: a margin's minutes, or a landing's chance with a minus
    flights: tuple[str, ...]  # the ids of a margin's two, or of the one that lands
    alone: float  # the duty's `margin_alone`, or the landing's `chance_alone`
    members: list[str]


class Overview(NamedTuple):
    months: dict[str, MemberMonth]  # by member
    worst: dict[str, list[Spot]]  # by kind of margin, and under LANDING
    unavoidable_duty_risk: float
    unavoidable_landings: float


def overview_of(timelines: Sequence[Timeline], delays: Delays) -> Overview:
    return Overview(
        {timeline.member.id: _month_of(timeline) for timeline in timelines},
        {**_tightest(timelines), LANDING: _sleepiest(timelines)},
        math.fsum(unavoidable_risk(timeline, delays) for timeline in timelines),
        math.fsum(map(unavoidable_landings, timelines)),
    )


def joined(parts: Sequence[Overview]) -> Overview:
    kinds = *MARGIN_KINDS, LANDING
    return Overview(
        {name: month for part in parts for name, month in part.months.items()},
        {kind: _worst_of(spot for part in parts for spot in part.worst[kind]) for kind in kinds},
        math.fsum(part.unavoidable_duty_risk for part in parts),
        math.fsum(part.unavoidable_landings for part in parts),
    )


def _month_of(timeline: Timeline) -> MemberMonth:
    rows = (row for row in timeline.rows if not row.flight_id and row.activity not in FILLERS)
    periods = {(row.activity, row.start, row.end) for row in rows}
    periods |= {(given.kind, given.start, given.end) for given in timeline.member.activities if given.kind != "off"}
    nearest = {m.rule: [round(m.actual), round(m.limit), round(100 * m.share)] for m in margins(timeline)}
    return MemberMonth(
        [(leg.flight.id, leg.operated) for leg in timeline.legs],
        sorted(periods),
        [(duty.start, duty.end, duty.destination) for duty in timeline.duties],
        totals(timeline),
        [nearest.get(rule.name, 0) for rule in LIMITS],
    )


def _tightest(timelines: Sequence[Timeline]) -> dict[str, list[Spot]]:
    sharing = {kind: defaultdict[tuple[float, str, str], list[Timeline]](list) for kind in MARGIN_KINDS}
    for timeline in timelines:
        for kind, minutes, inbound, onward, first in margins_of(timeline):
            earlier, later = (first, inbound) if first else (inbound, onward or inbound)
            if earlier.id in timeline.instance.flight_by_id:  # or else it is the history's
                sharing[kind][minutes, earlier.id, later.id].append(timeline)
    spots: dict[str, list[Spot]] = {kind: [] for kind in MARGIN_KINDS}
    for kind, own in sharing.items():
        for (minutes, earlier_id, later_id), team in nsmallest(LISTED, own.items()):
            duties = (each for each in team[0].duties if each.legs[0].flight.id == earlier_id)
            alone = margin_alone(team[0], next(duties)) if kind == DUTY else 0
            spots[kind].append(Spot(minutes, (earlier_id, later_id), alone, [each.member.id for each in team]))
    return spots


def _sleepiest(timelines: Sequence[Timeline]) -> list[Spot]:
    sharing = defaultdict(list)
    for timeline in timelines:
        for flight, chance in (each for duty in timeline.duties for each in landings_in(timeline, duty)):
            sharing[-chance, flight.id].append(timeline)
    spots = []
    for (rank, name), team in nsmallest(LISTED, sharing.items()):
        alone = chance_alone(team[0], team[0].instance.flight_by_id[name])
        spots.append(Spot(rank, (name,), alone, [each.member.id for each in team]))
    return spots


def _worst_of(spots: Iterable[Spot]) -> list[Spot]:
    """A team may be spread over several parts, each of which has the spot."""
    whole: dict[Hashable, Spot] = {}
    for spot in spots:
        whole.setdefault((spot.rank, spot.flights), spot._replace(members=[])).members.extend(spot.members)
    return nsmallest(LISTED, whole.values())
