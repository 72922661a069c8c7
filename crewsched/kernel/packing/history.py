"""What the evaluator must know of a member's history, as fields of the member's record."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from crewsched.checker.objectives.strain import with_trip_origins
from crewsched.checker.roster.timeline import OffPeriod, Timeline
from crewsched.checker.roster.works import Work
from crewsched.checker.rules.company_rules import booked_early_duty, booked_nights, own_block_limit, trip_under_way
from crewsched.checker.rules.day_off_rules import single_days_off
from crewsched.checker.rules.early_rules import stretches
from crewsched.checker.rules.night_rules import may_finish_late
from crewsched.checker.rules.total_rules import booked_block, booked_work, by_day, flown_in_365_days
from crewsched.kernel.data.layout import (
    CARRIED_DAYS,
    MOST_PAST_SINGLES,
    NO_LIMIT,
    NONE,
    PAD_DAYS,
    PAST_DAYS,
    THIRDS,
    BodyState,
)
from crewsched.kernel.data.records import Array, packed_record, padded
from crewsched.kernel.packing.clocks import Clocks
from crewsched.kernel.packing.places import Places
from crewsched.kernel.packing.timetable import limit_of
from crewsched.model import rules as law
from crewsched.model.horizon import DAY, HOUR, WEEK, WEEK_DAYS, Period, month_of, quarter_of, year_of

ROUNDING = 1e-6
LONGEST_MONTH = 31  # days, as are the next two
LONGEST_QUARTER = 92
LONGEST_YEAR = 366

ByDay = Mapping[int, float]
Fields = dict[str, object]


def history_of(timeline: Timeline) -> Timeline:
    """The timeline of the history alone. Ground work that goes on into the horizon is left out, with all its parts."""
    goes_on = {part for work in timeline.own_works for part in work.parts}
    past = tuple(each for each in timeline.member.past_activities if each not in goes_on)
    return replace(timeline, member=replace(timeline.member, activities=(), past_activities=past), rows=())


def carried_in(past: Timeline, clocks: Clocks, places: Places) -> Fields:
    work = by_day(past, booked_work).total
    block = by_day(past, booked_block).total
    fields = _rest_and_span(past, _has_room_for_a_duty(past, work, block)) | _totals(past, work, block)
    return (
        fields | _late_finish(past) | _singles(past) | _standbys(past) | _zones(past, clocks) | _last_duty(past, places)
    )


def off_periods_that_matter(timeline: Timeline) -> list[OffPeriod]:
    """The off periods that end after the history's last work. Earlier ones cannot grow or become a single day off."""
    last_work = max((work.start for work in timeline.works if work.is_past), default=-math.inf)
    is_away = timeline.instance.has_history and not timeline.is_home(timeline.member.start_airport)
    return [period for period in timeline.off_periods if period.end > (max(last_work, 0) if is_away else last_work)]


def past_works_that_matter(past: Timeline) -> list[Work]:
    """The history's works since its last reset, as far back as the rules on early work can reach from the horizon."""
    works = [work for stretch in stretches(past)[-1:] for work, _ in stretch]
    recent = sum(work.end > -WEEK - PAD_DAYS * DAY for work in works)
    return works[-max(recent, law.EARLY_WORKS_IN_A_ROW) :]


def _rest_and_span(past: Timeline, has_room: bool) -> Fields:
    member = past.member
    works = past.works
    rested = works[-1].end + past.rests[-1] if works else -NO_LIMIT
    breaks = [period.start for period in past.off_periods if period.end - period.start >= DAY]
    breaks += [leave.start for leave in past.leaves]
    in_span = [work.start for work in works if work.start > max(breaks, default=-NO_LIMIT)]
    begins_away = [] if past.is_home(member.start_airport) else [0]
    return {
        "released": works[-1].end if works else -NO_LIMIT,
        "rested": rested,
        "follows_ground_work": bool(works) and not works[-1].legs,
        "earliest_report": _earliest_report(past, rested, has_room),
        "span_start": min(in_span + begins_away, default=NO_LIMIT),
        "trip_start": limit_of(trip_under_way(past)),
    }


def _last_duty(past: Timeline, places: Places) -> Fields:
    duty, left_from = [(None, None), *with_trip_origins(past)][-1]
    # An airport that this month's timetable lacks is none of those that a trip can end at.
    airport = NONE if left_from is None else places.airport.get(left_from, places.count)
    return {"last_report": duty.report if duty else -NO_LIMIT, "left_from": airport}


