"""The rules on free time: where it may lie, how much is due, and how long work may last without it."""

import math
from collections import defaultdict
from collections.abc import Iterator

from crewsched.checker.roster.timeline import OffPeriod, Timeline, once
from crewsched.checker.roster.works import Work
from crewsched.checker.rules.night_rules import nights_between
from crewsched.checker.rules.rulebook import Finding, Reading, RuleBook
from crewsched.checker.rules.sentences import free_time_named, works_named
from crewsched.model.horizon import DAY, SATURDAY, Month, hours, month_of, overlap
from crewsched.model.instance import ABSENCES, Activity, Instance, Member
from crewsched.model.rules import (
    NIGHTS_IN_A_LONG_REST,
    SINGLES_WINDOW,
    START_AFTER_SINGLE_DAY_OFF,
    WEEKEND,
    WEEKEND_MONTH_DAYS,
    Rules,
)

RULES = RuleBook()


@RULES.rule
def off_before_rest_ends(timeline: Timeline) -> Iterator[Finding]:
    """Work inside an off period breaks this rule too: its rest cannot have ended when the period began."""
    for period in timeline.off_periods_without_leave:
        if before := _works_before(timeline, period):
            work = before[-1]
            least = timeline.rests[len(before) - 1]
            if work.is_past and period.start < 0:
                continue
            if work.end > period.start:
                yield _work_inside(timeline, period, _kind_of(timeline, period))
            elif period.start - work.end < least:
                limit = f"{hours(least)} after the work that ends {timeline.horizon.text(work.end)}"
                facts = {"limit": hours(least), "free": free_time_named(_kind_of(timeline, period))}
                yield Finding(period.start, limit, hours(period.start - work.end), facts)


@RULES.rule
def work_in_leave(timeline: Timeline) -> Iterator[Finding]:
    for leave in timeline.leaves:
        if any(overlap(work.start, work.end, leave.start, leave.end) for work in timeline.own_works):
            yield _work_inside(timeline, OffPeriod(leave.start, leave.end), "leave")


def _work_inside(timeline: Timeline, period: OffPeriod, kind: str) -> Finding:
    inside = works_named([work for work in timeline.works if overlap(work.start, work.end, *period)])
    free = free_time_named(kind)
    until = timeline.horizon.text(period.end)
    facts = {"inside": inside, "free": free, "until": until}
    return Finding(period.start, f"no work in {free.english} until {until}", inside.english, facts, "inside")


def _kind_of(timeline: Timeline, period: OffPeriod) -> str:
    vacations = (each for each in _absences(timeline) if each.kind == "vacation")
    return "vacation" if any(overlap(each.start, each.end, *period) for each in vacations) else "off"


@RULES.rule
def off_away_from_base(timeline: Timeline) -> Iterator[Finding]:
    for period in timeline.off_periods_without_leave:
        before = [work for work in _works_before(timeline, period) if not work.is_past]
        place = timeline.stay_after(before[-1] if before else None, period.start + 1).sets_out_from
        if not timeline.is_home(place) and not (timeline.instance.has_history and period.end <= 0 and not before):
            facts = {"place": place, "free": free_time_named(_kind_of(timeline, period))}
            yield Finding(period.start, f"at {timeline.member.base}", f"at {place}", facts)


def days_off_due(instance: Instance, rules: Rules, member: Member, month: Month) -> int:
    return pro_rata(instance, member, month, rules.days_off)


def pro_rata(instance: Instance, member: Member, month: Month, in_whole_month: int | None) -> int:
    days = len(set(month.days) - instance.absent_days(member))
    return math.ceil((in_whole_month or 0) * days / month.calendar_days)


@RULES.limit("Days off", "Folgas", is_count=True, is_least=True)
def days_off(timeline: Timeline) -> Iterator[Reading]:
    for month, taken in days_off_taken(timeline).items():
        due = days_off_due(timeline.instance, timeline.rules, timeline.member, month)
        yield Reading(timeline.horizon.at(month.days.start), taken, due)


@once
def days_off_taken(timeline: Timeline) -> dict[Month, int]:
    days = [timeline.horizon.day(start) for period in timeline.off_periods for start in _days_off_in(timeline, period)]
    return {month: sum(day in month.days for day in days) for month in timeline.horizon.months}


@RULES.limit("Time without a day off", "Tempo sem folga")
def max_span(timeline: Timeline) -> Iterator[Reading]:
    for start, end in spans(timeline):
        yield Reading(start, end - start, timeline.rules.max_span)


def spans(timeline: Timeline) -> list[tuple[int, int]]:
    """From each first report to the next break, for the spans that reach into the horizon."""
    horizon = timeline.horizon
    member = timeline.member
    breaks = [
        period.start for period in timeline.off_periods if period.end - period.start >= DAY or period.end >= horizon.end
    ]
    breaks += [leave.start for leave in timeline.leaves]
    # Without a last break the span runs to the first moment at which next month could give one.
    last_chance = max(horizon.end, timeline.works[-1].end + timeline.rests[-1]) if timeline.works else horizon.end
    last_chance += DAY * (not timeline.is_home(timeline.final_airport))
    starts = [work.start for work in timeline.works] + ([] if timeline.is_home(member.start_airport) else [0])
    first_before: dict[int, int] = {}
    for start in sorted(starts):
        first_before.setdefault(min([last_chance, *(moment for moment in breaks if moment >= start)]), start)
    return [(start, end) for end, start in first_before.items() if end > 0]


