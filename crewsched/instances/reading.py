"""Put an instance's tables together, from files or from memory, with the same checks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from statistics import median_low

from crewsched.instances import parsing, slips, warnings
from crewsched.instances.expiries import with_expiries
from crewsched.instances.geography import refuse_wide_cities
from crewsched.instances.head import Head, head_from, read_head, with_classes, with_pay_and_rules
from crewsched.instances.history import with_history
from crewsched.instances.holidays import OTHER_BASES, by_known_base, with_holidays
from crewsched.instances.leaves import with_leave_taken
from crewsched.instances.requests import requests_from
from crewsched.instances.sources import find_sources
from crewsched.instances.spellings import spellings_in
from crewsched.instances.timetable_clocks import Clocks, clocks_of, refuse_contradicted_times
from crewsched.instances.unread_files import refuse_strays, refuse_unread_history
from crewsched.instances.weekly import expand_weeks
from crewsched.model.errors import InputError
from crewsched.model.horizon import Horizon
from crewsched.model.instance import MAX_CREW, MAX_DAYS, MAX_FLIGHTS, MAX_RANKS, Instance, by_departure
from crewsched.tables import cells
from crewsched.tables.grids import Source
from crewsched.tables.layouts import OF_AN_INSTANCE
from crewsched.tables.names import Names
from crewsched.tables.reading import read_table
from crewsched.tables.rows import SAY_MONTH_FIRST, Table
from crewsched.tables.vocabulary import suggestion

EXAMPLES = Path(__file__).parents[1] / "examples"


@dataclass(frozen=True)
class Files:
    """An instance's tables, with their columns named and their cells still as they were written."""

    path: Path
    head: Head
    head_source: Source | None
    tables: dict[str, Table]  # only the tables that the instance has
    notes: Sequence[str] = ()
    rosters: Sequence[Source] = ()  # roster files found among the tables
    is_stored: bool = False  # a run's copy, which is read as it was solved, whatever was added or refused since


def read_instance(path: Path) -> Instance:
    return instance_in(read_files(path))


def read_files(path: Path, is_stored: bool = False) -> Files:
    """A path that does not exist may name a bundled example."""
    if not path.exists() and len(path.parts) == 1 and (EXAMPLES / path).is_dir():
        path = EXAMPLES / path
    sources = find_sources(path)
    head_source = sources.by_table.get("instance")
    head = read_head(head_source)
    if not head.holidays and (is_stored or _is_in_a_run(path)):
        # A run's copy lists its holidays. One that does not predates default holidays, and was priced with none.
        head = head.model_copy(update={"holidays": {OTHER_BASES: frozenset()}})
    tables = _tables_in(sources.by_table, head)
    notes, rosters = ([], []) if is_stored else refuse_strays(sources, tables, head.dialect)
    for table in ("flights", "crew"):
        if table not in tables:
            missing = f"no {table} table ({table}.csv, .parquet or .xlsx, or a sheet of that name)"
            raise InputError(". ".join([f"{path}: {missing}", *notes]))
    return Files(path, head, head_source, tables, notes, rosters, is_stored)


def _is_in_a_run(path: Path) -> bool:
    folder = path.resolve()
    return folder.name == "instance" and (folder.parent / "summary.json").is_file()


def instance_in(files: Files) -> Instance:
    path = files.path
    instance = _assembled(files, cells.as_text(path.resolve().name if path.is_dir() else path.stem))
    for roster in () if instance.has_history or instance.starts_rested else files.rosters:
        refuse_unread_history(roster, instance.horizon, instance.dialect)
    return with_pay_and_rules(instance, files.head, path if path.is_dir() else path.parent, str(files.head_source))


def files_of(given: Mapping[str, object]) -> Files:
    """Gather tables in memory and keys of `instance.yaml`, each given by its name."""
    is_key = {"history": isinstance(given.get("history"), str)}  # `history` is both a key and a table
    keys = {name: value for name, value in given.items() if is_key.get(name, name not in OF_AN_INSTANCE)}
    for name in sorted(keys.keys() - Head.model_fields.keys()):
        raise InputError(f"{name}: unknown table or setting{suggestion(name, [*OF_AN_INSTANCE, *Head.model_fields])}")
    sources = {
        name: Source(Path(name), table=given[name]) for name in given.keys() - keys.keys() if given[name] is not None
    }
    for name in sorted({"flights", "crew"} - sources.keys()):
        raise InputError(f"{name}: this table is required")
    head = head_from(keys.items(), "instance")
    return Files(Path("instance"), head, None, _tables_in(sources, head))


def instance_in_memory(files: Files) -> Instance:
    return with_pay_and_rules(_assembled(files, "instance"), files.head, Path(), "instance")


def _tables_in(sources: Mapping[str, Source], head: Head) -> dict[str, Table]:
    layouts = {name: layout for name, layout in OF_AN_INSTANCE.items() if name in sources}
    return {name: read_table(sources[name], layout, head.dialect) for name, layout in layouts.items()}


