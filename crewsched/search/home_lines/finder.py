"""Each member's least legal line: nothing at all, or only the pinned legs and the deadheads that they need."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from crewsched.checker.rules import seat_rules
from crewsched.checker.verdict import SEAT_RULES, after_the_frozen_days
from crewsched.kernel.data.layout import INITIAL, MAX_LEGS, PINS, SEATS, Line, Lines
from crewsched.kernel.data.lines import cut_into_trips, legs_of, set_legs
from crewsched.kernel.data.records import new_records
from crewsched.kernel.evaluator.evaluate import is_legal
from crewsched.kernel.packing.packed import Packed
from crewsched.model.roster import Violation
from crewsched.model.timer import Timer
from crewsched.search.home_lines.deadheads import Effort
from crewsched.search.home_lines.frozen_violations import excuse, violations_in
from crewsched.search.home_lines.messages import Lineless, explained, in_a_wrong_seat, no_roster_error, proof_against
from crewsched.search.home_lines.stops import Joiner

# The effort for one member, in steps of about 50 microseconds.
BRIEF_SEARCH = 150
FULL_SEARCH = 20_000


def home_lines(packed: Packed) -> Lines:
    """Raises NoLegalRosterError, naming every member for whom none is found."""
    lines, faults = home_lines_and_faults(packed)
    if faults:
        raise no_roster_error(faults)
    return lines


def home_lines_and_faults(packed: Packed, timer: Timer | None = None) -> tuple[Lines, list[Lineless]]:
    """The home lines, and a fault for each member for whom none is found.

    The timer alone never causes a fault: searches are cut short only after a full one has failed.
    """
    finder = _Finder(packed)
    faults = {name: in_a_wrong_seat(name, found) for name, found in _seat_violations(packed).items()}
    has_failed = False
    for who, member in enumerate(packed.instance.crew):
        is_hasty = has_failed and timer is not None and timer.is_up
        is_found = finder.finds(who, BRIEF_SEARCH)
        if not is_found and not is_hasty and not proof_against(packed, member):
            is_found = finder.finds(who, FULL_SEARCH)
            has_failed |= not is_found
        has_given_rows = packed.replan or member.activities or member.past_legs or member.past_activities
        if is_found and not has_given_rows and not finder.lines[who]["count"]:
            continue  # off throughout, which leaves the checker nothing to find
        if not is_found:
            set_legs(finder.lines[who], finder.pins_of(who))
        violations = violations_in(packed, finder.lines, who)
        if violations or not is_found:
            faults.setdefault(member.id, explained(packed, member, violations, is_hasty))
    return finder.lines, list(faults.values())


def _seat_violations(packed: Packed) -> dict[str, list[Violation]]:
    """By member: the seat rules broken by the rows that a re-plan must keep."""
    replan = packed.replan
    instance = packed.instance
    kept = tuple(row for member in instance.crew for row in replan.kept_rows(member.id)) if replan else ()
    seating = seat_rules.seating_of(instance, kept)
    violations = defaultdict(list)
    for rule in SEAT_RULES:
        for found in after_the_frozen_days(rule(instance, seating), instance.horizon, packed.frozen_until):
            violations[found.crew].append(found)
    return violations


class _Finder:
    def __init__(self, packed: Packed) -> None:
        self.packed = packed
        self.problem = packed.problem
        self.lines = new_records(Line, len(packed.instance.crew))

    @cached_property
    def joiner(self) -> Joiner:
        return Joiner(self.packed)

    def pins_of(self, who: int) -> list[int]:
        return legs_of(self.problem.initial[who, PINS]).tolist() if self.packed.replan else []

    def finds(self, who: int, steps: int) -> bool:
        """Give the member a legal line or, failing that, one that breaks only what its frozen rows do."""
        if self._takes_one_of(who, [self.pins_of(who)]):
            return True
        member = self.problem.members[who]
        member["idle_rides_allowed"] = MAX_LEGS
        is_found = self._takes_one_of(who, self._lines_to_try(who, steps))
        member["idle_rides_allowed"] = 0
        if is_found and not is_legal(self.problem, self.lines, who):
            self._avoid_idle_rides(who)
        if is_found or not self.packed.frozen_until:
            return is_found
        return excuse(self.packed, self.lines, who, self._lines_to_try(who, steps))

    def _avoid_idle_rides(self, who: int) -> None:
        """Keep idle rides only if no other line is found: a ride may be all that can fill an undefined day."""
        idle = legs_of(self.lines[who]).tolist()
        rides = round(self.lines[who]["violation_penalty"])
        if not self._takes_one_of(who, self._lines_to_try(who, BRIEF_SEARCH * (1 + len(self.pins_of(who))))):
            self.problem.members[who]["idle_rides_allowed"] = rides
            self._takes_one_of(who, [idle])

    def _takes_one_of(self, who: int, tries: Iterable[list[int]]) -> bool:
        for legs in tries:
            set_legs(self.lines[who], legs[:MAX_LEGS])
            if is_legal(self.problem, self.lines, who):
                return True
        return False

    def _lines_to_try(self, who: int, steps: int) -> Iterator[list[int]]:
        pins = self.pins_of(who)
        yield pins
        initial = legs_of(self.problem.initial[who, INITIAL]) if self.packed.replan else np.zeros(0, int)
        trips = [trip.tolist() for trip in cut_into_trips(self.problem, who, initial)]
        needed = [trip for trip in trips if set(trip) & set(pins)]

        def ridden(chosen: list[list[int]]) -> list[int]:
            return sorted(leg if leg in pins else leg // SEATS * SEATS for trip in chosen for leg in trip)

        if pins:
            yield ridden(needed)
        yield from self.joiner.better_lines(who, pins, Effort(steps))
        # A day off before a pre-assigned morning may count only if a later duty comes between them.
        yield from (ridden([*needed, trip]) for trip in trips if trip not in needed)
        yield ridden(trips)
