"""Members whose frozen rows break a rule. The evaluator must overlook that, and nothing else."""

from collections.abc import Iterable

from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.member_rules import avoidable_violations
from crewsched.kernel.data.layout import INITIAL, MAX_LEGS, PINS, REFUSED, Lines, Problem
from crewsched.kernel.data.lines import set_legs, shifts_of
from crewsched.kernel.evaluator.evaluate import evaluate_line, is_legal
from crewsched.kernel.packing.packed import Packed
from crewsched.kernel.packing.unpack import member_rows
from crewsched.model.roster import Violation
from crewsched.search.initial import keep_initial_trips, keepable_legs, seats_left
from crewsched.search.on_call import try_shift


def excuse(packed: Packed, lines: Lines, who: int, tries: Iterable[list[int]]) -> bool:
    """Find the member a line that breaks only what its frozen rows do. Returns whether there is one.

    A frozen duty or rest is simply not judged. But a penalty that remains, as on a total, could hide a new violation.
    In that case the checker chooses what the member keeps, and the search may not change that.
    """
    problem = packed.problem
    problem.members[who]["flown_legs"] = problem.run["frozen_legs"]

    def passes(problem: Problem, lines: Lines, who: int) -> bool:
        return evaluate_line(problem, lines, who) != REFUSED and not violations_in(packed, lines, who)

    for legs in tries:
        set_legs(lines[who], legs[:MAX_LEGS])
        if passes(problem, lines, who):
            break
    else:
        return False
    if lines[who]["violation_penalty"]:
        pins: Lines = problem.initial[:, PINS]  # type: ignore[assignment]
        keep_initial_trips(problem, lines, who, keepable_legs(problem, pins, who, seats_left(problem, pins)), passes)
        for shift in shifts_of(problem.initial[who, INITIAL]).tolist():
            if problem.shifts[shift]["need"]:
                try_shift(problem, lines, who, shift, passes)
        pins[who] = lines[who]
        problem.members[who]["is_excused"] = True
    return is_legal(problem, lines, who)


def violations_in(packed: Packed, lines: Lines, who: int) -> list[Violation]:
    """The checker's violations in the member's line, without those that the frozen rows cause by themselves."""
    rows = tuple(member_rows(packed, lines, who))
    return avoidable_violations(
        Timeline(packed.instance, packed.rules, packed.instance.crew[who], rows), packed.frozen_until
    )
