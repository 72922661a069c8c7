"""For each member whose roster differs from the one published before, a list of the changes."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from crewsched.checker.roster.changes import change_of
from crewsched.checker.roster.timeline import Timeline
from crewsched.model.roster import Assignment, Roster, by_member
from crewsched.report.crew_lists import named
from crewsched.report.days import joined_rows
from crewsched.report.file_names import file_name
from crewsched.report.local_times import LocalTimes, clock
from crewsched.report.publication import Publication
from crewsched.report.words import Wording

Line = tuple[int, str]  # the minute that a line is about, and its text


def has_changes(publication: Publication, previous: Roster) -> bool:
    return any(_notices(publication, previous))


def write_notices(folder: Path, publication: Publication, previous: Roster) -> None:
    folder.mkdir()
    for name, notice in _notices(publication, previous):
        (folder / f"{file_name(name)}.txt").write_text(notice, "utf-8")


def _notices(publication: Publication, previous: Roster) -> Iterator[tuple[str, str]]:
    """The id and the notice of each member whose roster has changed."""
    view = publication.view
    wording = publication.wording
    horizon = view.instance.horizon
    before = by_member(row for row in previous if row.end > 0)
    timelines = {timeline.member.id: timeline for timeline in view.timelines}
    for name in (before.keys() | timelines.keys()) if previous else ():
        timeline = timelines.get(name)
        old = _described(publication, name, tuple(before[name]))
        new = _described(publication, name, timeline.rows if timeline else ())
        if old == new:
            continue
        lines = [(minute, f"{wording.say('dropped')}: {text}") for minute, text in sorted(old - new)]
        lines += [(minute, f"{wording.say('added')}: {text}") for minute, text in sorted(new - old)]
        lines += _remarks(before[name], timeline, view.frozen_until, wording) if timeline else []
        by_day = defaultdict(list)
        for minute, text in lines:
            by_day[horizon.day(minute)].append(f"  {text}\n")
        title = wording.say("changes", member=named(timeline.member) if timeline else name)
        days = (f"\n{wording.day(horizon.date(day))}\n{''.join(by_day[day])}" for day in sorted(by_day))
        heading = publication.draft, title, wording.say("times", zone=horizon.timezone), publication.basis_for(name)
        yield name, "".join([*(f"{line}\n" for line in heading if line), *days])


def _described(publication: Publication, name: str, rows: tuple[Assignment, ...]) -> set[Line]:
    instance = publication.view.instance
    horizon = instance.horizon
    member = instance.member_by_id.get(name)
    base = member.base if member else ""

    def line(kind: str, start: int, end: int, origin: str, destination: str, *details: str) -> Line:
        last_day = f"{horizon.moment(end):%d/%m} " * (horizon.day(end) != horizon.day(start))
        times = f"{clock(horizon, start)} - {last_day}{clock(horizon, end)}"
        times += publication.times.in_brackets((origin, start), (destination, end))
        return start, " ".join(filter(None, (publication.wording.codes[kind], *details, times)))

    lines = {line(*each, base, base) for each in joined_rows(rows)}
    for row in (row for row in rows if row.flight_id):
        flight = instance.flight_by_id.get(row.flight_id)
        other_seat = f"({row.seat})" if member and row.seat not in ("", member.rank) else ""
        route = f"{row.origin}-{row.destination}"
        number = flight.number if flight else row.flight_id
        lines.add(line(row.activity, row.start, row.end, row.origin, row.destination, number, route, other_seat))
    return lines


def _remarks(before: list[Assignment], timeline: Timeline, frozen_until: int, wording: Wording) -> Iterator[Line]:
    change = change_of(before, timeline, frozen_until)
    for shift in change.called_from:
        time = LocalTimes(timeline.instance, timeline.rules).at(timeline.member.base, shift.end)
        yield shift.end, wording.say("called out", code=wording.codes[shift.kind], time=time)
    for day in change.days_off_taken:
        yield day.start, wording.say("day off taken")
