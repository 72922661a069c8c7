"""From what the islands found to a checked and explained run."""

from dataclasses import replace

from crewsched.checker.explanations.empty_seats import explain_empty_seats
from crewsched.checker.objectives.measures import shortfalls
from crewsched.islands.driver import Outcome
from crewsched.islands.helpers import Helpers
from crewsched.model.timer import INSTANT, Timer
from crewsched.results.front import unmet_limits
from crewsched.results.run import Choice, Run
from crewsched.runs.checked_rosters import checked_choices
from crewsched.runs.denials import Explainer
from crewsched.runs.preparation import PreparedRun

# Shares of the time that is left, for checking rosters and explaining denials and empty seats.
CHECKING_SHARE = 0.76
DENIALS_SHARE = 0.25  # a part of the checking's
EXPLAINING_SHARE = 0.2
LEAST_SECONDS = 0.8


def conclude(prepared: PreparedRun, outcome: Outcome, helpers: Helpers, timer: Timer) -> Run:
    last = prepared.checkpoint
    checking = timer.part(CHECKING_SHARE, LEAST_SECONDS)
    instance = prepared.task.instance.without(prepared.packed.instance.set_aside)
    wishes = prepared.wishes
    observer = prepared.observer
    seconds_each = timer.part(DENIALS_SHARE / len(outcome.archive), LEAST_SECONDS).seconds

    def explained(choice: Choice) -> Choice:
        explainer = Explainer(choice.view, observer, prepared.packed)
        return replace(choice, denials=explainer.denials_in(choice.view, Timer(seconds_each, timer.within)))

    choices = checked_choices(
        instance, prepared.packed, outcome.archive, wishes, helpers, checking, observer, explained
    )
    for warning in unmet_limits([choice.verdict.objectives for choice in choices], wishes):
        observer.note(warning)
    view = choices[0].view
    explaining = timer.part(EXPLAINING_SHARE, LEAST_SECONDS)
    least = last.bound.empty_seats if last.bound else None
    return Run(
        choices=choices,
        empty_seats=explain_empty_seats(view, view.empty_seats, explaining, prepared.task.replan, least),
        shortfalls=tuple(shortfalls(view)),
        bound=last.bound,
        islands=tuple(replace(each, checking_cpu_seconds=helpers.cpu_of(each.number)) for each in outcome.islands),
        snapshots=outcome.snapshots,
        events=tuple(last.events),
        fingerprints=prepared.task.fingerprints,
        stopped_by=outcome.stopped_by,
        seconds=last.seconds + timer.elapsed,
        waiting_share=last.waited / max(last.waited + last.worked, INSTANT),
    )
