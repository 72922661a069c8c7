"""Rosters from and to tables."""

from collections.abc import Iterator
from typing import Any

from crewsched.files.grids import Source
from crewsched.files.tables import by_lower_case, rank_named, read_table
from crewsched.files.vocabulary import ACTIVITIES, ROSTER_COLUMNS
from crewsched.model.horizon import Horizon
from crewsched.model.instance import Instance
from crewsched.model.roster import LEG_ACTIVITIES, Assignment, Roster

ROSTER_HEADER = ("crew", "activity", "flight_id", "seat", "origin", "destination", "start", "end")


def read_roster(source: Source, instance: Instance) -> Roster:
    """A leg's places and times are the timetable's, whatever the row says."""
    names, flight_ids = by_lower_case(instance.member_by_id), by_lower_case(instance.flight_by_id)
    roster = []
    for row in read_table(source, ROSTER_COLUMNS, ("crew", "activity", "flight_id", "start", "end")):
        name, activity = row.known("crew", names, "crew member"), row.choice("activity", ACTIVITIES)
        if activity in LEG_ACTIVITIES:
            if flight := instance.flight_by_id.get(row.known("flight_id", flight_ids, "flight")):
                seat = rank_named(row.text("seat")) if activity == "flight" else ""
                route = flight.origin, flight.destination
                roster.append(Assignment(name, activity, flight.departure, flight.arrival, *route, flight.id, seat))
        elif activity:
            start, end = row.period("start", "end", instance.horizon)
            roster.append(Assignment(name, activity, start, end, row.code("origin"), row.code("destination")))
    return tuple(roster)


def roster_rows(roster: Roster, horizon: Horizon) -> Iterator[tuple[str, ...]]:
    for row in roster:
        start, end = horizon.text(row.start), horizon.text(row.end)
        yield row.crew, row.activity, row.flight_id, row.seat, row.origin, row.destination, start, end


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
