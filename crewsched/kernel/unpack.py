"""From lines to the roster that is published."""

from collections.abc import Iterator
from itertools import pairwise

from crewsched.kernel.evaluate import evaluate_line
from crewsched.kernel.layout import DEADHEAD, OFF, REFUSED, SEATS, Line, Lines
from crewsched.kernel.lines import legs_of, shifts_of
from crewsched.kernel.pack import Packed
from crewsched.model.instance import FREE_KINDS, Activity, Instance, Member
from crewsched.model.roster import Assignment, Roster, leg_row


def unpack(packed: Packed, lines: Lines) -> Roster:
    return tuple(row for who in range(len(lines)) for row in member_rows(packed, lines, who))


def member_rows(packed: Packed, lines: Lines, who: int) -> list[Assignment]:
    member = packed.instance.crew[who]
    count = evaluate_line(packed.problem, lines, who)
    works = packed.problem.works[: 0 if count == REFUSED else count + 1]
    declared = works[works["off_state"] == OFF]
    free = list(zip(declared["off_start"].clip(min=0).tolist(), declared["off_end"].tolist()))
    kept = packed.replan.kept_rows(member.id) if packed.replan else []
    flights = {row.flight_id for row in kept}
    legs = [row for row in _leg_rows(packed, member, lines[who]) if row.flight_id not in flights]
    shifts = [packed.shifts.listed[number] for number in shifts_of(lines[who])]
    on_call = [_at_base(member, shift.kind, shift.start, shift.end) for shift in shifts]
    return completed(member, packed.instance, [*kept, *legs, *on_call], free)


def completed(
    member: Member, instance: Instance, rows: list[Assignment], free: list[tuple[int, int]]
) -> list[Assignment]:
    """These rows, with the pre-assigned activities and the free time that they lack, and with no blank day."""
    horizon = instance.horizon
    given = [activity for activity in member.activities if activity.end > 0 and activity.start < horizon.end]
    listed = {Activity(row.start, row.end, row.activity) for row in rows if not row.flight_id}
    rows = rows + [_at_base(member, a.kind, a.start, a.end) for a in given if a.kind != "off" and a not in listed]
    free = free + [(activity.start, activity.end) for activity in given if activity.kind == "off"]
    declared = [(row.start, row.end) for row in rows if row.activity in FREE_KINDS]
    rows += [_at_base(member, "off", start, end) for start, end in _difference(free, declared)]
    rows.sort(key=lambda row: row.start)
    return sorted([*rows, *_fillers(member, rows, instance)], key=lambda row: row.start)


def _leg_rows(packed: Packed, member: Member, line: Line) -> Iterator[Assignment]:
    for leg in legs_of(line).tolist():
        flight, seat = divmod(leg, SEATS)
        yield leg_row(member.id, packed.flights[flight], None if seat == DEADHEAD else packed.instance.ranks[seat - 1])


def _at_base(member: Member, activity: str, start: int, end: int) -> Assignment:
    return Assignment(member.id, activity, start, end, member.base, member.base)


def _difference(periods: list[tuple[int, int]], holes: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The time in any of `periods` and none of `holes`, in the fewest pieces."""
    edges = sorted({edge for period in periods + holes for edge in period})
    pieces: list[tuple[int, int]] = []
    for start, end in pairwise(edges):
        if any(a <= start < b for a, b in periods) and not any(a <= start < b for a, b in holes):
            pieces.append((pieces.pop()[0] if pieces and pieces[-1][1] == start else start, end))
    return pieces


def _fillers(member: Member, rows: list[Assignment], instance: Instance) -> Iterator[Assignment]:
    """The law allows no blank day in a published roster."""
    horizon = instance.horizon
    filled = {day for row in rows for day in horizon.days_touched(row.start, row.end)}
    for day in sorted(set(range(horizon.days)) - filled):
        start = horizon.at(day)
        end = horizon.at(day + 1)
        place = next((row.destination for row in reversed(rows) if row.end <= start), member.start_airport)
        is_home = instance.in_one_city(place, member.base)
        yield (
            _at_base(member, "rest", start, end)
            if is_home
            else Assignment(member.id, "layover", start, end, place, place)
        )
