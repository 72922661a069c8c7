"""What a planner should know of how an instance was read, and columns that are too dangerous to leave unread."""

import re
from collections.abc import Collection, Iterator, Mapping
from itertools import combinations

from crewsched.instances.head import Head
from crewsched.instances.spellings import Spellings
from crewsched.model.errors import InputError
from crewsched.model.horizon import overlap
from crewsched.model.instance import FREE_KINDS, USUAL_RANKS, Activity, Instance
from crewsched.tables.rows import Table, rank_named
from crewsched.tables.vocabulary import slug, suggestion

SHOWN = 10
# The keys whose defaults a planner should know of.
TOLD_DEFAULTS = ("start", "end", "timezone", "aircraft_class", "open_end", "complement")
# By table and column: what a heading that means it is likely to hold.
TELLING_HEADINGS = {
    "crew": {
        "hours_year": r"(hor|hour|hrs).*(ano|anua|year)|(ano|year).*(hor|hour)",
        "hours_quarter": r"(hor|hour|hrs).*(trim|quart)|(trim|quart).*(hor|hour)",
    },
    "airports": {"restricted": r"restri"},
}


def refuse_telling_columns(tables: Mapping[str, Table], spelt: Spellings, seat_ranks: Collection[str]) -> None:
    """An unused column that seems to hold a limit or a qualification which the table otherwise lacks."""
    for name, patterns in TELLING_HEADINGS.items():
        for heading, texts in tables[name].ignored.items():
            meant = [column for column, pattern in patterns.items() if re.search(pattern, slug(heading))]
            if name == "crew" and texts:
                meant += ["rank"] * (len(seat_ranks) > 1 or all(rank_named(text) in USUAL_RANKS for text in texts))
                meant += ["fleets"] * all(re.split(r"[|;,/]", text.upper())[0] in spelt.fleets for text in texts)
            for column in (column for column in meant if texts and column not in tables[name].headings):
                _refuse(tables[name], heading, column)


def refuse_unread_ends(table: Table) -> None:
    """Without an end, each activity lasts its one date. A column of dates or numbers may say otherwise."""
    for heading, texts in table.ignored.items() if not any(name.startswith("end") for name in table.headings) else ():
        if texts and all(text[0].isdigit() for text in texts):
            _refuse(table, heading, "end")


def refuse_misspelt_ranks(instance: Instance, head: Head, place: object) -> None:
    """In `complement`. A run's own copy states its format, and must open as it was solved."""
    held = {rank for member in instance.crew for rank in (member.rank, *member.also_ranks)}
    for rank in () if "format_version" in head.model_fields_set else head.complement.keys() - {*USUAL_RANKS, *held}:
        if hint := suggestion(rank, [*USUAL_RANKS, *held]):
            raise InputError(f"{place}: complement: no member holds the rank '{rank}'{hint}")


def _refuse(table: Table, heading: str, column: str) -> None:
    raise InputError(
        f"{table.source}, column '{heading}': it is not read, and the table has no '{column}'. "
        f"Say in instance.yaml what it is: columns: {{{heading}: {column}}}, or {{{heading}: ignore}}"
    )


def overlap_notes(table: Table, activities: Mapping[str, Mapping[Activity, int]]) -> Iterator[str]:
    """Leave may overlap anything, and free time other free time."""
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
    if unserved := sorted(instance.airports.keys() - served):
        yield f"{tables['airports'].source}: no flight uses {', '.join(unserved[:SHOWN])}"
    held = {rank for member in instance.crew for rank in (member.rank, *member.also_ranks)}
    for rank in sorted(set(instance.ranks) - held) if held else ():
        hint = "" if rank in USUAL_RANKS else suggestion(rank, [*USUAL_RANKS, *held])
        yield f"Flights have seats for the rank '{rank}', which no member holds, so they stay empty{hint}"
    if unflown := sorted(instance.fleet_classes.keys() - {flight.fleet for flight in instance.flights}):
        others = ", ".join(sorted(fleet or "(blank)" for fleet in instance.fleets - instance.fleet_classes.keys()))
        taken_as = f"; took {others} for {instance.aircraft_class}" if others else ""
        yield f"aircraft_class names a fleet that no flight has: {', '.join(unflown)}{taken_as}"
    listed = {day for days in head.holidays.values() for day in days}
    if listed and not any(horizon.first <= day <= horizon.last for day in listed):
        yield "None of the holidays lies in the horizon (dates with slashes are read day first)"
    if any(member.is_estimate for member in instance.crew):
        yield "The crew list is an estimate: replace it with the real one before publishing"
    if outside := sum(not 0 <= r.day < horizon.days for member in instance.crew for r in member.requests):
        yield f"{outside} requests lie outside the horizon, where the roster cannot grant them"
