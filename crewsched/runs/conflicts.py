"""What becomes of the members whose given facts leave no legal roster: the setting `on_conflict`."""

from dataclasses import replace

from crewsched.kernel.layout import Lines
from crewsched.kernel.pack import Packed
from crewsched.model.errors import NoLegalRosterError
from crewsched.model.settings import Settings
from crewsched.results.observer import Observer
from crewsched.search.home import home_lines_and_faults

WAY_OUT = "Mend the input, or add on_conflict=set_aside to leave out whoever is named here and roster the rest."


def without_conflicts(packed: Packed, settings: Settings, observer: Observer) -> tuple[Packed, Lines]:
    """With the home lines of the crew who stay. Raises NoLegalRosterError unless the others may be set aside."""
    members = packed.instance.member_by_id
    lines, faults = home_lines_and_faults(packed)
    # A conflict that lies in next month is no reason to leave this one without a roster.
    if suspects := frozenset(fault.crew for fault in faults if packed.looks_ahead(members[fault.crew])):
        packed = replace(packed, unmendable=suspects)
        lines, faults = home_lines_and_faults(packed)
        for name in sorted(suspects - {fault.crew for fault in faults}):
            observer.note(f"Warning: {name}'s activities after the horizon break a rule, however this roster ends.")
    if faults and settings.on_conflict == "fail":
        raise NoLegalRosterError("\n".join([*(fault.cause for fault in faults), WAY_OUT]))
    while faults:  # pinned rows may have crowded a seat with more than one too many
        for fault in faults:
            observer.note(str(fault))
        packed = replace(packed, instance=packed.instance.without(faults))
        lines, faults = home_lines_and_faults(packed)
    return packed, lines
