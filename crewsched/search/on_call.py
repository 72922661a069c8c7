"""Staff standby and reserve from the time that flying leaves free."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from crewsched.checker import total_rules
from crewsched.checker.timeline import Timeline
from crewsched.kernel.evaluate import is_legal
from crewsched.kernel.layout import SEATS, Array
from crewsched.kernel.lines import legs_of
from crewsched.kernel.pack import Packed
from crewsched.kernel.timetable import fixed_table
from crewsched.model.errors import InputError
from crewsched.model.instance import Activity, Member
from crewsched.model.timer import Timer


def refuse_illegal_shifts(packed: Packed) -> None:
    for shift in packed.instance.on_call:
        alone = Member("", shift.base, shift.base, activities=(Activity(shift.start, shift.end, shift.kind),))
        for found in total_rules.on_call(Timeline(packed.instance, packed.rules, alone, ())):
            raise InputError(
                f"on_call, {shift.base} at {found.time}: {found.rule} is {found.limit}, not {found.actual}"
            )


def staffed(packed: Packed, lines: Array, timer: Timer) -> Packed:
    """With the shifts as the members' activities. While time remains, shifts are moved to make room for others."""
    if not packed.instance.on_call:
        return packed
    desk, short = _Desk(packed, lines.copy()), []
    for shift in packed.instance.on_call:
        activity, colleagues = Activity(shift.start, shift.end, shift.kind), desk.colleagues[shift.base, shift.rank]
        wanted = shift.count - sum(activity in packed.instance.crew[who].activities for who in colleagues)
        # In a re-plan, whoever had a shift keeps it if they can.
        wanted -= sum(
            desk.take(who, activity) for who in [w for w in colleagues if activity in desk.initial[w]][: max(wanted, 0)]
        )
        short += [(activity, colleagues)] * wanted
    short = [(activity, colleagues) for activity, colleagues in short if not desk.place(activity, colleagues)]
    for activity, colleagues in short:
        if not timer.is_up:
            desk.place_by_moving_another(activity, colleagues)
    crew = enumerate(packed.instance.crew)
    return packed.with_crew(replace(m, activities=tuple(sorted({*m.activities, *desk.taken[who]}))) for who, m in crew)


class _Desk:
    def __init__(self, packed: Packed, lines: Array) -> None:
        instance, problem = packed.instance, packed.problem
        self.packed, self.lines = packed, lines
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
        shifts = sorted({Activity(shift.start, shift.end, shift.kind) for shift in instance.on_call})
        records = fixed_table([(s.start, s.end, s.kind) for s in shifts], packed.rules, packed.timetable[0])
        self.records = {shift: records[number : number + 1] for number, shift in enumerate(shifts)}
        works = np.zeros(len(problem.works) + len(shifts), problem.works.dtype)
        self.problem = problem._replace(members=problem.members.copy(), works=works)

    def place(self, shift: Activity, colleagues: list[int], but: int | None = None) -> bool:
        """With a member who has not asked for the day, and then with the one who has fewest shifts."""
        crew, day = self.packed.instance.crew, self.packed.instance.horizon.day(shift.start)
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
        member, shifts = self.packed.instance.crew[who], [*self.taken[who], shift]
        if shift in self.taken[who] or not self._is_home_for(who, shift) or not self._is_legal_with(who, shifts):
            return False
        on_call = replace(member, activities=(*member.activities, *shifts), past_legs=())
        if shift.kind == "standby" and any(
            total_rules.on_call(Timeline(self.packed.instance, self.packed.rules, on_call, ()))
        ):
            return False
        self.taken[who].append(shift)
        return True

    def _is_home_for(self, who: int, shift: Activity) -> bool:
        """A quick test that spares most evaluations."""
        flights, member = self.flights[who], self.packed.problem.members[who]
        before = int(np.searchsorted(flights["departure"], shift.end))
        if before == 0:
            return member["start_airport"] == member["base"]
        return flights["destination"][before - 1] == member["base"] and flights["release"][before - 1] <= shift.start

    def _is_legal_with(self, who: int, shifts: list[Activity]) -> bool:
        fixed, given, member = self.packed.problem.fixed, self.packed.problem.members[who], self.problem.members[who]
        ground = np.concatenate([fixed[given["ground_from"] : given["free_from"]], *(self.records[s] for s in shifts)])
        table = np.zeros(len(ground) + given["fixed_to"] - given["free_from"], fixed.dtype)
        table[: len(ground)] = ground[np.argsort(ground["start"], kind="stable")]
        table[len(ground) :] = fixed[given["free_from"] : given["fixed_to"]]
        member["ground_from"], member["free_from"], member["fixed_to"] = 0, len(ground), len(table)
        member["vacation_from"] = len(ground) + given["vacation_from"] - given["free_from"]
        return is_legal(self.problem._replace(fixed=table), self.lines, who)
