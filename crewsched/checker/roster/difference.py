"""Who changed between two rosters, and what it costs."""

from dataclasses import dataclass, replace

from crewsched.checker.objectives.declarations import Objectives
from crewsched.checker.objectives.member_cost import member_cost
from crewsched.checker.roster.changes import Change, changes, cost_of_changes
from crewsched.checker.roster.view import RosterView
from crewsched.checker.verdict import judge
from crewsched.model.costs import Costs
from crewsched.model.instance import Flight, Instance
from crewsched.model.roster import Roster
from crewsched.model.rules import Rules


@dataclass(frozen=True)
class Difference:
    changes: list[Change]
    cost_by_member: dict[str, float]
    before: Objectives
    after: Objectives


def difference(instance: Instance, rules: Rules, costs: Costs, before: Roster, after: Roster) -> Difference:
    """Flights that have left the timetable are costed by their rows; crew who have left the list are not costed."""
    gone = {
        row.flight_id: Flight(row.flight_id, row.flight_id, row.origin, row.start, row.destination, row.end, {})
        for row in (*before, *after)
        if row.flight_id and row.flight_id not in instance.flight_by_id
    }
    instance = replace(instance, flights=(*instance.flights, *gone.values()))
    old, new = (
        RosterView(instance, rules, costs, tuple(row for row in roster if row.crew in instance.member_by_id))
        for roster in (before, after)
    )
    changed = changes(before, replace(new, roster=after))
    by_member = dict.fromkeys((change.crew for change in changed), 0.0)
    for sign, view in ((-1, old), (1, new)):
        for timeline in view.timelines:
            if timeline.member.id in by_member:
                by_member[timeline.member.id] += sign * member_cost(timeline, costs)
    with_changes = replace(judge(new).objectives, change_cost=cost_of_changes(changed, costs))
    return Difference(changed, by_member, judge(old).objectives, with_changes)
