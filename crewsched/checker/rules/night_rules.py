"""The rules on work late at night, and what counts as a night of sleep."""

from collections.abc import Iterator

from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.roster.works import Work
from crewsched.checker.rules.duty_limits import has_added_crew
from crewsched.checker.rules.rulebook import Finding, RuleBook
from crewsched.model.horizon import Horizon, hours, overlap
from crewsched.model.rules import LATE_DUTY, LATE_HOURS, LOCAL_NIGHT, NIGHT_SLEEP

RULES = RuleBook()


@RULES.rule
def late_finish(timeline: Timeline) -> Iterator[Finding]:
    if not timeline.rules.late_finish:
        return
    horizon = timeline.horizon
    for duty in (work for work in timeline.works if may_finish_late(timeline, work)):
        for night in (horizon.day(duty.end) - 1, horizon.day(duty.end)):
            opens, closes = horizon.window(night, LATE_HOURS)
            if duty.length < LATE_DUTY or not opens <= duty.end <= closes:
                continue
            next_night = horizon.window(night + 1, LATE_HOURS)
            if worked := sum(overlap(work.start, work.end, *next_night) for work in timeline.own_works):
                yield Finding(duty.end, "no work 23:00-06:00 the next night", hours(worked))


def may_finish_late(timeline: Timeline, work: Work) -> bool:
    """`late_finish` applies to duties, but to those of an added crew only with `added_crew_nights`."""
    rules = timeline.rules
    return bool(work.legs) and (rules.added_crew_nights or not has_added_crew(timeline.instance, rules, work))


def nights_between(clock: Horizon, start: int, end: int) -> int:
    days = range(clock.day(start) - 1, clock.day(end) + 1)
    return sum(overlap(start, end, *clock.window(day, LOCAL_NIGHT)) >= NIGHT_SLEEP for day in days)
