"""The raw cells of each sheet of a workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from crewsched.model.errors import InputError
from crewsched.tables.in_memory import Grid
from crewsched.tables.moments import EXCEL_EPOCH
from crewsched.tables.text_files import MAX_BYTES, read_bytes

XML_SUFFIXES = (".xlsx", ".xlsm")
WORKBOOK_SUFFIXES = (*XML_SUFFIXES, ".xls", ".xlsb", ".ods")
MAX_UNPACKED_BYTES = 5 * MAX_BYTES
MAX_CELLS = 30_000_000
LAST_EPOCH_YEAR = 1904  # a workbook counts its days from 1900 or from this year
UNCALCULATED = "#FORMULA!"  # stands in for a formula whose value was not saved

Merged = tuple[int, int, int]  # the column, the first row and the last, from 0

_EMPTY_CELL = re.compile(rb"<c r=[^<>]*(?:/>|></c>)")
_EMPTY_ROW = re.compile(rb"<row r=[^<>]*(?:/>|></row>)")
_NO_VALUE = re.compile(rb'<c (r="\w+")(?![^>]*t="str")[^>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_MERGED = re.compile(rb'mergeCell ref="([^"]+)"')


class Sheet(NamedTuple):
    grid: Grid
    is_hidden: bool


def sheets_of(path: Path) -> dict[str, Sheet]:
    return _sheets_in(read_bytes(path), path)


@lru_cache(maxsize=1)  # an instance's tables are asked for one by one
def _sheets_in(data: bytes, path: Path) -> dict[str, Sheet]:
    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist() if data.startswith(b"PK") else []
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise InputError(f"{path}: unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MB, a workbook's limit")
        return dict(_xml_sheets(data, path) if path.suffix.lower() in XML_SUFFIXES else _other_sheets(data, path))
    except InputError:
        raise
    except Exception as error:  # the libraries pass on whatever their zip and XML layers raise
        raise InputError(f"{path}: not a readable {path.suffix.lower()} workbook ({error})") from None


def _xml_sheets(data: bytes, path: Path) -> Iterator[tuple[str, Sheet]]:
    """Read the sheets with openpyxl, since only it gives each cell's format, and errors such as #N/A."""
    import openpyxl

    lean, merged = _without_empty_cells(data)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        with closing(openpyxl.load_workbook(lean, read_only=True, data_only=True)) as workbook:
            sheet: Any
            for sheet in workbook.worksheets:
                sheet.reset_dimensions()  # some writers state a wrong size
                rows = ([_shown(cell) for cell in row] for row in sheet.iter_rows())
                grid = _filled_down(rows, merged.get(sheet._worksheet_path, ()), path)
                yield sheet.title, Sheet(grid, sheet.sheet_state != "visible")


def _without_empty_cells(data: bytes) -> tuple[io.BytesIO, dict[str, list[Merged]]]:
    """The workbook without empty formatted cells, which can cost openpyxl a minute; and each sheet's merged ranges."""
    from openpyxl.utils import range_boundaries

    lean = io.BytesIO()
    merged = {}
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(lean, "w") as copy:
        for name in source.namelist():
            part = source.read(name)
            if "worksheets/" in name:
                part = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", part))
                part = _NO_VALUE.sub(rb'<c \1 t="e"><v>%b</v></c>' % UNCALCULATED.encode(), part)
                ranges: list[Any] = [range_boundaries(each.decode()) for each in _MERGED.findall(part)]
                merged[name] = [(left - 1, top - 1, bottom - 1) for left, top, _, bottom in ranges if left and top]
            copy.writestr(name, part)
    return lean, merged


def _shown(cell: Any) -> object:
    """A cell's value as it is shown: its format holds the zeros of flight 0042, and tells a date from a midnight."""
    value = cell.value
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    if not isinstance(value, datetime):
        return value
    shown = re.sub(r'\[.*?]|".*?"', "", cell.number_format or "").lower()
    if value.year <= LAST_EPOCH_YEAR and "y" not in shown:
        return _since_day_zero(value)
    return value.date() if value.time() == time() and "h" not in shown else value


def _since_day_zero(value: datetime) -> timedelta:
    """Recover a time of 24:00 or more, which a format such as hh:mm turns into one of the calendar's first dates."""
    return value - (datetime(LAST_EPOCH_YEAR, 1, 1) if value.year == LAST_EPOCH_YEAR else datetime(1899, 12, 31))


def _other_sheets(data: bytes, path: Path) -> Iterator[tuple[str, Sheet]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        for each in workbook.sheets_metadata:
            if each.typ == SheetTypeEnum.WorkSheet:
                has_merges = path.suffix.lower() != ".ods"  # calamine cannot read them there
                sheet = workbook.get_sheet_by_name(each.name, load_merged_cells=has_merges)
                rows = ([_unformatted(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False))
                ranges = sheet.merged_cell_ranges if has_merges else []
                merged = [(left, top, bottom) for (top, left), (bottom, _) in ranges]
                yield each.name, Sheet(_filled_down(rows, merged, path), each.visible != SheetVisibleEnum.Visible)


def _unformatted(cell: object) -> object:
    """calamine cannot tell a date from a midnight, so both become a day number, which keeps that ambiguity."""
    if isinstance(cell, date) and cell.year <= LAST_EPOCH_YEAR:
        return _since_day_zero(cell if isinstance(cell, datetime) else datetime.combine(cell, time()))
    if isinstance(cell, date) and (not isinstance(cell, datetime) or cell.time() == time()):
        return cell.toordinal() - EXCEL_EPOCH.toordinal()
    return cell


def _filled_down(rows: Iterable[list[object]], merged: Iterable[Merged], path: Path) -> Grid:
    """A cell that is merged over several rows gives its value to each of those rows that is not empty."""
    grid = []
    cells = 0
    for row in rows:
        cells += len(row)
        if cells > MAX_CELLS:
            raise InputError(f"{path}: a sheet spans more than {MAX_CELLS:,} cells, a workbook's limit")
        grid.append(row)
    for column, top, bottom in merged:
        value = grid[top][column] if top < len(grid) and column < len(grid[top]) else None
        for row in grid[top + 1 : bottom + 1]:
            if any(each not in (None, "") for each in row):
                row += [None] * (column + 1 - len(row))
                row[column] = value
    return list(grid)
