"""A member's rows as they are published: with all that was pre-assigned, and with no blank day."""

from collections.abc import Iterator

from crewsched.checker.roster.call_outs import cut_at_the_report
from crewsched.model.instance import FREE_KINDS, Activity, Instance, Member
from crewsched.model.periods import Periods, difference
from crewsched.model.roster import FILLERS, Assignment
from crewsched.model.rules import Rules


def completed(
    member: Member, instance: Instance, rules: Rules, rows: list[Assignment], free: Periods
) -> list[Assignment]:
    """These rows, with the pre-assigned activities and the free time that they lack, and with no blank day."""
    horizon = instance.horizon
    given = [activity for activity in member.activities if activity.end > 0 and activity.start < horizon.end]
    rows = _around_leave(member, [_spelled_out(member, row) for row in rows])
    listed = {Activity(row.start, row.end, row.activity) for row in rows if not row.flight_id}
    rows = rows + [row_at_base(member, a.kind, a.start, a.end) for a in given if a.kind != "off" and a not in listed]
    rows = cut_at_the_report(instance, rules, member, rows)
    free = free + [(activity.start, activity.end) for activity in given if activity.kind == "off"]
    declared = [(row.start, row.end) for row in rows if row.activity in FREE_KINDS]
    rows += [row_at_base(member, "off", start, end) for start, end in difference(free, declared)]
    rows.sort(key=lambda row: row.start)
    return sorted([*rows, *_fillers(member, rows, instance)], key=lambda row: row.start)


def _spelled_out(member: Member, row: Assignment) -> Assignment:
    """A row written by hand may lack its seat, or its place."""
    if row.activity == "flight" and not row.seat:
        return row._replace(seat=member.rank)
    return row if row.origin and row.destination else row._replace(origin=member.base, destination=member.base)


def _around_leave(member: Member, rows: list[Assignment]) -> list[Assignment]:
    """Leave is as the instance has it now, and takes the place of time off and fillers."""
    leaves = [(each.start, each.end) for each in member.leaves]
    kept = []
    for row in (row for row in rows if row.activity != "leave"):
        gives_way = leaves and row.activity in ("off", *FILLERS)
        pieces = difference([(row.start, row.end)], leaves) if gives_way else None
        kept += [row] if pieces is None else [row._replace(start=start, end=end) for start, end in pieces]
    return kept


def row_at_base(member: Member, activity: str, start: int, end: int) -> Assignment:
    return Assignment(member.id, activity, start, end, member.base, member.base)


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
            row_at_base(member, "rest", start, end)
            if is_home
            else Assignment(member.id, "layover", start, end, place, place)
        )
