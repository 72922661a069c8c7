"""Put an instance's tables together, from files or from memory, with the same checks."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from zoneinfo import ZoneInfo

from crewsched.instances import parsing
from crewsched.instances.expiries import with_expiries
from crewsched.instances.head import Head, head_from, pay_of, read_head, with_classes
from crewsched.instances.history import with_history
from crewsched.instances.leaves import with_leave_taken
from crewsched.instances.sources import find_sources
from crewsched.model.errors import InputError
from crewsched.model.horizon import Horizon
from crewsched.model.instance import MAX_CREW, MAX_DAYS, MAX_FLIGHTS, MAX_RANKS, Instance
from crewsched.tables import vocabulary
from crewsched.tables.grids import Source
from crewsched.tables.rows import Table, by_lower_case, read_table
from crewsched.tables.vocabulary import suggestion

EXAMPLES = Path(__file__).parents[1] / "examples"
LAYOUTS = {
    "flights": (vocabulary.FLIGHT_COLUMNS, ("flight", "origin", "departure", "destination", "arrival")),
    "crew": (vocabulary.CREW_COLUMNS, ("crew", "base")),
    "activities": (vocabulary.ACTIVITY_COLUMNS, ("crew", "kind", "start", "end")),
    "requests": (vocabulary.REQUEST_COLUMNS, ("crew", "date")),
    "conflicts": (vocabulary.CONFLICT_COLUMNS, ("crew", "other")),
    "airports": (vocabulary.AIRPORT_COLUMNS, ("airport",)),
    "on_call": (vocabulary.ON_CALL_COLUMNS, ("base", "rank", "kind", "start", "end", "count")),
    "expiries": (vocabulary.EXPIRY_COLUMNS, ("crew", "what", "date")),
    "history": (vocabulary.ROSTER_COLUMNS, ("crew", "activity", "origin", "destination", "start", "end")),
}
FORMULA_STARTS = ("=", "+", "-", "@")


def read_instance(path: Path) -> Instance:
    """A path that does not exist may name a bundled example."""
    if not path.exists() and len(path.parts) == 1 and (EXAMPLES / path).is_dir():
        path = EXAMPLES / path
    sources = find_sources(path)
    head = read_head(sources.get("instance"))
    pay = pay_of(head, path if path.is_dir() else path.parent, str(sources.get("instance")))
    return replace(_assembled(head, sources, str(path), path.resolve().name if path.is_dir() else path.stem), pay=pay)


def instance_of(given: Mapping[str, object]) -> Instance:
    """From tables in memory and the keys of `instance.yaml`, each by its name."""
    keys = {name: value for name, value in given.items() if name not in LAYOUTS}
    for name in sorted(keys.keys() - Head.model_fields.keys()):
        raise InputError(f"{name}: unknown table or setting{suggestion(name, [*LAYOUTS, *Head.model_fields])}")
    sources = {name: Source(Path(name), table=given[name]) for name in LAYOUTS if given.get(name) is not None}
    for name in sorted({"flights", "crew"} - sources.keys()):
        raise InputError(f"{name}: this table is required")
    head = head_from(keys.items(), "instance")
    return replace(_assembled(head, sources, "instance", "instance"), pay=pay_of(head, Path(), "instance"))


def _assembled(head: Head, sources: Mapping[str, Source], place: str, default_name: str) -> Instance:
    tables = {
        name: read_table(sources[name], *layout) if name in sources else Table(Source(Path(place)))
        for name, layout in LAYOUTS.items()
    }
    for name, most in (("flights", MAX_FLIGHTS), ("crew", MAX_CREW)):
        if len(tables[name].rows) > most:
            raise InputError(f"{sources[name]}: {len(tables[name].rows):,} rows; the limit is {most:,}")
    horizon = _horizon(head, tables["flights"], sources.get("instance", sources["flights"]))
    flights = parsing.flights_from(tables["flights"], horizon, head.complement)
    if not any(flight.seats for flight in flights):
        raise InputError(f"{sources['flights']}: no flight needs crew between {horizon.first} and {horizon.last}")
    airports = parsing.airports_from(tables["airports"])
    known_airports = {code for flight in flights for code in (flight.origin, flight.destination)} | airports.keys()
    seat_ranks = {rank for flight in flights for rank in flight.seats} | head.complement.keys()
    crew = parsing.crew_from(tables["crew"], known_airports, seat_ranks)
    names = by_lower_case(member.id for member in crew)
    activities = parsing.activities_from(tables["activities"], names, horizon)
    crew = [parsing.with_activities(m, activities.get(m.id, ()), horizon) for m in crew]
    requests = parsing.requests_from(tables["requests"], names, horizon)
    instance = Instance(
        name=head.name or default_name,
        horizon=horizon,
        flights=flights,
        crew=tuple(replace(m, requests=tuple(requests.get(m.id, ()))) for m in crew),
        holidays=head.holidays,
        open_end=head.open_end,
        airports=airports,
        conflicts=tuple(parsing.conflicts_from(tables["conflicts"], names)),
    )
    instance = replace(instance, on_call=tuple(parsing.shifts_from(tables["on_call"], crew, horizon)))
    instance = with_expiries(with_classes(instance, head.aircraft_class), tables["expiries"])
    instance = with_history(instance, tables["history"])
    instance = with_leave_taken(instance, tables["activities"].notes)
    if len(instance.ranks) > MAX_RANKS:
        raise InputError(
            f"{place}: {len(instance.ranks)} ranks ({', '.join(instance.ranks)}); the limit is {MAX_RANKS}"
        )
    return replace(instance, notes=tuple(_notes(instance, head, tables)))


def _horizon(head: Head, flights: Table, source: Source) -> Horizon:
    first = head.start
    last = head.end
    if first is None or last is None:
        departures = [row.moment("departure") for row in flights if not row.flag("deadhead_only")]
        dates = [moment.date_in(ZoneInfo(head.timezone)) for moment in departures]
        if not dates:
            raise InputError(f"{flights.source}: no flight needs crew")
        first = first or min(dates)
        last = last or max(dates)
    horizon = Horizon(first, last, head.timezone)
    if horizon.days < 1:
        raise InputError(f"{source}: end {last} is before start {first}")
    if horizon.days > MAX_DAYS:
        raise InputError(
            f"{source}: {first} to {last} is {horizon.days} days and the limit is {MAX_DAYS}; "
            "set start and end in instance.yaml (dates with slashes are read day first)"
        )
    return horizon


def _notes(instance: Instance, head: Head, tables: dict[str, Table]) -> Iterator[str]:
    horizon = instance.horizon
    taken = head.model_dump(exclude={"format_version", "name", "pay", "holidays"})
    taken |= {"start": horizon.first, "end": horizon.last}
    taken["aircraft_class"] = instance.aircraft_class
    if defaults := [f"{key}={value}" for key, value in taken.items() if key not in head.model_fields_set]:
        yield f"Defaults taken for instance.yaml: {', '.join(defaults)}"
    for table in tables.values():
        if table.ignored:
            yield f"{table.source}: columns not used: {', '.join(table.ignored)}"
        yield from table.notes
    served = {code for flight in instance.flights for code in (flight.origin, flight.destination)}
    if unserved := sorted(instance.airports.keys() - served):
        yield f"{tables['airports'].source}: no flight uses {', '.join(unserved[:10])}"
    if unflown := sorted(instance.fleet_classes.keys() - {flight.fleet for flight in instance.flights}):
        others = ", ".join(sorted(fleet or "(blank)" for fleet in instance.fleets - instance.fleet_classes.keys()))
        taken_as = f"; took {others} for {instance.aircraft_class}" if others else ""
        yield f"aircraft_class names a fleet that no flight has: {', '.join(unflown)}{taken_as}"
    if instance.holidays and not any(horizon.first <= day <= horizon.last for day in instance.holidays):
        yield "None of the holidays lies in the horizon (dates with slashes are read day first)"
    if any(member.is_estimate for member in instance.crew):
        yield "The crew list is an estimate: replace it with the real one before publishing"
    if outside := sum(not 0 <= r.day < horizon.days for member in instance.crew for r in member.requests):
        yield f"{outside} requests lie outside the horizon, where the roster cannot grant them"
    texts = [member.id for member in instance.crew] + [flight.id for flight in instance.flights]
    if formula := next((text for text in texts if text.startswith(FORMULA_STARTS)), None):
        yield f"A spreadsheet would take '{formula}' for a formula: import the CSV files' columns as text"
