"""The kernels' tables of the rules and of the calendar."""

from bisect import bisect_left

import numpy as np

from crewsched.kernel.layout import MAX_MONTHS, MOST_TABLE_LEGS, NO_LIMIT, PAD_DAYS, TABLE_DAYS, CalendarRow, RulesRow
from crewsched.kernel.pack_clocks import DayGrid
from crewsched.kernel.pack_timetable import limit_of
from crewsched.kernel.records import Array, packed_record, padded
from crewsched.model import rules as law
from crewsched.model.horizon import SATURDAY, WEEK_DAYS, quarter_of, year_of
from crewsched.model.instance import Instance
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
    "max_duty_block": "RulesRow.table_block",
    "rolling_year": "MemberRow.block_left",
    "late_start_for_all": "WorkRow.may_follow_single",
    "days_off": "MemberRow.days_off_due",
    "weekend_latest_start": "CalendarRow.weekend_latest",
    "standby_length": "the checker, as shifts are staffed",
    "reserve_length": "the checker, as shifts are staffed",
    "max_standby_7_days": "the checker, as shifts are staffed",
    "max_standby_month": "the checker, as shifts are staffed",
}


def pack_rules(rules: Rules) -> RulesRow:
    packed = {*RulesRow.__annotations__, *PACKED_ELSEWHERE}
    if forgotten := [name for name in type(rules).model_fields if name not in packed]:
        raise NotImplementedError(f"never packed for the kernel: {', '.join(forgotten)}")
    longest_work = [int(np.clip(up_to, 0, NO_LIMIT)) for up_to, _ in rules.rest[:-1]] + [NO_LIMIT]
    table_duty, table_block = _duty_table(rules)
    return packed_record(
        RulesRow,
        min_connection=rules.min_connection,
        max_connection=rules.max_connection,
        max_duty=limit_of(rules.max_duty),
        max_duty_all_night=limit_of(rules.max_duty_all_night),
        max_landings=limit_of(rules.max_landings),
        extra_landing=rules.extra_landing,
        extra_landing_rest=rules.extra_landing_rest,
        least_rest=rules.least_rest,
        transfer_rest=rules.transfer_rest,
        time_zone_rest=rules.time_zone_rest or 0,
        max_work_7_days=limit_of(rules.max_work_7_days),
        max_work_14_days=limit_of(rules.max_work_14_days),
        max_work_month=limit_of(rules.max_work_month),
        max_block_28_days=limit_of(rules.max_block_28_days),
        max_block_month=limit_of(rules.max_block_month),
        max_block_quarter=limit_of(rules.max_block_quarter),
        max_block_year=limit_of(rules.max_block_year),
        max_span=limit_of(rules.max_span),
        max_single_days_off=limit_of(rules.max_single_days_off),
        late_finish=rules.late_finish,
        early_hours=rules.early_hours,
        early_reset=rules.early_reset,
        early_ride_home=rules.early_ride_home,
        early_duties=rules.early_duties,
        singles_in_30_days=rules.singles_in_30_days,
        split_at_midnight=rules.split_at_midnight,
        rest_up_to=padded(longest_work, law.MAX_REST_BANDS),
        rest=padded([rest for _, rest in rules.rest], law.MAX_REST_BANDS),
        table_duty=table_duty,
        table_block=table_block,
    )


def pack_calendar(instance: Instance, rules: Rules, grid: DayGrid, departures: Array) -> CalendarRow:
    horizon = instance.horizon
    first_days = [month.days.start for month in horizon.months]
    days = np.arange(TABLE_DAYS + 1)
    weekdays = np.array([horizon.date(day - PAD_DAYS).weekday() for day in days.tolist()])
    has_weekend_rule = rules.weekend_latest_start is not None
    needs_weekend = [int(has_weekend_rule and len(month.days) >= law.WEEKEND_MONTH_DAYS) for month in horizon.months]
    late_opens, late_closes = grid.windows(law.LATE_HOURS)
    return packed_record(
        CalendarRow,
        days=horizon.days,
        months=len(horizon.months),
        end=horizon.end,
        month_opens=horizon.at(1 - horizon.first.day),
        counts_from=-NO_LIMIT if instance.has_history else 0,
        quarter=padded([quarter_of(horizon.date(day)) for day in first_days], MAX_MONTHS),
        year=padded([year_of(horizon.date(day)) for day in first_days], MAX_MONTHS),
        needs_weekend=padded(needs_weekend, MAX_MONTHS),
        midnight=grid.midnights,
        month=np.searchsorted(first_days[1:], days[:-1] - PAD_DAYS, "right"),
        first_flight=np.searchsorted(departures, grid.midnights),
        next_saturday=days + (SATURDAY - weekdays) % WEEK_DAYS,
        weekend_latest=grid.windows((rules.weekend_latest_start or 0, 0))[0],
        late_opens=late_opens,
        late_closes=late_closes,
    )


def _duty_table(rules: Rules) -> tuple[Array, Array]:
    """The most duty and block minutes, by band of report times and by operated legs."""
    limits = np.full((law.MAX_DUTY_BANDS, MOST_TABLE_LEGS + 1, 2), NO_LIMIT)
    for band, (_, cells) in enumerate(sorted((rules.duty_table or {}).items())):
        limits[band] = [cells[bisect_left(law.DUTY_TABLE_LEGS, legs)] for legs in range(MOST_TABLE_LEGS + 1)]
    return limits[..., 0], np.minimum(limits[..., 1], limit_of(rules.max_duty_block))