def _zones(past: Timeline, clocks: Clocks) -> Fields:
    """The body's clock, and the zones of a trip that is under way."""
    clock = past.new_body_clock()
    in_a_row = 0
    for work in past.works if past.rules.adaptation else ():
        in_a_row = 0 if clock.follow(work).is_acclimatised else in_a_row + 1
    body = packed_record(
        BodyState,
        zone=clock.standard_time_at(clock.place),
        clock=clocks.number(clock.place),
        is_acclimatised=clock.is_acclimatised,
        left_at=max(clock.left_at, -NO_LIMIT),
        farthest=clock.farthest,
        released=clock.released,
        unacclimatised_works=in_a_row,
    )
    is_under_way = past.works and not past.is_home(past.works[-1].destination)
    times = [clock.standard_time_at(code) for code in past.trip_airports[-1]] if is_under_way else []
    return {"body": body, "east": max(times, default=-NO_LIMIT), "west": min(times, default=NO_LIMIT)}


def _earliest_report(past: Timeline, rested: int, has_room: bool) -> int:
    """A duty may not continue the history's last, nor report before the horizon if last month's totals lack room."""
    earliest = rested
    if past.works and past.works[-1].legs:
        earliest = max(earliest, past.works[-1].end + past.rules.max_connection + 1)
    if past.instance.has_history and not has_room:
        earliest = max(earliest, 0)
    if past.off_periods:
        earliest = max(earliest, min(0, past.off_periods[-1].end))
    return earliest


def _totals(past: Timeline, work: ByDay, block: ByDay) -> Fields:
    horizon = past.horizon
    rules = past.rules
    thirds = {day: round(THIRDS * minutes) for day, minutes in work.items()}
    early = {} if rules.max_early_duties_month is None else by_day(past, booked_early_duty).total
    nights = {} if rules.max_nights_away_month is None else by_day(past, booked_nights).total

    def in_first(period_of: Period, daily: ByDay) -> float:
        return sum(amount for day, amount in daily.items() if period_of(horizon.date(day)) == period_of(horizon.first))

    return {
        "thirds_from": _from_each_day(thirds),
        "block_from": _from_each_day(block),
        "month_thirds": in_first(month_of, thirds),
        "month_block": in_first(month_of, block),
        "quarter_flown": math.ceil(max(past.member.hours_quarter * HOUR, in_first(quarter_of, block)) - ROUNDING),
        "year_flown": math.ceil(max(past.member.hours_year * HOUR, in_first(year_of, block)) - ROUNDING),
        "flown_in_365_days": math.ceil(flown_in_365_days(past) - ROUNDING),
        "early_this_month": in_first(month_of, early),
        "nights_this_month": in_first(month_of, nights),
    }


def _from_each_day(daily: ByDay) -> Array:
    totals = np.zeros(CARRIED_DAYS)
    for day, amount in daily.items():
        totals[: max(0, day + PAST_DAYS + 1)] += amount
    return totals


def _late_finish(past: Timeline) -> Fields:
    horizon = past.horizon
    late_night = NONE
    for work in (work for work in past.works if work.end > -WEEK):
        for day in range(horizon.day(work.start) - 1, horizon.day(work.end) + 1):
            opens, closes = horizon.window(day, law.LATE_HOURS)
            if may_finish_late(past, work) and work.length >= law.LATE_DUTY and opens <= work.end <= closes:
                late_night = max(day + PAD_DAYS, 0)
    return {"late_night": late_night}


def _singles(past: Timeline) -> Fields:
    horizon = past.horizon
    starts = [period.start for period, _, _ in single_days_off(past)]
    months = [month_of(horizon.date(horizon.day(start))) for start in starts]
    latest = starts[-MOST_PAST_SINGLES:]
    return {
        "past_singles": len(latest),
        "past_single_starts": padded(latest, MOST_PAST_SINGLES),
        "singles_this_month": months.count(month_of(horizon.first)),
        "singles_last_month": months.count(month_of(horizon.first) - 1),
    }


def _standbys(past: Timeline) -> Fields:
    horizon = past.horizon
    days = [horizon.day(work.start) for work in past.works if work.holds_standby]
    return {
        "standbys_this_month": sum(month_of(horizon.date(day)) == month_of(horizon.first) for day in days),
        "standbys_in_week": [sum(day > last - WEEK_DAYS for day in days) for last in range(WEEK_DAYS)],
    }


def _has_room_for_a_duty(past: Timeline, work: ByDay, block: ByDay) -> bool:
    """Would the longest duty, booked on the day before the horizon, keep within every total that ends there?"""
    rules = past.rules
    if rules.max_early_duties_month is not None or rules.max_nights_away_month is not None:
        return False
    longest = DAY if past.instance.added_crew_routes else rules.max_duty or DAY
    limits = (
        (work, 7, rules.max_work_7_days),
        (work, 14, rules.max_work_14_days),
        (work, LONGEST_MONTH, rules.max_work_month),
        (block, 28, rules.max_block_28_days),
        (block, LONGEST_MONTH, rules.max_block_month),
        (block, LONGEST_MONTH, own_block_limit(past.member)),
        (block, LONGEST_QUARTER, rules.max_block_quarter),
        (block, LONGEST_YEAR, rules.max_block_year),
    )
    return all(
        most is None or sum(amount for day, amount in daily.items() if day >= -days) + longest <= most
        for daily, days, most in limits
    )
