"""The instance that follows a roster: its month becomes the history, and all that lies after it is carried over."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from crewsched.checker.objectives.requests import shares_granted
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.roster.view import RosterView
from crewsched.config.paths import local_path
from crewsched.config.pay_sets import as_choice, is_same_pay
from crewsched.config.reading import Config
from crewsched.config.rule_sets import as_changes
from crewsched.instances.carried import CARRIED, read_with_carried, with_all_ahead, write_with_carried
from crewsched.instances.writing import new_instance_folder
from crewsched.model.carried import Carried, TimetableForm
from crewsched.model.config_model import ConfigModel
from crewsched.model.errors import InputError
from crewsched.model.horizon import DAY
from crewsched.model.instance import (
    ABSENCES,
    DEFAULT_PAY,
    FREE_KINDS,
    WORK_KINDS,
    Activity,
    Flight,
    Instance,
    Leg,
    Member,
    by_departure,
)
from crewsched.model.requests import BY_THE_DAY, Request
from crewsched.model.roster import rowless
from crewsched.results.observer import Observer
from crewsched.runs.given_rosters import as_published, of_run
from crewsched.runs.hours_flown import ROLLING_YEAR, Hours, Logbook, Logbooks, hours_after, logbooks_in
from crewsched.runs.next_timetable import holidays_at, last_international_flights, read_timetable
from crewsched.runs.pages import alternative_named
from crewsched.runs.subjects import subject_of
from crewsched.storage.stored_runs import StoredRun

# The longest rolling rule looks back 30 days, and judges a day off there by the work before it.
HISTORY_KEPT = 42 * DAY
NAMES_SHOWN = 10


class Following(ConfigModel):
    """The settings of `next`."""

    flights: str | None
    end: str | None
    times: str | None
    alternative: str
    derive_days_off: bool


def next_instance_of(config: Config, out: Path, observer: Observer) -> Instance:
    """Write the next instance from the settings of `next`, and return it as it reads back."""
    following = config.others_as(Following)
    with subject_of(config, following.derive_days_off, observer, for_new_roster=True, takes_instance=True) as subject:
        run, _, view, instance, judging = subject
        if run and not view:
            name, _ = alternative_named(run, following.alternative)
            if "alternative" not in config.given:
                _refuse_if_another_was_published(run, name)
            observer.note(f"The history is the run's roster {name}. If another was flown, name it with roster=FILE.")
            view = of_run(run, name).view
        if run and instance is run.whole_instance and not (run.folder / "instance" / CARRIED).is_dir():
            instance = _with_what_the_copy_lacks(instance, run.config.path("instance"), observer)
        assert view
        return _write(instance, view, judging, following, out, observer)


def _refuse_if_another_was_published(run: StoredRun, name: str) -> None:
    for other in (each for each in run.labels if each != name and (run.folder / f"export-{each}").is_dir()):
        raise InputError(f"{other} of this run was exported; say which roster was flown, with alternative= or roster=")


def _with_what_the_copy_lacks(copy: Instance, first: Path | None, observer: Observer) -> Instance:
    """An earlier release's copy ends two weeks after the horizon, and does not say how the timetable is written."""
    with suppress(InputError):
        original = read_with_carried(first) if first else None
        if original and (original.horizon, original.member_by_id.keys()) == (copy.horizon, copy.member_by_id.keys()):
            return replace(copy, carried=original.carried)
    observer.note(
        "Warning: this run's copy of the instance has no on-call shifts after its horizon, and no activities that "
        "start over two weeks after it. If there were any, add instance=PATH."
    )
    return copy


def _write(
    instance: Instance, view: RosterView, config: Config, following: Following, out: Path, observer: Observer
) -> Instance:
    """`instance` has the members who were set aside too, and `config` the rules and pay."""
    if not following.flights:
        raise InputError("flights=FILE is required: the timetable of the next horizon")
    writing = new_instance_folder(out)
    timetable_path = local_path(following.flights, "flights=")
    form = instance.carried.timetable or TimetableForm(complement=dict(instance.complement))
    form = form.model_copy(update={"times": following.times or form.times})
    timetable = read_timetable(instance, timetable_path, form, following.end)
    timelines = as_published(replace(view, instance=instance, shared={})).timelines
    earlier = logbooks_in(instance.carried.logbooks)
    hours = {each.member.id: hours_after(each, earlier.get(each.member.id, Logbook())) for each in timelines}
    ahead = with_all_ahead(instance)
    offset = instance.horizon.end
    crew = tuple(
        _member_after(timeline, member, hours[member.id])
        for timeline, member in zip(timelines, ahead.crew, strict=True)
    )
    holidays = {member.base: holidays_at(member.base, instance, timetable) for member in instance.crew}
    following_instance = replace(
        instance,
        horizon=timetable.horizon,
        flights=by_departure([*timetable.flights, *last_international_flights(crew, timetable)]),
        crew=crew,
        on_call=tuple(
            replace(each, start=each.start - offset, end=each.end - offset)
            for each in ahead.on_call
            if each.start >= offset
        ),
        starts_rested=False,
        dialect=replace(instance.dialect, times=form.times),
        holidays=frozenset.intersection(*holidays.values()) if holidays else timetable.holidays,
        base_holidays=holidays if len(set(holidays.values())) > 1 else {},
        rules=as_changes(config.values["rules"]),
        pay=_pay_of(config),
        carried=Carried(form, Logbooks(members={name: each.logbook for name, each in hours.items()}).model_dump_json()),
    )
    with writing as folder:
        write_with_carried(folder, following_instance)
        try:
            read_with_carried(folder)
        except InputError as error:
            cause = str(error).replace(str(folder), str(out))
            raise InputError(
                f"{following.flights} does not fit the instance, so nothing was written: {cause}"
            ) from None
    written = read_with_carried(out)
    own_notes = (note for note in timetable.notes if str(timetable_path) in note)
    for note in (*own_notes, _on_holidays(written), *_remarks(instance, view, hours)):
        observer.note(note)
    return written


