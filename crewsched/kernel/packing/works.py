"""The kernels' rows for what is given to a member: activities, and the works of a history."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from crewsched.checker.roster.timeline import Timeline, Work
from crewsched.checker.rules.day_off_rules import may_follow_single
from crewsched.checker.rules.early_rules import early_days, is_on_line
from crewsched.kernel.data.layout import NO_LIMIT, NONE, NOT_OFF, PAD_DAYS, TABLE_DAYS, THIRDS, WorkRow
from crewsched.kernel.data.records import Records, new_records, pack_into
from crewsched.kernel.packing.clocks import Clocks
from crewsched.model.instance import Activity

GivenWork = tuple[Timeline, Work]  # with the timeline of its member


def at_base(timeline: Timeline, activity: Activity) -> GivenWork:
    base = timeline.member.base
    return timeline, Work(activity.kind, activity.start, activity.end, base, base)


def _opening_of(timeline: Timeline, work: Work, clocks: Clocks) -> dict[str, int]:
    """The fields that a duty needs if it is called out of this work. Only a reserve has them."""
    if work.kind != "reserve":
        return {"night_by_start": 0, "duty_band": 0}
    grid = clocks.grids[clocks.number(work.origin)]
    return {
        "night_by_start": grid.minutes_inside_by(np.array([work.start]), timeline.rules.night_ground)[0],
        "duty_band": bisect_right(sorted(timeline.rules.duty_table or [0]), grid.horizon.clock(work.start)) - 1,
    }


def _sets_out(timeline: Timeline, work: Work) -> int:
    if work.kind != "off":
        return work.start
    parts = (period.start for period in timeline.off_periods_without_leave if work.start <= period.start < work.end)
    return min(parts, default=NO_LIMIT)


def pack_works(works: Sequence[GivenWork], clocks: Clocks) -> Records[WorkRow]:
    """A history's works are read only by the rules on early work, and only as predecessors of later works."""
    table = new_records(WorkRow, len(works))
    for number, (row, (timeline, work)) in enumerate(zip(table, works)):
        days = [day + PAD_DAYS for day in early_days(timeline, work)]
        early = [day for day in days if work.is_past or 0 <= day < TABLE_DAYS]
        pack_into(
            row,
            sets_out=_sets_out(timeline, work),
            start=work.start,
            end=work.end,
            rested=work.end + timeline.rules.rest_after(work.length),
            to_airport=NONE,
            destination=NONE,
            end_clock=clocks.number(work.destination),
            day=PAD_DAYS + timeline.horizon.booking_day(work.start),
            block=0,
            landings=0,
            legs_from=0,
            legs_to=0,
            thirds_a_minute=1 if work.kind == "standby" else THIRDS,
            first_early=min(early, default=0),
            last_early=max(early, default=NONE),
            late_night=NONE,
            may_follow_single=may_follow_single(timeline, work),
            may_be_third=False,
            is_on_line=is_on_line(work),
            reports_in_morning=False,
            holds_standby=work.holds_standby,
            on_call=number if work.shifts and not work.parts else NONE,
            **_opening_of(timeline, work, clocks),
            taken_home=NONE,
            off_start=0,
            off_end=0,
            off_state=NOT_OFF,
            off_anchor=NO_LIMIT,
            prolonged_from=NO_LIMIT,
            is_undefined=False,
            closed_break=NO_LIMIT,
        )
    return table
