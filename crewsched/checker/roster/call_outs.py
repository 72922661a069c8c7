"""A call-out cuts its standby or reserve short. Rosters show it cut; staffing and a re-plan count it whole."""

from collections.abc import Iterator
from dataclasses import replace

from crewsched.checker.roster.timeline import Timeline
from crewsched.model.instance import ON_CALL_KINDS, Activity, Instance, Member, Shift
from crewsched.model.roster import LEG_ACTIVITIES, Assignment, Roster, by_member
from crewsched.model.rules import Rules


def shifts_staffed(timeline: Timeline) -> Iterator[Shift]:
    """The on-call shifts that the member staffs. A shift that ended in a call-out counts too."""
    member = timeline.member
    held = {shift for work in timeline.own_works if not work.called_from for shift in work.shifts}
    held |= {as_planned(timeline, each) for each in call_outs(timeline)}
    for activity in sorted(held):
        yield from timeline.instance.shifts_of.get((member.base, member.rank, activity), ())


def as_planned(timeline: Timeline, elapsed: Activity) -> Activity:
    """A standby or reserve as it was before a call-out cut it: as listed or, if unlisted, of the least legal length."""
    member = timeline.member
    shifts = [
        each.activity for each in timeline.instance.on_call if (each.base, each.rank) == (member.base, member.rank)
    ]
    rows = [Activity(row.start, row.end, row.activity) for row in timeline.rows if row.end > elapsed.end]
    for each in (*member.activities, *rows, *shifts):
        if (each.kind, each.start) == (elapsed.kind, elapsed.start) and each.end >= elapsed.end:
            return each
    least, _ = getattr(timeline.rules, f"{elapsed.kind}_length") or (0, 0)
    return replace(elapsed, end=max(elapsed.end, elapsed.start + least))


def call_outs(timeline: Timeline) -> list[Activity]:
    """Each standby or reserve that the member is called out of, cut at the duty's report."""
    return [duty.called_from for duty in timeline.duties if duty.called_from]


def cut_at_the_report(instance: Instance, rules: Rules, member: Member, rows: list[Assignment]) -> list[Assignment]:
    """End each called-out standby or reserve at the report. One called at its start stays whole, to keep its row."""
    if not _is_ever_on_call(member, rows):
        return rows
    timeline = timeline_of(instance, rules, member, rows)
    return _with_ends(rows, [each for each in call_outs(timeline) if each.end > each.start])


def made_whole(instance: Instance, rules: Rules, member: Member, rows: list[Assignment]) -> list[Assignment]:
    if not _is_ever_on_call(member, rows):
        return rows
    timeline = timeline_of(instance, rules, member, rows)
    return _with_ends(rows, [as_planned(timeline, each) for each in call_outs(timeline)])


def with_whole_shifts(instance: Instance, rules: Rules, roster: Roster) -> Roster:
    """Restore each called-out standby or reserve to its planned length. A roster with none to restore is unchanged."""
    rows = by_member(roster)
    whole = rows | {each.id: made_whole(instance, rules, each, rows[each.id]) for each in instance.crew}
    return roster if whole == rows else tuple(row for own in whole.values() for row in own)


def timeline_of(instance: Instance, rules: Rules, member: Member, rows: list[Assignment]) -> Timeline:
    """A timeline for finding call-outs: without flights that are gone."""
    known = (row for row in rows if row.activity not in LEG_ACTIVITIES or row.flight_id in instance.flight_by_id)
    return Timeline(instance, rules, member, tuple(known))


def _is_ever_on_call(member: Member, rows: list[Assignment]) -> bool:
    kinds = {row.activity for row in rows} | {each.kind for each in member.activities}
    return not kinds.isdisjoint(ON_CALL_KINDS)


def _with_ends(rows: list[Assignment], shifts: list[Activity]) -> list[Assignment]:
    if not shifts:
        return rows
    ends = {(each.kind, each.start): each.end for each in shifts}
    return list(dict.fromkeys(row._replace(end=ends.get((row.activity, row.start), row.end)) for row in rows))
