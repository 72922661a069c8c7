"""The workbook's first sheet: the month by member and day."""

from collections.abc import Sequence

from crewsched.checker.roster_view import RosterView
from crewsched.model.instance import FREE_KINDS, WORK_KINDS
from crewsched.model.roster import LEG_ACTIVITIES
from crewsched.report.days import DayEntry
from crewsched.report.words import Wording
from crewsched.tables.workbooks import TEXT, Workbook

POINTS_PER_LINE = 11
DAY_WIDTH = 24
A4 = 9
# A day has the colour of the first of these that it holds.
COLOURS = {(*LEG_ACTIVITIES, "report", "release"): "#DCE8F8", WORK_KINDS: "#E6D9F2", FREE_KINDS: "#E3F2E5"}
PLAIN = "#FFFFFF"


def add_grid(workbook: Workbook, view: RosterView, months: Sequence[list[list[DayEntry]]], wording: Wording) -> None:
    """`months` are by member."""
    horizon = view.instance.horizon
    header = [wording.say("member"), *(wording.day(horizon.date(day)) for day in range(horizon.days))]
    grid = workbook.sheet(wording.heading("month (read only)"), header, [22] + [DAY_WIDTH] * horizon.days, frozen="B2")
    # Only the rows are read back, so an edit here would be lost.
    grid.page.protect(options={"format_columns": True, "format_rows": True})
    grid.page.set_landscape()
    grid.page.set_paper(A4)
    grid.page.repeat_rows(0)
    grid.page.repeat_columns(0)
    grid.page.set_header(f"&L{wording.say('times', zone=horizon.timezone)}")
    boxed = {
        "num_format": TEXT,
        "valign": "vcenter",
        "text_wrap": True,
        "right": 1,
        "bottom": 1,
        "border_color": "#C8D0DA",
    }
    styles = {
        colour: workbook.style(**boxed, align="center", font_size=8, bg_color=colour)
        for colour in (*COLOURS.values(), PLAIN)
    }
    name_style = workbook.style(**boxed)
    for member, days in zip(view.instance.crew, months):
        texts = ["\n".join(entry.text for entry in entries) for entries in days]
        height = 8 + POINTS_PER_LINE * max(2, *map(len, days))
        name = f"{member.id}\n{member.name}".rstrip()
        grid.append([name, *texts], [name_style, *(styles[_colour(entries)] for entries in days)], height)
    for each in view.instance.set_aside:
        grid.append([each.crew, wording.set_aside(each)])


def _colour(entries: Sequence[DayEntry]) -> str:
    return next((colour for kinds, colour in COLOURS.items() if any(each.kind in kinds for each in entries)), PLAIN)
