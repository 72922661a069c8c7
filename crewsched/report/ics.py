"""iCalendar files as lists of events. Built from content lines, since an airline's month has 200,000 events."""

from collections.abc import Iterable
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path

from icalendar import vText
from icalendar.parser import Contentline, Contentlines

from crewsched.model.errors import InputError

LONGEST_LINE = 75  # bytes
Event = dict[str, str]  # each property's escaped value, by its name and parameters


def escaped(text: str) -> str:
    return vText(text).to_ical().decode()


def in_utc(moment: datetime) -> str:
    """A time in UTC, which every calendar shows in its reader's own zone."""
    return f"{moment.astimezone(UTC):%Y%m%dT%H%M%SZ}"


def write_events(path: Path, title: str, description: str, events: Iterable[Event]) -> None:
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//crewsched//roster//EN", f"X-WR-CALNAME:{escaped(title)}"]
    lines.append(f"X-WR-CALDESC:{escaped(description)}")
    for event in events:
        lines += ["BEGIN:VEVENT", *(f"{name}:{value}" for name, value in event.items()), "END:VEVENT"]
    path.write_bytes(b"".join(map(_folded, [*lines, "END:VCALENDAR"])))


def read_events(path: Path) -> dict[str, Event]:
    """A calendar's events by UID; empty if the file does not exist."""
    if not path.is_file():
        return {}
    events: list[Event] = []
    is_inside = False
    try:
        for line in Contentlines.from_ical(path.read_bytes()):  # type: ignore[no-untyped-call]
            name, _, value = line.partition(":")
            if name in ("BEGIN", "END"):
                is_inside = line == "BEGIN:VEVENT"
                events += [{}] if is_inside else []
            elif is_inside:
                events[-1][name] = value
        if not all(event.get("SEQUENCE", "0").isdecimal() for event in events):
            raise ValueError
        return {event["UID"]: event for event in events}
    except (ValueError, KeyError):
        raise InputError(f"{path}: not a calendar that an export wrote") from None


@lru_cache(maxsize=2**18)  # a team's calendars share most of their lines
def _folded(line: str) -> bytes:
    is_short = line.isascii() and len(line) < LONGEST_LINE
    return (line.encode() if is_short else Contentline(line).to_ical()) + b"\r\n"