@RULES.rule
def weekend_off(timeline: Timeline) -> Iterator[Finding]:
    latest = timeline.rules.weekend_latest_start
    horizon = timeline.horizon
    for month in horizon.months:
        if latest is None or len(month.days) < WEEKEND_MONTH_DAYS:
            continue
        saturdays = [day for day in month.days if horizon.date(day).weekday() == SATURDAY]
        if (longest := max(longest_break_from(timeline, day, latest) for day in saturdays)) < WEEKEND:
            limit = f"{hours(WEEKEND)} off from a Saturday"
            yield Finding(horizon.at(month.days.start), limit, hours(longest), {"limit": hours(WEEKEND)})


def longest_break_from(timeline: Timeline, day: int, latest_start: int) -> int:
    horizon = timeline.horizon
    begun = [period for period in timeline.off_periods if period.start <= horizon.at(day, latest_start)]
    return max([0, *(min(period.end, horizon.end) - max(period.start, horizon.at(day)) for period in begun)])


@RULES.rule
def single_day_off(timeline: Timeline) -> Iterator[Finding]:
    if timeline.rules.max_single_days_off is None:
        return
    clock = timeline.base_clock
    for period, before, after in single_days_off(timeline):
        if after.is_past:
            continue
        if (nights := nights_between(clock, before.end, after.start)) < NIGHTS_IN_A_LONG_REST:
            yield Finding(period.start, f"{NIGHTS_IN_A_LONG_REST} nights", nights, {"limit": NIGHTS_IN_A_LONG_REST})
        elif not may_follow_single(timeline, after):
            yield Finding(period.start, "a next start from 10:00", f"{clock.moment(after.start):%H:%M}", case="start")


def may_follow_single(timeline: Timeline, work: Work) -> bool:
    must_wait = timeline.rules.late_start_for_all or work.legs or work.shifts
    return not must_wait or timeline.base_clock.clock(work.start) >= START_AFTER_SINGLE_DAY_OFF


@RULES.rule
def max_single_days_off(timeline: Timeline) -> Iterator[Finding]:
    """One finding for each month, or 30 days, with too many single days off, at the last of them."""
    horizon = timeline.horizon
    most = timeline.rules.max_single_days_off
    if most is None:
        return
    is_past = {max(period.start, timeline.counts_from): after.is_past for period, _, after in single_days_off(timeline)}
    by_month = defaultdict(list)
    for start in is_past:
        by_month[month_of(horizon.date(horizon.day(start)))].append(start)
    groups = list(by_month.values())
    if timeline.rules.singles_in_30_days:
        groups += [[start for start in is_past if 0 <= start - first < SINGLES_WINDOW] for first in is_past]
    too_many = {starts[-1]: len(starts) for starts in sorted(groups, key=len) if len(starts) > most}
    yield from (Finding(last, most, count) for last, count in too_many.items() if not is_past[last])


@RULES.rule
def undefined_day(timeline: Timeline) -> Iterator[Finding]:
    if not timeline.rules.undefined_day:
        return
    horizon = timeline.horizon
    breaks = [period for period in timeline.off_periods if period.end - period.start >= DAY]
    days_off = {day for period in breaks for day in horizon.days_touched(*period)}
    for start, end in _free_at_home(timeline):
        for day in range(horizon.day(max(start, 0) - 1) + 1, horizon.day(min(end, horizon.end))):
            if day not in days_off:
                yield Finding(horizon.at(day), "work, rest or a day off", "a blank day")


def _free_at_home(timeline: Timeline) -> Iterator[tuple[int, int]]:
    """From the end of each least rest until the member sets out again, but not between two ground works."""
    works = timeline.works
    rested = [work.end + rest for work, rest in zip(works, timeline.rests)]
    for before, start, after in zip([None, *works], [0, *rested], [*works, None]):
        if after and (after.is_past or (before and not before.legs and not after.legs)):
            continue
        end = after.start if after else timeline.horizon.end
        stay = timeline.stay_after(before, end)
        if timeline.is_home(stay.sets_out_from):
            at_home_from = start if timeline.is_home(stay.airport) else max(start, stay.end)
            yield at_home_from, timeline.sets_out(after, stay.sets_out_from) if after else end


def single_days_off(timeline: Timeline) -> Iterator[tuple[OffPeriod, Work, Work]]:
    """Each off period with one day off and no vacation or leave, with the known work on either side."""
    horizon = timeline.horizon
    for period in timeline.off_periods:
        before = _works_before(timeline, period)
        after = timeline.works[len(before) :]
        is_absent = _touches_absence(timeline, max(period.start, timeline.counts_from), min(period.end, horizon.end))
        if before and after and not is_absent and len(_days_off_in(timeline, period)) == 1:
            yield period, before[-1], after[0]


def _works_before(timeline: Timeline, period: OffPeriod) -> list[Work]:
    return [work for work in timeline.works if work.start < period.end]


def _days_off_in(timeline: Timeline, period: OffPeriod) -> list[int]:
    """The start of each day off."""
    starts = range(max(period.start, timeline.counts_from), min(period.end, timeline.horizon.end) - DAY + 1, DAY)
    if not _absences(timeline):
        return list(starts)
    return [start for start in starts if not _touches_absence(timeline, start, start + DAY)]


def _touches_absence(timeline: Timeline, start: int, end: int) -> bool:
    return any(overlap(start, end, each.start, each.end) for each in _absences(timeline))


@once
def _absences(timeline: Timeline) -> list[Activity]:
    member = timeline.member
    return [each for each in (*member.past_activities, *member.activities) if each.kind in ABSENCES]
