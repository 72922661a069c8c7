"""What a planner should know of how an instance was read."""

import re
from collections.abc import Iterator, Mapping
from itertools import combinations

from crewsched.instances.head import Head
from crewsched.instances.slips import seated
from crewsched.model.airport_codes import zone_by_code
from crewsched.model.horizon import overlap
from crewsched.model.instance import FREE_KINDS, OTHER_FLEETS, USUAL_RANKS, Activity, Instance
from crewsched.tables.rows import Table
from crewsched.tables.vocabulary import suggestion

SHOWN = 10  # the most items that one kind of note lists
# The keys whose defaults a planner should know of.
TOLD_DEFAULTS = ("start", "end", "timezone", "aircraft_class", "open_end", "complement")


def overlap_notes(table: Table, activities: Mapping[str, Mapping[Activity, int]]) -> Iterator[str]:
    """A note for each pair of activities that overlap. Leave may overlap anything, and free time other free time."""
    row_name = table.source.row_name
    for name, rows in activities.items():
        for one, other in combinations((each for each in rows if each.kind != "leave"), 2):
            if overlap(one.start, one.end, other.start, other.end) and not {one.kind, other.kind} <= set(FREE_KINDS):
                where = f"{table.source}, {row_name(rows[one])} and {row_name(rows[other])}"
                yield f"{where}: {name}'s {one.kind} and {other.kind} overlap, which no legal roster allows"


def notes_on(instance: Instance, head: Head, tables: Mapping[str, Table]) -> Iterator[str]:
    horizon = instance.horizon
    taken = {key: getattr(head, key) for key in TOLD_DEFAULTS}
    taken |= {"start": horizon.first, "end": horizon.last, "aircraft_class": instance.aircraft_class}
    if defaults := [f"{key}={value}" for key, value in taken.items() if key not in head.model_fields_set]:
        yield f"Defaults taken for instance.yaml: {', '.join(defaults)}"
    if re.fullmatch(r"Etc/GMT[+-][1-9]\d?", horizon.timezone):
        yield f"The zone {horizon.timezone} is {horizon.hours_from_utc(0):+g} h from UTC: its sign is reversed"
    for table in tables.values():
        yield from table.all_notes()
    served = {code for flight in instance.flights for code in (flight.origin, flight.destination)}
    if head.times == "local" and (unknown := sorted(code for code in served if not _has_a_zone(instance, code))):
        yield f"No time zone is known for {', '.join(unknown[:SHOWN])}: their times were read as {horizon.timezone}"
    if unserved := sorted(instance.airports.keys() - served):
        yield f"{tables['airports'].source}: no flight uses {', '.join(unserved[:SHOWN])}"
    held = {rank for member in instance.crew for rank in (member.rank, *member.also_ranks)}
    for rank in sorted(set(instance.ranks) - held) if held else ():
        hint = "" if rank in USUAL_RANKS else suggestion(rank, [*USUAL_RANKS, *held])
        yield f"Flights have seats for the rank '{rank}', which no member holds, so they stay empty{hint}"
    if idle := sorted({member.rank for member in instance.crew} - seated(instance)):
        yield f"No flight has a seat for the rank {', '.join(idle)}; complement in instance.yaml gives the seats"
    if unflown := sorted(instance.fleet_classes.keys() - {flight.fleet for flight in instance.flights}):
        others = ", ".join(sorted(fleet or "(blank)" for fleet in instance.fleets - instance.fleet_classes.keys()))
        taken_as = f"; took {others} for {instance.aircraft_class}" if others else ""
        yield f"aircraft_class names a fleet that no flight has: {', '.join(unflown)}{taken_as}"
    for key, named in (
        ("rest_class", instance.rest_classes.keys() - {OTHER_FLEETS}),
        ("wide_bodies", instance.wide_bodies),
    ):
        if unflown := sorted(named - {flight.fleet for flight in instance.flights}):
            hint = suggestion(unflown[0], instance.fleets)
            yield f"{key} names a fleet that no flight has: {', '.join(unflown)}{hint}"
    listed = {day for days in head.holidays.values() for day in days}
    if listed and not any(horizon.first <= day <= horizon.last for day in listed):
        yield "None of the holidays lies in the horizon (dates with slashes are read day first)"
    if any(member.is_estimate for member in instance.crew):
        yield "The crew list is an estimate: replace it with the real one before publishing"
    asked = [request.days for member in instance.crew for request in member.requests]
    if outside := sum(days.start < 0 or days.stop > horizon.days for days in asked):
        yield f"{outside} requests have days outside the horizon, where the roster cannot grant them"


def _has_a_zone(instance: Instance, code: str) -> bool:
    return bool(instance.airport(code).timezone or zone_by_code(code))
