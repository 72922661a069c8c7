"""A member's requests as the kernels' rows."""

from collections.abc import Iterator
from typing import NamedTuple

from crewsched.checker.objectives.requests import days_denied
from crewsched.checker.roster.timeline import Timeline
from crewsched.kernel.data.layout import (
    AT_HOME,
    DAYS_OFF,
    IN_A_ROW,
    LAYOVER,
    NO_LAYOVER,
    NO_WORK,
    NONE,
    PAD_DAYS,
)
from crewsched.kernel.evaluator.day_sets import day_set
from crewsched.kernel.packing.places import Places
from crewsched.model.requests import BY_THE_DAY, FOR_DAYS_OFF, WITH_AN_AIRPORT, Request


class Asked(NamedTuple):
    """A `RequestRow`."""

    weight: float
    days: int
    kind: int
    opens: int
    closes: int
    figure: int
    request: int


def request_rows(given: Timeline, places: Places) -> list[Asked]:
    requests = enumerate(given.member.requests)
    return sorted((row for each in requests for row in _rows(given, places, *each)), key=lambda row: row.opens)


def request_fields(given: Timeline, rows: list[Asked]) -> dict[str, object]:
    """The fields of the member's record. `given` holds what is pre-assigned."""
    member = given.member
    wanted_off = 0
    for row in rows:
        wanted_off |= row.days
    outside = (
        request.weight / request.length * len(set(days_denied(given, request)).difference(_days_of(given, request)))
        for request in member.requests
        if request.kind in BY_THE_DAY and _days_of(given, request) != request.days
    )
    return {
        "priority": member.priority,
        "requested": member.priority * sum(request.weight for request in member.requests),
        "denied_outside": member.priority * sum(outside),
        "wanted_off": wanted_off,
    }


def _days_of(given: Timeline, request: Request) -> range:
    """Those that a line can affect: work may run on past the horizon, but days off do not."""
    stop = given.horizon.days + PAD_DAYS * (request.kind not in FOR_DAYS_OFF)
    return range(min(max(request.day, 0), stop), min(max(request.days.stop, 0), stop))


def _is_open_on_the_eve(given: Timeline, request: Request) -> bool:
    """Could the line still deny the request on the day before the horizon? The first duty may report on it."""
    if request.kind not in BY_THE_DAY or request.kind in FOR_DAYS_OFF or -1 not in request.days:
        return False
    opens = -1 if request.kind == "home" else given.horizon.at(-1, request.free_hours[0])
    is_busy_later = any(work.is_past and work.end > opens for work in given.works)
    return not is_busy_later and -1 not in days_denied(given, request)


def _rows(given: Timeline, places: Places, number: int, request: Request) -> Iterator[Asked]:
    at = given.horizon.at
    days = _days_of(given, request)
    span = at(days.start), at(days.stop)
    touched = [*[-1] * _is_open_on_the_eve(given, request), *days]
    weight = given.member.priority * request.weight / (request.length if request.kind in BY_THE_DAY else 1)
    if request.kind in FOR_DAYS_OFF:
        kind = DAYS_OFF if request.kind == "off" else IN_A_ROW
        yield Asked(weight, day_set(days, given.horizon.days), kind, *span, request.figure, number)
    elif request.kind in WITH_AN_AIRPORT:
        there = (city for code, city in places.city.items() if given.instance.in_one_city(code, request.airport))
        yield Asked(weight, 0, LAYOVER if request.kind == "layover" else NO_LAYOVER, *span, next(there, NONE), number)
    elif request.kind == "home":
        yield from (Asked(weight, 0, AT_HOME, at(day + 1) - 1, at(day + 1), 0, number) for day in touched)
    elif request.free_hours[0] < request.free_hours[1]:
        opens, closes = request.free_hours
        yield from (Asked(weight, 0, NO_WORK, at(day, opens), at(day, closes), 0, number) for day in touched)
