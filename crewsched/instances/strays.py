"""Files and sheets that lie with an instance and are not read. One that holds a table must not pass in silence."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from statistics import median

from crewsched.instances.head import Head
from crewsched.instances.sources import YAML_SUFFIXES, Sources
from crewsched.model.dialect import Dialect
from crewsched.model.errors import InputError
from crewsched.model.horizon import Horizon
from crewsched.model.instance import MAX_DAYS
from crewsched.tables import cells
from crewsched.tables.grids import SUFFIXES, Source, read_grid, top_rows
from crewsched.tables.in_memory import Grid
from crewsched.tables.layouts import OF_AN_INSTANCE, ROSTER, Layout
from crewsched.tables.periods import moment_in
from crewsched.tables.reading import header_of, likeness_to, read_table
from crewsched.tables.rows import Table
from crewsched.tables.sheets import sheets_of
from crewsched.tables.vocabulary import TABLES, misspelling_of, slug

# What commands write besides a roster, and what lies beside benchmark instances.
OUR_FILES = (
    *("alternatives", "uncovered", "denied", "shortfall", "set_aside", "frozen_violations"),
    *("progress", "checkpoint", "config", "import_report", "best_known"),
)
NOT_TABLES = (".md", ".html", ".json", ".ics", ".py", ".sh", ".log", ".pdf", ".png", ".jpg", ".docx", ".lock")
# A second file of these is more likely an old copy than more rows, and leaving it out makes no roster illegal.
HARMLESS = ("flights", "crew", "requests", "on_call")
# In a file's name, these promise activities whatever its columns are called.
ACTIVITY_WORDS = re.compile(r"(ferias|vacations?|folgas?|treinamentos?|trainings?|licencas?|afastamentos?)(_|$)")
LEAST_KEYS = 2  # of `instance.yaml`, in something that was meant for it
WAY_OUT = "If it is not meant to be read, name it under ignore in instance.yaml"


def refuse_strays(sources: Sources, tables: Mapping[str, Table], dialect: Dialect) -> tuple[list[str], list[Source]]:
    """Returns the notes on those that may be left unread, and the rosters among them."""
    unread = []
    rosters = []
    for source, grid in _strays(sources, tables, dialect):
        name = source.sheet or source.path.stem
        layout = _layout_of(grid, dialect)
        if slug(source.path.stem) == "roster" and not (layout and layout.table == "activities"):
            rosters += [source] * (layout is ROSTER)  # a run's or an export's, which needs no note
            continue
        if grid and (meant := misspelling_of(slug(name), TABLES)) and meant not in sources.by_table:
            raise InputError(f"{source}: unknown table; did you mean '{meant}'? {WAY_OUT}")
        if _holds_a_head(grid) and "instance" not in sources.by_table:
            raise InputError(
                f"{source}: this holds the instance's settings; name it instance.yaml, or its sheet instance"
            )
        if layout is ROSTER:
            rosters.append(source)
        elif layout and not _is_harmless(source, grid, layout, tables.get(layout.table)):
            table = layout.table
            advice = f"move its rows to {tables[table].source}" if table in tables else f"name it {table}"
            raise InputError(f"{source}: this looks like the {table} table, but is not read; {advice}. {WAY_OUT}")
        is_a_table = source.path.suffix.lower() in SUFFIXES and bool(top_rows(grid))
        promised = _table_promised_by(name)
        if is_a_table and not layout and promised and (promised not in tables or ACTIVITY_WORDS.match(slug(name))):
            raise InputError(
                f"{source}: by its name this belongs to the {promised} table, but it is not read. {WAY_OUT}"
            )
        if layout or is_a_table or promised:
            unread.append(f"{source}{f' (like the {layout.table} table)' if layout else ''}")
    return [f"Not read: {'; '.join(unread)}"] * bool(unread), rosters


def refuse_unread_history(source: Source, horizon: Horizon, dialect: Dialect) -> None:
    """For an instance that has none."""
    days = []
    with suppress(InputError):
        days = [
            day.toordinal() for row in read_table(source, ROSTER, dialect).rows if (day := moment_in(row, "start").day)
        ]
    if days and 0 < horizon.first.toordinal() - median(days) <= MAX_DAYS:
        raise InputError(f"{source}: this is a roster of the days before {horizon.first}; name it history. {WAY_OUT}")


def _strays(sources: Sources, tables: Mapping[str, Table], dialect: Dialect) -> Iterator[tuple[Source, Grid]]:
    """A workbook that bears a table's name may have more sheets than the one that was read."""
    read = {table.source for table in tables.values()}
    books = [source for source in sources.by_table.values() if source.is_workbook and not source.sheet]
    for source in (*sources.others, *books):
        file = source.path
        is_ignored = {slug(file.name), slug(file.stem)} & dialect.ignored or slug(file.stem) in OUR_FILES
        if is_ignored and not source.sheet:
            continue
        if file.suffix.lower() in NOT_TABLES:
            yield source, []
            continue
        try:
            has_sheets = source.is_workbook and not source.sheet
            sheets = [replace(source, sheet=name) for name in sheets_of(file)] if has_sheets else [source]
            wanted = [each for each in sheets if each not in read and slug(each.sheet or "") not in dialect.ignored]
            yield from [(each, _grid_of(each, dialect)) for each in wanted]
        except InputError:
            if file.suffix.lower() not in YAML_SUFFIXES:
                yield source, [["unreadable"]]


def _table_promised_by(name: str) -> str | None:
    """One without which an illegal roster could pass."""
    table = "activities" if ACTIVITY_WORDS.match(slug(name)) else TABLES.get(slug(name).partition("_")[0])
    return None if table in (*HARMLESS, "instance") else table


def _grid_of(source: Source, dialect: Dialect) -> Grid:
    return read_grid(source, lambda row: max(likeness_to(each, dialect)(row) for each in OF_AN_INSTANCE.values()))


def _layout_of(grid: Grid, dialect: Dialect) -> Layout | None:
    """The table whose columns it has most of. A list of vacations needs no `kind` to be one of activities."""
    if len(top_rows(grid)) < 2:
        return None
    fitting = []
    for layout in (ROSTER, *OF_AN_INSTANCE.values()):
        names = header_of(grid, layout, dialect).names
        missing = set(layout.missing_from(names))
        has_period = layout.table == "activities" and {"start", "start_date"} & set(names)
        known = len(set(names) - {""})
        if known > 1 and missing <= ({"kind"} if has_period else set()):
            fitting.append((known, -len(missing), ROSTER if layout.table == "history" else layout))
    return max(fitting, key=lambda each: each[:2])[2] if fitting else None


def _holds_a_head(grid: Grid) -> bool:
    firsts = (re.split("[:;,\t]", cells.as_text(next(filter(None, grid[index]), "")))[0] for index in top_rows(grid))
    return len({slug(text) for text in firsts} & Head.model_fields.keys() - {"name", "pay"}) >= LEAST_KEYS


def _is_harmless(source: Source, grid: Grid, layout: Layout, read: Table | None) -> bool:
    """A copy of what was read is, whatever its table."""
    if read is None:
        return False
    if layout.table in HARMLESS and source.path != read.source.path:
        return True
    return _texts_of(grid) <= _texts_of(read_grid(read.source, likeness_to(layout, read.dialect)))


def _texts_of(grid: Grid) -> set[tuple[str, ...]]:
    return {tuple(filter(None, map(cells.as_text, row))) for row in grid} - {()}
