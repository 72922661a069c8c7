"""The kernels' table of the standby and reserve that the search staffs."""

from collections import Counter
from functools import cached_property

from crewsched.checker.objectives.pay import ground_credit, meals_of_work, price_of_meals
from crewsched.checker.roster.timeline import Timeline
from crewsched.kernel.data.layout import ShiftRow
from crewsched.kernel.data.records import Records, packed_records
from crewsched.kernel.packing.works import GivenWork, at_base
from crewsched.model.instance import Activity, Instance, Member, Shift
from crewsched.model.pay import Pay
from crewsched.model.rules import Rules

Post = tuple[str, str]  # a base and a rank


class Shifts:
    """The on-call shifts in the kernels' order, without those for which no member has the base and rank."""

    def __init__(self, instance: Instance, rules: Rules, frozen_until: int | None) -> None:
        self.instance = instance
        self.rules = rules
        posts = {(member.base, member.rank) for member in instance.crew}
        given = Counter((member.base, member.rank, each) for member in instance.crew for each in member.activities)
        missing = {
            shift: max(0, shift.count - given[shift.base, shift.rank, shift.activity]) for shift in instance.on_call
        }
        staffable = (shift for shift in missing if (shift.base, shift.rank) in posts)
        self.listed = sorted(staffable, key=lambda shift: (shift.base, shift.rank, shift.activity))
        self.needs = [missing[shift] * (frozen_until is None or shift.start >= frozen_until) for shift in self.listed]
        self.left_short = sum(missing.values()) - sum(self.needs)

    @cached_property
    def numbers(self) -> dict[Post, dict[Activity, int]]:
        numbers: dict[Post, dict[Activity, int]] = {}
        for number, shift in enumerate(self.listed):
            numbers.setdefault((shift.base, shift.rank), {})[shift.activity] = number
        return numbers

    def open_to(self, member: Member) -> dict[Activity, int]:
        return self.numbers.get((member.base, member.rank), {})

    @cached_property
    def works(self) -> list[GivenWork]:
        return [at_base(self._alone(shift), shift.activity) for shift in self.listed]

    def packed(self, pay: Pay | None, first_work: int) -> Records[ShiftRow]:
        paid = [(pay.of(timeline.member.rank), timeline, work) for timeline, work in self.works if pay]
        return packed_records(
            ShiftRow,
            len(self.listed),
            credit=[ground_credit(rates, work) for rates, _, work in paid] or 0,
            meals=[price_of_meals(rates, meals_of_work(timeline, rates, work)) for rates, timeline, work in paid] or 0,
            work=range(first_work, first_work + len(self.listed)),
            need=self.needs,
        )

    def _alone(self, shift: Shift) -> Timeline:
        return Timeline(self.instance, self.rules, Member("", shift.base, shift.base, shift.rank), ())
