"""From the search's lines to the rosters that may be written: staffed, completed, and passed by the checker."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any

from crewsched.checker.explanations.overview import joined
from crewsched.checker.roster.view import RosterView
from crewsched.checker.verdict import judge
from crewsched.islands.helpers import Helpers
from crewsched.kernel.data.lines import flatten
from crewsched.kernel.data.records import Array
from crewsched.kernel.evaluator.evaluate import evaluated
from crewsched.kernel.packing.packed import Packed
from crewsched.model.instance import Instance
from crewsched.model.timer import Timer
from crewsched.results.front import Wishes, by_importance, front, recommended
from crewsched.results.observer import Observer
from crewsched.results.run import Choice
from crewsched.runs.member_checks import Checked, MemberChecks
from crewsched.search.interface import Candidate
from crewsched.search.on_call import staff_open_shifts


def checked_choices(
    instance: Instance,
    packed: Packed,
    archive: Sequence[Candidate],
    wishes: Wishes,
    helpers: Helpers,
    timer: Timer,
    observer: Observer,
    explained: Callable[[Choice], Choice],
) -> tuple[Choice, ...]:
    """The rosters that the checker passes, with its figures: numbered by cost, the recommended one first.

    Each is `explained` at once, while the helpers check the next.
    """
    candidates = [archive[index] for index in by_importance([each.objectives for each in archive], wishes)]
    rosters = [*(_staffed(packed, each.legs, timer) for each in candidates), *[None] * bool(packed.replan)]
    checks = MemberChecks(instance, packed, rosters)
    shared: dict[Hashable, Any] = {}
    choices: list[Choice] = []
    with helpers.working(checks, len(rosters), len(checks.batches)) as results_of:
        for number, candidate in enumerate(candidates):
            if choices and timer.is_up:
                break
            view = _view_of(checks, results_of(number), shared)
            assert view
            verdict = judge(view)
            if verdict.avoidable:
                observer.note(f"Warning: a roster was withheld, which is a fault in crewsched: {verdict.avoidable[0]}")
            else:
                choices.append(explained(Choice("", view, verdict, candidate.island, candidate.thesis)))
        if packed.replan and (view := _view_of(checks, results_of(len(candidates)), shared)):
            verdict = judge(view)
            choices += [] if verdict.avoidable else [explained(Choice("", view, verdict, None))]
    if not choices:
        raise RuntimeError("the checker passed none of the search's rosters, so nothing was written")
    kept = front(choices, lambda choice: choice.verdict.objectives, wishes)
    named = [replace(choice, id=f"A{number:02}") for number, choice in enumerate(kept, 1)]
    first = named.pop(recommended([choice.verdict.objectives for choice in named], wishes))
    return first, *named


def _staffed(packed: Packed, flat: Array, timer: Timer) -> Array:
    if not len(packed.problem.shifts):
        return flat
    lines = evaluated(packed.problem, flat)
    staff_open_shifts(packed.problem, lines, timer)
    return flatten(lines)


def _view_of(checks: MemberChecks, results: Sequence[Checked | None], shared: dict[Hashable, Any]) -> RosterView | None:
    """The roster that these results of its batches make up, unless one is missing."""
    parts = [each for each in results if each]
    if len(parts) < len(results):
        return None
    packed = checks.packed
    found = (each for batch, part in zip(checks.batches, parts) for each in zip(batch, part.rows, part.accounts))
    by_member = sorted(found, key=lambda each: each[0])
    roster = tuple(row for _, rows, _ in by_member for row in rows)
    initial = packed.replan.initial if packed.replan else None
    view = RosterView(checks.instance, packed.rules, packed.costs, roster, initial, shared, packed.frozen_until)
    view.take([account for *_, account in by_member], joined([part.overview for part in parts]))
    return view
