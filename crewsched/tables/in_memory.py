"""The cells of a table that a program holds: pyarrow's, pandas's, a list of dicts, or a dict of columns."""

from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from itertools import islice
from typing import Any

import numpy as np

from crewsched.model.errors import InputError

Grid = list[Sequence[object]]


def grid_of(table: Any, name: str, most_rows: int) -> Grid:
    """The table's rows, with the header first. A table with no columns gives no row at all."""
    header: Sequence[object]
    if isinstance(table, Mapping):
        header = list(table)
        columns = _columns_of(table, name)
        rows: Iterable[Sequence[object]] = zip(*columns)
    elif hasattr(table, "itertuples"):
        header, rows = _frame_rows(table)
    elif hasattr(table, "__arrow_c_stream__"):
        import pyarrow

        header, *rows = arrow_grid(pyarrow.table(table).slice(0, most_rows))
    elif isinstance(table, Iterable) and not isinstance(table, str | bytes):
        header, rows = _dict_rows(list(islice(table, most_rows)), name)
    else:
        raise InputError(
            f"{name}: expected a pyarrow table, a DataFrame or a list of dicts, not {type(table).__name__}"
        )
    return [header, *([_plain(cell) for cell in row] for row in islice(rows, most_rows))] if header else []


def arrow_grid(table: Any) -> Grid:
    return [table.column_names, *zip(*(column.to_pylist() for column in table.columns))]


def _columns_of(table: Mapping[Any, Any], name: str) -> list[list[object]]:
    columns = []
    for heading, column in table.items():
        if isinstance(column, str | Mapping) or not isinstance(column, Iterable):
            raise InputError(f"{name}, column '{heading}': expected a list of cells; put a single row in a list")
        columns.append(column.to_pylist() if hasattr(column, "to_pylist") else list(column))
        if len(columns[-1]) != len(columns[0]):
            raise InputError(
                f"{name}, column '{heading}': {len(columns[-1])} cells, and the first has {len(columns[0])}"
            )
    return columns


def _frame_rows(frame: Any) -> tuple[Sequence[object], Iterable[Sequence[object]]]:
    """An index with a name is a column, such as the crew's ids."""
    if named := [level for level in frame.index.names if level is not None and level not in frame.columns]:
        frame = frame.reset_index(named)
    return list(frame.columns), frame.itertuples(index=False, name=None)


def _dict_rows(rows: list[Any], name: str) -> tuple[Sequence[object], Iterable[Sequence[object]]]:
    for index, row in enumerate(rows):
        if not isinstance(row, Mapping):
            raise InputError(f"{name}, index {index}: expected a dict of columns, not {type(row).__name__}")
    header = list(dict.fromkeys(heading for row in rows for heading in row))
    return header, ([row.get(heading) for heading in header] for row in rows)


def _plain(cell: Any) -> object:
    """A cell as the file readers would give it: of Python's own types, and None where it is blank."""
    if type(cell).__name__ in ("NAType", "NaTType"):  # pandas need not be installed
        return None
    if isinstance(cell, np.datetime64 | np.timedelta64):
        is_whole_days = np.datetime_data(cell.dtype)[0] == "D"
        return cell.item() if is_whole_days else cell.astype(f"{cell.dtype.char}8[us]").item()
    if isinstance(cell, np.generic | np.ndarray):
        return cell.tolist()
    if isinstance(cell, set | frozenset):
        return sorted(cell, key=str)
    if isinstance(cell, Enum):
        return cell.value
    return list(cell) if isinstance(cell, tuple) else cell
