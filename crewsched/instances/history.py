"""The history: a roster of the days before the horizon, whose flights need not be in the timetable."""

from collections import defaultdict
from dataclasses import replace

from crewsched.model.horizon import DAY
from crewsched.model.instance import ABSENCES, Activity, Flight, Instance, Leg
from crewsched.model.roster import FILLERS, LEG_ACTIVITIES
from crewsched.tables.rows import Row, Table, by_lower_case
from crewsched.tables.vocabulary import ACTIVITIES

LATEST_DEADHEAD = 3 * DAY  # last month's deadheads home may depart after its end


def with_history(instance: Instance, table: Table) -> Instance:
    """The history says where each member is, whatever `start_airport` says."""
    if not table.rows:
        return instance
    names = by_lower_case(instance.member_by_id)
    gone = set()
    legs = defaultdict(list)
    activities = defaultdict(set)
    for row in table:
        name = row.text("crew", required=True)
        activity = row.choice("activity", ACTIVITIES)
        start, end = row.period("start", "end", instance.horizon)
        if start >= (LATEST_DEADHEAD if activity == "deadhead" else 0) and not row.faulty:
            row.fault("start", f"a history holds only what starts before the horizon, {instance.horizon.first}")
        if name.casefold() not in names:
            gone.add(name)
        elif activity in LEG_ACTIVITIES:
            legs[names[name.casefold()]].append(Leg(_flight(instance, row, start, end), activity == "flight", True))
        elif activity not in FILLERS:
            activities[names[name.casefold()]].add(Activity(start, end, activity))
    if gone:
        table.notes.append(
            f"{table.source}: rows of crew who are not in the crew list were skipped: {', '.join(sorted(gone)[:10])}"
        )
    crew = []
    for member in instance.crew:
        flown = tuple(sorted(legs[member.id], key=lambda leg: leg.flight.departure))
        place = flown[-1].flight.destination if flown else member.start_airport
        if member.start_airport not in (member.base, place):
            table.notes.append(
                f"{table.source}: {member.id} begins at {place}, not at {member.start_airport} as the crew list says"
            )
        # What runs on into the horizon binds this roster too.
        running = {each for each in activities[member.id] if each.end > 0 and each.kind in ABSENCES}
        past = tuple(sorted(activities[member.id]))
        given = tuple(sorted({*member.activities, *running}))
        crew.append(replace(member, start_airport=place, past_legs=flown, past_activities=past, activities=given))
    return replace(instance, crew=tuple(crew), has_history=True)


def _flight(instance: Instance, row: Row, departure: int, arrival: int) -> Flight:
    name = row.text("flight_id")
    known = instance.flight_by_id.get(name)
    if known and known.departure == departure:
        return known
    origin = row.code("origin", required=True)
    destination = row.code("destination", required=True)
    # A roster does not say which of its flights were international, but the timetable does for their route.
    is_international = frozenset((origin, destination)) in instance.international_routes
    return Flight(name, name, origin, departure, destination, arrival, {}, international=is_international)
