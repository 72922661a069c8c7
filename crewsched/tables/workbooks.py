"""Writing sheets in which text stays text."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

TEXT = "@"
DATE = "dd/mm/yyyy"
MOMENT = "dd/mm/yyyy hh:mm"
_HEADER_FONT = Font(bold=True, color="FFFFFF")
_HEADER_FILL = PatternFill("solid", fgColor="1F3A5F")


def new_workbook() -> Workbook:
    return Workbook(write_only=True)


def new_sheet(
    workbook: Workbook, title: str, header: Sequence[str], widths: Iterable[float], frozen: str = "A2"
) -> Any:
    sheet = workbook.create_sheet(title)
    sheet.freeze_panes = frozen
    for number, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    cells = [cell(sheet, name) for name in header]
    for each in cells:
        each.font = _HEADER_FONT
        each.fill = _HEADER_FILL
    sheet.append(cells)
    return sheet


def cell(sheet: Any, value: Any) -> Any:
    """Left alone, openpyxl makes a formula of text that starts with an equals sign."""
    made = WriteOnlyCell(sheet, None if value == "" else value)
    if isinstance(value, str) and value:
        made.data_type = "s"
        made.number_format = TEXT
    elif isinstance(value, date):
        made.number_format = MOMENT if isinstance(value, datetime) else DATE
    return made
