"""Each table of an instance, from rows to the model."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

from crewsched.checker.rules.sentences import rank_in_words
from crewsched.instances.head import MAX_SEATS
from crewsched.instances.spellings import Spellings
from crewsched.instances.timetable_clocks import SAY_LOCAL, Clocks
from crewsched.instances.zones import as_timezone
from crewsched.model.crew_types import SIMPLE, with_added_seats
from crewsched.model.horizon import DAY, HOUR, Horizon
from crewsched.model.instance import (
    MAX_CREW,
    ON_CALL_KINDS,
    USUAL_RANKS,
    Activity,
    Airport,
    Flight,
    Member,
    Shift,
    with_ids,
)
from crewsched.tables import cells
from crewsched.tables.names import Codes, Names
from crewsched.tables.periods import activity_period, period_in
from crewsched.tables.rows import Row, Table
from crewsched.tables.vocabulary import CREW_TYPES, KINDS, slug, suggestion

ACTIVITY_MARGIN = 2 * DAY  # activities farther than this from the horizon are not judged with it
LOOK_AHEAD = 14 * DAY  # the longest window for total work: later activities cannot affect the horizon
LONGEST_USUAL_ABSENCE = 366 * DAY
HOURS_IN_A_MONTH = 744
HOURS_IN_A_YEAR = 8784
HIGHEST_PRIORITY = 1e4
NO_CITY = ("n_a", "na", "n_d", "nan", "null", "none")  # blanks in exports; as cities they would join unrelated airports

_as_minutes = partial(cells.as_duration, minutes_per_unit=1)
_as_hours = partial(cells.as_duration, minutes_per_unit=HOUR)


def flights_from(
    table: Table, horizon: Horizon, clocks: Clocks, complement: Mapping[str, int], spelt: Spellings
) -> list[Flight]:
    """One flight for each row, in the table's order."""
    tails = Codes(row.code("aircraft") for row in table.rows)
    flights = with_ids(
        [_flight(row, horizon, clocks, complement, spelt, tails) for row in table.rows], horizon, "%Y%m%d"
    )
    rows_by_id: dict[str, int] = {}
    for row, flight in zip(table.rows, flights):
        if not row.faulty:
            _claim(row, "id" if "id" in row.values else "flight", flight.id, rows_by_id)
    table.raise_faults()
    return flights


def airports_from(table: Table, spelt: Spellings) -> dict[str, Airport]:
    airports = {}
    rows_by_code = dict[str, int]()
    for row in table:
        code = spelt.airports[row.code("airport", required=True)]
        _claim(row, "airport", code, rows_by_code)
        airports[code] = Airport(
            restricted=row.flag("restricted"),
            overnight_cost=row.amount("overnight_cost", 1e9),
            brief=row.whole("brief", DAY, _as_minutes),
            min_connection=row.whole("min_connection", DAY, _as_minutes) or 0,
            timezone=row.read("timezone", as_timezone, None),
            city=_city(row),
            meal=row.amount("meal", 1e9),
        )
    return airports


def ranks_in(crew: Table) -> set[str]:
    return {row.rank(word) for row in crew.rows for column in ("rank", "also_ranks") for word in row.listed(column)}


def crew_from(table: Table, spelt: Spellings, seat_ranks: Collection[str], history: Table) -> list[Member]:
    crew = []
    rows_by_id = dict[str, int]()
    airports = spelt.airports
    has_ranks = any("rank" in row.values for row in table.rows)
    reached = {airports[row.code("destination")] for row in history.rows} if "start_airport" in table.headings else ()
    for row in table:
        name = row.text("crew", required=True)
        _claim(row, "crew", name, rows_by_id)
        base = airports[row.code("base", required=True)]
        start_airport = airports[row.code("start_airport")] or base
        for column, code in {"base": base, "start_airport": row.code("start_airport")}.items():
            if code and code not in airports and (column == "base" or code not in reached):
                hint = suggestion(code, airports.by_key.values())
                row.fault(column, f"unknown {column.replace('_', ' ')} '{code}': no flight uses it{hint}")
        if has_ranks and "rank" not in row.values:
            row.fault("rank", "is empty, though other rows give a rank")
        also_ranks = (word for item in row.listed("also_ranks") for word in re.split(r"(?<=\w\w)/", item))
        priority = row.amount("priority", HIGHEST_PRIORITY)
        member = Member(
            name,
            base,
            start_airport,
            rank=_rank(row, "rank", row.text("rank") or "captain", seat_ranks),
            also_ranks=frozenset(_rank(row, "also_ranks", word, seat_ranks) for word in also_ranks),
            fleets=_held(row, "fleets", "fleet", spelt.fleets),
            airports=_held(row, "airports", "airport", airports),
            hours_quarter=row.amount("hours_quarter", HOURS_IN_A_YEAR, _as_hours) or 0.0,
            hours_year=row.amount("hours_year", HOURS_IN_A_YEAR, _as_hours) or 0.0,
            is_estimate=row.flag("estimate"),
            hours_365_days=row.amount("hours_365_days", HOURS_IN_A_YEAR, _as_hours) or 0.0,
            max_hours_month=row.amount("max_hours_month", HOURS_IN_A_MONTH, _as_hours),
            name=row.text("name"),
            priority=1.0 if priority is None else priority,
        )
        crew.append(member)
    return crew


