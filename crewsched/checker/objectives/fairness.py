"""How evenly hours, early work and nights away are shared, among all members, flying or not."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from statistics import fmean
from typing import NamedTuple

from crewsched.checker.objectives.member_cost import hours_flown
from crewsched.checker.roster.layovers import nights_away
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.early_rules import early_days
from crewsched.model.instance import Instance, Member


class Load(NamedTuple):
    """A member's block hours, early works and nights away. Also used for their fair shares and spreads."""

    hours: float
    early: float
    away: float


def load_of(timeline: Timeline) -> Load:
    early = sum(bool(early_days(timeline, work)) for work in timeline.own_works)
    return Load(hours_flown(timeline), early, nights_away(timeline))


def peers_of(member: Member) -> tuple[Hashable, ...]:
    """For each field of Load, a key that is equal for the members who share that burden."""
    qualification = member.rank, member.fleets
    return qualification, (qualification, member.base), (qualification, member.base)


def fair_shares(instance: Instance, loads: Sequence[Load]) -> list[Load]:
    """Each member's share of the peers' total, in proportion to their days free of vacation and leave."""
    days = [instance.days_available(member) for member in instance.crew]
    groups = [list(enumerate(peers_of(member))) for member in instance.crew]
    borne = defaultdict[Hashable, float](float)
    available = defaultdict[Hashable, int](int)
    for own_groups, own_days, load in zip(groups, days, loads):
        for group, amount in zip(own_groups, load):
            borne[group] += amount * (own_days > 0)
            available[group] += own_days
    return [
        Load(*(own_days * borne[group] / max(1, available[group]) for group in own_groups))
        for own_groups, own_days in zip(groups, days)
    ]


def spreads_of(instance: Instance, loads: Sequence[Load]) -> Load:
    """The root mean square distance from a fair share, over the members who have a day free of vacation."""
    squares = [
        [(amount - fair) ** 2 for amount, fair in zip(load, share)]
        for member, load, share in zip(instance.crew, loads, fair_shares(instance, loads))
        if instance.days_available(member)
    ]
    return Load(*(math.sqrt(fmean(part)) for part in zip(*squares))) if squares else Load(0, 0, 0)
