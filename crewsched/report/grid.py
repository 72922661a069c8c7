"""The workbook's first sheet: the month by member and day."""

import math
from collections.abc import Sequence

from crewsched.model.instance import FREE_KINDS, WORK_KINDS
from crewsched.model.roster import LEG_ACTIVITIES
from crewsched.report.days import DayEntry
from crewsched.report.publication import Publication
from crewsched.report.sheets import add_sheet
from crewsched.tables.workbooks import TEXT, Workbook

POINTS_PER_LINE = 11
DAY_WIDTH = 24  # characters
CHARACTERS_PER_LINE = 32  # in that width, in the grid's small type
A4 = 9  # Excel's code for the paper size
# A day has the colour of the first of these that it holds.
COLOURS = {(*LEG_ACTIVITIES, "report", "release"): "#DCE8F8", WORK_KINDS: "#E6D9F2", FREE_KINDS: "#E3F2E5"}
PLAIN = "#FFFFFF"


def add_grid(workbook: Workbook, publication: Publication) -> None:
    view = publication.view
    wording = publication.wording
    horizon = view.instance.horizon
    # The last column is far out of sight, so the corner bears a draft's mark too.
    corner = f"{wording.say('draft event')}: " * bool(publication.draft) + wording.say("member")
    header = [corner, *(wording.day(horizon.date(day)) for day in range(horizon.days))]
    title = wording.heading("month (read only)")
    grid = add_sheet(workbook, publication, title, header, [22] + [DAY_WIDTH] * horizon.days, frozen="B2")
    # Only the sheet `roster` is read back, so an edit here would be lost.
    grid.page.protect(options={"format_columns": True, "format_rows": True})
    grid.page.set_landscape()
    grid.page.set_paper(A4)
    grid.page.repeat_rows(0)
    grid.page.repeat_columns(0)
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
    for member, days in zip(view.instance.crew, publication.months):
        texts = ["\n".join(entry.text for entry in entries) for entries in days]
        height = 8 + POINTS_PER_LINE * max(2, *map(_lines_of, days))
        name = f"{member.id}\n{member.name}".rstrip()
        grid.append([name, *texts], [name_style, *(styles[_colour(entries)] for entries in days)], height)
    for each in view.instance.set_aside:
        grid.append([each.crew, wording.set_aside(each)])


def _lines_of(entries: Sequence[DayEntry]) -> int:
    return sum(math.ceil(len(entry.text) / CHARACTERS_PER_LINE) for entry in entries)


def _colour(entries: Sequence[DayEntry]) -> str:
    return next((colour for kinds, colour in COLOURS.items() if any(each.kind in kinds for each in entries)), PLAIN)
