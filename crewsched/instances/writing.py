"""An instance as a folder of clean CSV files."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import asdict
from pathlib import Path

import yaml

from crewsched.instances.head import FORMAT_VERSION, OTHER_FLEETS
from crewsched.model.errors import InputError
from crewsched.model.instance import Flight, Instance, Member
from crewsched.tables.writing import staged, write_csv

HISTORY_COLUMNS = ("crew", "activity", "flight_id", "origin", "destination", "start", "end")
Rows = list[dict[str, object]]


def write_instance(out: Path, instance: Instance) -> None:
    with new_instance_folder(out) as folder:
        write_tables(folder, instance)


def new_instance_folder(out: Path) -> AbstractContextManager[Path]:
    if out.is_dir() and any(out.iterdir()):
        raise InputError(f"out={out} is not empty; choose another folder")
    return staged(out)


def write_tables(folder: Path, instance: Instance) -> None:
    order = {"date_order": "month_first"} if instance.dialect.is_month_first else {}  # for a run's `freeze_before`
    head = yaml.safe_dump(head_of(instance) | order, sort_keys=False, allow_unicode=True)
    (folder / "instance.yaml").write_text(head, "utf-8")
    for name, rows in tables_of(instance):
        used = [column for column in rows[0] if any(row[column] not in ("", None) for row in rows)]
        write_csv(folder / f"{name}.csv", used, ([row[column] for column in used] for row in rows))
    if not instance.crew:
        write_csv(folder / "crew.csv", ("crew", "base"), [])


def head_of(instance: Instance) -> dict[str, object]:
    horizon = instance.horizon
    by_fleet = instance.fleet_classes
    return {
        "format_version": FORMAT_VERSION,
        "name": instance.name,
        "start": horizon.first,
        "end": horizon.last,
        "timezone": horizon.timezone,
        "aircraft_class": {**by_fleet, OTHER_FLEETS: instance.aircraft_class} if by_fleet else instance.aircraft_class,
        "open_end": instance.open_end,
        "complement": dict(instance.complement),
        **({"pay": instance.pay} if instance.pay else {}),
        **({"holidays": sorted(instance.holidays)} if instance.holidays else {}),
    }


def tables_of(instance: Instance) -> Iterator[tuple[str, Rows]]:
    """Those that have rows."""
    text = instance.horizon.text
    crew = instance.crew
    tables: dict[str, Rows] = {
        "flights": _flight_rows(instance),
        "crew": [
            {
                "crew": m.id,
                "rank": m.rank,
                "base": m.base,
                "start_airport": "" if m.start_airport == m.base else m.start_airport,
                **{name: "|".join(sorted(getattr(m, name))) for name in ("also_ranks", "fleets", "airports")},
                **{name: _plain(getattr(m, name) or None) for name in ("hours_quarter", "hours_year")},
                "estimate": 1 if m.is_estimate else "",
                "hours_365_days": _plain(m.hours_365_days or None),
                "max_hours_month": _plain(m.max_hours_month),
                "name": m.name,
            }
            for m in crew
        ],
        "activities": [
            {"crew": m.id, "kind": a.kind, "start": text(a.start), "end": text(a.end)}
            for m in crew
            for a in (*m.activities, *m.later_activities)
        ],
        "requests": [
            {"crew": m.id, "date": instance.horizon.date(r.day), "weight": _plain(r.weight)}
            for m in crew
            for r in m.requests
        ],
        "expiries": [
            {"crew": m.id, "what": e.name or e.kind, "date": instance.horizon.date(e.day)}
            for m in crew
            for e in m.expiries
        ],
        "on_call": [
            {**asdict(shift), "start": text(shift.start), "end": text(shift.end)} for shift in instance.on_call
        ],
        "history": [row for member in crew for row in _history_rows(member, text)],
        "conflicts": [{"crew": name, "other": other} for name, other in instance.conflicts],
        "airports": [
            {
                "airport": code,
                "restricted": int(airport.restricted),
                "overnight_cost": _plain(airport.overnight_cost),
                "brief": airport.brief,
                "min_connection": airport.min_connection or None,
                "timezone": airport.timezone,
                "city": airport.city,
            }
            for code, airport in instance.airports.items()
        ],
    }
    return ((name, rows) for name, rows in tables.items() if rows)


def _flight_rows(instance: Instance) -> Rows:
    text = instance.horizon.text
    complement = instance.complement

    def need(flight: Flight, rank: str) -> int | str:
        """Blank where the complement says as much, or does not apply."""
        is_crewed = not flight.deadhead_only and 0 <= flight.departure < instance.horizon.end
        return flight.seats.get(rank, 0) if is_crewed and flight.seats.get(rank) != complement.get(rank) else ""

    return [
        {
            "id": f.id,
            "flight": f.number,
            "origin": f.origin,
            "departure": text(f.departure),
            "destination": f.destination,
            "arrival": text(f.arrival),
            "aircraft": f.aircraft,
            "fleet": f.fleet,
            "deadhead_only": 1 if f.deadhead_only else "",
            **{f"need_{rank}": need(f, rank) for rank in instance.ranks},
            "international": 1 if f.international else "",
        }
        for f in instance.flights
    ]


def _history_rows(member: Member, text: Callable[[int], str]) -> Iterator[dict[str, object]]:
    for flight, operated, _ in member.past_legs:
        route = (flight.origin, flight.destination)
        times = (text(flight.departure), text(flight.arrival))
        yield dict(zip(HISTORY_COLUMNS, (member.id, "flight" if operated else "deadhead", flight.id, *route, *times)))
    for each in member.past_activities:
        yield dict(
            zip(HISTORY_COLUMNS, (member.id, each.kind, "", member.base, member.base, text(each.start), text(each.end)))
        )


def _plain(number: float | None) -> str:
    """Never with three decimals, which could be read as a thousands mark."""
    return "" if number is None else str(int(number)) if number == int(number) else f"{number:.6f}"
