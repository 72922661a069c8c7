"""Rosters from and to tables."""

from pathlib import Path
from typing import Any

from crewsched.instances.spellings import airport_codes_of
from crewsched.model.errors import InputError
from crewsched.model.horizon import HOUR, Horizon
from crewsched.model.instance import FREE_KINDS, Instance
from crewsched.model.roster import FILLERS, LEG_ACTIVITIES, Assignment, Roster, by_member
from crewsched.tables.grids import Source
from crewsched.tables.layouts import ROSTER
from crewsched.tables.names import Names
from crewsched.tables.periods import LAST_MINUTE, activity_period
from crewsched.tables.reading import read_table
from crewsched.tables.rows import Row
from crewsched.tables.vocabulary import ACTIVITIES

ROSTER_HEADER = ("crew", "activity", "flight_id", "seat", "origin", "destination", "start", "end")
LONGEST_LEAD_IN = 3 * HOUR  # from a report to the departure: a transfer and a brief


def read_roster(source: Source, instance: Instance, is_older: bool = False) -> Roster:
    """A leg's places and times are the timetable's, whatever the row says.

    A roster that `is_older` than the instance may name crew and flights that are gone, unless the row is pinned.
    """
    names = Names.of_crew(instance)
    flight_ids = Names(instance.flight_by_id)
    airports = airport_codes_of(instance)
    roster = []
    for row in read_table(source, ROSTER, instance.dialect):
        activity = row.choice("activity", ACTIVITIES)
        is_pinned = row.flag("pinned")
        may_be_gone = is_older and not is_pinned
        name = _name(row, "crew", names, "crew member", may_be_gone)
        flight_id = _name(row, "flight_id", flight_ids, "flight", may_be_gone) if activity in LEG_ACTIVITIES else ""
        if flight := instance.flight_by_id.get(flight_id):
            period = (flight.departure, flight.arrival)
            route = (flight.origin, flight.destination)
        elif row.faulty:
            continue
        else:
            period = activity_period(row, activity, instance.horizon)
            route = (airports[row.code("origin")], airports[row.code("destination")])
        seat = row.rank(row.text("seat")) if activity == "flight" else ""
        roster.append(Assignment(name, activity, *period, *route, flight_id, seat, is_pinned))
    return _with_whole_days(tuple(roster), instance.horizon)


def _name(row: Row, column: str, names: Names, what: str, may_be_gone: bool) -> str:
    if may_be_gone:
        return names.find(row.text(column)) or row.text(column, required=True)
    return row.known(column, names, what)


def _with_whole_days(roster: Roster, horizon: Horizon) -> Roster:
    """Extend a day off that ends at 23:59 to midnight, unless the member may have to report at 23:59."""
    short = {row for row in roster if row.activity == "off" and horizon.clock(row.end) == LAST_MINUTE}
    if not short:
        return roster
    works = by_member(row for row in roster if row.activity not in (*FREE_KINDS, *FILLERS))
    whole = {row for row in short if not any(_may_report_at(row.end, work) for work in works[row.crew])}
    return tuple(row._replace(end=row.end + 1) if row in whole else row for row in roster)


def _may_report_at(minute: int, work: Assignment) -> bool:
    return 0 <= work.start - minute <= LONGEST_LEAD_IN * bool(work.flight_id)


def published_roster(path: Path, horizon: Horizon) -> Roster:
    """Read a Parquet file of `roster_table`. Its legs keep their published times, whatever the timetable says now."""
    import pyarrow.parquet

    try:
        with path.open("rb") as file:
            table = pyarrow.parquet.read_table(file, columns=list(ROSTER_HEADER))
        zero = int(horizon.moment(0).timestamp())
        texts = [table[name].to_pylist() for name in ROSTER_HEADER[:-2]]
        seconds = [table[name].cast(pyarrow.timestamp("s")).cast(pyarrow.int64()) for name in ROSTER_HEADER[-2:]]
        starts, ends = ([(each - zero) // 60 for each in column.to_pylist()] for column in seconds)
    except (OSError, pyarrow.ArrowException, KeyError, TypeError):
        raise InputError(f"{path}: not a roster that an export wrote") from None
    return tuple(
        Assignment(crew, activity, start, end, origin, destination, flight_id, seat)
        for crew, activity, flight_id, seat, origin, destination, start, end in zip(*texts, starts, ends)
    )


def roster_table(roster: Roster, horizon: Horizon) -> Any:
    """The roster as a pyarrow table with ROSTER_HEADER's columns, and the times as zoned timestamps."""
    import pyarrow

    columns = {
        name: pyarrow.array([getattr(row, name) for row in roster], pyarrow.string()) for name in ROSTER_HEADER[:-2]
    }
    for name in ROSTER_HEADER[-2:]:
        seconds = [int(horizon.moment(getattr(row, name)).timestamp()) for row in roster]
        columns[name] = pyarrow.array(seconds, pyarrow.timestamp("s", horizon.timezone))
    return pyarrow.table(columns)
