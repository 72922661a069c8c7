"""An instance as a folder of clean CSV files."""

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager
from dataclasses import asdict, replace
from pathlib import Path

import yaml

from crewsched.instances.head import FORMAT_VERSION
from crewsched.instances.holidays import OTHER_BASES
from crewsched.instances.timetable_clocks import Clocks, in_local_times
from crewsched.model.crew_types import SIMPLE
from crewsched.model.errors import InputError
from crewsched.model.instance import ABSENCES, OTHER_FLEETS, USUAL_RANKS, Flight, Instance, Member
from crewsched.tables.writing import staged, write_csv

HISTORY_COLUMNS = ("crew", "activity", "flight_id", "origin", "destination", "start", "end", "crew_type")
Rows = list[dict[str, object]]


def write_instance(out: Path, instance: Instance) -> None:
    with new_instance_folder(out) as folder:
        write_tables(folder, instance)


def new_instance_folder(out: Path) -> AbstractContextManager[Path]:
    if out.is_dir() and any(out.iterdir()):
        raise InputError(f"out={out} is not empty; choose another folder")
    return staged(out)


def write_tables(folder: Path, instance: Instance, leaving_out: Collection[str] = ()) -> None:
    """Write tables that read back as an equal instance, except that the keys in `leaving_out` take their defaults."""
    head = {key: value for key, value in _whole_head(instance).items() if key not in leaving_out}
    (folder / "instance.yaml").write_text(yaml.dump(head, None, _Dumper, sort_keys=False, allow_unicode=True), "utf-8")
    crew = tuple(map(_without_the_historys_absences, instance.crew))
    tables = dict(tables_of(replace(instance, crew=crew), _exact))
    if instance.dialect.times == "local":  # keep `local` for next month; explicit offsets protect these times
        moment = instance.horizon.moment
        for row, flight in zip(tables["flights"], instance.flights):
            row |= {key: moment(getattr(flight, key)).isoformat(" ", "minutes") for key in ("departure", "arrival")}
    for name, rows in tables.items():
        used = [column for column in rows[0] if any(row[column] not in ("", None) for row in rows)]
        write_csv(folder / f"{name}.csv", used, ([row[column] for column in used] for row in rows))
    if not instance.crew:
        write_csv(folder / "crew.csv", ("crew", "base"), [])


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        """A date that two bases share is written out for each, so that either can be edited."""
        return True


def _whole_head(instance: Instance) -> dict[str, object]:
    held = {rank for member in instance.crew for rank in (member.rank, *member.also_ranks)}
    seatless = sorted(held - {rank for flight in instance.flights for rank in flight.seats} - set(USUAL_RANKS))
    head = head_of(instance) | {"complement": dict(instance.complement) | dict.fromkeys(seatless, 0)}
    head.setdefault("holidays", [])
    if instance.dialect.is_month_first:
        head["date_order"] = "month_first"  # for a run's `freeze_before`
    clocks = Clocks(instance.horizon.timezone, {code: each.timezone for code, each in instance.airports.items()})
    if instance.dialect.times or in_local_times(instance.flights, clocks, instance.horizon):
        head["times"] = instance.dialect.times or "instance"
    return head


def _without_the_historys_absences(member: Member) -> Member:
    """Drop the history's absences that run on into the horizon: reading adds them to the activities again."""
    running = {each for each in member.past_activities if each.end > 0 and each.kind in ABSENCES}
    return replace(member, activities=tuple(each for each in member.activities if each not in running))


def head_of(instance: Instance) -> dict[str, object]:
    """This and `tables_of` make a run's fingerprint, so they must not change for an instance that has been solved."""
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
        **({"rest_class": dict(instance.rest_classes)} if instance.rest_classes else {}),
        **({"wide_bodies": sorted(instance.wide_bodies)} if instance.wide_bodies else {}),
        **({"pay": instance.pay} if instance.pay else {}),
        **({"holidays": _holidays_of(instance)} if instance.holidays or instance.base_holidays else {}),
        **({"history": "none"} if instance.starts_rested else {}),
        **({"rules": instance.rules} if instance.rules else {}),
    }


