"""Each member's least legal line: nothing at all or, for one who begins away, the ride home."""

import numpy as np

from crewsched.checker.timeline import Timeline
from crewsched.checker.verdict import member_violations
from crewsched.kernel.evaluate import REFUSED, evaluate_line
from crewsched.kernel.jit import entry
from crewsched.kernel.layout import LINE, NO_LIMIT, Array, Problem
from crewsched.kernel.pack import RIDE_HOME_MARGIN, Packed
from crewsched.kernel.unpack import member_rows
from crewsched.model.errors import NoLegalRosterError
from crewsched.model.horizon import DAY, HOUR
from crewsched.search.routing import Router, new_router, route


def home_lines(packed: Packed) -> Array:
    """Raises NoLegalRosterError, naming every member who has none."""
    problem, instance = packed.problem, packed.instance
    lines, router = np.zeros(len(instance.crew), LINE), new_router(problem)
    faults = []
    for who, member in enumerate(instance.crew):
        is_away = member.start_airport != member.base
        is_stranded = not _is_legal(problem, lines, who) and is_away and not _find_way_home(problem, router, lines, who)
        violations = member_violations(Timeline(instance, packed.rules, member, tuple(member_rows(packed, lines, who))))
        if is_stranded:
            cause = f"is stranded at {member.start_airport}: no legal way to {member.base} was found in time"
            faults.append(f"{member.id} {cause} ({'; '.join(map(str, violations[:3]))})")
        elif violations:
            faults += [f"{member.id}'s pre-assigned activities break a rule: {found}" for found in violations]
        elif lines[who]["breach"]:
            faults.append(f"{member.id}'s pre-assigned activities outside the horizon leave no legal roster inside it")
    if faults:
        raise NoLegalRosterError("\n".join(faults))
    return lines


def _is_legal(problem: Problem, lines: Array, who: int) -> bool:
    return evaluate_line(problem, lines, who) != REFUSED and lines[who]["breach"] == 0


def _find_way_home(problem: Problem, router: Router, lines: Array, who: int) -> bool:
    """The cheapest ride within a deadline that grows until one is legal; later starts avoid the rules on nights."""
    member, rules, errand = problem.members[who], problem.rules[0], router.errand[0]
    errand["origin"], errand["destination"] = member["start_airport"], member["base"]
    errand["since"], errand["rides_anywhere"] = NO_LIMIT, True
    last = min(rules["max_span"], rules["end"] + RIDE_HOME_MARGIN + DAY)
    no_seats, no_prices, rng = np.zeros_like(problem.need), np.zeros(len(problem.need)), np.zeros(1, np.uint64)
    for earliest in (-DAY, *range(6 * HOUR, min(last, 7 * DAY), 6 * HOUR)):
        for latest in (*range(max(earliest, 0) + HOUR, min(last, 7 * DAY), HOUR), last):
            errand["earliest"], errand["latest"] = earliest, latest
            if _route(problem, router, no_seats, no_prices, rng, who, lines) and _is_legal(problem, lines, who):
                return True
    lines[who]["count"] = 0
    return False


@entry
def _route(problem: Problem, router: Router, empty: Array, prices: Array, rng: Array, who: int, lines: Array) -> bool:
    return route(problem, router, empty, prices, rng, who, lines[who])
