"""Rosters from and to tables."""

from collections.abc import Mapping
from operator import attrgetter
from pathlib import Path
from typing import Any

from crewsched.model.errors import InputError
from crewsched.model.horizon import Horizon
from crewsched.model.instance import Instance
from crewsched.model.roster import LEG_ACTIVITIES, Assignment, Roster
from crewsched.tables.grids import Source
from crewsched.tables.rows import Row, by_lower_case, rank_named, read_table
from crewsched.tables.vocabulary import ACTIVITIES, ROSTER_COLUMNS
from crewsched.tables.writing import write_csv

ROSTER_HEADER = ("crew", "activity", "flight_id", "seat", "origin", "destination", "start", "end")


def read_roster(source: Source, instance: Instance, is_older: bool = False) -> Roster:
    """A leg's places and times are the timetable's, whatever the row says.

    A roster that `is_older` than the instance may name crew and flights that are gone, unless the row is pinned.
    """
    names = by_lower_case(instance.member_by_id)
    flight_ids = by_lower_case(instance.flight_by_id)
    roster = []
    for row in read_table(source, ROSTER_COLUMNS, ("crew", "activity", "flight_id", "start", "end")):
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
            period = row.period("start", "end", instance.horizon)
            route = (row.code("origin"), row.code("destination"))
        seat = rank_named(row.text("seat")) if activity == "flight" else ""
        roster.append(Assignment(name, activity, *period, *route, flight_id, seat, is_pinned))
    return tuple(roster)


def _name(row: Row, column: str, names: Mapping[str, str], what: str, may_be_gone: bool) -> str:
    if may_be_gone:
        return names.get(row.text(column).casefold()) or row.text(column, required=True)
    return row.known(column, names, what)


def write_roster(path: Path, roster: Roster, horizon: Horizon) -> None:
    """Pins get a column, so that they outlast a re-plan."""
    pins = ("pinned",) if any(row.is_pinned for row in roster) else ()
    words_of = attrgetter(*ROSTER_HEADER[:-2])
    rows = (
        [*words_of(row), horizon.text(row.start), horizon.text(row.end)] + [1 if row.is_pinned else ""] * len(pins)
        for row in roster
    )
    write_csv(path, ROSTER_HEADER + pins, rows)


def published_roster(path: Path, horizon: Horizon) -> Roster:
    """From a Parquet file of `roster_table`. Its legs keep the times that they had, whatever the timetable says now."""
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
    """The same columns as a pyarrow table, with the times as zoned timestamps."""
    import pyarrow

    columns = {
        name: pyarrow.array([getattr(row, name) for row in roster], pyarrow.string()) for name in ROSTER_HEADER[:-2]
    }
    for name in ROSTER_HEADER[-2:]:
        seconds = [int(horizon.moment(getattr(row, name)).timestamp()) for row in roster]
        columns[name] = pyarrow.array(seconds, pyarrow.timestamp("s", horizon.timezone))
    return pyarrow.table(columns)
