"""How much of each request a member's roster grants."""

import math
from collections.abc import Iterator
from itertools import groupby

from crewsched.checker.roster.layovers import Layover, layovers
from crewsched.checker.roster.timeline import Timeline, once
from crewsched.checker.roster.works import Work
from crewsched.model.horizon import overlap
from crewsched.model.requests import BY_THE_DAY, FOR_DAYS_OFF, WITH_A_TIME, Request

ROUNDING = 1e-9


@once
def shares_granted(timeline: Timeline) -> list[float]:
    """By request, from 0 to 1."""
    return [share_granted(timeline, request) for request in timeline.member.requests]


def share_granted(timeline: Timeline, request: Request) -> float:
    if request.kind in BY_THE_DAY:
        return 1 - len(days_denied(timeline, request)) / request.length
    if request.kind == "off_in_a_row":
        runs = groupby(request.days, timeline.is_off)
        return float(any(is_off and len(list(days)) >= request.figure for is_off, days in runs))
    return float(bool(layovers_named(timeline, request)) == (request.kind == "layover"))


def days_denied(timeline: Timeline, request: Request) -> list[int]:
    """Of a request that is granted by the day, or that asks for days off in a row."""
    if request.kind in FOR_DAYS_OFF:
        return [day for day in request.days if not timeline.is_off(day)]
    return [day for day in request.days if any(in_the_way(timeline, request, day))]


def in_the_way(timeline: Timeline, request: Request, day: int) -> Iterator[Work | Layover]:
    """The works, and then the layovers, that take up what the request wants free on this day."""
    horizon = timeline.horizon
    closes = horizon.at(day + 1)
    opens = closes - 1 if request.kind == "home" else horizon.at(day)
    if request.kind in WITH_A_TIME:
        opens, closes = (horizon.at(day, clock) for clock in request.free_hours)
    spans = (*timeline.works, *(() if request.kind in WITH_A_TIME else layovers(timeline)))
    return (each for each in spans if overlap(each.start, each.end, opens, closes))


def layovers_named(timeline: Timeline, request: Request) -> list[Layover]:
    """Those that begin in the request's city, on one of its days."""
    return [
        stay
        for stay in layovers(timeline)
        if timeline.horizon.day(stay.start) in request.days
        and timeline.instance.in_one_city(stay.airport, request.airport)
    ]


def denied_weight(timeline: Timeline) -> float:
    member = timeline.member
    shares = zip(member.requests, shares_granted(timeline))
    return member.priority * math.fsum(request.weight * (1 - share) for request, share in shares)


def is_poorly_served(timeline: Timeline) -> bool:
    """Is the member denied more than half of their weight?"""
    member = timeline.member
    asked = member.priority * math.fsum(request.weight for request in member.requests)
    return 2 * denied_weight(timeline) > asked * (1 + ROUNDING)
