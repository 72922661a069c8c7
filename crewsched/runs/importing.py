"""From a published timetable to an instance."""

import calendar
import shutil
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import Annotated

import airportsdata
from pydantic import BeforeValidator

from crewsched.files.config import read_config
from crewsched.files.instance_head import Seats, as_aircraft_class, as_complement, as_date, as_timezone
from crewsched.files.instance_writer import new_instance_folder, write_tables
from crewsched.files.instances import read_instance
from crewsched.files.timetables.formats import read_schedule
from crewsched.files.timetables.schedule import BRASILIA, DOUBTED, DROPPED, Remark, Schedule, Service
from crewsched.files.vocabulary import suggestion
from crewsched.files.writing import write_csv
from crewsched.model.errors import InputError
from crewsched.model.horizon import DAY, HOUR, Horizon
from crewsched.model.instance import MAX_DAYS, MAX_FLIGHTS, Airport, Flight, Instance
from crewsched.model.rules import ZONES_THAT_ADD_REST, Figures
from crewsched.runs.crew_estimate import estimate_crew

LONGEST_FLIGHT, SHORTEST_USUAL_FLIGHT = 19 * HOUR, 10
TURBOPROPS = ("AT", "DH", "C208", "CN1", "E110", "E120", "EM2", "EMB", "L410", "L4T", "SF3", "F50", "B190", "BE1")
ROWS_SHOWN = 6


def _as_codes(value: object) -> object:
    return [str(code).upper() for code in (value if isinstance(value, list) else [value]) if code not in (None, False)]


Codes = Annotated[frozenset[str], BeforeValidator(_as_codes)]
Day = Annotated[date, BeforeValidator(as_date)] | None
Zone = Annotated[str, BeforeValidator(as_timezone)] | None


class Selection(Figures):
    airline: Codes
    start: Day
    end: Day
    fleet: Codes
    deadheads: Codes
    source_timezone: Zone
    timezone: Zone
    aircraft_class: Annotated[str, BeforeValidator(as_aircraft_class)] | None
    complement: Annotated[dict[str, Seats], BeforeValidator(as_complement)]


def import_timetable(source: Path, selection: Selection, crew: Path | None, out: Path) -> tuple[Instance, list[str]]:
    """Write the instance and `import-report.csv`. Returns the instance as it reads back, and what to tell the user."""
    schedule = read_schedule(source, selection.source_timezone)
    notes, ours = [f"{source}: {schedule.format}", *schedule.notes], _our_services(source, schedule, selection)
    horizon = _horizon(ours, selection, selection.timezone or _home_zone(schedule, ours), notes)
    complement = {rank: count for rank, count in selection.complement.items() if count}
    remarks = {remark for airline, remark in schedule.remarks if airline in {"", *selection.airline}}
    remarks |= {
        Remark(s.row, DROPPED, "another fleet", s.equipment) for s in schedule.services if _is_other_fleet(s, selection)
    }
    flights = _flights(ours, horizon, complement, remarks)
    if not flights or not complement:
        raise InputError(f"{source}: no flight that needs crew is left between {horizon.first} and {horizon.last}")
    flights += _flights(_rides(schedule, selection, flights), horizon, {}, remarks)
    if len(flights) > MAX_FLIGHTS:
        raise InputError(
            f"{source}: {len(flights):,} flights; the limit is {MAX_FLIGHTS:,}. Narrow start, end or deadheads"
        )
    instance = Instance(
        name=f"{'+'.join(sorted(selection.airline))} {horizon.first:%Y-%m}",
        horizon=horizon,
        flights=tuple(
            sorted(_with_ids(flights, horizon), key=lambda flight: (flight.departure, flight.arrival, flight.id))
        ),
        crew=(),
        aircraft_class=selection.aircraft_class or _aircraft_class(flights, notes),
        open_end=True,
    )
    instance, rules = (
        replace(instance, airports=_zones_that_matter(instance)),
        read_config([]).rules(instance.aircraft_class),
    )
    instance = replace(instance, crew=() if crew else estimate_crew(instance, rules))
    with new_instance_folder(out) as folder:
        write_tables(folder, instance)
        write_csv(folder / "import-report.csv", Remark._fields, sorted(remarks))
        written = _read_back(folder, crew)
    return written, [*notes, *_summarise(remarks), *written.notes]


