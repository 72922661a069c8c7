"""What differs between two rosters."""

from collections import defaultdict
from dataclasses import dataclass

from crewsched.model.costs import Costs
from crewsched.model.instance import ON_CALL_KINDS, Instance
from crewsched.model.roster import LEG_ACTIVITIES, Assignment, Roster


@dataclass(frozen=True)
class Change:
    """One member's legs and on-call shifts. Days off follow from those, and are no change of their own."""

    crew: str
    dropped: tuple[Assignment, ...]
    added: tuple[Assignment, ...]


def changes(instance: Instance, before: Roster, after: Roster) -> list[Change]:
    old = _tasks(instance, before)
    new = _tasks(instance, after)
    return [
        Change(
            name,
            tuple(row for key, row in old[name].items() if key not in new[name]),
            tuple(row for key, row in new[name].items() if key not in old[name]),
        )
        for name in sorted(old.keys() | new.keys())
        if old[name].keys() != new[name].keys()
    ]


def cost_of_changes(changed: list[Change], costs: Costs) -> float:
    return sum(costs.changed_member + costs.changed_leg * len(each.dropped + each.added) for each in changed)


def _tasks(instance: Instance, roster: Roster) -> dict[str, dict[object, Assignment]]:
    tasks: dict[str, dict[object, Assignment]] = defaultdict(dict)
    for row in sorted(roster, key=lambda row: row.start):
        member = instance.member_by_id.get(row.crew)
        if row.activity in LEG_ACTIVITIES:
            seat = row.seat or (member.rank if member and row.activity == "flight" else "")
            tasks[row.crew][row.activity, row.flight_id, seat] = row
        elif row.activity in ON_CALL_KINDS:
            tasks[row.crew][row.activity, row.start, row.end] = row
    return tasks
