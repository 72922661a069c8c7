"""What is legal in a member's roster, but hard to live with."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from crewsched.checker.roster.timeline import Timeline, once, once_a_work
from crewsched.checker.roster.works import Work
from crewsched.checker.rules.day_off_rules import days_off_due
from crewsched.model.crew_types import SIMPLE
from crewsched.model.horizon import SATURDAY
from crewsched.model.instance import PILOT_RANKS, Flight, Leg
from crewsched.model.risks import BACKWARD_START, StrainWeights
from crewsched.model.rules import WEEKEND_MONTH_DAYS
from crewsched.model.sleepiness import sleepy_chance


class Strain(NamedTuple):
    backward_starts: int
    airport_swaps: int
    broken_days_off: int
    missing_weekends: int
    sleepy_landings: float

    def weighted(self, weights: StrainWeights) -> float:
        return sum(getattr(weights, name) * count for name, count in zip(self._fields, self))


class Landing(NamedTuple):
    flight: Flight
    chance: float  # that the pilot is sleepy


@once
def strain_of(timeline: Timeline) -> Strain:
    duties = [work for work in timeline.works if work.legs]
    whole = {day for period in timeline.off_periods for day in timeline.horizon.days_inside(*period)}
    return Strain(
        backward_starts=sum(
            later.report - earlier.report <= BACKWARD_START for earlier, later in pairwise(duties) if not later.is_past
        ),
        airport_swaps=_airport_swaps(timeline),
        broken_days_off=_broken_days_off(timeline, whole),
        missing_weekends=_missing_weekends(timeline, whole),
        sleepy_landings=sum(landing.chance for duty in timeline.duties for landing in landings_in(timeline, duty)),
    )


def _airport_swaps(timeline: Timeline) -> int:
    return sum(
        timeline.is_home(duty.destination) and left_from not in (None, duty.destination)
        for duty, left_from in with_trip_origins(timeline)
        if not duty.is_past
    )


def with_trip_origins(timeline: Timeline) -> Iterator[tuple[Work, str | None]]:
    """Each duty, with the home airport from which its trip left, if that is known."""
    left_from = None
    for duty in (work for work in timeline.works if work.legs):
        left_from = duty.origin if timeline.is_home(duty.origin) else left_from
        yield duty, left_from


def _broken_days_off(timeline: Timeline, whole: set[int]) -> int:
    instance = timeline.instance
    taken = whole - instance.absent_days(timeline.member)
    return sum(
        max(0, days_off_due(instance, timeline.rules, timeline.member, month) - len(taken.intersection(month.days)))
        for month in timeline.horizon.months
    )


def _missing_weekends(timeline: Timeline, whole: set[int]) -> int:
    horizon = timeline.horizon
    saturdays = {day for day in whole if horizon.date(day).weekday() == SATURDAY and day + 1 in whole}
    return sum(len(month.days) >= WEEKEND_MONTH_DAYS and saturdays.isdisjoint(month.days) for month in horizon.months)


def landings_in(timeline: Timeline, duty: Work) -> list[Landing]:
    """Only a pilot of a simple crew counts: an added crew sleeps aboard."""
    return _landings(timeline, duty) if timeline.member.rank in PILOT_RANKS and duty.crew_type == SIMPLE else []


@once_a_work
def _landings(timeline: Timeline, duty: Work) -> list[Landing]:
    clock = timeline.base_clock.clock(duty.report)
    flights = (leg.flight for leg in duty.legs if leg.operated and not leg.is_past)
    return [Landing(each, sleepy_chance(clock, duty.end - duty.report, each.arrival - duty.report)) for each in flights]


def chance_alone(timeline: Timeline, flight: Flight) -> float:
    """The timetable's part of a landing's chance: what it would be if the flight were a duty of its own."""
    return _landings(timeline, timeline.duty_of([Leg(flight, True)]))[0].chance


@once
def unavoidable_landings(timeline: Timeline) -> float:
    """The timetable's part of the member's sleepy landings."""
    landings = (each for duty in timeline.duties for each in landings_in(timeline, duty))
    return sum(min(chance, chance_alone(timeline, flight)) for flight, chance in landings)
