"""Find an instance's tables in a folder or a workbook."""

from collections.abc import Iterator
from pathlib import Path

from crewsched.model.errors import InputError
from crewsched.tables.grids import SUFFIXES, WORKBOOK_SUFFIXES, Source, sheet_names
from crewsched.tables.vocabulary import TABLES, misspelling_of, slug


def find_sources(path: Path) -> dict[str, Source]:
    sources: dict[str, Source] = {}
    named = list(_named_sources(path))
    for name, source in named:
        table = TABLES.get(slug(name))
        if table in sources:
            raise InputError(f"{sources[table]} and {source} are both the {table} table; keep one")
        if table:
            sources[table] = source
    for name, source in named:
        meant = misspelling_of(slug(name), TABLES)
        if meant and meant not in sources:
            raise InputError(f"{source}: unknown table; did you mean '{meant}'?")
    for table in ("flights", "crew"):
        if table not in sources:
            raise InputError(f"{path}: no {table} table ({table}.csv, .parquet or .xlsx, or a sheet of that name)")
    return sources


def _named_sources(path: Path) -> Iterator[tuple[str, Source]]:
    if path.is_file() and path.suffix.lower() in WORKBOOK_SUFFIXES:
        yield from ((sheet, Source(path, sheet)) for sheet in sheet_names(path))
        return
    if not path.is_dir():
        cause = "an instance is a folder or an .xlsx workbook" if path.exists() else "no such folder or workbook"
        raise InputError(f"{path}: {cause}")
    try:
        files = sorted(file for file in path.iterdir() if not file.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    for file in files:
        is_head = TABLES.get(slug(file.stem)) == "instance"
        if file.suffix.lower() in ((".yaml", ".yml") if is_head else (*SUFFIXES, ".yaml", ".yml")):
            yield file.stem, Source(file)
    workbooks = [file for file in files if file.suffix.lower() in WORKBOOK_SUFFIXES]
    if len(workbooks) == 1 and not any(TABLES.get(slug(file.stem)) == "flights" for file in files):
        yield from _named_sources(workbooks[0])
