"""From what the islands found to a checked and explained run."""

from dataclasses import replace

from crewsched.checker.explanations.empty_seats import explain_empty_seats
from crewsched.checker.objectives.measures import shortfalls
from crewsched.islands.driver import Outcome
from crewsched.model.timer import INSTANT, Timer
from crewsched.results.front import unmet_limits
from crewsched.results.run import Run
from crewsched.runs.checked_rosters import checked_choices
from crewsched.runs.denials import Explainer
from crewsched.runs.preparation import PreparedRun

# Shares of the time that is left, for checking rosters and explaining denials and empty seats.
CHECKING_SHARE = 0.72
DENIALS_SHARE = 0.25
EXPLAINING_SHARE = 0.2
LEAST_SECONDS = 0.8


def conclude(prepared: PreparedRun, outcome: Outcome, timer: Timer) -> Run:
    last = prepared.checkpoint
    checking = timer.part(CHECKING_SHARE, LEAST_SECONDS)
    instance = prepared.task.instance.without(prepared.packed.instance.set_aside)
    wishes = prepared.wishes
    choices = checked_choices(instance, prepared.packed, outcome.archive, wishes, checking, prepared.observer)
    for warning in unmet_limits([choice.verdict.objectives for choice in choices], wishes):
        prepared.observer.note(warning)
    view = choices[0].view
    explainer = Explainer(view, prepared.observer, prepared.packed)
    denying = timer.part(DENIALS_SHARE, LEAST_SECONDS)
    choices = tuple(replace(each, denials=explainer.denials_in(each.view, denying)) for each in choices)
    explaining = timer.part(EXPLAINING_SHARE, LEAST_SECONDS)
    least = last.bound.empty_seats if last.bound else None
    return Run(
        choices=choices,
        empty_seats=explain_empty_seats(view, view.empty_seats, explaining, prepared.task.replan, least),
        shortfalls=tuple(shortfalls(view)),
        bound=last.bound,
        islands=outcome.islands,
        snapshots=outcome.snapshots,
        events=tuple(last.events),
        fingerprints=prepared.task.fingerprints,
        stopped_by=outcome.stopped_by,
        seconds=last.seconds + timer.elapsed,
        waiting_share=last.waited / max(last.waited + last.worked, INSTANT),
    )
