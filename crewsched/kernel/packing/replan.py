"""A roster in use, as the kernels see it."""

from collections.abc import Collection
from dataclasses import replace

from crewsched.kernel.packing.packed import Packed
from crewsched.model.costs import Costs
from crewsched.model.horizon import overlap
from crewsched.model.instance import ON_CALL_KINDS, WORK_KINDS, Activity, Instance, Member
from crewsched.model.replan import Replan
from crewsched.model.rules import Rules


def packed_replan(
    instance: Instance,
    rules: Rules,
    costs: Costs,
    replan: Replan,
    added_kinds: Collection[str] = ON_CALL_KINDS,
    next_month: str = "timetable",
) -> Packed:
    """Pack a re-plan. Activities that must stay count as pre-assigned, as does hand-added work of `added_kinds`."""
    shifts = {shift.activity for shift in instance.on_call}
    crew = tuple(_with_kept_activities(member, replan, added_kinds, shifts) for member in instance.crew)
    return Packed(replace(instance, crew=crew), rules, costs, replan, next_month)


def with_shifts_kept(packed: Packed, names: Collection[str]) -> Packed:
    """A copy in which these members' shifts of the initial roster count as pre-assigned."""
    replan = packed.replan
    return packed.with_crew(
        _with_kept_activities(member, replan, ON_CALL_KINDS, set()) if replan and member.id in names else member
        for member in packed.instance.crew
    )


def _with_kept_activities(
    member: Member, replan: Replan, added_kinds: Collection[str], shifts: set[Activity]
) -> Member:
    kept = {
        Activity(r.start, r.end, r.activity) for r in replan.kept_rows(member.id) if r.activity in ("off", *WORK_KINDS)
    }
    added = {Activity(r.start, r.end, r.activity) for r in replan.rows_of(member.id) if r.activity in added_kinds}
    for each in added - shifts:
        if not any(overlap(each.start, each.end, given.start, given.end) for given in member.activities):
            kept.add(each)
    return replace(member, activities=tuple(sorted({*member.activities, *kept})))
