"""Find an instance's tables in a folder or a workbook, and all else there that may hold one."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from crewsched.model.errors import InputError
from crewsched.tables.grids import SUFFIXES, Source
from crewsched.tables.sheets import WORKBOOK_SUFFIXES, sheets_of
from crewsched.tables.vocabulary import TABLES, slug

YAML_SUFFIXES = (".yaml", ".yml")


class Sources(NamedTuple):
    by_table: dict[str, Source]  # `instance.yaml`, or its sheet, is under the key `instance`
    others: list[Source]  # all other files, and other sheets of the instance's workbook


def find_sources(path: Path) -> Sources:
    found = Sources({}, [])
    for table, source in _sheets_in(path) if path.is_file() else _files_in(path):
        if table in found.by_table:
            raise InputError(f"{found.by_table[table]} and {source} are both the {table} table; keep one")
        if table:
            found.by_table[table] = source
        else:
            found.others.append(source)
    return found


def _sheets_in(path: Path) -> Iterator[tuple[str | None, Source]]:
    if path.suffix.lower() not in WORKBOOK_SUFFIXES:
        raise InputError(f"{path}: an instance is a folder or a workbook")
    return ((TABLES.get(slug(sheet)), Source(path, sheet)) for sheet in sheets_of(path))


def _files_in(folder: Path) -> Iterator[tuple[str | None, Source]]:
    """Without a file of flights, the workbook that has such a sheet is the instance."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder or workbook")
    try:
        files = sorted(file for file in folder.iterdir() if file.is_file() and not file.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None
    tables = {file: _table_named_by(file) for file in files}
    holders = (
        [] if "flights" in tables.values() else [file for file in files if not tables[file] and _has_flights(file)]
    )
    if len(holders) > 1:
        raise InputError(f"{holders[0]} and {holders[1]} both have a sheet of flights; name one as the instance")
    for file, table in tables.items():
        yield from _sheets_in(file) if file in holders else [(table, Source(file))]


def _table_named_by(file: Path) -> str | None:
    table = TABLES.get(slug(file.stem))
    return (
        table
        if file.suffix.lower() in (YAML_SUFFIXES if table == "instance" else (*SUFFIXES, *YAML_SUFFIXES))
        else None
    )


def _has_flights(file: Path) -> bool:
    return file.suffix.lower() in WORKBOOK_SUFFIXES and any(table == "flights" for table, _ in _sheets_in(file))