def _read_back(folder: Path, crew: Path | None) -> Instance:
    if crew is None:
        return read_instance(folder)
    if not crew.is_file():
        raise InputError(f"{crew}: no such file")
    copy = shutil.copyfile(crew, folder / f"crew{crew.suffix.lower()}")
    try:
        return read_instance(folder)
    except InputError as error:
        raise InputError(str(error).replace(str(copy), str(crew))) from None


def _is_other_fleet(service: Service, selection: Selection) -> bool:
    return service.airline in selection.airline and bool(selection.fleet) and service.equipment not in selection.fleet


def _our_services(source: Path, schedule: Schedule, selection: Selection) -> list[Service]:
    airlines = [name for name, _ in Counter(service.airline for service in schedule.services).most_common()]
    for code in sorted(selection.airline | selection.deadheads - {"ALL", "TRUE"}) if selection.airline else [""]:
        if code not in airlines:
            cause = (
                f"no scheduled flight of '{code}'{suggestion(code, airlines)}" if code else "airline=CODE is required"
            )
            raise InputError(f"{source}: {cause} (the file has {', '.join(airlines[:20]) or 'no readable flight'})")
    ours = [service for service in schedule.services if service.airline in selection.airline]
    fleets = sorted({service.equipment for service in ours} - {""})
    for code in sorted(selection.fleet - set(fleets)):
        raise InputError(
            f"{source}: fleet '{code}' is not there ({', '.join(fleets) or 'this file names no aircraft types'})"
        )
    return [service for service in ours if not _is_other_fleet(service, selection)]


def _rides(schedule: Schedule, selection: Selection, flights: list[Flight]) -> list[Service]:
    """Passenger flights between our airports, of the airlines asked for: our own other fleets may be among them."""
    airports = {code for flight in flights for code in (flight.origin, flight.destination)}
    takes_all = bool({"ALL", "TRUE"} & selection.deadheads)
    return [
        service
        for service in schedule.services
        if (takes_all or service.airline in selection.deadheads)
        and (service.airline not in selection.airline or _is_other_fleet(service, selection))
        and service.carries_passengers
        and {service.origin, service.destination} <= airports
    ]


def _horizon(ours: list[Service], selection: Selection, zone: str, notes: list[str]) -> Horizon:
    """By default the whole timetable or, if that is too long, its busiest month."""
    first, last = selection.start, selection.end
    if first is None or last is None:
        earliest = first or min(service.first for service in ours)
        clock = Horizon(earliest, earliest, zone).zone
        days = [
            s.times_on(d)[0].astimezone(clock).date() for s in ours for d in s.days(earliest, earliest + timedelta(400))
        ]
        days = [day for day in days if (first or day) <= day <= (last or day)] or [first or last or earliest]
        first, last = first or min(days), last or max(days)
        if (last - first).days >= MAX_DAYS:
            month = selection.start or selection.end or Counter(day.replace(day=1) for day in days).most_common(1)[0][0]
            first = selection.start or month.replace(day=1)
            last = selection.end or month.replace(day=calendar.monthrange(month.year, month.month)[1])
            notes.append(
                f"The timetable runs from {min(days)} to {max(days)}: took {first} to {last} (else set start and end)"
            )
    if not 0 <= (last - first).days < MAX_DAYS:
        raise InputError(f"start={first} end={last}: a horizon has from 1 to {MAX_DAYS} days")
    return Horizon(first, last, zone)


