"""From a published timetable to an instance."""

import calendar
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from crewsched.instances.head import with_classes
from crewsched.model.errors import InputError
from crewsched.model.horizon import HOUR, WEEK_DAYS, Horizon
from crewsched.model.instance import (
    DEFAULT_PAY,
    MAX_DAYS,
    MAX_FLIGHTS,
    OTHER_FLEETS,
    Flight,
    Instance,
    by_departure,
    with_ids,
)
from crewsched.tables.names import AirportCodes
from crewsched.tables.vocabulary import suggestion
from crewsched.timetables.aircraft import Complements, class_of
from crewsched.timetables.rotations import Departure, with_estimated_tails, with_rotations
from crewsched.timetables.schedule import DOUBTED, DROPPED, Remark, Schedule, Service
from crewsched.timetables.selection import Selection
from crewsched.timetables.zones import home_zone, is_international, zoned_airports

LONGEST_FLIGHT = 19 * HOUR
SHORTEST_USUAL_FLIGHT = 10  # minutes
NOT_OURS = "flown by another airline's crew, or not a flight, so it has no seats for ours"
ROWS_SHOWN = 6
DAYS_LOOKED_AT = 400  # days searched for the busiest month, since a timetable may have no end


class Imported(NamedTuple):
    instance: Instance  # with no crew yet
    remarks: list[Remark]
    notes: list[str]  # for the user


def imported(source: Path, schedule: Schedule, selection: Selection) -> Imported:
    notes = [f"{source}: {schedule.format}", *schedule.notes]
    schedule = _with_one_code_each(schedule)
    ours = _our_services(source, schedule, selection)
    horizon = _horizon(ours, selection, selection.timezone or home_zone(schedule, ours), notes)
    complements = Complements(selection.complement, ours)
    remarks = {remark for airline, remark in schedule.remarks if airline in {"", *selection.airline}}
    remarks |= {
        Remark(s.row, DROPPED, "another fleet", s.equipment) for s in schedule.services if _is_other_fleet(s, selection)
    }
    remarks |= {Remark(s.row, DOUBTED, NOT_OURS) for s in ours if not (s.has_own_pilots and s.has_own_cabin_crew)}
    flights = _flights(ours, horizon, complements, remarks)
    if complements.guessed:
        notes.append(f"The file gives no seats for {', '.join(sorted(complements.guessed))}: guessed their attendants")
    if not any(flight.seats for flight in flights):
        raise InputError(f"{source}: no flight that needs crew is left between {horizon.first} and {horizon.last}")
    if tails := {flight.aircraft for flight in flights if flight.has_estimated_aircraft}:
        notes.append(
            f"The file has no tails: estimated the rotations of {len(tails):,} aircraft (see aircraft_estimate)"
        )
    flights += _flights(_deadhead_services(schedule, selection, flights), horizon, None, remarks)
    if len(flights) > MAX_FLIGHTS:
        raise InputError(
            f"{source}: {len(flights):,} flights; the limit is {MAX_FLIGHTS:,}. Narrow start, end or deadheads"
        )
    instance = Instance(
        name=f"{'+'.join(sorted(selection.airline))} {horizon.first:%Y-%m}",
        horizon=horizon,
        flights=by_departure(with_ids(flights, horizon, "%m%d")),
        crew=(),
        open_end=True,
        pay=DEFAULT_PAY,
    )
    instance = with_classes(instance, selection.aircraft_class or _aircraft_classes(instance.fleets, notes))
    instance = replace(instance, airports=zoned_airports(instance))
    return Imported(instance, sorted(remarks), [*notes, *_summarise(remarks)])


def _with_one_code_each(schedule: Schedule) -> Schedule:
    """Give each airport one code, where the file calls it both GRU and SBGR."""
    codes = AirportCodes(code for service in schedule.services for code in (service.origin, service.destination))
    services = [replace(s, origin=codes[s.origin], destination=codes[s.destination]) for s in schedule.services]
    return replace(schedule, services=services)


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


