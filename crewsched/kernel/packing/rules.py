"""The kernels' tables of the rules and of the calendar."""

import numpy as np

from crewsched.kernel.data.layout import (
    MAX_MONTHS,
    NO_LIMIT,
    PAD_DAYS,
    TABLE_DAYS,
    CalendarRow,
    RulesRow,
)
from crewsched.kernel.data.records import Array, packed_record, padded
from crewsched.kernel.evaluator.day_sets import day_set
from crewsched.kernel.packing.clocks import DayGrid
from crewsched.kernel.packing.duty_limits import duty_tables
from crewsched.kernel.packing.timetable import limit_of
from crewsched.model import rules as law
from crewsched.model.clocks import unsettling_airports
from crewsched.model.horizon import SATURDAY, WEEK_DAYS, month_of, quarter_of, year_of
from crewsched.model.instance import AIRCRAFT_CLASSES, Instance
from crewsched.model.rules import Rules

# The figures of a rule set that reach the kernels under another name, or never need to, and where they go.
PACKED_ELSEWHERE = {
    "name": "no figure",
    "articles": "no figure",
    "brief": "FlightRow.report",
    "debrief": "FlightRow.release",
    "debrief_international": "FlightRow.release",
    "local_clocks": "Problem.clocks",
    "min_connection_change": "FlightRow.min_change",
    "max_connection_night": "FlightRow.max_ground",
    "night_flight": "FlightRow.night_flown",
    "night_ground": "FlightRow.night_by_report",
    "duty_table": "RulesRow.table_duty",
    "added_crew": "FlightRow.crew",
    "added_crew_table": "RulesRow.added_duty",
    "shortest_composite_leg": "FlightRow.crew",
    "adaptation": "RulesRow.time_to_adapt",
    "class_limits": "RulesRow, by class",
    "min_calendar_days_off": "MemberRow.calendar_days_due",
    "late_start_for_all": "WorkRow.may_follow_single",
    "days_off": "MemberRow.days_off_due",
    "weekend_latest_start": "CalendarRow.weekend_latest",
    "standby_length": "the checker, which passes each shift before the search",
    "reserve_length": "likewise",
}


def pack_rules(instance: Instance, rules: Rules) -> RulesRow:
    packed = {*RulesRow.__annotations__, *PACKED_ELSEWHERE}
    if forgotten := [name for name in type(rules).model_fields if name not in packed]:
        raise NotImplementedError(f"never packed for the kernel: {', '.join(forgotten)}")
    longest_work = [int(np.clip(up_to, 0, NO_LIMIT)) for up_to, _ in rules.rest[:-1]] + [NO_LIMIT]
    return packed_record(
        RulesRow,
        min_connection=rules.min_connection,
        max_connection=rules.max_connection,
        connection_buffer=rules.connection_buffer or 0,
        duty_buffer=rules.duty_buffer or 0,
        max_duty=_buffered(rules, rules.max_duty),
        max_duty_all_night=_buffered(rules, rules.max_duty_all_night),
        **{name: _by_class(rules, name) for name in law.CLASS_LIMITS},
        max_duty_block=limit_of(rules.max_duty_block),
        added_crew_nights=rules.added_crew_nights,
        mixes_classes=isinstance(rules, law.MixedRules),
        extra_landing=rules.extra_landing,
        extra_landing_rest=rules.extra_landing_rest,
        least_rest=rules.least_planned_rest,
        rest_buffer=rules.rest_buffer or 0,
        transfer_rest=rules.transfer_rest,
        time_zone_rest=rules.time_zone_rest or 0,
        rests_by_zones=bool(rules.adaptation),
        follows_body=bool(unsettling_airports(instance, rules)),
        max_work_7_days=limit_of(rules.max_work_7_days),
        max_work_14_days=limit_of(rules.max_work_14_days),
        max_work_month=limit_of(rules.max_work_month),
        rolling_year=rules.rolling_year,
        max_standby_7_days=limit_of(rules.max_standby_7_days),
        max_standby_month=limit_of(rules.max_standby_month),
        max_standby_and_duty=limit_of(rules.max_standby_and_duty),
        max_layover=limit_of(rules.max_layover),
        max_trip=limit_of(rules.max_trip),
        max_early_duties_month=limit_of(rules.max_early_duties_month),
        max_nights_away_month=limit_of(rules.max_nights_away_month),
        max_span=limit_of(rules.max_span),
        max_single_days_off=limit_of(rules.max_single_days_off),
        late_finish=rules.late_finish,
        early_hours=rules.early_hours,
        early_reset=rules.early_reset,
        early_ride_home=rules.early_ride_home,
        early_duties=rules.early_duties,
        singles_in_30_days=rules.singles_in_30_days,
        undefined_day=rules.undefined_day,
        split_at_midnight=rules.split_at_midnight,
        rest_up_to=padded(longest_work, law.MAX_REST_BANDS),
        rest=padded([rest + (rules.rest_buffer or 0) for _, rest in rules.rest], law.MAX_REST_BANDS),
        time_to_adapt=[[rules.time_to_adapt(way * zones) for way in (-1, 1)] for zones in range(law.MOST_ZONES + 1)],
        **duty_tables(rules),
    )


