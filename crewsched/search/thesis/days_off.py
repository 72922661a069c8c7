"""The phase before the search (section 4.3.2): whole days off for every member who has not been given enough."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import groupby

from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.day_off_rules import pro_rata
from crewsched.kernel.data.layout import Lines
from crewsched.kernel.packing.packed import Packed
from crewsched.kernel.packing.unpack import member_rows
from crewsched.model.horizon import DAY, HOUR, SATURDAY
from crewsched.model.instance import Activity, Instance, Member
from crewsched.model.requests import FOR_DAYS_OFF
from crewsched.model.roster import LEG_ACTIVITIES
from crewsched.model.rules import WEEKEND_MONTH_DAYS

NOON = 12 * HOUR
NO_COLLEAGUE = 0.1  # the divisor where no colleague is at work, in place of 0


def with_days_off(packed: Packed, home_lines: Lines) -> Instance:
    """The instance with days off added as `off` activities, placed where colleagues can best spare the member."""
    instance = packed.instance
    horizon = packed.instance.horizon
    departures = [flight.departure for flight in instance.flights if flight.seats]
    flights = Counter(2 * horizon.day(minute) + (horizon.clock(minute) >= NOON) for minute in departures)
    at_work: dict[tuple[str, str], Counter[int]] = defaultdict(Counter)
    for member in instance.crew:
        at_work[member.base, member.rank].update(flights.keys() - _halves_lost(_taken_days(instance, member)))
    crew = []
    for who, member in enumerate(instance.crew):
        way_home = tuple(row for row in member_rows(packed, home_lines, who) if row.activity in LEG_ACTIVITIES)
        colleagues = at_work[member.base, member.rank]
        strain = {half: (count / max(colleagues[half] - 1, NO_COLLEAGUE)) ** 2 for half, count in flights.items()}
        days = _Planner(Timeline(instance, packed.rules, member, way_home, is_buffered=True), strain).plan()
        colleagues.subtract(_halves_lost(days) - _halves_lost(_taken_days(instance, member)))
        added = [Activity(horizon.at(day), horizon.at(day + 1), "off") for day in days]
        crew.append(replace(member, activities=tuple(sorted([*member.activities, *added]))))
    return replace(instance, crew=tuple(crew))


def available_days(instance: Instance, member: Member) -> set[int]:
    """The days without a pre-assigned activity. The thesis gives the others a gene of -1."""
    return set(range(instance.horizon.days)) - _taken_days(instance, member)


def _taken_days(instance: Instance, member: Member) -> set[int]:
    return {day for given in member.activities for day in instance.horizon.days_touched(given.start, given.end)}


def _halves_lost(days_off: Iterable[int]) -> set[int]:
    """A day off also takes the afternoon before it, because the rest must be over by midnight."""
    return {half for day in days_off for half in (2 * day - 1, 2 * day, 2 * day + 1)}


class _Planner:
    """One member's days off: a weekend, then breaks in long spans, then the rest of the monthly number."""

    def __init__(self, timeline: Timeline, strain: Mapping[int, float]) -> None:
        self.timeline = timeline
        self.horizon = timeline.horizon
        self.rules = timeline.rules
        self.strain = strain
        at = self.horizon.at
        periods = timeline.off_periods
        self.given = {
            d for d in range(self.horizon.days) if any(b.start <= at(d) < at(d + 1) <= b.end for b in periods)
        }
        self.off = set(self.given)
        self.open = available_days(timeline.instance, timeline.member)
        for work, rest in zip(timeline.works, timeline.rests):
            self.open -= set(self.horizon.days_touched(0 if work.legs else work.start, work.end + rest))

    def plan(self) -> list[int]:
        instance = self.timeline.instance
        member = self.timeline.member
        for month in self.horizon.months:
            if self.rules.weekend_latest_start is not None and len(month.days) >= WEEKEND_MONTH_DAYS:
                weekends = [{day, day + 1} for day in month.days if self.horizon.date(day).weekday() == SATURDAY]
                if not any(weekend <= self.off for weekend in weekends):
                    self._take_one_of(weekends)
        while self._break_a_span():
            pass
        for month in self.horizon.months:
            counted = set(month.days) - instance.absent_days(member)
            due = pro_rata(
                instance, member, month, max(self.rules.days_off or 0, self.rules.min_calendar_days_off or 0)
            )
            while len(self.off & counted) < due and self._take_one_of(self._choices(sorted(counted - self.off))):
                pass
        return sorted(self.off - self.given)

    def _break_a_span(self) -> bool:
        """The last days that a span allows are tried first, so that few breaks are needed."""
        longest = max(1, (self.rules.max_span or self.horizon.end) // DAY)
        for is_off, days in groupby(range(self.horizon.days), key=self.off.__contains__):
            run = list(days)
            if not is_off and len(run) > longest:
                for candidates in (run[max(0, longest - 2) : longest + 1], run[: longest + 1]):
                    if self._take_one_of(self._choices(candidates)):
                        return True
        return False

    def _choices(self, days: Iterable[int]) -> list[set[int]]:
        """Where single days off are rationed, a day comes with the next unless it joins others."""
        in_pairs = self.rules.max_single_days_off is not None
        return [{day, day + 1} if in_pairs and not {day - 1, day + 1} & self.off else {day} for day in days]

    def _take_one_of(self, choices: Iterable[set[int]]) -> bool:
        def regret(choice: set[int]) -> tuple[float, float]:
            wanted = (each for each in self.timeline.member.requests if each.kind in FOR_DAYS_OFF)
            granted = sum(each.weight * len(choice.intersection(each.days)) / each.length for each in wanted)
            return -granted, sum(self.strain.get(half, 0) for half in _halves_lost(choice) - _halves_lost(self.off))

        possible = [choice for choice in choices if choice <= self.open | self.off]
        self.off |= min(possible, key=regret, default=set())
        return bool(possible)
