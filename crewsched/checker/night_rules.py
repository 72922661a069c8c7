"""The rules on work late at night and in the early hours."""

import math
from collections.abc import Iterator

from crewsched.checker.rule import Finding, RuleBook
from crewsched.checker.timeline import Timeline, hours
from crewsched.model.horizon import WEEK, overlap
from crewsched.model.rules import EARLY_DAYS_IN_168_HOURS, EARLY_DAYS_IN_A_ROW, EARLY_HOURS, LATE_DUTY, LATE_HOURS

RULES = RuleBook()


@RULES.rule
def late_finish(timeline: Timeline) -> Iterator[Finding]:
    if not timeline.rules.late_finish:
        return
    horizon = timeline.horizon
    for duty in (work for work in timeline.works if work.legs):
        for night in (horizon.day(duty.end) - 1, horizon.day(duty.end)):
            opens, closes = horizon.window(night, LATE_HOURS)
            if duty.length < LATE_DUTY or not opens <= duty.end <= closes:
                continue
            next_night = horizon.window(night + 1, LATE_HOURS)
            if worked := sum(overlap(work.start, work.end, *next_night) for work in timeline.own_works):
                yield Finding(duty.end, "no work 23:00-06:00 the next night", hours(worked))


@RULES.rule
def early_hours_in_a_row(timeline: Timeline) -> Iterator[Finding]:
    reports = early_reports(timeline) if timeline.rules.early_hours else {}
    for day, report in reports.items():
        in_a_row = next(count for count in range(1, len(reports) + 1) if day + count not in reports)
        is_first = day - 1 not in reports
        if in_a_row > EARLY_DAYS_IN_A_ROW and is_first and reports[day + in_a_row - 1] > _past_until(timeline):
            yield Finding(report, f"{EARLY_DAYS_IN_A_ROW} days", in_a_row)


@RULES.rule
def early_hours_168(timeline: Timeline) -> Iterator[Finding]:
    reports = early_reports(timeline) if timeline.rules.early_hours else {}
    for day, report in reports.items():
        week = [
            start
            for later, start in reports.items()
            if later >= day and max(start, timeline.horizon.at(later)) < report + WEEK
        ]
        if len(week) > EARLY_DAYS_IN_168_HOURS and max(week) > _past_until(timeline):
            yield Finding(report, f"{EARLY_DAYS_IN_168_HOURS} days", len(week))


def _past_until(timeline: Timeline) -> float:
    return max((work.start for work in timeline.works if work.is_past), default=-math.inf)


def early_reports(timeline: Timeline) -> dict[int, int]:
    """By day: the start of the first work in its early hours."""
    horizon = timeline.horizon
    reports = dict[int, int]()
    for work in timeline.works:
        for day in range(horizon.day(work.start), horizon.day(work.end) + 1):
            if overlap(work.start, work.end, *horizon.window(day, EARLY_HOURS)):
                reports.setdefault(day, work.start)
    return reports
