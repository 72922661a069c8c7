"""The history: a roster of the days before the horizon, whose flights need not be in the timetable."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from crewsched.instances.parsing import crew_type_in
from crewsched.model.crew_types import SIMPLE
from crewsched.model.errors import InputError
from crewsched.model.horizon import DAY
from crewsched.model.instance import ABSENCES, Activity, Flight, Instance, Leg
from crewsched.model.roster import FILLERS, LEG_ACTIVITIES
from crewsched.tables.names import Codes, Names
from crewsched.tables.periods import activity_period
from crewsched.tables.rows import Row, Table
from crewsched.tables.vocabulary import ACTIVITIES, misspelling_of, slug

LATEST_DEADHEAD = 3 * DAY  # last month's deadheads home may depart after its end
LONGEST_LOOK_BACK = 367 * DAY  # rows that ended earlier than this before the horizon are left out


def with_history(instance: Instance, table: Table, airports: Codes) -> Instance:
    """Add each member's past legs and activities. The last leg sets where they start, overriding `start_airport`."""
    if not table.rows:
        return instance
    if instance.starts_rested:
        raise InputError(f"{table.source}: this is a history, but the instance says history: none; remove one of them")
    names = Names.of_crew(instance)
    gone: dict[str, Row] = {}
    latest = -LONGEST_LOOK_BACK
    legs = defaultdict(list)
    activities = defaultdict(set)
    for row in table:
        name = row.text("crew", required=True)
        activity = row.choice("activity", ACTIVITIES)
        start, end = activity_period(row, activity, instance.horizon)
        if start >= (LATEST_DEADHEAD if activity == "deadhead" else 0) and not row.faulty:
            row.fault("start", f"a history holds only what starts before the horizon, {instance.horizon.first}")
        if activity in LEG_ACTIVITIES and end - start > DAY and not row.faulty:
            row.fault("end", f"{instance.horizon.text(end)} is more than 24 h after the departure")
        if end < -LONGEST_LOOK_BACK:
            row.doubt("ended more than a year before the horizon, and was left out")
        elif not (member_id := names.find(name)):
            gone.setdefault(name, row)
        elif activity in LEG_ACTIVITIES:
            legs[member_id].append(Leg(_flight(instance, row, start, end, airports), activity == "flight", True))
        elif activity not in FILLERS:
            activities[member_id].add(Activity(start, end, activity))
        latest = max(latest, end)
    if not legs and not activities:
        raise InputError(
            f"{table.source}: no row gives work or time off, in the year before {instance.horizon.first}, of anyone in "
            "the crew list. Mend its dates or its crew; or remove it, and write history: none in instance.yaml"
        )
    if latest < -LATEST_DEADHEAD:
        table.notes.append(f"{table.source}: nothing in it ends in the last days before {instance.horizon.first}")
    if gone:
        table.notes.append(
            f"{table.source}: rows of crew who are not in the crew list were skipped: {', '.join(sorted(gone)[:10])}"
        )
    unseen = [member.id for member in instance.crew if member.id not in legs and member.id not in activities]
    _refuse_misspelt_crew(table, gone, unseen, len(instance.crew))
    if unseen:
        table.notes.append(f"{table.source}: no row for {', '.join(unseen[:10])}, who start rested")
    crew = []
    for member in instance.crew:
        flown = tuple(sorted(legs[member.id], key=lambda leg: leg.flight.departure))
        place = flown[-1].flight.destination if flown else member.start_airport
        if member.start_airport not in (member.base, place):
            table.notes.append(
                f"{table.source}: {member.id} begins at {place}, not at {member.start_airport} as the crew list says"
            )
        # An absence that runs on into the horizon binds this roster too.
        running = {each for each in activities[member.id] if each.end > 0 and each.kind in ABSENCES}
        past = tuple(sorted(activities[member.id]))
        given = tuple(sorted({*member.activities, *running}))
        crew.append(replace(member, start_airport=place, past_legs=flown, past_activities=past, activities=given))
    return replace(instance, crew=tuple(crew), has_history=True)


def _refuse_misspelt_crew(table: Table, gone: Mapping[str, Row], unseen: Sequence[str], crew: int) -> None:
    """Refuse ids that look misspelt. Crew do leave and join, but a member under the wrong id would start rested."""
    for name, row in gone.items():
        namesakes = {_letters(each): each for each in unseen if _digits(each) == _digits(name)}
        if meant := misspelling_of(_letters(name), namesakes):
            row.fault(
                "crew", f"'{name}' is not in the crew list, and {meant} has no row; mend the id, or remove its rows"
            )
    if not table.faults and min(len(gone), len(unseen)) > crew / 2:
        name, row = next(iter(gone.items()))
        row.fault("crew", f"'{name}' is not in the crew list, most of whom have no row; use the same ids in both")
    table.raise_faults()


def _digits(name: str) -> str:
    return re.sub(r"\D", "", name).lstrip("0")


def _letters(name: str) -> str:
    return re.sub(r"[\d_]", "", slug(name))


def _flight(instance: Instance, row: Row, departure: int, arrival: int, airports: Codes) -> Flight:
    name = row.text("flight_id")
    known = instance.flight_by_id.get(name)
    if known and known.departure == departure:
        return known
    origin = airports[row.code("origin", required=True)]
    destination = airports[row.code("destination", required=True)]
    flight = Flight(name, name, origin, departure, destination, arrival, {})
    # A roster does not say which flights were international or had an added crew, but the timetable does for a route.
    crew_type = crew_type_in(row) or instance.added_crew_routes.get(flight.route, SIMPLE)
    return replace(flight, international=flight.route in instance.international_routes, crew_type=crew_type)
