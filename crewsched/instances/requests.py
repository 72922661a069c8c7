"""The table of requests, from rows to the model."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from datetime import timedelta

from crewsched.model.horizon import Horizon
from crewsched.model.requests import LONGEST_REQUEST, WITH_A_TIME, WITH_AN_AIRPORT, Request
from crewsched.tables import cells
from crewsched.tables.moments import as_moment
from crewsched.tables.names import AirportCodes, Names
from crewsched.tables.periods import day_in
from crewsched.tables.rows import Row, Table
from crewsched.tables.vocabulary import REQUESTS, slug, suggestion

HEAVIEST = 1e6


def requests_from(
    table: Table, names: Names, horizon: Horizon, airports: AirportCodes, cities: Collection[str]
) -> dict[str, list[Request]]:
    requests = defaultdict(list)
    for row in table:
        name = row.known("crew", names, "crew member")
        weight = row.amount("weight", HEAVIEST)
        days = _days(row, horizon)
        kind = row.choice("kind", REQUESTS) if "kind" in row.values else "off"
        request = Request(days.start, 1.0 if weight is None else weight, kind, len(days))
        requests[name].append(_with_its_value(row, request, airports, cities))
    return requests


def _days(row: Row, horizon: Horizon) -> range:
    first = day_in(row, "date", horizon)
    last = day_in(row, "until", horizon) if "until" in row.values else first
    if not row.faulty and last < first:
        row.fault("until", f"{horizon.date(last)} is before the date, {horizon.date(first)}")
    if not row.faulty and last - first >= LONGEST_REQUEST:
        row.fault("until", f"the request covers {last - first + 1:,} days; the limit is {LONGEST_REQUEST}")
    return range(first, last + 1)


def _with_its_value(row: Row, request: Request, airports: AirportCodes, cities: Collection[str]) -> Request:
    if request.kind in WITH_A_TIME:
        return replace(request, figure=row.read("value", _as_time_of_day, 0, required=True))
    if request.kind in WITH_AN_AIRPORT:
        return replace(request, airport=_place(row, airports, cities))
    if request.kind == "off_in_a_row":
        return replace(request, figure=_days_in_a_row(row, request.length))
    if request.kind and "value" in row.values:
        cause = f"a request of the kind {request.kind} has no value"
        row.fault("value", cause if "kind" in row.values else "is filled, but the request's kind is not given")
    return request


def _as_time_of_day(value: object) -> int:
    is_whole_hour = cells.as_text(value).isdecimal() and 0 < len(cells.as_text(value)) <= 2
    moment = as_moment(f"{cells.as_text(value)}:00" if is_whole_hour else value)
    if moment.day or moment.offset or moment.clock is None or not timedelta() <= moment.clock <= timedelta(days=1):
        raise ValueError(f"'{cells.as_text(value)}' is not a time of day; write HH:MM")
    return round(moment.clock / timedelta(minutes=1))


def _place(row: Row, airports: AirportCodes, cities: Collection[str]) -> str:
    """An airport or, by its name in the table of airports, a city."""
    code = row.code("value", required=True)
    if code in airports or not code:
        return airports[code]
    if (city := slug(code).upper()) in cities:
        return city
    row.doubt(f"no flight uses the airport {code[:40]}{suggestion(code, airports.by_key.values())}")
    return code


def _days_in_a_row(row: Row, length: int) -> int:
    row.text("value", required=True)
    count = row.whole("value", LONGEST_REQUEST) or 0
    if not row.faulty and not 1 <= count <= length:
        row.fault("value", f"{count} days in a row do not fit from date to until, which cover {length}")
    return count
