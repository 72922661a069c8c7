"""Input that can be read as it stands, but is likely a slip that would let an illegal roster pass."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from crewsched.instances.head import Head
from crewsched.instances.spellings import Spellings
from crewsched.model.airport_codes import twin_codes, zone_by_code
from crewsched.model.clocks import served_airports
from crewsched.model.errors import InputError
from crewsched.model.horizon import DAY
from crewsched.model.instance import AIRCRAFT_CLASSES, USUAL_RANKS, Instance
from crewsched.tables.names import Codes
from crewsched.tables.rows import Table, rank_named
from crewsched.tables.vocabulary import REQUESTS, slug, suggestion

SHORTEST_MONTH = 28 * DAY
USUAL_SEATS = {"captain": "1", "first_officer": "1"}
# By table and column: a pattern for headings that probably mean that column.
TELLING_HEADINGS = {
    "crew": {
        "hours_year": r"(hor|hour|hrs).*(ano|anua|year)|(ano|year).*(hor|hour)",
        "hours_quarter": r"(hor|hour|hrs).*(trim|quart)|(trim|quart).*(hor|hour)",
    },
    "airports": {"restricted": r"restri"},
    "requests": {},
}


def refuse_telling_columns(tables: Mapping[str, Table], spelt: Spellings, seat_ranks: Collection[str]) -> None:
    """Refuse an unused column that seems to hold a limit, a qualification or a kind which the table otherwise lacks."""
    for name, patterns in TELLING_HEADINGS.items():
        for heading, texts in tables[name].ignored.items():
            meant = [column for column, pattern in patterns.items() if re.search(pattern, slug(heading))]
            if name == "crew" and texts:
                meant += ["rank"] * (len(seat_ranks) > 1 or all(rank_named(text) in USUAL_RANKS for text in texts))
                meant += ["fleets"] * all(re.split(r"[|;,/]", text.upper())[0] in spelt.fleets for text in texts)
            if name == "requests":
                meant += ["kind"] * any(REQUESTS.get(slug(text), "off") != "off" for text in texts)
            for column in (column for column in meant if texts and column not in tables[name].headings):
                _refuse(tables[name], heading, column)


def refuse_unread_ends(table: Table) -> None:
    """With no end column each activity lasts one day, so refuse an unused column of dates or numbers."""
    for heading, texts in table.ignored.items() if not any(name.startswith("end") for name in table.headings) else ():
        if texts and all(text[0].isdigit() for text in texts):
            _refuse(table, heading, "end")


def refuse_slips(instance: Instance, head: Head, tables: Mapping[str, Table], place: object) -> None:
    """`place` names the file or sheet of the head, for messages."""
    _refuse_misspelt_ranks(instance, head, place)
    _refuse_unstated_ranks(instance, tables["crew"])
    _refuse_unstated_seats(instance, head, tables["flights"], place)
    _refuse_unread_fleets(instance, tables["flights"])
    _refuse_misspelt_fleets(instance, place)
    _refuse_misspelt_airports(instance, tables["airports"])
    _refuse_reversed_zone(instance, place)
    _refuse_stale_history(instance, tables["history"])


def seated(instance: Instance) -> set[str]:
    """The ranks for which some flight has a seat."""
    return {rank for flight in instance.flights for rank in flight.seats}


def _held(instance: Instance) -> set[str]:
    return {rank for member in instance.crew for rank in (member.rank, *member.also_ranks)}


def _refuse_misspelt_ranks(instance: Instance, head: Head, place: object) -> None:
    known = {*USUAL_RANKS, *_held(instance)}
    for rank in sorted({*head.complement, *seated(instance)} - known):
        if hint := suggestion(rank, sorted(known)):
            raise InputError(f"{place}: complement: no member holds the rank '{rank}'{hint}")


def _refuse_unstated_ranks(instance: Instance, crew: Table) -> None:
    """A crew list with no ranks is read as all captains, which is wrong if the flights need first officers too."""
    is_unstated = crew.rows and not any("rank" in row.values for row in crew.rows)
    if is_unstated and "first_officer" in seated(instance) - _held(instance):
        raise InputError(f"{crew.source}: no row gives a rank, and flights need first officers; fill a column 'rank'")


def _refuse_unstated_seats(instance: Instance, head: Head, flights: Table, place: object) -> None:
    """The default complement, one captain, would leave the other ranks at home and show no empty seat."""
    if "complement" in head.model_fields_set:
        return
    ranks = {member.rank for member in instance.crew} - head.complement.keys()
    if idle := sorted(rank for rank in ranks if f"need_{rank}" not in flights.headings):
        seats = ", ".join(f"{rank}: {USUAL_SEATS.get(rank, 'N')}" for rank in USUAL_RANKS if rank in ("captain", *idle))
        raise InputError(
            f"{place}: the crew list has the rank {' and '.join(idle)}, but no complement says how many a flight "
            f"needs. Add complement: {{{seats}}} to instance.yaml, with 0 for a rank that is not to fly"
        )


def _refuse_unread_fleets(instance: Instance, flights: Table) -> None:
    """Refuse an unused column that holds fleets: without it, anyone could operate any flight."""
    held = Codes(fleet for member in instance.crew for fleet in member.fleets)
    for heading, texts in flights.ignored.items() if "fleet" not in flights.headings else ():
        if any(text.upper() in held for text in texts):
            _refuse(flights, heading, "fleet")


def _refuse_misspelt_fleets(instance: Instance, place: object) -> None:
    """The fleet that was meant would take the default class, whose limits may be laxer."""
    unnamed = sorted(fleet or "(blank)" for fleet in instance.fleets - instance.fleet_classes.keys())
    laxness = AIRCRAFT_CLASSES.index
    for fleet, name in instance.fleet_classes.items() if unnamed else ():
        if laxness(name) < laxness(instance.aircraft_class) and all(each.fleet != fleet for each in instance.flights):
            raise InputError(
                f"{place}: aircraft_class: no flight has the fleet '{fleet}', and {', '.join(unnamed)} would be "
                f"{instance.aircraft_class}; mend or remove '{fleet}'"
            )


def _refuse_misspelt_airports(instance: Instance, table: Table) -> None:
    """Refuse a misspelt or conflicting row, whose settings would not apply at the airport that was meant."""
    served = served_airports(instance) if table.rows else []
    for row in table:
        code = row.code("airport")
        twin = twin_codes().get(code, "")
        if code in instance.airports and twin in instance.airports:
            if replace(instance.airports[code], timezone=None) != replace(instance.airports[twin], timezone=None):
                row.fault("airport", f"{code} and {twin} are one airport, and their rows differ; keep one")
        elif row.flag("restricted") and code not in served and not zone_by_code(code):
            unrestricted = (each for each in served if not instance.airport(each).restricted)
            if hint := suggestion(code, unrestricted):
                row.fault("airport", f"'{code}' is restricted, but is no known airport, and no flight uses it{hint}")


def _refuse_reversed_zone(instance: Instance, place: object) -> None:
    """Refuse an Etc/GMT zone whose sign seems mistaken: Etc/GMT-3 is three hours ahead of UTC, not behind."""
    horizon = instance.horizon
    if not re.fullmatch(r"Etc/GMT[+-][1-9]\d?", horizon.timezone):
        return
    zones = {zone: None for code in served_airports(instance) if (zone := zone_by_code(code))}
    by_offset = {horizon.on_clock(zone).hours_from_utc(0): zone for zone in zones}
    hours = horizon.hours_from_utc(0)
    if hours not in by_offset and -hours in by_offset:
        raise InputError(
            f"{place}: timezone: {horizon.timezone} is {hours:+g} h from UTC, since such names reverse the sign; "
            f"did you mean '{by_offset[-hours]}'?"
        )


def _refuse_stale_history(instance: Instance, table: Table) -> None:
    """Refuse a history that ends a month or more before the horizon: it would let everyone start rested."""
    ends = [leg.flight.arrival for member in instance.crew for leg in member.past_legs]
    ends += [each.end for member in instance.crew for each in member.past_activities]
    if ends and max(ends) <= -SHORTEST_MONTH:
        raise InputError(
            f"{table.source}: it ends at {instance.horizon.text(max(ends))}, a month or more before "
            f"{instance.horizon.first}; add the days since, as off rows if nobody worked"
        )


def _refuse(table: Table, heading: str, column: str) -> None:
    raise InputError(
        f"{table.source}, column '{heading}': it is not read, and the table has no '{column}'. "
        f"Say in instance.yaml what it is: columns: {{{heading}: {column}}}, or {{{heading}: ignore}}"
    )