def _member_after(timeline: Timeline, member: Member, hours: Hours) -> Member:
    """The member, with times counted from the next horizon. Past expiries stay, or they would be qualified again."""
    offset = timeline.horizon.end
    days = timeline.horizon.days
    # A roster shows a standby as far as its call-out, but only the instance says what is vacation and leave.
    listed = {Activity(r.start, r.end, r.activity) for r in timeline.rows if r.activity in ("off", *WORK_KINDS)}
    begun = {(each.kind, each.start) for each in listed}
    given = {*member.past_activities, *member.activities, *member.later_activities}
    known = listed | {each for each in given if each.kind in ABSENCES or (each.kind, each.start) not in begun}
    past = (each for each in known if each.start < offset and each.end > offset - HISTORY_KEPT)
    running = {each for each in given if each.kind in FREE_KINDS and each.end > offset}
    ahead = running | {each for each in known if each.start >= offset}
    legs = (leg for leg in (*member.past_legs, *timeline.legs) if leg.flight.arrival > offset - HISTORY_KEPT)
    return replace(
        member,
        start_airport=timeline.final_airport,
        hours_quarter=hours.quarter,
        hours_year=hours.year,
        hours_365_days=hours.in_365_days,
        past_legs=tuple(Leg(_flight_earlier(leg.flight, offset), leg.operated, True) for leg in legs),
        past_activities=tuple(sorted(_earlier(each, offset) for each in past)),
        activities=tuple(sorted(_earlier(each, offset) for each in ahead)),
        later_activities=(),
        requests=tuple(_open_requests(timeline)),
        expiries=tuple(replace(each, day=each.day - days) for each in member.expiries),
    )


def _open_requests(timeline: Timeline) -> Iterator[Request]:
    """What is left of each request for the next horizon. One that is granted by the day keeps its weight a day."""
    days = timeline.horizon.days
    for request, share in zip(timeline.member.requests, shares_granted(timeline)):
        left = min(request.length, request.days.stop - days)
        is_settled = left < request.length and request.kind in ("layover", "off_in_a_row") and share == 1
        if left >= (request.figure if request.kind == "off_in_a_row" else 1) and not is_settled:
            weight = request.weight * (left / request.length if request.kind in BY_THE_DAY else 1)
            yield replace(request, day=max(0, request.day - days), length=left, weight=weight)


def _earlier(activity: Activity, minutes: int) -> Activity:
    return replace(activity, start=activity.start - minutes, end=activity.end - minutes)


def _flight_earlier(flight: Flight, minutes: int) -> Flight:
    return replace(flight, departure=flight.departure - minutes, arrival=flight.arrival - minutes, seats={})


def _on_holidays(instance: Instance) -> str:
    days = instance.holidays.union(*instance.base_holidays.values())
    inside = ", ".join(str(day) for day in sorted(days) if day <= instance.horizon.last)
    return f"Holidays in the next horizon: {inside or 'none'}. Its instance.yaml lists them."


def _pay_of(config: Config) -> str | dict[str, object] | None:
    """A bundled set goes by its name, as for rules, so that the next month follows a later release's figures."""
    pay = as_choice(config.values["pay"])
    return DEFAULT_PAY if is_same_pay(pay, DEFAULT_PAY) else pay


def _remarks(instance: Instance, view: RosterView, hours: dict[str, Hours]) -> Iterator[str]:
    if absent := rowless(instance, view.roster):
        yield f"The roster has no row for {', '.join(absent[:NAMES_SHOWN])}: add what they did to history.csv."
    undated = [each.logbook.undated_before for each in hours.values() if each.logbook.undated_before]
    if undated and (view.rules.rolling_year or any(member.hours_365_days for member in instance.crew)):
        yield (
            f"hours_365_days may be too high for {len(undated):,} members: the days of some of their earlier hours are "
            f"not known, so those were not rolled off. It is exact from {max(undated) + ROLLING_YEAR}. "
            "Until then, you may write the true figures in crew.csv."
        )
