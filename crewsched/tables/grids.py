"""The raw cells of a CSV file, a Parquet file, a sheet or a table in memory."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from crewsched.model.errors import InputError
from crewsched.tables.in_memory import Grid, arrow_grid, grid_of
from crewsched.tables.sheets import WORKBOOK_SUFFIXES, sheets_of
from crewsched.tables.text_files import read_bytes, read_text
from crewsched.tables.writing import unescaped

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
SUFFIXES = (*TEXT_SUFFIXES, ".parquet", *WORKBOOK_SUFFIXES)
DELIMITERS = ",;\t|"
MAX_ROWS = 1_000_000  # not counting empty rows
MAX_LINES = 3 * MAX_ROWS  # lines of a text file, counting empty ones
TITLE_ROWS = 30  # how far down a header may stand

Likeness = Callable[[Sequence[object]], int]  # scores how much a row looks like the header that is sought


@dataclass(frozen=True)
class Source:
    path: Path
    sheet: str | None = None
    table: Any = None  # given in memory, in place of a file; the path is then only its name

    def __str__(self) -> str:
        return f"{self.path}, sheet '{self.sheet}'" if self.sheet else str(self.path)

    @property
    def is_workbook(self) -> bool:
        return self.table is None and self.path.suffix.lower() in WORKBOOK_SUFFIXES

    def row_name(self, number: int) -> str:
        """How a message names a grid's row, numbered from 1. A table in memory is indexed from 0, after its header."""
        if self.table is None:
            return f"row {number}"
        return "columns" if number == 1 else f"index {number - 2}"


def read_grid(source: Source, likeness: Likeness = len) -> Grid:
    """`likeness` tells a header from a title, and so which delimiter or sheet is meant."""
    if source.table is not None:
        grid = grid_of(source.table, str(source), MAX_ROWS + 1)
    elif source.is_workbook:
        grid = sheets_of(source.path)[source.sheet or likeliest_sheet(source.path, likeness)].grid
    elif source.path.suffix.lower() == ".parquet":
        grid = _parquet_grid(source.path)
    else:
        grid = text_grid(read_text(source.path), str(source), likeness)
    if len(grid) > MAX_ROWS and sum(any(row) for row in grid) > MAX_ROWS:
        raise InputError(f"{source}: more than {MAX_ROWS:,} rows, the limit for a table")
    return grid


def top_rows(grid: Grid) -> list[int]:
    """The indices of the first rows that are not empty, one of which may be the header."""
    filled = (index for index, row in enumerate(grid) if any(cell not in (None, "") for cell in row))
    return list(islice(filled, TITLE_ROWS))


def likeliest_sheet(path: Path, likeness: Likeness) -> str:
    sheets = sheets_of(path)
    if not sheets:
        raise InputError(f"{path}: this workbook has no sheet of cells")

    def standing(name: str) -> tuple[int, bool]:
        grid = sheets[name].grid
        return max((likeness(grid[index]) for index in top_rows(grid)), default=0), not sheets[name].is_hidden

    return max(sheets, key=standing)


def text_grid(text: str, name: str, likeness: Likeness) -> Grid:
    head = text[:20_000].splitlines()[:TITLE_ROWS]
    delimiter = max(DELIMITERS, key=lambda each: max((likeness(line.split(each)) for line in head), default=0))
    reader = csv.reader(
        io.StringIO(text.rstrip(f"{delimiter} \r\n"), newline=""), delimiter=delimiter, skipinitialspace=True
    )
    has_quotes = '"' in text
    has_escapes = "'" in text
    grid: Grid = []
    try:
        for row in reader:
            # A quote that never closes would swallow the rows after it without a word.
            if has_quotes and any(_holds_rows(cell, delimiter) for cell in row):
                raise csv.Error("a quotation mark is opened and not closed")
            if len(grid) == MAX_LINES:
                raise InputError(f"{name}: more than {MAX_ROWS:,} rows, the limit for a table")
            grid.append([unescaped(cell) for cell in row] if has_escapes else row)
    except csv.Error as error:
        raise InputError(f"{name}, row {len(grid) + 1}: {error}") from None
    return grid


def _holds_rows(cell: str, delimiter: str) -> bool:
    """Has this cell swallowed rows? A remark may run over lines, but its later lines do not each look like a row."""
    later_lines = cell.splitlines()[1:]
    return bool(later_lines) and all(re.search(rf"{re.escape(delimiter)}(?! )", line) for line in later_lines if line)


def _parquet_grid(path: Path) -> Grid:
    import pyarrow
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(read_bytes(path)))
        if file.metadata.num_rows > MAX_ROWS:
            raise InputError(f"{path}: more than {MAX_ROWS:,} rows, the limit for a table")
        return arrow_grid(file.read())
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{path}: not a readable Parquet file ({error})") from None