def activities_from(table: Table, names: Names, horizon: Horizon) -> dict[str, dict[Activity, int]]:
    """Each member's activities, each with the number of its row."""
    activities = defaultdict[str, dict[Activity, int]](dict)
    for row in table:
        name = row.known("crew", names, "crew member")
        kind = row.choice("kind", KINDS)
        start, end = activity_period(row, kind, horizon, is_typed=True)
        if end <= -ACTIVITY_MARGIN or start >= horizon.end + LOOK_AHEAD:
            row.doubt(f"lies far outside the horizon, {horizon.first} to {horizon.last}, and was left out")
            continue
        if end - start > LONGEST_USUAL_ABSENCE:
            row.doubt("lasts more than a year; are its years right?")
        activities[name].setdefault(Activity(start, end, kind), row.number)
    return activities


def with_activities(member: Member, activities: Collection[Activity], horizon: Horizon) -> Member:
    later = {each for each in activities if each.start >= horizon.end + ACTIVITY_MARGIN}
    return replace(member, activities=tuple(sorted({*activities} - later)), later_activities=tuple(sorted(later)))


def conflicts_from(table: Table, names: Names) -> list[tuple[str, str]]:
    pairs = set()
    for row in table:
        name = row.known("crew", names, "crew member")
        other = row.known("other", names, "crew member")
        if name and name == other:
            row.fault("other", f"'{name}' cannot be kept apart from themselves")
        pairs.add((min(name, other), max(name, other)))
    return sorted(pairs)


def shifts_from(table: Table, crew: Collection[Member], horizon: Horizon, spelt: Spellings) -> list[Shift]:
    """Rows for the same shift add up."""
    counts = Counter[tuple[int, int, str, str, str]]()
    bases = {member.base for member in crew}
    ranks = {member.rank for member in crew}
    for row in table:
        base = spelt.airports[row.code("base", required=True)]
        if base and base not in bases:
            row.fault("base", f"unknown base '{base}'{suggestion(base, bases)}")
        rank = _rank(row, "rank", row.text("rank", required=True) or "captain", ranks)
        kind = row.choice("kind", {word: kind for word, kind in KINDS.items() if kind in ON_CALL_KINDS})
        start, end = period_in(row, "start", "end", horizon)
        row.text("count", required=True)
        count = row.whole("count", MAX_CREW) or 0
        if 0 <= start < horizon.end:
            counts[start, end, kind, base, rank] += count
            if counts[start, end, kind, base, rank] > MAX_CREW:
                row.fault("count", f"the rows of this shift add up to more than {MAX_CREW:,}")
        else:
            row.doubt("starts outside the horizon, and is not staffed")
    return [Shift(*key, count) for key, count in sorted(counts.items()) if count]


def _flight(
    row: Row, horizon: Horizon, clocks: Clocks, complement: Mapping[str, int], spelt: Spellings, tails: Codes
) -> Flight:
    leaving = horizon.on_clock(clocks.zone_in(row, "origin"))
    landing = horizon.on_clock(clocks.zone_in(row, "destination"))
    departure, arrival = period_in(row, "departure", "arrival", leaving, landing)
    is_backward = departure and arrival and arrival <= departure and not clocks.is_local
    if is_backward and clocks.known_zone(row.code("origin")) != clocks.known_zone(row.code("destination")):
        row.table.faults.append(SAY_LOCAL)
    if arrival - departure > DAY and not row.faulty:
        row.fault("arrival", f"{horizon.text(arrival)} is more than 24 h after the departure")
    own = {name.removeprefix("need_"): row.whole(name, MAX_SEATS) for name in row.values if name.startswith("need_")}
    seats = {rank: count for rank, count in {**complement, **own}.items() if count}
    crew_type = crew_type_in(row) or SIMPLE
    is_ours = not row.flag("deadhead_only") and 0 <= departure < horizon.end
    if not -LOOK_AHEAD < departure < horizon.end + LOOK_AHEAD:
        row.doubt(f"lies far outside the horizon, {horizon.first} to {horizon.last}, and needs no crew")
    return Flight(
        id=row.text("id"),
        number=row.code("flight", required=True),
        origin=spelt.airports[row.code("origin", required=True)],
        departure=departure,
        destination=spelt.airports[row.code("destination", required=True)],
        arrival=arrival,
        seats=with_added_seats(seats, crew_type) if is_ours else {},
        aircraft=tails[row.code("aircraft")],
        fleet=spelt.fleets[row.code("fleet")],
        international=row.flag("international"),
        deadhead_only=row.flag("deadhead_only"),
        crew_type=crew_type,
        has_estimated_aircraft=row.flag("aircraft_estimate") and "aircraft" in row.values,
    )


def crew_type_in(row: Row) -> str:
    return row.choice("crew_type", CREW_TYPES) if "crew_type" in row.values else ""


def _held(row: Row, column: str, what: str, known: Codes) -> frozenset[str]:
    codes = row.codes(column, known)
    for code in (code for code in codes if code not in known):
        row.doubt(f"no flight has the {what} {code[:40]}")
    return frozenset(codes)


def _city(row: Row) -> str:
    """The city's name, without accents and in capitals, so that all its spellings match."""
    name = slug(row.text("city"))
    return "" if name in NO_CITY else name.upper()


def _claim(row: Row, column: str, name: str, rows_by_name: dict[str, int]) -> None:
    first = rows_by_name.setdefault(name.casefold(), row.number)
    if name and first != row.number:
        row.fault(column, f"duplicate id '{name}', first used in {row.table.source.row_name(first)}")


def _rank(row: Row, column: str, word: str, seat_ranks: Collection[str]) -> str:
    rank = row.rank(word)
    known = list(dict.fromkeys([*USUAL_RANKS, *seat_ranks]))
    if rank not in known:
        listed = ", ".join(
            f"{each} ({rank_in_words(each).portuguese})" if each in USUAL_RANKS else each for each in known
        )
        row.fault(
            column, f"unknown rank '{word}': no flight has such a seat. The ranks are {listed}{suggestion(rank, known)}"
        )
    return rank