def _flights(
    services: Iterable[Service], horizon: Horizon, seats: dict[str, int], remarks: set[Remark]
) -> list[Flight]:
    flights, rows = [], dict[tuple[str, str, int], int]()
    for service in services:
        name, used = f"{service.airline}{service.number}", False
        for day in service.days(horizon.date(-4), horizon.date(horizon.days + 1)):
            leaves, lands, is_in_doubt = service.times_on(day)
            departure, arrival = horizon.minute(leaves), horizon.minute(lands)
            if not 0 <= departure < horizon.end:
                continue
            used, first_row = True, rows.setdefault((name, service.origin, departure), service.row)
            if first_row != service.row:
                remarks.add(Remark(service.row, DROPPED, "a duplicate", f"{name} is also in row {first_row}"))
            elif not 0 < arrival - departure <= LONGEST_FLIGHT:
                detail = f"{name} takes {(arrival - departure) / HOUR:.1f} h"
                remarks.add(Remark(service.row, DROPPED, "an impossible duration", detail))
            else:
                route = service.origin, departure, service.destination, arrival
                flights.append(Flight("", name, *route, seats, fleet=service.equipment if seats else ""))
                remarks.update(Remark(service.row, DOUBTED, cause, name) for cause in _doubts(flights[-1], is_in_doubt))
        if not used and seats:
            remarks.add(Remark(service.row, DROPPED, "outside the dates"))
    return flights


def _doubts(flight: Flight, clock_changes: bool) -> Iterator[str]:
    if clock_changes:
        yield "a time in the hour that daylight saving skips or repeats"
    if flight.block < SHORTEST_USUAL_FLIGHT:
        yield f"shorter than {SHORTEST_USUAL_FLIGHT} minutes"
    if flight.origin == flight.destination:
        yield "lands where it leaves"


def _with_ids(flights: list[Flight], horizon: Horizon) -> Iterator[Flight]:
    def named(flight: Flight, clock: str) -> str:
        return f"{flight.number}-{horizon.moment(flight.departure):%m%d{clock}}-{flight.origin}"

    plain = Counter(named(flight, "") for flight in flights)
    return (replace(flight, id=named(flight, "-%H%M" if plain[named(flight, "")] > 1 else "")) for flight in flights)


@cache
def _airport_zones() -> dict[str, str]:
    airports = airportsdata.load().values()
    return {
        code: airport["tz"]
        for airport in airports
        for code in (airport["iata"], airport["icao"])
        if code and airport["tz"]
    }


def _home_zone(schedule: Schedule, ours: list[Service]) -> str:
    if schedule.format.startswith("ANAC"):
        return BRASILIA
    zone = _airport_zones().get(Counter(service.origin for service in ours).most_common(1)[0][0], BRASILIA)
    return BRASILIA if zone.startswith("America/") and zone in _brazilian_zones() else zone


def _brazilian_zones() -> set[str]:
    return {airport["tz"] for airport in airportsdata.load().values() if airport["country"] == "BR"}


def _zones_that_matter(instance: Instance) -> dict[str, Airport]:
    """Airports' zones, if any two lie far enough apart to add rest."""
    codes = sorted({code for flight in instance.flights for code in (flight.origin, flight.destination)})
    zoned = replace(instance, airports={code: Airport(timezone=_airport_zones().get(code)) for code in codes})
    offsets = [zoned.hours_from_utc(code, DAY) for code in codes]
    return dict(zoned.airports) if max(offsets) - min(offsets) >= ZONES_THAT_ADD_REST else {}


def _aircraft_class(flights: list[Flight], notes: list[str]) -> str:
    fleets = {flight.fleet for flight in flights if flight.seats}
    if all(fleet.startswith(TURBOPROPS) for fleet in fleets):
        return "turboprop"
    if "" in fleets or any(fleet.startswith(TURBOPROPS) for fleet in fleets):
        notes.append(
            "The aircraft are unknown or mixed: took the limits for jets, the strictest (else set aircraft_class)"
        )
    return "jet"


def _summarise(remarks: Collection[Remark]) -> Iterator[str]:
    rows = defaultdict(list)
    for remark in sorted(remarks):
        rows[remark.verdict, remark.cause].append(remark.row)
    for (verdict, cause), numbers in sorted(rows.items()):
        more = ", ... (import-report.csv has all)" if len(numbers) > ROWS_SHOWN else ""
        shown = f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:ROWS_SHOWN]))}{more}"
        yield f"{verdict.capitalize()} {len(numbers):,}, {cause}: {shown}"