def _deadhead_services(schedule: Schedule, selection: Selection, flights: list[Flight]) -> list[Service]:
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
    first = selection.start
    last = selection.end
    if first is None or last is None:
        earliest = first or min(service.first for service in ours)
        clock = Horizon(earliest, earliest, zone).zone
        days = [
            s.times_on(d)[0].astimezone(clock).date()
            for s in ours
            for d in s.days(earliest, earliest + timedelta(DAYS_LOOKED_AT))
        ]
        days = [day for day in days if (first or day) <= day <= (last or day)] or [first or last or earliest]
        first = first or min(days)
        last = last or max(days)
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
    services: Iterable[Service], horizon: Horizon, complements: Complements | None, remarks: set[Remark]
) -> list[Flight]:
    """The services' dated flights. Those without `complements`, or in the week after the horizon, get no seats."""
    end = horizon.at(horizon.days + WEEK_DAYS)
    flights = []
    onward: dict[Departure, str] = {}
    airlines = {}  # by flight number
    rows = dict[tuple[str, str, int], int]()
    for service in services:
        name = f"{service.airline}{service.number}"
        airlines[name] = service.airline
        seats = complements.of(service) if complements else {}
        if not seats and not service.carries_passengers:
            continue
        used = False
        for day in service.days(horizon.date(-4), horizon.date(horizon.days + WEEK_DAYS + 1)):
            leaves, lands, is_in_doubt = service.times_on(day)
            departure = horizon.minute(leaves)
            arrival = horizon.minute(lands)
            if not 0 <= departure < end:
                continue
            used = True
            first_row = rows.setdefault((name, service.origin, departure), service.row)
            if first_row != service.row:
                remarks.add(Remark(service.row, DROPPED, "a duplicate", f"{name} is also in row {first_row}"))
            elif not 0 < arrival - departure <= LONGEST_FLIGHT:
                detail = f"{name} takes {(arrival - departure) / HOUR:.1f} h"
                remarks.add(Remark(service.row, DROPPED, "an impossible duration", detail))
            else:
                route = service.origin, departure, service.destination, arrival
                fleet = service.equipment if seats else ""
                flight = Flight(
                    "", name, *route, seats if departure < horizon.end else {}, fleet=fleet, deadhead_only=not seats
                )
                flights.append(replace(flight, international=is_international(service)))
                onward |= {(name, service.origin, departure): service.onward} if service.onward and seats else {}
                remarks.update(Remark(service.row, DOUBTED, cause, name) for cause in _doubts(flights[-1], is_in_doubt))
        if not used and seats:
            remarks.add(Remark(service.row, DROPPED, "outside the dates"))
    return with_estimated_tails(with_rotations(flights, onward), lambda each: (airlines[each.number], each.fleet))


def _doubts(flight: Flight, clock_changes: bool) -> Iterator[str]:
    if clock_changes:
        yield "a time in the hour that daylight saving skips or repeats"
    if flight.block < SHORTEST_USUAL_FLIGHT:
        yield f"shorter than {SHORTEST_USUAL_FLIGHT} minutes"
    if flight.origin == flight.destination:
        yield "lands where it leaves"


def _aircraft_classes(fleets: Collection[str], notes: list[str]) -> dict[str, str]:
    classes = {fleet: class_of(fleet) for fleet in sorted(fleets)}
    if "" in fleets:
        notes.append("Aircraft of unknown type take the limits for jets, the strictest (else set aircraft_class)")
    if len(set(classes.values())) == 1:
        return {OTHER_FLEETS: classes.popitem()[1]}
    by_fleet = {fleet: name for fleet, name in classes.items() if name != "jet"}
    notes.append(f"Classes of aircraft: {', '.join(map(' is '.join, by_fleet.items()))}; any others are jets")
    return by_fleet | {OTHER_FLEETS: "jet"}


def _summarise(remarks: Collection[Remark]) -> Iterator[str]:
    rows = defaultdict(list)
    for remark in sorted(remarks):
        rows[remark.verdict, remark.cause].append(remark.row)
    for (verdict, cause), numbers in sorted(rows.items()):
        more = ", ... (import-report.csv has all)" if len(numbers) > ROWS_SHOWN else ""
        shown = f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:ROWS_SHOWN]))}{more}"
        yield f"{verdict.capitalize()} {len(numbers):,}, {cause}: {shown}"
