"""From the search's lines to the rosters that may be written: staffed, completed, and passed by the checker."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from crewsched.checker.changes import changes
from crewsched.checker.roster_view import RosterView
from crewsched.checker.timeline import Timeline
from crewsched.checker.verdict import judge, member_violations
from crewsched.kernel.evaluate import evaluated
from crewsched.kernel.pack import Packed
from crewsched.kernel.unpack import completed, member_rows
from crewsched.model.instance import ON_CALL_KINDS, WORK_KINDS, Activity, Instance, Member
from crewsched.model.replan import Replan
from crewsched.model.roster import LEG_ACTIVITIES, Assignment
from crewsched.model.timer import Timer
from crewsched.results.front import Wishes, by_importance, front, recommended
from crewsched.results.observer import Observer
from crewsched.results.run import Choice
from crewsched.search.interface import Candidate
from crewsched.search.on_call import staff_open_shifts


def checked_choices(
    instance: Instance, packed: Packed, archive: Sequence[Candidate], wishes: Wishes, timer: Timer, observer: Observer
) -> tuple[Choice, ...]:
    """With the checker's own figures: numbered by cost, and the recommended one first.

    `packed` may hold more activities than the `instance` that judges.
    """
    choices: list[Choice] = []
    initial = packed.replan.initial if packed.replan else None

    shared: dict[Hashable, Any] = {}

    def view_of(rows: Iterable[Assignment]) -> RosterView:
        return RosterView(instance, packed.rules, packed.costs, tuple(rows), initial, shared)

    for candidate in (archive[index] for index in by_importance([each.objectives for each in archive], wishes)):
        if choices and timer.is_up:
            break
        view = view_of(_rows(instance, packed, candidate))
        verdict = judge(view)
        if verdict.legal:
            choices.append(Choice("", view, verdict, candidate.island, candidate.thesis))
        else:
            observer.note(f"Warning: a roster was withheld, which is a fault in crewsched: {verdict.violations[0]}")
    if packed.replan:
        as_given = [_as_given(instance, packed, packed.replan, member) for member in instance.crew]
        view = view_of(row for rows in as_given for row in rows or ())
        verdict = judge(view)
        choices += [Choice("", view, verdict, None)] * (verdict.legal and None not in as_given)
    if not choices:
        raise RuntimeError("the checker passed none of the search's rosters, so nothing was written")
    kept = front(choices, lambda choice: choice.verdict.objectives, wishes)
    named = [replace(choice, id=f"A{number:02}") for number, choice in enumerate(kept, 1)]
    first = named.pop(recommended([choice.verdict.objectives for choice in named], wishes))
    return first, *named


def with_kept_activities(instance: Instance, replan: Replan) -> Instance:
    """To the search, what a re-plan must keep is pre-assigned; and so is on-call work added by hand."""
    shifts = {Activity(shift.start, shift.end, shift.kind) for shift in instance.on_call}
    crew = []
    for member in instance.crew:
        kept = {
            Activity(r.start, r.end, r.activity)
            for r in replan.kept_rows(member.id)
            if r.activity in ("off", *WORK_KINDS)
        }
        own = {Activity(r.start, r.end, r.activity) for r in replan.rows_of(member.id) if r.activity in ON_CALL_KINDS}
        free = [(given.start, given.end) for given in member.activities]
        kept |= {each for each in own - shifts if not any(start < each.end and each.start < end for start, end in free)}
        crew.append(replace(member, activities=tuple(sorted({*member.activities, *kept}))))
    return replace(instance, crew=tuple(crew))


def _rows(instance: Instance, packed: Packed, candidate: Candidate) -> Iterator[Assignment]:
    """A member whose legs and shifts a re-plan leaves alone keeps their rows to the letter."""
    lines = evaluated(packed.problem, candidate.legs)
    staff_open_shifts(packed.problem, lines)
    replan = packed.replan
    for who, member in enumerate(instance.crew):
        rows = member_rows(packed, lines, who)
        if replan and not changes(instance, tuple(replan.rows_of(member.id)), tuple(rows)):
            rows = _as_given(instance, packed, replan, member) or rows
        yield from rows


def _as_given(instance: Instance, packed: Packed, replan: Replan, member: Member) -> list[Assignment] | None:
    """The member's initial rows, if they are still legal."""
    rows = replan.rows_of(member.id)
    if any(row.activity in LEG_ACTIVITIES and row.flight_id not in instance.flight_by_id for row in rows):
        return None
    rows = completed(member, instance, [_with_seat(row, member) for row in rows], [])
    return None if member_violations(Timeline(instance, packed.rules, member, tuple(rows))) else rows


def _with_seat(row: Assignment, member: Member) -> Assignment:
    return replace(row, seat=member.rank) if row.activity == "flight" and not row.seat else row
