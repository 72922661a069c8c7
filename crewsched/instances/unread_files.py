"""Files and sheets that lie in an instance and are not read. Any table among them is refused."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from statistics import median

from crewsched.instances.sources import YAML_SUFFIXES, Sources
from crewsched.model.dialect import Dialect
from crewsched.model.errors import InputError
from crewsched.model.horizon import Horizon
from crewsched.model.instance import MAX_DAYS
from crewsched.tables.grids import DELIMITERS, SUFFIXES, TITLE_ROWS, Source, read_grid, top_rows
from crewsched.tables.layouts import ROSTER
from crewsched.tables.periods import moment_in
from crewsched.tables.reading import header_of, likeness_to, read_table
from crewsched.tables.rows import Table
from crewsched.tables.sheets import sheets_of
from crewsched.tables.text_files import read_text
from crewsched.tables.vocabulary import TABLES, misspelling_of, slug
from crewsched.tables.yaml_files import read_yaml

# What commands write besides rosters, and the long roster that lies beside a benchmark instance.
OUR_FILES = (
    *("alternatives.csv", "uncovered.csv", "denied.csv", "shortfall.csv", "set_aside.csv", "frozen_violations.csv"),
    *("progress.parquet", "checkpoint.parquet", "summary.json", "export.json", "report.html", "import-report.csv"),
    *("logbooks.json", "timetable-form.json", "best-known.csv"),
)
DOCUMENT_SUFFIXES = (".md", ".html", ".ics", ".py", ".sh", ".log", ".pdf", ".png", ".jpg", ".docx", ".lock")
HORIZON_KEYS = {"start", "end", "timezone"}
LONGEST_HEADING = 5  # words
WAY_OUT = "If it is not meant to be read, name it under ignore in instance.yaml"


def refuse_strays(sources: Sources, tables: Mapping[str, Table], dialect: Dialect) -> tuple[list[str], list[Source]]:
    """Returns a note on the files that hold no table, and the rosters that lie in the instance."""
    faults = []
    rosters = []
    others = []
    for source in _unread(sources, tables, dialect):
        suffix = source.path.suffix.lower()
        if suffix in YAML_SUFFIXES:
            _refuse_misnamed_head(source.path, sources)
        elif suffix in DOCUMENT_SUFFIXES:
            others.append(source)
        elif _is_a_roster(source, dialect):
            rosters.append(source)
        elif _is_a_table(source):
            meant = misspelling_of(slug(source.sheet or source.path.stem), TABLES)
            hint = f"; did you mean '{meant}'?" if meant and meant not in sources.by_table else ""
            faults.append(f"{source}: this table is not read{hint}")
        elif source.path.suffix and not source.sheet and (table := _missing_table_named_by(source.path, sources)):
            raise InputError(f"{source}: this is not read; save it as {_file_of(table)}. {WAY_OUT}")
        elif not source.sheet:
            others.append(source)
    if faults:
        names = ", ".join(dict.fromkeys(TABLES.values()))
        advice = f"Only these are read, each from one file or sheet of its name: {names}. Rename it or move its rows."
        raise InputError("\n".join([*faults, f"{advice} {WAY_OUT}"]))
    return [f"Not read: {'; '.join(map(str, others))}"] * bool(others), rosters


def refuse_unread_history(source: Source, horizon: Horizon, dialect: Dialect) -> None:
    """Refuse an unread roster of the days just before the horizon, in an instance that has no history."""
    days = []
    with suppress(InputError):
        days = [
            day.toordinal() for row in read_table(source, ROSTER, dialect).rows if (day := moment_in(row, "start").day)
        ]
    if days and 0 < horizon.first.toordinal() - median(days) <= MAX_DAYS:
        raise InputError(f"{source}: this is a roster of the days before {horizon.first}; name it history. {WAY_OUT}")


def _unread(sources: Sources, tables: Mapping[str, Table], dialect: Dialect) -> Iterator[Source]:
    """Each file or sheet that was not read, including the other sheets of a workbook that is named after a table."""
    read = {table.source for table in tables.values()}
    books = [source for source in sources.by_table.values() if source.is_workbook and not source.sheet]
    for source in (*sources.others, *books):
        file = source.path
        if not source.sheet and ({slug(file.name), slug(file.stem)} & dialect.ignored or file.name in OUR_FILES):
            continue
        parts = _sheets_in(source, dialect) if source.is_workbook and not source.sheet else [source]
        yield from (each for each in parts if each not in read and slug(each.sheet or "") not in dialect.ignored - {""})


def _sheets_in(book: Source, dialect: Dialect) -> list[Source]:
    """A workbook's sheets. For an export only the sheet `roster`, since the others are derived from it."""
    try:
        sheets = [replace(book, sheet=name) for name in sheets_of(book.path)]
    except InputError as error:
        raise InputError(f"{error}. {WAY_OUT}") from None
    may_be_an_export = TABLES.get(slug(book.path.stem)) in (None, "history")
    return [
        each for each in sheets if may_be_an_export and each.sheet == "roster" and _is_a_roster(each, dialect)
    ] or sheets


def _is_a_roster(source: Source, dialect: Dialect) -> bool:
    with suppress(InputError):
        grid = read_grid(source, likeness_to(ROSTER, dialect))
        return bool(top_rows(grid)) and not ROSTER.missing_from(header_of(grid, ROSTER, dialect).names)
    return False


def _is_a_table(source: Source) -> bool:
    """True for any sheet, CSV or Parquet file that is not empty. Other text may be prose, so it must have columns."""
    is_made_for_tables = source.path.suffix.lower() in set(SUFFIXES) - {".txt"}
    try:
        return bool(top_rows(read_grid(source))) if is_made_for_tables else _has_columns(read_text(source.path))
    except InputError:
        return is_made_for_tables


def _has_columns(text: str) -> bool:
    """Does one delimiter split most lines into the same number of cells, and the first such line into short ones?"""
    lines = [line for line in text[:20_000].splitlines() if line.strip()][:TITLE_ROWS]
    for delimiter in DELIMITERS:
        rows = [line.split(delimiter) for line in lines if delimiter in line.strip().strip(delimiter)]
        for width, count in Counter(map(len, rows)).most_common(1):
            header = next(row for row in rows if len(row) == width)
            if count >= max(2, len(lines) / 2) and all(len(cell.split()) <= LONGEST_HEADING for cell in header):
                return True
    return False


def _missing_table_named_by(file: Path, sources: Sources) -> str | None:
    """The missing table that a file's name suggests, as `activities.json` or `instance.yaml.txt` does."""
    table = TABLES.get(slug(file.name.partition(".")[0]))
    return None if table in sources.by_table else table


def _file_of(table: str) -> str:
    return "instance.yaml" if table == "instance" else f"{table}.csv, .parquet or .xlsx"


def _refuse_misnamed_head(file: Path, sources: Sources) -> None:
    """Refuse a YAML file that looks like a misnamed `instance.yaml`. Others may hold rules, pay or settings."""
    keys: set[str] = set()
    with suppress(InputError):
        keys = set() if "instance" in sources.by_table else set(map(slug, read_yaml(file)))
    if keys & HORIZON_KEYS:
        raise InputError(f"{file}: this holds the instance's settings; name it instance.yaml. {WAY_OUT}")