def _assembled(files: Files, default_name: str) -> Instance:
    head = files.head
    tables = {name: Table(Source(files.path)) for name in OF_AN_INSTANCE} | files.tables
    for name, most in (("flights", MAX_FLIGHTS), ("crew", MAX_CREW)):
        if len(tables[name].rows) > most:
            raise InputError(f"{tables[name].source}: {len(tables[name].rows):,} rows; the limit is {most:,}")
    clocks = clocks_of(tables["airports"], head.timezone, head.times == "local")
    expand_weeks(tables["flights"], head.start, head.end, clocks.departure_day)
    horizon = _horizon(head, tables["flights"], clocks, files.head_source or tables["flights"].source)
    spelt = spellings_in(tables["flights"], tables["airports"])
    flights = parsing.flights_from(tables["flights"], horizon, clocks, head.complement, spelt)
    if not any(flight.seats for flight in flights):
        source = tables["flights"].source
        raise InputError(f"{source}: no flight needs crew between {horizon.first} and {horizon.last}")
    airports = parsing.airports_from(tables["airports"], spelt)
    seat_ranks = {rank for flight in flights for rank in flight.seats} | head.complement.keys()
    slips.refuse_telling_columns(tables, spelt, seat_ranks)
    if files.is_stored:  # older copies leave a rank with no seat out of the complement
        seat_ranks |= parsing.ranks_in(tables["crew"])
    crew = parsing.crew_from(tables["crew"], spelt, seat_ranks, tables["history"])
    names = Names([member.id for member in crew], {member.id: member.name for member in crew if member.name})
    slips.refuse_unread_ends(tables["activities"])
    activities = parsing.activities_from(tables["activities"], names, horizon)
    tables["activities"].notes += islice(warnings.overlap_notes(tables["activities"], activities), warnings.SHOWN)
    crew = [parsing.with_activities(m, activities.get(m.id, ()), horizon) for m in crew]
    cities = {each.city for each in airports.values()}
    requests = requests_from(tables["requests"], names, horizon, spelt.airports, cities)
    instance = Instance(
        name=head.name or default_name,
        horizon=horizon,
        flights=by_departure(flights),
        crew=tuple(replace(m, requests=tuple(requests.get(m.id, ()))) for m in crew),
        starts_rested=head.history == "none",
        open_end=head.open_end,
        airports=airports,
        conflicts=tuple(parsing.conflicts_from(tables["conflicts"], names)),
        on_call=tuple(parsing.shifts_from(tables["on_call"], crew, horizon, spelt)),
        rest_classes=spelt.by_fleet(head.rest_class),
        wide_bodies=frozenset(spelt.fleets[fleet] for fleet in head.wide_bodies),
        dialect=head.dialect,
    )
    instance = with_expiries(with_classes(instance, spelt.by_fleet(head.aircraft_class)), tables["expiries"], spelt)
    instance = with_history(instance, tables["history"], spelt.airports)
    instance = with_leave_taken(instance, tables["activities"].notes)
    place = files.head_source or files.path
    looked_up: list[str] = []
    instance = with_holidays(instance, by_known_base(head.holidays, spelt.airports, place), looked_up)
    if not files.is_stored:
        refuse_contradicted_times(tables["flights"], flights, clocks, horizon)
        refuse_wide_cities(instance, tables["airports"], spelt.airports)
        slips.refuse_slips(instance, head, tables, place)
    if len(instance.ranks) > MAX_RANKS:
        ranks = f"{len(instance.ranks)} ranks ({', '.join(instance.ranks)})"
        raise InputError(f"{files.path}: {ranks}; the limit is {MAX_RANKS}")
    return replace(instance, notes=(*looked_up, *warnings.notes_on(instance, head, tables), *files.notes))


def _horizon(head: Head, flights: Table, clocks: Clocks, source: Source) -> Horizon:
    first = head.start
    last = head.end
    dates = {}
    if first is None or last is None:
        departures = [(row, clocks.departure_day(row)) for row in flights if not row.flag("deadhead_only")]
        dates = {day: row for row, day in reversed(departures) if day}
        if not dates:
            raise InputError(f"{flights.source}: no flight needs crew")
        first = first or min(dates)
        last = last or max(dates)
    horizon = Horizon(first, last, head.timezone)
    if horizon.days < 1:
        raise InputError(f"{source}: end {last} is before start {first}")
    if horizon.days <= MAX_DAYS:
        return horizon
    span = f"{first} to {last} is {horizon.days} days and the limit is {MAX_DAYS}"
    if not dates:
        raise InputError(f"{source}: {span}; {SAY_MONTH_FIRST}")
    middle = median_low(dates)
    farthest = max(dates, key=lambda day: abs(day - middle))
    raise InputError(
        f"{dates[farthest].place('departure')}: {farthest} lies farthest from the other flights, so that {span}. "
        f"Mend that date or, if it is right, set start and end in instance.yaml; {SAY_MONTH_FIRST}"
    )
