"""The flights and the holidays of the horizon that follows an instance's."""

from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

from crewsched.instances.head import head_from
from crewsched.instances.reading import Files, instance_in
from crewsched.instances.writing import head_of, tables_of
from crewsched.model.carried import TimetableForm
from crewsched.model.errors import InputError
from crewsched.model.instance import (
    MAX_DAYS,
    Flight,
    Instance,
    Member,
)
from crewsched.tables.grids import Source
from crewsched.tables.layouts import OF_AN_INSTANCE
from crewsched.tables.moments import as_moment
from crewsched.tables.reading import read_table


def read_timetable(instance: Instance, path: Path, form: TimetableForm, end: str | None) -> Instance:
    """The new flights, read as the instance's own were, and the public holidays of their horizon."""
    first = instance.horizon.date(instance.horizon.days)
    stated = {
        "start": first,
        "end": _last_day(first, end, bool(instance.dialect.is_month_first)),
        "date_order": {True: "month_first", False: "day_first", None: None}[instance.dialect.is_month_first],
        "complement": form.complement,
        "times": form.times,
    }
    kept = {key: value for key, value in head_of(instance).items() if key in ("timezone", "aircraft_class", "open_end")}
    columns = {(table, heading): column for table, heading, column in form.columns}
    head = head_from((kept | stated).items(), "next")
    head = head.model_copy(update={"columns": columns, "codes": dict(form.codes)})
    bare = tuple(Member(each.id, each.base, each.base, each.rank) for each in instance.crew)
    given = dict(tables_of(replace(instance, crew=bare, flights=())))
    tables = {
        name: read_table(Source(Path(name), table=given.get(name, [])), OF_AN_INSTANCE[name])
        for name in ("crew", "airports")
    }
    tables["flights"] = read_table(Source(path), OF_AN_INSTANCE["flights"], head.dialect)
    return instance_in(Files(path, head, None, tables))


def _last_day(first: date, end: str | None, is_month_first: bool) -> date:
    if end is None:
        return (first.replace(day=1) + timedelta(31)).replace(day=1) - timedelta(1)
    try:
        last = as_moment(end, is_month_first).day
    except ValueError as error:
        raise InputError(f"end: {error}") from None
    latest = first + timedelta(MAX_DAYS - 1)
    if last is None or not first <= last <= latest:
        raise InputError(f"end={end}: the next horizon starts on {first}, so give a date from then to {latest}")
    return last


def last_international_flights(crew: tuple[Member, ...], timetable: Instance) -> list[Flight]:
    """A history does not say which legs were international, so a route that has ended must stay in the timetable."""
    flights = (leg.flight for member in crew for leg in member.past_legs[-1:] if leg.flight.international)
    ended = (each for each in flights if each.route not in timetable.international_routes)
    by_id = {each.id: each for each in ended if each.id and each.departure < 0}
    return [each for name, each in by_id.items() if name not in timetable.flight_by_id]


def holidays_at(base: str, instance: Instance, timetable: Instance) -> frozenset[date]:
    """A base's next holidays: the instance's list, plus the public ones unless that list reaches the horizon's end."""
    horizon = timetable.horizon
    listed = frozenset(day for day in instance.holidays_at(base) if day >= horizon.first)
    public = frozenset(day for day in timetable.holidays_at(base) if day >= horizon.first)
    return listed if any(day >= horizon.last for day in listed) else listed | public
