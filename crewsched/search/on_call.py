"""Staff standby and reserve from the time that flying leaves free."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from crewsched.checker.seat_rules import expired_by
from crewsched.checker.timeline import Timeline
from crewsched.checker.total_rules import ON_CALL_RULES
from crewsched.checker.verdict import member_violations
from crewsched.kernel.evaluate import is_legal
from crewsched.kernel.layout import SEATS, Lines, WorkRow
from crewsched.kernel.lines import legs_of
from crewsched.kernel.pack import Packed
from crewsched.kernel.pack_works import at_base, pack_works
from crewsched.kernel.records import Records, new_records
from crewsched.model.errors import InputError
from crewsched.model.instance import Activity, Member
from crewsched.model.timer import Timer


def refuse_illegal_shifts(packed: Packed) -> None:
    for shift in packed.instance.on_call:
        alone = Member("", shift.base, shift.base, activities=(Activity(shift.start, shift.end, shift.kind),))
        for found in member_violations(Timeline(packed.instance, packed.rules, alone, ()), ON_CALL_RULES):
            raise InputError(
                f"on_call, {shift.base} at {found.time}: {found.rule} is {found.limit}, not {found.actual}"
            )


def staffed(packed: Packed, lines: Lines, timer: Timer) -> Packed:
    """With the shifts as the members' activities. While time remains, shifts are moved to make room for others."""
    if not packed.instance.on_call:
        return packed
    staffing = _Staffing(packed, lines.copy())
    short = []
    for shift in packed.instance.on_call:
        activity = Activity(shift.start, shift.end, shift.kind)
        colleagues = staffing.colleagues[shift.base, shift.rank]
        wanted = shift.count - sum(activity in packed.instance.crew[who].activities for who in colleagues)
        # In a re-plan, whoever had a shift keeps it if they can.
        wanted -= sum(
            staffing.take(who, activity)
            for who in [w for w in colleagues if activity in staffing.initial[w]][: max(wanted, 0)]
        )
        short += [(activity, colleagues)] * wanted
    short = [(activity, colleagues) for activity, colleagues in short if not staffing.place(activity, colleagues)]
    for activity, colleagues in short:
        if not timer.is_up:
            staffing.place_by_moving_another(activity, colleagues)
    crew = enumerate(packed.instance.crew)
    return packed.with_crew(
        replace(m, activities=tuple(sorted({*m.activities, *staffing.taken[who]}))) for who, m in crew
    )


class _Staffing:
    def __init__(self, packed: Packed, lines: Lines) -> None:
        instance = packed.instance
        problem = packed.problem
        self.packed = packed
        self.lines = lines
        self.taken: dict[int, list[Activity]] = defaultdict(list)
        self.colleagues: dict[tuple[str, str], list[int]] = defaultdict(list)
        for who, member in enumerate(instance.crew):
            self.colleagues[member.base, member.rank].append(who)
        rows = [packed.replan.rows_of(member.id) if packed.replan else [] for member in instance.crew]
        self.initial = [{Activity(row.start, row.end, row.activity) for row in each} for each in rows]
        self.flights = [problem.flights[legs_of(line) // SEATS] for line in lines]
        self.stays = {
            who for who in range(len(problem.initial)) if is_legal(problem, lines, who) and not lines[who]["change"]
        }
        self.records: dict[tuple[str, Activity], Records[WorkRow]] = {}  # by base, whose clock they are read on
        works = new_records(WorkRow, len(problem.works) + len(instance.on_call))
        self.problem = problem._replace(members=problem.members.copy(), works=works)

    def place(self, shift: Activity, colleagues: list[int], but: int | None = None) -> bool:
        """With a member who has not asked for the day, and then with the one who has fewest shifts."""
        crew = self.packed.instance.crew
        day = self.packed.instance.horizon.day(shift.start)
        in_frozen_days = self.packed.replan is not None and shift.start < self.packed.replan.frozen_until

        def reluctance(who: int) -> tuple[bool, float, int]:
            asked = sum(request.weight for request in crew[who].requests if 0 <= request.day - day <= 1)
            return who in self.stays, asked, len(self.taken[who])

        return not in_frozen_days and any(
            self.take(who, shift) for who in sorted(colleagues, key=reluctance) if who != but
        )

    def place_by_moving_another(self, shift: Activity, colleagues: list[int]) -> bool:
        if self.packed.replan is not None and shift.start < self.packed.replan.frozen_until:
            return False
        for who in colleagues:
            for other in list(self.taken[who]) if self._is_home_for(who, shift) else ():
                self.taken[who].remove(other)
                if self.take(who, shift):
                    if self.place(other, colleagues, but=who):
                        return True
                    self.taken[who].remove(shift)
                self.taken[who].append(other)
        return False

    def take(self, who: int, shift: Activity) -> bool:
        member = self.packed.instance.crew[who]
        shifts = [*self.taken[who], shift]
        if expired_by(self.packed.instance, member, shift.end, [("rank", member.rank)]):
            return False
        if shift in self.taken[who] or not self._is_home_for(who, shift) or not self._is_legal_with(who, shifts):
            return False
        on_call = replace(member, activities=(*member.activities, *shifts), past_legs=())
        if shift.kind == "standby" and member_violations(
            Timeline(self.packed.instance, self.packed.rules, on_call, ()), ON_CALL_RULES
        ):
            return False
        self.taken[who].append(shift)
        return True

    def _is_home_for(self, who: int, shift: Activity) -> bool:
        """A quick test that spares most evaluations."""
        flights = self.flights[who]
        member = self.packed.problem.members[who]
        before = int(np.searchsorted(flights["departure"], shift.end))
        if before == 0:
            return member["start_city"] == member["base"]
        return flights["destination"][before - 1] == member["base"] and flights["release"][before - 1] <= shift.start

    def _row(self, who: int, shift: Activity) -> Records[WorkRow]:
        packed = self.packed
        member = packed.instance.crew[who]
        if (member.base, shift) not in self.records:
            timeline = Timeline(packed.instance, packed.rules, member, ())
            self.records[member.base, shift] = pack_works([at_base(timeline, shift)], packed.clocks)
        return self.records[member.base, shift]

    def _is_legal_with(self, who: int, shifts: list[Activity]) -> bool:
        fixed = self.packed.problem.fixed
        given = self.packed.problem.members[who]
        member = self.problem.members[who]
        ground = np.concatenate(
            [fixed[given["ground_from"] : given["free_from"]], *(self._row(who, s) for s in shifts)]
        )
        table = new_records(WorkRow, len(ground) + given["fixed_to"] - given["free_from"])
        table[: len(ground)] = ground[np.argsort(ground["start"], kind="stable")]
        table[len(ground) :] = fixed[given["free_from"] : given["fixed_to"]]
        member["ground_from"] = 0
        member["free_from"] = len(ground)
        member["fixed_to"] = len(table)
        member["vacation_from"] = len(ground) + given["vacation_from"] - given["free_from"]
        return is_legal(self.problem._replace(fixed=table), self.lines, who)
