"""The roster that a command is given: one of a run's, or a file that may have been edited by hand."""

from dataclasses import dataclass, replace

from crewsched.checker.roster.fillers import completed
from crewsched.checker.roster.view import RosterView
from crewsched.config.reading import Config
from crewsched.instances.rosters import read_roster
from crewsched.model.instance import Instance
from crewsched.model.roster import FILLERS, Assignment, by_member
from crewsched.results.observer import Observer
from crewsched.storage.stored_runs import StoredRun
from crewsched.tables.grids import Source


@dataclass(frozen=True)
class GivenRoster:
    view: RosterView
    alternative: str = ""  # this and the fields below are known only for a run's roster
    language: str = "en"
    least_empty: int | None = None  # how many seats every roster must leave empty


def of_run(run: StoredRun, name: str, view: RosterView | None = None) -> GivenRoster:
    """The run's alternative of this name, or `view` if one is given, with the run's language and bound."""
    view = view or run.config.view(run.instance, run.roster(name))
    return GivenRoster(view, name, run.config.judging_settings().language, run.summary.get("unfillable_seats"))


def view_of_source(
    source: Source, instance: Instance, config: Config, derive_days_off: bool, observer: Observer
) -> RosterView:
    view = config.view(instance, read_roster(source, instance))
    if not derive_days_off:
        return view
    from crewsched.runs.derive_days_off import with_days_off_derived

    return with_days_off_derived(view, observer)


def as_published(view: RosterView) -> RosterView:
    """The roster with each seat named, all pre-assigned activities added, and its rest and layover rows redone."""
    by_name = by_member(view.roster)
    roster: list[Assignment] = []
    for member in view.instance.crew:
        rows = [row for row in by_name[member.id] if row.activity not in FILLERS or row.is_pinned]
        roster += completed(member, view.instance, view.rules, rows, [])
    return replace(view, roster=tuple(roster))
