"""What leave does to a member's other given facts."""

from dataclasses import replace

from crewsched.model.horizon import overlap
from crewsched.model.instance import WORK_KINDS, Instance, Member


def with_leave_taken(instance: Instance, notes: list[str]) -> Instance:
    """Leave cancels the ground work that was pre-assigned in it. Each cancellation is added to `notes`."""
    crew = []
    for member in instance.crew:
        leaves = member.leaves
        works = (each for each in member.activities if each.kind in WORK_KINDS)
        missed = [each for each in works if any(overlap(each.start, each.end, own.start, own.end) for own in leaves)]
        for each in missed:
            notes.append(f"{member.id} is on leave, and misses the {each.kind} at {instance.horizon.text(each.start)}")
        kept = tuple(each for each in member.activities if each not in missed)
        start_airport = member.base if _begins_at_base(member) else member.start_airport
        crew.append(replace(member, activities=kept, start_airport=start_airport))
    return replace(instance, crew=tuple(crew))


def _begins_at_base(member: Member) -> bool:
    """Has leave begun by the horizon's start, with no leg in the history after that leave?"""
    last_departure = member.past_legs[-1].flight.departure if member.past_legs else 0
    return any(each.start <= 0 and each.end > last_departure for each in member.leaves)
