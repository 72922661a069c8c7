"""What becomes of the members for whom no legal roster is found: the setting `on_conflict`."""

from dataclasses import replace

from crewsched.kernel.data.layout import Lines
from crewsched.kernel.packing.packed import Packed
from crewsched.kernel.packing.replan import with_shifts_kept
from crewsched.model.instance import SetAside
from crewsched.model.settings import Settings
from crewsched.model.timer import Timer
from crewsched.results.observer import Observer
from crewsched.search.home_lines.finder import home_lines_and_faults
from crewsched.search.home_lines.messages import Lineless, no_roster_error

WAY_OUT = "Mend the input, or add on_conflict=set_aside to leave out whoever is named here and roster the rest."


def without_conflicts(
    packed: Packed, settings: Settings, observer: Observer, timer: Timer | None = None
) -> tuple[Packed, Lines]:
    """The problem and home lines of the members who have a legal line. Raises unless the rest may be set aside."""
    lines, faults = home_lines_and_faults(packed, timer)
    if faults and packed.replan:  # keeping a shift may avoid an undefined day between two fixed activities
        holding = with_shifts_kept(packed, {fault.crew for fault in faults})
        mended = {fault.crew for fault in faults} - {fault.crew for fault in home_lines_and_faults(holding, timer)[1]}
        packed = with_shifts_kept(packed, mended)
        lines, faults = home_lines_and_faults(packed, timer)
    # A conflict that lies in next month is no reason to leave this one without a roster. The later activities give way
    # first, so that the member keeps a way home if there is any.
    members = packed.instance.member_by_id
    if suspects := {name for name in _looking_ahead(packed, faults) if members[name].later_activities}:
        crew = (replace(each, later_activities=()) if each.id in suspects else each for each in packed.instance.crew)
        packed = packed.with_crew(crew)
        lines, faults = home_lines_and_faults(packed, timer)
        for name in sorted(suspects - {fault.crew for fault in faults}):
            observer.note(f"Warning: {name}'s activities after the horizon break a rule in every roster found.")
    if suspects := _looking_ahead(packed, faults):
        packed = replace(packed, unmendable=frozenset(suspects))
        lines, faults = home_lines_and_faults(packed, timer)
        for name in sorted(suspects - {fault.crew for fault in faults}):
            observer.note(f"Warning: no roster was found for {name} after which next month can begin legally.")
    if faults and settings.on_conflict == "fail":
        raise no_roster_error(faults, WAY_OUT)
    while faults:  # repeated, since pinned rows may overfill a seat by more than one member
        set_aside = [SetAside(fault.crew, *fault.cause) for fault in faults]
        for each in set_aside:
            observer.note(str(each))
        packed = replace(packed, instance=packed.instance.without(set_aside))
        lines, faults = home_lines_and_faults(packed, timer)
    return packed, lines


def _looking_ahead(packed: Packed, faults: list[Lineless]) -> set[str]:
    """The members whose lack of a legal line may be caused by next month."""
    members = packed.instance.member_by_id
    return {fault.crew for fault in faults if not fault.is_proven and packed.looks_ahead(members[fault.crew])}
