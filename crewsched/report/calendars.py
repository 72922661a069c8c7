"""One iCalendar file for each member, which can be imported over the one that it replaces."""

from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.roster.works import Work
from crewsched.model.horizon import Horizon
from crewsched.model.instance import FREE_KINDS, SetAside
from crewsched.model.roster import FILLERS, Assignment
from crewsched.report.file_names import digest, file_name
from crewsched.report.ics import Event, escaped, in_utc, read_events, write_events
from crewsched.report.local_times import clock
from crewsched.report.publication import Publication

BOOKKEEPING = ("DTSTAMP", "LAST-MODIFIED", "SEQUENCE")


def write_calendars(folder: Path, publication: Publication, previous: Path | None, left: set[str]) -> None:
    """`previous` holds the calendars that these replace. `left` names members who had a roster then, but not now."""
    folder.mkdir()
    view = publication.view
    calendar = _Calendar(publication)
    mark = f"{publication.wording.say('draft event')} " * bool(publication.draft)

    def write(name: str, events: list[Event]) -> None:
        file = f"{file_name(name)}.ics"
        marked = [event | {"SUMMARY": f"{mark}{event['SUMMARY']}"} for event in events]
        updated = calendar.updated(marked, read_events(previous / file) if previous else {})
        write_events(
            folder / file, f"{mark}{name}", f"{publication.draft} {publication.basis_for(name)}".strip(), updated
        )

    for timeline in view.timelines:
        write(timeline.member.id, list(calendar.events_of(timeline)))
    for each in view.instance.set_aside:
        write(each.crew, [calendar.no_roster(each)])
    for name in left - {each.crew for each in view.instance.set_aside}:
        write(name, [])


class _Calendar:
    def __init__(self, publication: Publication) -> None:
        self.wording = publication.wording
        self.times = publication.times
        self.instance = instance = publication.view.instance
        self.horizon: Horizon = instance.horizon
        self.now = in_utc(datetime.now(UTC))
        self.time = cache(lambda minute: in_utc(instance.horizon.moment(minute)))
        self.escaped = cache(escaped)
        self.crew_of = cache(lambda name: "\n".join(publication.crew_lists.lines(instance.flight_by_id[name])))

    def events_of(self, timeline: Timeline) -> Iterator[Event]:
        duties = {leg.flight.id: duty for duty in timeline.duties for leg in duty.legs}
        seen = Counter[tuple[str, ...]]()
        for row in sorted(timeline.rows, key=lambda row: row.start):
            # A flight keeps its UID when it is retimed. Any other event keeps it while it starts on the same day.
            day = str(self.horizon.date(self.horizon.day(row.start)))
            key = (row.crew, day, *((row.flight_id,) if row.flight_id else ("", row.activity)))
            seen[key] += 1
            yield {"UID": _uid(*key, seen[key])} | self._shown(row, duties.get(row.flight_id))

    def no_roster(self, member: SetAside) -> Event:
        """One event over the whole horizon for a member who is set aside: an empty calendar would read as time off."""
        horizon = self.horizon
        return {
            "UID": _uid(member.crew, str(horizon.first), "set aside"),
            "DTSTART;VALUE=DATE": f"{horizon.first:%Y%m%d}",
            "DTEND;VALUE=DATE": f"{horizon.date(horizon.days):%Y%m%d}",
            "SUMMARY": escaped(self.wording.say("no roster")),
            "DESCRIPTION": escaped(self.wording.set_aside(member)),
            "TRANSP": "TRANSPARENT",
        }

    def updated(self, events: list[Event], earlier: dict[str, Event]) -> Iterator[Event]:
        """The events, plus a cancellation of each earlier one that is gone, unless it ended before the horizon."""
        for event in events:
            yield self._stamped(event, earlier.pop(event["UID"], None))
        for event in earlier.values():
            if event.get("STATUS") == "CANCELLED":
                yield event  # for anyone who missed the last file
            elif "DTEND" not in event or event["DTEND"] > self.time(0):
                summary = f"{self.wording.say('cancelled')}: {event.get('SUMMARY', '')}"
                yield self._stamped(event | {"SUMMARY": summary, "STATUS": "CANCELLED", "TRANSP": "TRANSPARENT"}, event)

    def _stamped(self, event: Event, earlier: Event | None) -> Event:
        if earlier and _content(earlier) == _content(event):
            return {"SEQUENCE": "0"} | earlier
        sequence = int(earlier.get("SEQUENCE", 0)) + 1 if earlier else 0
        return event | {"DTSTAMP": self.now, "LAST-MODIFIED": self.now, "SEQUENCE": str(sequence)}

    def _shown(self, row: Assignment, duty: Work | None) -> Event:
        summary = self.wording.codes[row.activity]
        description = " ".join(filter(None, (row.activity, row.flight_id, row.seat)))
        if self.times.in_brackets((row.origin, row.start), (row.destination, row.end)):
            description += f"\n{self.times.between(row.origin, row.start, row.destination, row.end)}"
        if duty:
            reporting = self.wording.say("report", time=clock(self.horizon, duty.report))
            local = self.times.in_brackets((duty.origin, duty.report))
            summary += f" {self.instance.flight_by_id[row.flight_id].number} {row.origin}-{row.destination}"
            description += f"\n{reporting} ({self.horizon.timezone}){local}\n{self.crew_of(row.flight_id)}"
        event = {
            "DTSTART": self.time(row.start),
            "DTEND": self.time(row.end),
            "SUMMARY": self.escaped(summary),
            "LOCATION": self.escaped(row.origin),
            "DESCRIPTION": self.escaped(description),
        }
        return event | ({"TRANSP": "TRANSPARENT"} if row.activity in (*FREE_KINDS, *FILLERS) else {})


def _uid(*key: object) -> str:
    return f"{digest(repr(key), 32)}@crewsched"


def _content(event: Event) -> Event:
    return {name: value for name, value in event.items() if name not in BOOKKEEPING}