def pack_calendar(instance: Instance, rules: Rules, grid: DayGrid, departures: Array) -> CalendarRow:
    horizon = instance.horizon
    nearest_dates = [horizon.date(min(max(day - PAD_DAYS, 0), horizon.days - 1)) for day in range(TABLE_DAYS)]
    days = np.arange(TABLE_DAYS + 1)
    weekdays = np.array([horizon.date(day - PAD_DAYS).weekday() for day in days.tolist()])
    has_weekend_rule = rules.weekend_latest_start is not None
    needs_weekend = [int(has_weekend_rule and len(month.days) >= law.WEEKEND_MONTH_DAYS) for month in horizon.months]
    month_days = [day_set(month.days, horizon.days) for month in horizon.months]
    saturdays = day_set((np.flatnonzero(weekdays == SATURDAY) - PAD_DAYS).tolist(), horizon.days)
    late_opens, late_closes = grid.windows(law.LATE_HOURS)
    return packed_record(
        CalendarRow,
        days=horizon.days,
        months=len(horizon.months),
        end=horizon.end,
        month_opens=horizon.at(1 - horizon.first.day),
        month_closes=horizon.at(horizon.days - horizon.last.day + horizon.months[-1].calendar_days),
        counts_from=-NO_LIMIT if instance.has_history else 0,
        needs_weekend=padded(needs_weekend, MAX_MONTHS),
        month_days=padded(month_days, MAX_MONTHS),
        saturdays=padded(
            [saturdays & own if own.bit_count() >= law.WEEKEND_MONTH_DAYS else 0 for own in month_days], MAX_MONTHS
        ),
        midnight=grid.midnights,
        month=[month_of(day) - month_of(horizon.first) for day in nearest_dates],
        quarter=[quarter_of(day) - quarter_of(horizon.first) for day in nearest_dates],
        year=[year_of(day) - year_of(horizon.first) for day in nearest_dates],
        first_flight=np.searchsorted(departures, grid.midnights),
        next_saturday=days + (SATURDAY - weekdays) % WEEK_DAYS,
        weekend_latest=grid.windows((rules.weekend_latest_start or 0, 0))[0],
        late_opens=late_opens,
        late_closes=late_closes,
    )


def _buffered(rules: Rules, max_duty: int | None) -> int:
    return NO_LIMIT if max_duty is None else max_duty - (rules.duty_buffer or 0)


def _by_class(rules: Rules, name: str) -> list[int]:
    """A limit for each class of aircraft, followed by the strictest."""
    return [limit_of(rules.limit_for(name, classes)) for classes in (*([each] for each in AIRCRAFT_CLASSES), [])]