def _holidays_of(instance: Instance) -> object:
    if not instance.base_holidays:
        return sorted(instance.holidays)
    by_base = {base: sorted(instance.holidays_at(base)) for base in sorted(instance.base_holidays)}
    return by_base | {OTHER_BASES: sorted(instance.holidays)}


def _plain(number: float | None) -> str:
    """A number as text, never with exactly three decimals, whose point could be read as a thousands mark."""
    return "" if number is None else str(int(number)) if number == int(number) else f"{number:.6f}"


def _exact(number: float | None) -> str:
    """As `_plain`, but with all the digits where six decimals would lose some, as for 85:20 hours."""
    text = _plain(number)
    return text if number is None or float(text) == number else repr(number)


def tables_of(instance: Instance, figure: Callable[[float | None], str] = _plain) -> Iterator[tuple[str, Rows]]:
    """The name and rows of each table that is not empty."""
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
                **{name: figure(getattr(m, name) or None) for name in ("hours_quarter", "hours_year")},
                "estimate": 1 if m.is_estimate else "",
                "hours_365_days": figure(m.hours_365_days or None),
                "max_hours_month": figure(m.max_hours_month),
                "name": m.name,
                "priority": "" if m.priority == 1 else figure(m.priority),
            }
            for m in crew
        ],
        "activities": [
            {"crew": m.id, "kind": a.kind, "start": text(a.start), "end": text(a.end)}
            for m in crew
            for a in (*m.activities, *m.later_activities)
        ],
        "requests": [
            {
                "crew": m.id,
                "date": instance.horizon.date(r.day),
                "weight": figure(r.weight),
                "kind": "" if r.kind == "off" else r.kind,
                "until": instance.horizon.date(r.days[-1]) if r.length > 1 else "",
                "value": r.value,
            }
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
        "history": [row for member in crew for row in _history_rows(instance, member)],
        "conflicts": [{"crew": name, "other": other} for name, other in instance.conflicts],
        "airports": [
            {
                "airport": code,
                "restricted": int(airport.restricted),
                "overnight_cost": figure(airport.overnight_cost),
                "brief": airport.brief,
                "min_connection": airport.min_connection or None,
                "timezone": airport.timezone,
                "city": airport.city,
                "meal": figure(airport.meal),
            }
            for code, airport in instance.airports.items()
        ],
    }
    return ((name, rows) for name, rows in tables.items() if rows)


def _flight_rows(instance: Instance) -> Rows:
    text = instance.horizon.text
    complement = instance.complement

    def need(flight: Flight, rank: str) -> int | str:
        """The simple crew's seats for this rank; blank where the complement gives the same, or does not apply."""
        is_crewed = not flight.deadhead_only and 0 <= flight.departure < instance.horizon.end
        seats = flight.simple_seats
        return seats.get(rank, 0) if is_crewed and seats.get(rank) != complement.get(rank) else ""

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
            "crew_type": "" if f.crew_type == SIMPLE else f.crew_type,
            "aircraft_estimate": 1 if f.has_estimated_aircraft else "",
        }
        for f in instance.flights
    ]


def _history_rows(instance: Instance, member: Member) -> Iterator[dict[str, object]]:
    text = instance.horizon.text
    for flight, operated, _ in member.past_legs:
        activity = "flight" if operated else "deadhead"
        is_usual = flight.crew_type == instance.added_crew_routes.get(flight.route, SIMPLE)
        flown = flight.id, flight.origin, flight.destination, text(flight.departure), text(flight.arrival)
        yield dict(zip(HISTORY_COLUMNS, (member.id, activity, *flown, "" if is_usual else flight.crew_type)))
    for each in member.past_activities:
        at_base = "", member.base, member.base, text(each.start), text(each.end)
        yield dict(zip(HISTORY_COLUMNS, (member.id, each.kind, *at_base, "")))
