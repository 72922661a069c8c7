"""The rules on early work, which touches 00:00-06:00. Each holds within a stretch: the works between two resets."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from crewsched.checker.roster.timeline import Timeline, once, once_a_work
from crewsched.checker.roster.works import Work
from crewsched.checker.rules.night_rules import nights_between
from crewsched.checker.rules.rulebook import Finding, RuleBook
from crewsched.model import rules as law
from crewsched.model.horizon import WEEK, overlap

RULES = RuleBook()


class DatedWork(NamedTuple):
    work: Work
    early_days: list[int]


Stretch = list[DatedWork]


@RULES.rule
def early_hours_in_a_row(timeline: Timeline) -> Iterator[Finding]:
    for stretch in stretches(timeline):
        works = _first_by_day(stretch)
        for first in (day for day in works if day - 1 not in works):
            in_a_row = next(count for count in range(1, len(works) + 1) if first + count not in works)
            too_many = [works[day] for day in range(first + law.EARLY_DAYS_IN_A_ROW, first + in_a_row)]
            if any(not work.is_past and not may_be_third(timeline, work) for work in too_many):
                yield Finding(works[first].start, f"{law.EARLY_DAYS_IN_A_ROW} days", in_a_row)


@RULES.rule
def early_hours_168(timeline: Timeline) -> Iterator[Finding]:
    for stretch in stretches(timeline):
        works = _first_by_day(stretch)
        for day, first in works.items():
            week = [
                work
                for later, work in works.items()
                if later >= day and max(work.start, timeline.base_clock.at(later)) < first.start + WEEK
            ]
            if len(week) > law.EARLY_DAYS_IN_168_HOURS and not week[-1].is_past:
                yield Finding(first.start, f"{law.EARLY_DAYS_IN_168_HOURS} days", len(week))


@RULES.rule
def early_duties_in_a_row(timeline: Timeline) -> Iterator[Finding]:
    for _, (third, *_) in _after_two_early(timeline):
        if third.early_days and not third.work.is_past and not may_be_third(timeline, third.work):
            yield Finding(third.work.start, f"{law.EARLY_WORKS_IN_A_ROW} early works", "a third")


@RULES.rule
def morning_after_early(timeline: Timeline) -> Iterator[Finding]:
    """Applies to every duty that reports in those hours, even after other works, and even if it is all deadheads."""
    opens, closes = law.MORNING
    barred = {
        work.start: work
        for first, later in _after_two_early(timeline)
        for work, _ in later
        if work.start - first.end < law.MORNING_BARRED_FOR and work.legs and not work.is_past
    }
    for duty in barred.values():
        place = timeline.body_in(duty).place
        clock = timeline.clock_at(place)
        if reports := [start for start in (duty.length_from, duty.report) if opens <= clock.clock(start) <= closes]:
            actual = f"{clock.moment(reports[0]):%H:%M} at {place}"
            yield Finding(duty.start, "no report 06:00-08:00 after two early works", actual)


@RULES.rule
def after_four_early(timeline: Timeline) -> Iterator[Finding]:
    for stretch in stretches(timeline) if timeline.rules.early_duties else ():
        if sum(bool(days) for _, days in stretch) < law.EARLY_WORKS_THAT_FILL_A_WEEK:
            continue
        for first, _ in stretch:
            week = [each for each in stretch if 0 <= each.work.start - first.start < WEEK]
            early = [work for work, days in week if days]
            others = [work for work, days in week if not days and is_on_line(work)]
            is_full = len(early) >= law.EARLY_WORKS_THAT_FILL_A_WEEK
            if (
                is_full
                and len(others) > law.OTHER_WORKS_IN_A_FULL_WEEK
                and not (early[-1].is_past and others[-1].is_past)
            ):
                limit = f"{law.OTHER_WORKS_IN_A_FULL_WEEK} other work in 168 h with {len(early)} early ones"
                yield Finding(first.start, limit, len(others))


def early_days(timeline: Timeline, work: Work) -> list[int]:
    """The days whose early hours the work touches, on the base's clock or, with `early_duties`, on the body's."""
    return _early_days(timeline, work, timeline.body_in(work).place)


@once_a_work
def _early_days(timeline: Timeline, work: Work, body_place: str) -> list[int]:
    clocks = [timeline.base_clock, *[timeline.clock_at(body_place)] * timeline.rules.early_duties]
    touched = {
        day
        for clock in clocks
        for day in range(clock.day(work.start), clock.day(work.end) + 1)
        if overlap(work.start, work.end, *clock.window(day, law.EARLY_HOURS))
    }
    return sorted(touched)


@once
def stretches(timeline: Timeline) -> list[Stretch]:
    found: list[Stretch] = []
    for work in timeline.works if timeline.rules.early_hours else ():
        if not found or _is_reset(timeline, found[-1][-1].work, work):
            found.append([])
        found[-1].append(DatedWork(work, early_days(timeline, work)))
    return found


def may_be_third(timeline: Timeline, work: Work) -> bool:
    """May this be a third early work in a row? Only a duty that deadheads home may, under `early_ride_home`."""
    goes_home = timeline.is_home(work.destination) and not timeline.is_home(work.origin)
    return timeline.rules.early_ride_home and goes_home and not work.landings


def is_on_line(work: Work) -> bool:
    """Does the work have an operated leg, or hold standby or reserve?"""
    return work.landings > 0 or bool(work.shifts)


def _is_reset(timeline: Timeline, before: Work, after: Work) -> bool:
    rules = timeline.rules
    if not rules.early_reset or after.start - before.end < law.EARLY_RESET:
        return False
    clock = timeline.clock_at(before.destination)
    return not rules.early_duties or nights_between(clock, before.end, after.start) >= law.NIGHTS_IN_A_LONG_REST


def _first_by_day(stretch: Stretch) -> dict[int, Work]:
    works = dict[int, Work]()
    for work, days in stretch:
        for day in days:
            works.setdefault(day, work)
    return works


def _after_two_early(timeline: Timeline) -> Iterator[tuple[Work, Stretch]]:
    """The first of two early works in a row, and the works of their stretch that follow the second, if any do."""
    for stretch in stretches(timeline) if timeline.rules.early_duties else ():
        for place, (first, second) in enumerate(pairwise(stretch[:-1])):
            if first.early_days and second.early_days:
                yield first.work, stretch[place + law.EARLY_WORKS_IN_A_ROW :]
