"""The kernels' rows for what is given to a member: activities, and the works of a history."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crewsched.checker.roster.least_rest import rest_after
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.roster.works import Work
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


def _night_by_start(timeline: Timeline, work: Work, clocks: Clocks) -> int:
    """What a duty needs if it is called out of this work. Only a reserve has it."""
    if work.kind != "reserve":
        return 0
    grid = clocks.grids[clocks.number(work.origin)]
    return int(grid.minutes_inside_by(np.array([work.start]), timeline.rules.night_ground)[0])


def _sets_out(timeline: Timeline, work: Work) -> int:
    if work.kind != "off":
        return work.start
    parts = (period.start for period in timeline.off_periods_without_leave if work.start <= period.start < work.end)
    return min(parts, default=NO_LIMIT)


def pack_works(works: Sequence[GivenWork], clocks: Clocks) -> Records[WorkRow]:
    """A history's works are read only by the rules on early work, and only as predecessors of later works."""
    table = new_records(WorkRow, len(works))
    for number, (row, (timeline, work)) in enumerate(zip(table, works)):
        # A copy is no work of the timeline, so it keeps the local clock. The evaluator adds the body's to it.
        days = [day + PAD_DAYS for day in early_days(timeline, work if work.is_past else replace(work))]
        early = [day for day in days if work.is_past or 0 <= day < TABLE_DAYS]
        pack_into(
            row,
            sets_out=_sets_out(timeline, work),
            start=work.start,
            end=work.end,
            rested=work.end + rest_after(timeline.instance, timeline.rules, timeline.member.base, work),
            to_airport=NONE,
            destination=NONE,
            end_clock=clocks.number(work.destination),
            day=PAD_DAYS + timeline.horizon.booking_day(work.start),
            block=0,
            landings=0,
            margin=0,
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
            night_by_start=_night_by_start(timeline, work, clocks),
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
