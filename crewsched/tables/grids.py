"""The raw cells of a CSV file, a Parquet file, a sheet or a table in memory."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crewsched.model.errors import InputError
from crewsched.tables.in_memory import Grid, arrow_grid, grid_of
from crewsched.tables.vocabulary import Synonyms, slug

if TYPE_CHECKING:
    from openpyxl import Workbook

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
OLD_WORKBOOK_SUFFIXES = (".xls", ".xlsb", ".ods")
SUFFIXES = (*TEXT_SUFFIXES, ".parquet", *WORKBOOK_SUFFIXES, *OLD_WORKBOOK_SUFFIXES)
MAX_BYTES = 200 * 2**20
MAX_ROWS = 1_000_000
TITLE_ROWS = 30  # how far down a header may stand


@dataclass(frozen=True)
class Source:
    path: Path
    sheet: str | None = None
    table: Any = None  # given in memory, in place of a file; the path is then only its name

    def __str__(self) -> str:
        return f"{self.path}, sheet '{self.sheet}'" if self.sheet else str(self.path)

    def row_name(self, number: int) -> str:
        """Of a grid's row, counted from 1. A table in memory has no header row, and Python counts from 0."""
        if self.table is None:
            return f"row {number}"
        return "columns" if number == 1 else f"index {number - 2}"


def read_grid(source: Source, columns: Synonyms) -> Grid:
    """`columns` tells a header from a title, and so which delimiter or sheet is meant."""
    suffix = source.path.suffix.lower()
    if suffix in OLD_WORKBOOK_SUFFIXES:
        raise InputError(f"{source}: {suffix} files cannot be read; save it as .xlsx or CSV")
    if source.table is not None:
        grid = grid_of(source.table, str(source), MAX_ROWS)
    elif suffix in WORKBOOK_SUFFIXES:
        grid = _sheet_grid(source, columns)
    elif suffix == ".parquet":
        grid = _parquet_grid(source.path)
    else:
        grid = _text_grid(source.path, columns)
    if len(grid) > MAX_ROWS:
        raise InputError(f"{source}: more than {MAX_ROWS:,} rows, the limit for a table")
    return grid


def known_columns(row: Sequence[object], columns: Synonyms) -> int:
    return len({columns[slug(cell)] for cell in row if isinstance(cell, str) and slug(cell) in columns})


def sheet_names(path: Path) -> list[str]:
    with _workbook(path) as workbook:
        return workbook.sheetnames


def read_text(path: Path) -> str:
    """Text in UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a byte-order mark."""
    data = _read_bytes(path)
    if data.startswith((b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError(f"{path}: this is a workbook, a Parquet file or an archive, but its name says text")
    try:
        text = data.decode(_encoding_of(path, data))
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"{path}, row {line}: this is not valid {error.encoding} text; save it as UTF-8") from None
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError(f"{path}: this is not a text file")
    return text


def _encoding_of(path: Path, data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    head = data[:200]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    # Real UTF-8 beside stray bytes means two encodings in one file: let the decoder point at the first stray one.
    as_utf8 = data.decode("utf-8", errors="ignore")
    return "cp1252" if as_utf8.isascii() and not data.isascii() else "utf-8"


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1) if path.stat().st_size <= MAX_BYTES else None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None
    if data is None or len(data) > MAX_BYTES:
        raise InputError(f"{path}: larger than {MAX_BYTES // 2**20} MB, the limit for a file")
    return data


def _text_grid(path: Path, columns: Synonyms) -> Grid:
    text = read_text(path)
    head = text[:20_000].splitlines()[:TITLE_ROWS]

    def header_width(delimiter: str) -> int:
        return max((known_columns(line.split(delimiter), columns) for line in head), default=0)

    delimiter = max(",;\t|", key=header_width)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    grid: Grid = []
    try:
        for row in islice(reader, MAX_ROWS + 1):
            # A quote that never closes would swallow the rows after it without a word.
            if any(_holds_rows(cell, delimiter) for cell in row):
                raise csv.Error("a quotation mark is opened and not closed")
            grid.append(row)
    except csv.Error as error:
        raise InputError(f"{path}, row {len(grid) + 1}: {error}") from None
    return grid


def _holds_rows(cell: str, delimiter: str) -> bool:
    """A remark may run over lines, but its later lines do not each look like a row."""
    later_lines = cell.splitlines()[1:]
    return bool(later_lines) and all(re.search(rf"{re.escape(delimiter)}(?! )", line) for line in later_lines if line)


def _parquet_grid(path: Path) -> Grid:
    import pyarrow
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(_read_bytes(path)))
        if file.metadata.num_rows > MAX_ROWS:
            raise InputError(f"{path}: more than {MAX_ROWS:,} rows, the limit for a table")
        return arrow_grid(file.read())
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{path}: not a readable Parquet file ({error})") from None


@contextmanager
def _workbook(path: Path) -> Iterator["Workbook"]:
    import openpyxl

    data = io.BytesIO(_read_bytes(path))
    try:
        if sum(part.file_size for part in zipfile.ZipFile(data).infolist()) > 5 * MAX_BYTES:
            raise InputError(f"{path}: unpacks to more than {5 * MAX_BYTES // 2**20} MB, the limit for a workbook")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            with closing(openpyxl.load_workbook(data, read_only=True, data_only=True)) as workbook:
                yield workbook
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML layers raise
        raise InputError(f"{path}: not a readable .xlsx workbook ({error})") from None


def _sheet_grid(source: Source, columns: Synonyms) -> Grid:
    def rows(sheet: Any, most: int) -> Grid:
        sheet.reset_dimensions()  # some writers state a wrong size
        return [[_cell_value(cell) for cell in row] for row in islice(sheet.iter_rows(), most)]

    def header_width(sheet: Any) -> int:
        return max((known_columns(row, columns) for row in rows(sheet, TITLE_ROWS)), default=0)

    with _workbook(source.path) as workbook:
        return rows(
            workbook[source.sheet] if source.sheet else max(workbook.worksheets, key=header_width), MAX_ROWS + 1
        )


def _cell_value(cell: Any) -> object:
    """What the cell shows: its format holds the zeros of flight 0042, and tells a date from a midnight."""
    value = cell.value
    shown = cell.number_format or ""
    if isinstance(value, int) and re.fullmatch("00+", shown):
        return str(value).zfill(len(shown))
    if isinstance(value, datetime) and "h" not in shown.lower() and value.time() == datetime.min.time():
        return value.date()
    return value
