"""From the search's lines to the rosters that may be written: staffed, completed, and passed by the checker."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crewsched.checker.roster.fillers import completed
from crewsched.checker.roster.timeline import shared_timeline
from crewsched.checker.roster.view import RosterView
from crewsched.checker.verdict import avoidable_violations, judge
from crewsched.kernel.data.layout import INITIAL, SEATS, Line
from crewsched.kernel.data.lines import legs_of, shifts_of
from crewsched.kernel.evaluator.evaluate import evaluated
from crewsched.kernel.packing.packed import Packed
from crewsched.kernel.packing.unpack import member_rows
from crewsched.model.instance import Instance, Member
from crewsched.model.roster import LEG_ACTIVITIES, Assignment, Roster
from crewsched.model.timer import Timer
from crewsched.results.front import Wishes, by_importance, front, recommended
from crewsched.results.observer import Observer
from crewsched.results.run import Choice
from crewsched.search.interface import Candidate
from crewsched.search.on_call import staff_open_shifts


def checked_choices(
    instance: Instance, packed: Packed, archive: Sequence[Candidate], wishes: Wishes, timer: Timer, observer: Observer
) -> tuple[Choice, ...]:
    """The rosters that the checker passes, with its figures: numbered by cost, the recommended one first.

    `packed` may hold more activities than the `instance` that judges.
    """
    choices: list[Choice] = []
    initial = packed.replan.initial if packed.replan else None
    shared: dict[Hashable, Any] = {}
    as_given = [_as_given(instance, packed, member, shared) for member in instance.crew]

    def view_of(rows: Iterable[Assignment]) -> RosterView:
        return RosterView(instance, packed.rules, packed.costs, tuple(rows), initial, shared, packed.frozen_until)

    for candidate in (archive[index] for index in by_importance([each.objectives for each in archive], wishes)):
        if choices and timer.is_up:
            break
        view = view_of(_rows(packed, candidate, as_given, timer))
        verdict = judge(view)
        if not verdict.avoidable:
            choices.append(Choice("", view, verdict, candidate.island, candidate.thesis))
        else:
            observer.note(f"Warning: a roster was withheld, which is a fault in crewsched: {verdict.avoidable[0]}")
    if packed.replan and None not in as_given:
        view = view_of(row for rows in as_given for row in rows or ())
        verdict = judge(view)
        choices += [Choice("", view, verdict, None)] * (not verdict.avoidable)
    if not choices:
        raise RuntimeError("the checker passed none of the search's rosters, so nothing was written")
    kept = front(choices, lambda choice: choice.verdict.objectives, wishes)
    named = [replace(choice, id=f"A{number:02}") for number, choice in enumerate(kept, 1)]
    first = named.pop(recommended([choice.verdict.objectives for choice in named], wishes))
    return first, *named


def _rows(
    packed: Packed, candidate: Candidate, as_given: Sequence[Roster | None], timer: Timer
) -> Iterator[Assignment]:
    """A member whose legs and shifts a re-plan leaves alone keeps their rows to the letter."""
    lines = evaluated(packed.problem, candidate.legs)
    staff_open_shifts(packed.problem, lines, timer)
    for who, given in enumerate(as_given):
        is_kept = given and _is_unchanged(lines[who], packed.problem.initial[who, INITIAL], given)
        yield from given if given and is_kept else member_rows(packed, lines, who)


def _is_unchanged(line: Line, initial: Line, rows: Roster) -> bool:
    """Is the line just as the initial rows have it? `initial` omits legs and seats that the search does not know."""
    legs = legs_of(line)
    activities = [row.activity for row in rows if row.activity in LEG_ACTIVITIES]
    is_whole = activities == ["flight" if leg % SEATS else "deadhead" for leg in legs.tolist()]
    return is_whole and np.array_equal(legs, legs_of(initial)) and set(shifts_of(line)) == set(shifts_of(initial))


def _as_given(instance: Instance, packed: Packed, member: Member, shared: dict[Hashable, Any]) -> Roster | None:
    """The member's initial rows, if this is a re-plan and they are still legal."""
    if not packed.replan:
        return None
    rows = packed.replan.rows_of(member.id)
    if any(row.activity in LEG_ACTIVITIES and row.flight_id not in instance.flight_by_id for row in rows):
        return None
    whole = tuple(completed(member, instance, packed.rules, rows, []))
    timeline = shared_timeline(instance, packed.rules, member, whole, shared)
    return None if avoidable_violations(timeline, packed.frozen_until) else whole
