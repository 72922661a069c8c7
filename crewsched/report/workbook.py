"""A roster as a workbook: the month's grid to read, its rows to edit, totals per member, and the payroll."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from crewsched.checker.margins import Totals, totals
from crewsched.checker.roster_view import RosterView
from crewsched.checker.timeline import Timeline
from crewsched.instances.rosters import ROSTER_HEADER
from crewsched.model.horizon import Horizon, overlap
from crewsched.model.instance import FREE_KINDS
from crewsched.model.roster import FILLERS, Assignment
from crewsched.report.payroll import add_payroll
from crewsched.tables.workbooks import cell, new_sheet, new_workbook

_FILLS = {
    name: PatternFill("solid", fgColor=colour)
    for name, colour in (("flying", "DCE8F8"), ("free", "E3F2E5"), ("ground", "E6D9F2"))
}
_CENTRED = Alignment(horizontal="center", vertical="center", wrap_text=True)
_SMALL = Font(size=8)
_BOX = Border(right=Side("thin", color="C8D0DA"), bottom=Side("thin", color="C8D0DA"))
POINTS_PER_LINE = 11


def write_workbook(path: Path, view: RosterView, codes: Mapping[str, str]) -> None:
    timelines = view.timelines
    horizon = view.instance.horizon
    workbook = new_workbook()
    days = [f"{horizon.date(day):%a %d/%m}" for day in range(horizon.days)]
    grid = new_sheet(workbook, "month (read only)", ["member", *days], [16] + [17] * horizon.days, frozen="B2")
    grid.protection.sheet = True  # only the rows are read back, so an edit here would be lost
    grid.protection.formatColumns = grid.protection.formatRows = False
    grid.page_setup.orientation = "landscape"
    for number, timeline in enumerate(timelines, 2):
        by_day = _rows_by_day(timeline)
        grid.row_dimensions[number].height = 6 + POINTS_PER_LINE * max(map(len, by_day.values()), default=1)
        grid.append(
            [cell(grid, timeline.member.id), *(_day_cell(grid, by_day[d], horizon, codes) for d in range(horizon.days))]
        )
    for each in view.instance.set_aside:
        grid.append([cell(grid, each.crew), cell(grid, str(each))])

    header = [*ROSTER_HEADER, "pinned", "code"]
    legs = new_sheet(workbook, "roster", header, [16, 11, 24, 13, 9, 12, 18, 18, 8, 8])
    legs.auto_filter.ref = f"A1:{get_column_letter(len(header))}{1 + sum(len(each.rows) for each in timelines)}"
    for row in (row for timeline in timelines for row in timeline.rows):
        texts = [getattr(row, name) for name in ROSTER_HEADER[:-2]]
        values = (
            *texts,
            _time(horizon, row.start),
            _time(horizon, row.end),
            1 if row.is_pinned else "",
            codes[row.activity],
        )
        legs.append([cell(legs, value) for value in values])

    header = ["member", "base", "rank", *Totals._fields, "cost"]
    sums = new_sheet(workbook, "totals", header, [16] * len(header), frozen="B2")
    for timeline, parts in zip(timelines, view.cost_parts):
        member = timeline.member
        cost = round(sum(parts.values()), 2)
        sums.append([cell(sums, value) for value in (member.id, member.base, member.rank, *totals(timeline), cost)])
    if view.costs.pay:
        add_payroll(workbook, view, view.costs.pay)
    workbook.save(path)


def _time(horizon: Horizon, minute: int) -> datetime | str:
    """A cell cannot hold an offset, so a time that comes twice is text."""
    text = horizon.text(minute)
    moment = datetime.fromisoformat(text)
    return text if moment.tzinfo else moment


def _rows_by_day(timeline: Timeline) -> dict[int, list[Assignment]]:
    """A leg is on the day it leaves. Free time is on the days that have nothing else, or that it half fills."""
    horizon = timeline.horizon
    by_day = defaultdict[int, list[Assignment]](list)
    for row in sorted(timeline.rows, key=lambda row: row.start):
        for day in [horizon.day(row.start)] if row.flight_id else horizon.days_touched(row.start, row.end):
            by_day[day].append(row)
    for day, rows in by_day.items():
        start = horizon.at(day)
        end = horizon.at(day + 1)
        major = [r for r in rows if r.activity != "off" or 2 * overlap(r.start, r.end, start, end) >= end - start]
        by_day[day] = major or rows
    return by_day


def _day_cell(sheet: Any, rows: Sequence[Assignment], horizon: Horizon, codes: Mapping[str, str]) -> Any:
    lines = []
    kinds = set()
    for row in rows:
        clock = f"{horizon.moment(row.start):%H:%M}"
        code = codes[row.activity]
        if row.flight_id:
            lines.append(f"{code * (row.activity == 'deadhead')} {clock} {row.origin}-{row.destination}".strip())
            kinds.add("flying")
        elif row.activity in (*FREE_KINDS, *FILLERS):
            lines.append(f"{code} {row.origin}" if row.activity == "layover" else code)
            kinds |= {"free"} if row.activity in FREE_KINDS else set()
        else:
            lines.append(f"{code} {clock}")
            kinds.add("ground")
    made = cell(sheet, "\n".join(dict.fromkeys(lines)))
    made.alignment = _CENTRED
    made.font = _SMALL
    made.border = _BOX
    if kinds:
        made.fill = _FILLS[min(kinds, key=("flying", "ground", "free").index)]
    return made
