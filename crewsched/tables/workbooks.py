"""Writing sheets in which text stays text."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from crewsched.model.errors import InputError

TEXT = "@"
DATE = "dd/mm/yyyy"
MOMENT = "dd/mm/yyyy hh:mm"
MOST_ROWS = 1_048_576  # of a sheet
Style = Any  # a format of XlsxWriter's


class Workbook:
    def __init__(self, path: Path) -> None:
        self.book = xlsxwriter.Workbook(path, {"tmpdir": path.parent})
        self.usual = {
            kind: self.style(num_format=shown) for kind, shown in ((str, TEXT), (date, DATE), (datetime, MOMENT))
        }
        self.heading = self.style(num_format=TEXT, bold=True, font_color="#FFFFFF", bg_color="#1F3A5F")

    def style(self, **properties: object) -> Style:
        return self.book.add_format(properties)

    def sheet(self, title: str, header: Sequence[str], widths: Iterable[float], frozen: str = "A2") -> "Sheet":
        sheet = Sheet(self, title)
        sheet.page.freeze_panes(frozen)
        for column, width in enumerate(widths):
            sheet.page.set_column(column, column, width)
        sheet.append(header, [self.heading] * len(header))
        return sheet


class Sheet:
    def __init__(self, workbook: Workbook, title: str) -> None:
        self.usual = workbook.usual
        self.title = title
        self.page = workbook.book.add_worksheet(title)
        self.rows = 0

    def append(self, values: Iterable[Any], styles: Sequence[Style] = (), height: float | None = None) -> None:
        """A cell that has no style is shown as is usual for its type."""
        if self.rows == MOST_ROWS:
            raise InputError(f"the sheet '{self.title}' would have more than {MOST_ROWS:,} rows, a workbook's limit")
        if height:
            self.page.set_row(self.rows, height)
        for column, value in enumerate(values):
            style = styles[column] if column < len(styles) else None
            if value == "" or value is None:
                if style:
                    self.page.write_blank(self.rows, column, None, style)
            elif isinstance(value, str):
                self._write_text(column, value, style or self.usual[str])
            else:
                self.page.write(self.rows, column, value, style or self.usual.get(type(value)))
        self.rows += 1

    def _write_text(self, column: int, text: str, style: Style) -> None:
        """XlsxWriter takes text between <r> and </r> for markup of its own, unless it comes in pieces."""
        if text.startswith("<r>") and text.endswith("</r>"):
            self.page.write_rich_string(self.rows, column, text[0], text[1], text[2:], style)
        else:
            self.page.write_string(self.rows, column, text, style)

    def add_filters(self, columns: int) -> None:
        self.page.autofilter(0, 0, self.rows - 1, columns - 1)


@contextmanager
def new_workbook(path: Path) -> Iterator[Workbook]:
    workbook = Workbook(path)
    try:
        with workbook.book:
            yield workbook
    except FileCreateError as error:
        raise error.args[0] from None  # the OSError, such as a full disk
