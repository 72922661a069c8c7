"""Reading and writing an instance along with what it carries for the months after it."""

from collections.abc import Collection, Mapping
from dataclasses import astuple, replace
from datetime import timedelta
from pathlib import Path

from pydantic import ValidationError

from crewsched.instances import parsing
from crewsched.instances.reading import Files, files_of, instance_in, instance_in_memory, read_files
from crewsched.instances.spellings import spellings_in
from crewsched.instances.writing import write_tables
from crewsched.model.carried import Carried, TimetableForm
from crewsched.model.errors import InputError
from crewsched.model.instance import Activity, Instance, Shift
from crewsched.tables.grouping import grouped
from crewsched.tables.names import Names
from crewsched.tables.rows import Table
from crewsched.tables.text_files import read_text

CARRIED = "carried"  # a subfolder, so that its files are not taken for tables
LOGBOOKS = f"{CARRIED}/logbooks.json"
TIMETABLE_FORM = f"{CARRIED}/timetable-form.json"
FARTHEST_AHEAD = timedelta(10 * 365)


def read_with_carried(path: Path, is_stored: bool = False) -> Instance:
    files = read_files(path, is_stored)
    instance = instance_in(files)
    logbooks = files.path / LOGBOOKS
    return _carrying(files, instance, _first_form(files), read_text(logbooks) if logbooks.is_file() else "")


def instance_of(given: Mapping[str, object]) -> Instance:
    """From tables in memory and the keys of `instance.yaml`, each by its name."""
    files = files_of(given)
    return _carrying(files, instance_in_memory(files), _own_form(files), "")


def _carrying(files: Files, instance: Instance, form: TimetableForm, logbooks: str) -> Instance:
    carried = Carried(form, logbooks, _far_activities(files, instance), _later_shifts(files, instance))
    return replace(instance, carried=carried)


def write_with_carried(folder: Path, instance: Instance, leaving_out: Collection[str] = ()) -> None:
    """Activities and shifts after the horizon go into the ordinary tables, where a planner can change them."""
    write_tables(folder, with_all_ahead(instance), leaving_out)
    carried = instance.carried
    if carried.timetable or carried.logbooks:
        (folder / CARRIED).mkdir()
    if carried.timetable:
        form = carried.timetable.model_copy(update={"usual_seats": dict(instance.complement)})
        (folder / TIMETABLE_FORM).write_text(form.model_dump_json(indent=2) + "\n", "utf-8")
    if carried.logbooks:
        (folder / LOGBOOKS).write_text(carried.logbooks, "utf-8")


def with_all_ahead(instance: Instance) -> Instance:
    """The instance with its carried activities and shifts merged in: fit to be written, but not to be solved."""
    far = grouped(instance.carried.activities, lambda each: each[0])
    crew = (
        replace(m, later_activities=(*m.later_activities, *(Activity(*each[1:]) for each in far.get(m.id, ()))))
        for m in instance.crew
    )
    shifts = (*instance.on_call, *(Shift(*each) for each in instance.carried.shifts))
    carried = replace(instance.carried, activities=(), shifts=())
    return replace(instance, crew=tuple(crew), on_call=shifts, carried=carried)


def _own_form(files: Files) -> TimetableForm:
    head = files.head
    dialect = head.dialect
    return TimetableForm(
        columns=tuple((*key, column) for key, column in dialect.columns.items()),
        codes=tuple(dialect.codes.items()),
        times=dialect.times,
        complement=dict(head.complement) if "complement" in head.model_fields_set else None,
    )


def _first_form(files: Files) -> TimetableForm:
    """The format of the first month's timetable, updated with any changes made to `instance.yaml` since."""
    head = files.head
    own = _own_form(files)
    path = files.path / TIMETABLE_FORM
    if not path.is_file():
        return own
    try:
        first = TimetableForm.model_validate_json(read_text(path))
    except ValidationError:
        raise InputError(f"{path}: damaged, or written by a later crewsched; delete it, or upgrade") from None
    is_unedited = {rank: count for rank, count in head.complement.items() if count} == first.usual_seats
    return TimetableForm(
        columns=tuple(dict.fromkeys(first.columns + own.columns)),
        codes=tuple(dict(first.codes + own.codes).items()),
        times="local" if own.times == "local" else first.times,
        complement=first.complement if is_unedited else own.complement,
    )


def _far_activities(files: Files, instance: Instance) -> tuple[tuple[str, int, int, str], ...]:
    if "activities" not in files.tables:
        return ()
    horizon = instance.horizon
    longer = replace(horizon, last=horizon.last + FARTHEST_AHEAD)
    by_member = parsing.activities_from(files.tables["activities"], Names.of_crew(instance), longer)
    return tuple(
        (name, each.start, each.end, each.kind)
        for name, own in by_member.items()
        for each in sorted(own)
        if each.start >= horizon.end + parsing.LOOK_AHEAD
    )


def _later_shifts(files: Files, instance: Instance) -> tuple[tuple[int, int, str, str, str, int], ...]:
    if "on_call" not in files.tables:
        return ()
    horizon = instance.horizon
    flights = files.tables["flights"]
    spelt = spellings_in(flights, files.tables.get("airports", Table(flights.source)))
    longer = replace(horizon, last=horizon.last + FARTHEST_AHEAD)
    shifts = parsing.shifts_from(files.tables["on_call"], instance.crew, longer, spelt)
    return tuple(astuple(each) for each in shifts if each.start >= horizon.end)
