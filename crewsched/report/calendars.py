"""One iCalendar file for each member."""

import hashlib
import re
from collections import Counter
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path

from icalendar import Calendar, Event

from crewsched.checker.roster_view import RosterView
from crewsched.checker.timeline import Timeline
from crewsched.model.horizon import Horizon
from crewsched.model.instance import FREE_KINDS, SetAside
from crewsched.model.roster import FILLERS, Assignment

_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def write_calendars(folder: Path, view: RosterView, codes: Mapping[str, str]) -> None:
    folder.mkdir()
    stamp = datetime.now(UTC).replace(microsecond=0)
    for timeline in view.timelines:
        calendar = _new_calendar(timeline.member.id)
        seen = Counter[tuple[str, ...]]()
        for row in sorted(timeline.rows, key=lambda row: row.start):
            # A flight keeps its id when it is retimed, and anything else while it starts on the same day.
            day = str(timeline.horizon.date(timeline.horizon.day(row.start)))
            key = (row.crew, day, *((row.flight_id,) if row.flight_id else ("", row.activity)))
            seen[key] += 1
            calendar.add_component(_event(timeline, row, codes, _digest(repr((*key, seen[key])), 32), stamp))
        (folder / f"{file_name(timeline.member.id)}.ics").write_bytes(calendar.to_ical())
    for each in view.instance.set_aside:
        calendar = _new_calendar(each.crew)
        calendar.add_component(_no_roster(each, view.instance.horizon, stamp))
        (folder / f"{file_name(each.crew)}.ics").write_bytes(calendar.to_ical())


def file_name(name: str) -> str:
    """The name itself if it is safe on any system; otherwise its safe letters and a digest, which keeps it unique."""
    safe = re.sub(r"[^\w-]+", "_", name).strip("_-")[:50]
    return (
        name if safe == name and not _RESERVED_ON_WINDOWS.fullmatch(name) else f"{safe or 'member'}~{_digest(name, 8)}"
    )


def _new_calendar(name: str) -> Calendar:
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//crewsched//roster//EN")
    calendar.add("x-wr-calname", name)
    return calendar


def _no_roster(member: SetAside, horizon: Horizon, stamp: datetime) -> Event:
    """An empty calendar would read as a month off."""
    event = Event()
    event.add("uid", f"{_digest(repr((member.crew, str(horizon.first), 'set aside')), 32)}@crewsched")
    event.add("dtstamp", stamp)
    event.add("dtstart", horizon.first)
    event.add("dtend", horizon.date(horizon.days))
    event.add("summary", "No roster yet")
    event.add("description", str(member))
    event.add("transp", "TRANSPARENT")
    return event


def _digest(text: str, length: int) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:length]


def _event(timeline: Timeline, row: Assignment, codes: Mapping[str, str], uid: str, stamp: datetime) -> Event:
    """Times are in UTC, which every calendar shows in its reader's own zone."""
    event = Event()
    horizon = timeline.horizon
    code = codes[row.activity]
    event.add("uid", f"{uid}@crewsched")
    event.add("dtstamp", stamp)
    event.add("dtstart", horizon.moment(row.start).astimezone(UTC))
    event.add("dtend", horizon.moment(row.end).astimezone(UTC))
    flight = timeline.instance.flight_by_id.get(row.flight_id)
    event.add("summary", f"{code} {flight.number} {row.origin}-{row.destination}" if flight else code)
    event.add("location", row.origin)
    event.add("description", " ".join(filter(None, (row.activity, row.flight_id, row.seat))))
    if row.activity in (*FREE_KINDS, *FILLERS):
        event.add("transp", "TRANSPARENT")
    return event
