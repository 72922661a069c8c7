"""From lines to the roster that is published."""

from collections.abc import Iterator

from crewsched.checker.roster.fillers import completed, row_at_base
from crewsched.kernel.data.layout import DEADHEAD, OFF, REFUSED, SEATS, Line, Lines, Problem
from crewsched.kernel.data.lines import legs_of, shifts_of
from crewsched.kernel.evaluator.evaluate import evaluate_line
from crewsched.kernel.packing.packed import Packed
from crewsched.model.instance import Member
from crewsched.model.periods import Periods
from crewsched.model.roster import Assignment, Roster, leg_row


def unpack(packed: Packed, lines: Lines) -> Roster:
    return tuple(row for who in range(len(lines)) for row in member_rows(packed, lines, who))


def member_rows(packed: Packed, lines: Lines, who: int) -> list[Assignment]:
    member = packed.instance.crew[who]
    free = free_time(packed.problem, lines, who) or []
    kept = packed.replan.kept_rows(member.id) if packed.replan else []
    flights = {row.flight_id for row in kept}
    legs = [row for row in _leg_rows(packed, member, lines[who]) if row.flight_id not in flights]
    shifts = [packed.shifts.listed[number] for number in shifts_of(lines[who])]
    on_call = [row_at_base(member, shift.kind, shift.start, shift.end) for shift in shifts]
    return completed(member, packed.instance, packed.rules, [*kept, *legs, *on_call], free)


def free_time(problem: Problem, lines: Lines, who: int) -> Periods | None:
    """The periods that the line declares off, or None if the evaluator refuses it."""
    count = evaluate_line(problem, lines, who)
    if count == REFUSED:
        return None
    works = problem.works[: count + 1]
    declared = works[(works["off_state"] == OFF) & ~works["is_undefined"]]
    prolonged = works[works["prolonged_from"] < works["off_start"] - 1]
    return [
        *zip(prolonged["prolonged_from"].tolist(), (prolonged["off_start"] - 1).tolist()),
        *zip(declared["off_start"].clip(min=0).tolist(), declared["off_end"].tolist()),
    ]


def _leg_rows(packed: Packed, member: Member, line: Line) -> Iterator[Assignment]:
    for leg in legs_of(line).tolist():
        flight, seat = divmod(leg, SEATS)
        yield leg_row(member.id, packed.flights[flight], None if seat == DEADHEAD else packed.instance.ranks[seat - 1])
