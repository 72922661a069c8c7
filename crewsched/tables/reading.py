"""From a file's cells to a table: find the header, and name the columns."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from crewsched.model.dialect import IGNORED, PLAIN, Dialect
from crewsched.model.errors import InputError
from crewsched.tables import cells
from crewsched.tables.grids import Likeness, Source, likeliest_sheet, read_grid, top_rows
from crewsched.tables.in_memory import Grid
from crewsched.tables.layouts import Layout
from crewsched.tables.rows import Row, Table, rank_named
from crewsched.tables.sheets import sheets_of
from crewsched.tables.vocabulary import TOTALS, misspelling_of, slug

TEXTS_KEPT = 50  # how many texts of an unused column are kept, to guess what it holds
ROWS_COMPARED = 200  # how many rows of the table a row above the header is compared with
LEAST_CELLS_IN_A_ROW = 3  # a row above the header with fewer cells is taken for a title


class Header(NamedTuple):
    row: int  # in the grid
    names: list[str]  # of the columns


def likeness_to(layout: Layout, dialect: Dialect) -> Likeness:
    return lambda row: len(set(layout.names_in(row, dialect)) - {""})


def header_of(grid: Grid, layout: Layout, dialect: Dialect) -> Header:
    """The likeliest header among the top rows of a grid, which must not be empty."""
    likeness = likeness_to(layout, dialect)
    top = max(top_rows(grid), key=lambda index: likeness(grid[index]))
    return Header(top, layout.names_in([cells.as_text(cell) for cell in grid[top]], dialect))


def read_table(source: Source, layout: Layout, dialect: Dialect = PLAIN) -> Table:
    if source.is_workbook and not source.sheet:
        source = _only_sheet(source, layout, dialect)
    grid = read_grid(source, likeness_to(layout, dialect))
    table = Table(source, dialect)
    if not grid and source.table is not None:  # an empty list has no way to name its columns
        return table
    if not top_rows(grid):
        columns = ", ".join(layout.required)
        raise InputError(f"{source}: the table is empty; its first row must name the columns {columns}")
    top, names = header_of(grid if source.table is None else grid[:1], layout, dialect)
    header = [cells.as_text(cell) for cell in grid[top]]
    names = [
        f"need_{rank_named(dialect.codes.get(name[5:], name[5:]))}" if name.startswith("need_") else name
        for name in names
    ]
    _name_columns(table, layout, header, names, top + 1)
    if source.sheet and sheets_of(source.path)[source.sheet].is_hidden:
        table.notes.append(f"{source}: this sheet is hidden, and was read")
    for number, row in enumerate(grid, 1):
        texts = list(map(cells.as_text, row))
        if not any(texts) or texts == header:
            continue
        if number <= top:
            _above_the_header(table, number, texts, header, grid[top + 1 :])
        else:
            _add_row(table, Row(table, number, {}), row, texts, header, names)
    return table


def _only_sheet(source: Source, layout: Layout, dialect: Dialect) -> Source:
    sheets = {name: each for name, each in sheets_of(source.path).items() if slug(name) not in dialect.ignored}
    holders = []
    for name, (grid, _) in sheets.items():
        if len(top_rows(grid)) > 1 and not layout.missing_from(header_of(grid, layout, dialect).names):
            holders.append(name)
    if any(sheets[name].grid != sheets[holders[0]].grid for name in holders):
        listed = " and ".join(f"'{name}'{' (hidden)' * sheets[name].is_hidden}" for name in holders)
        raise InputError(
            f"{source}: the sheets {listed} each hold the {layout.table} table; put their rows on one, "
            "or name the others under ignore in instance.yaml"
        )
    return replace(source, sheet=holders[0] if holders else likeliest_sheet(source.path, likeness_to(layout, dialect)))


def _name_columns(table: Table, layout: Layout, header: list[str], names: list[str], row: int) -> None:
    place = f"{table.source}, {table.source.row_name(row)}"
    for heading, name in zip(header, names):
        if name in table.headings:
            table.faults.append(f"{place}: columns '{table.headings[name]}' and '{heading}' both give {name}")
        elif name and name != IGNORED:
            table.headings[name] = heading
        elif heading and not name:
            table.ignored[heading] = set()
    misspelt = {misspelling_of(slug(heading), layout.headings): heading for heading in table.ignored}
    missing = layout.missing_from(names)
    for name in dict.fromkeys(layout.headings.values()):
        if {name, f"{name}_time", f"{name}_date"} & table.headings.keys():
            continue
        if name in misspelt and (name in missing or not (name.endswith(("_time", "_date")) or name == "name")):
            table.faults.append(f"{place}, column '{misspelt[name]}': unknown column; did you mean '{name}'?")
        elif name in missing:
            found = ", ".join(filter(None, header))
            table.faults.append(f"{place}: the column '{name}' is missing (found: {found[:200]})")
    table.raise_faults()


def _above_the_header(table: Table, number: int, texts: list[str], header: list[str], below: Grid) -> None:
    """Refuse or note a row of data above the header: sorting a sheet can move its header down among the rows."""
    filled = sum(map(bool, texts))
    rows = ([cells.as_text(cell) for cell in row] for row in below[:ROWS_COMPARED])
    if filled > 1 and any(_are_alike(texts, row) for row in rows if row != header):
        raise InputError(f"{table.source}, row {number}: this is a row of the table, above its header; move it below")
    if filled >= max(LEAST_CELLS_IN_A_ROW, sum(map(bool, header)) - 1):
        table.doubts["lies above the header, and was not read"].append(number)


def _are_alike(texts: list[str], others: list[str]) -> bool:
    """Are most of the cells the same, apart from their digits?"""
    alike = sum(re.sub(r"\d+", "0", text) == re.sub(r"\d+", "0", other) for text, other in zip(texts, others) if text)
    return 2 * alike > max(sum(map(bool, texts)), sum(map(bool, others)))


def _add_row(
    table: Table, row: Row, values: Sequence[object], texts: list[str], header: list[str], names: list[str]
) -> None:
    if _is_a_total(texts):
        row.doubt("looks like a total, and was skipped")
        return
    for column, (value, text) in enumerate(zip(values, texts)):
        if not text:
            continue
        if column >= len(header) and not table.source.is_workbook:
            table.faults.append(f"{table.source}, row {row.number}: more cells than the header's {len(header)}")
            return
        if column >= len(header) or not header[column]:
            row.doubt(f"column {column + 1} has no heading, and was not read")
        elif not names[column]:
            if len(table.ignored[header[column]]) < TEXTS_KEPT:
                table.ignored[header[column]].add(text)
        elif names[column] != IGNORED:
            row.values[names[column]] = value
    if row.values:
        table.rows.append(row)


def _is_a_total(texts: list[str]) -> bool:
    first = next(filter(None, texts))
    if first[0] not in "tTsS" or slug(first).partition("_")[0] not in TOTALS:
        return False
    return all(re.fullmatch(r"[\d.,:h ]*|\d+ \w+|#\w+!", text) for text in texts if text != first)
