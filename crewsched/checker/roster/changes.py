"""What differs between two rosters."""

from dataclasses import dataclass

from crewsched.checker.roster.call_outs import call_outs, made_whole, timeline_of
from crewsched.checker.roster.published_days_off import days_off_lost
from crewsched.checker.roster.timeline import OffPeriod, Timeline
from crewsched.checker.roster.view import RosterView
from crewsched.model.costs import Costs
from crewsched.model.instance import ON_CALL_KINDS, Activity
from crewsched.model.roster import LEG_ACTIVITIES, Assignment, Roster, by_member


@dataclass(frozen=True)
class Change:
    """The legs and on-call shifts that one member loses and gains, with the resulting days off lost and call-outs."""

    crew: str
    dropped: tuple[Assignment, ...]
    added: tuple[Assignment, ...]
    days_off_taken: tuple[OffPeriod, ...] = ()  # the published time off on each day that is lost
    called_from: tuple[Activity, ...] = ()  # the standby or reserve of each new call-out, cut at the report


def changes(before: Roster, after: RosterView) -> list[Change]:
    """For members who have left the crew list or are set aside, only legs and shifts are compared."""
    old = by_member(before)
    new = by_member(after.roster)
    timelines = {timeline.member.id: timeline for timeline in after.timelines}
    found = [
        change_of(old[name], timelines[name], after.frozen_until)
        if name in timelines
        else _in_tasks(name, "", old[name], new[name])
        for name in sorted(old.keys() | new.keys())
        if old[name] != new[name]
    ]
    return [each for each in found if each.dropped or each.added or each.days_off_taken]


def change_of(before: list[Assignment], after: Timeline, frozen_until: int) -> Change:
    member = after.member
    whose = after.instance, after.rules, member
    tasks = _in_tasks(member.id, member.rank, made_whole(*whose, before), made_whole(*whose, list(after.rows)))
    earlier = {each.start for each in call_outs(timeline_of(*whose, before))}
    called_from = tuple(each for each in call_outs(after) if each.start not in earlier)
    taken = tuple(days_off_lost(before, after, frozen_until))
    return Change(member.id, tasks.dropped, tasks.added, taken, called_from)


def cost_of_changes(changed: list[Change], costs: Costs) -> float:
    """A member on call expects changes, so a call-out is not charged `changed_member`."""
    total = 0.0
    for each in changed:
        tasks = len(each.dropped + each.added)
        total += costs.changed_member * (tasks > 0 and not each.called_from) + costs.changed_leg * tasks
        total += costs.day_off_price * len(each.days_off_taken)
    return total


def _in_tasks(name: str, rank: str, before: list[Assignment], after: list[Assignment]) -> Change:
    old = _tasks(before, rank)
    new = _tasks(after, rank)
    dropped = tuple(row for key, row in old.items() if key not in new)
    return Change(name, dropped, tuple(row for key, row in new.items() if key not in old))


def _tasks(rows: list[Assignment], rank: str) -> dict[object, Assignment]:
    tasks: dict[object, Assignment] = {}
    for row in sorted(rows, key=lambda row: row.start):
        if row.activity in LEG_ACTIVITIES:
            tasks[row.activity, row.flight_id, row.seat or rank * (row.activity == "flight")] = row
        elif row.activity in ON_CALL_KINDS:
            tasks[row.activity, row.start, row.end] = row
    return tasks
