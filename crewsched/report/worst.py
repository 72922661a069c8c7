"""The tightest margins and the sleepiest landings of a roster, for the page."""

from collections import defaultdict
from collections.abc import Mapping
from heapq import nsmallest
from typing import Any

from crewsched.checker.objectives.delay_risk import DUTY, MARGIN_KINDS, margin_alone, margins_of, unavoidable_risk
from crewsched.checker.objectives.strain import chance_alone, landings_in, unavoidable_landings
from crewsched.checker.roster.view import RosterView

LISTED = 15  # of each kind


def worst_of(view: RosterView, numbers: Mapping[str, int]) -> dict[str, Any]:
    """`numbers` are the flights', by id. Members who share a margin or a landing share its row."""
    delays = view.costs.delays
    return {
        **_tightest(view, numbers),
        "landing": _sleepiest(view, numbers),
        "unavoidable": {
            "duty_risk": round(sum(unavoidable_risk(each, delays) for each in view.timelines), 1),
            "sleepy_landings": round(sum(map(unavoidable_landings, view.timelines)), 1),
        },
    }


def _tightest(view: RosterView, numbers: Mapping[str, int]) -> dict[str, list[Any]]:
    """By kind, rows of: two flights, the minutes to spare, the chance, a duty's `margin_alone`, and the members."""
    sharing: dict[str, defaultdict[tuple[float, int, int], list[int]]] = {
        kind: defaultdict(list) for kind in MARGIN_KINDS
    }
    for who, timeline in enumerate(view.timelines):
        for kind, minutes, inbound, onward, first in margins_of(timeline):
            earlier, later = (first, inbound) if first else (inbound, onward or inbound)
            if earlier.id in numbers:  # or else it is the history's
                sharing[kind][minutes, numbers[earlier.id], numbers[later.id]].append(who)
    rows: dict[str, list[Any]] = {kind: [] for kind in MARGIN_KINDS}
    for kind, own in sharing.items():
        for (minutes, earlier_number, later_number), members in nsmallest(LISTED, own.items()):
            timeline = view.timelines[members[0]]
            duties = (each for each in timeline.duties if numbers.get(each.legs[0].flight.id) == earlier_number)
            alone = min(margin_alone(timeline, next(duties)), 1e6) if kind == DUTY else 0
            chance = round(view.costs.delays.chance_over(minutes), 3)
            rows[kind].append([earlier_number, later_number, int(minutes), chance, int(alone), members])
    return rows


def _sleepiest(view: RosterView, numbers: Mapping[str, int]) -> list[Any]:
    """Rows of: the flight, the chance, what it would be if the flight were flown alone, and the members."""
    sharing = defaultdict(list)
    for who, timeline in enumerate(view.timelines):
        for flight, chance in (each for duty in timeline.duties for each in landings_in(timeline, duty)):
            sharing[-chance, flight.id].append(who)
    rows = []
    for (chance, name), members in nsmallest(LISTED, sharing.items()):
        alone = chance_alone(view.timelines[members[0]], view.instance.flight_by_id[name])
        rows.append([numbers[name], round(-chance, 3), round(alone, 3), members])
    return rows
