"""Tables of records, which kernels read at the speed of C structs.

A record is declared as a class with a line for each field: its name, its type and, as a comment, its meaning. The
class is never instantiated. It gives numpy the layout, and lets mypy check every `flight.departure` in a kernel.
Outside kernels numpy has only `flight["departure"]`.
"""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Generic, Self, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Int8 = Annotated[int, np.dtype(np.int8)]
Int16 = Annotated[int, np.dtype(np.int16)]
Int64 = Annotated[int, np.dtype(np.int64)]
Float32 = Annotated[float, np.dtype(np.float32)]
_PLAIN_TYPES = {int: np.int32, float: np.float64, bool: np.bool_}


def ints(*shape: int) -> np.dtype[Any]:
    """For a field that is itself an array: `Annotated[Array, ints(12)]`."""
    return np.dtype((np.int32, shape))


def longs(*shape: int) -> np.dtype[Any]:
    return np.dtype((np.int64, shape))


def floats(*shape: int) -> np.dtype[Any]:
    return np.dtype((np.float64, shape))


class Record:
    dtype: ClassVar[np.dtype[Any]]

    def __init_subclass__(cls) -> None:
        fields = [
            (name, kind.__metadata__[0] if hasattr(kind, "__metadata__") else _PLAIN_TYPES[kind])
            for name, kind in cls.__annotations__.items()
        ]
        cls.dtype = np.dtype(fields, align=True)

    if TYPE_CHECKING:

        def __getitem__(self, field: str) -> Any: ...
        def __setitem__(self, field: str, value: Any) -> None: ...
        def copy(self) -> Self: ...


R = TypeVar("R", bound=Record)

if TYPE_CHECKING:

    class Records(np.ndarray[Any, np.dtype[Any]], Generic[R]):
        """A structured array, as mypy should see it."""

        @overload  # type: ignore[override]
        def __getitem__(self, key: int | np.integer[Any]) -> R: ...
        @overload
        def __getitem__(self, key: str) -> Array: ...
        @overload
        def __getitem__(self, key: slice | Array | list[int]) -> Self: ...
        def __getitem__(self, key: Any) -> Any: ...
        def __iter__(self) -> Iterator[R]: ...  # type: ignore[override]

else:

    class Records(Generic[R]):
        pass


def new_records(record: type[R], rows: int) -> Records[R]:
    """Of zeros, for a kernel to fill."""
    table: Any = np.zeros(rows, record.dtype)
    return table


def packed_records(record: type[R], rows: int, /, **columns: Any) -> Records[R]:
    """For a kernel to read, so every field must be given."""
    table = new_records(record, rows)
    pack_into(table, **columns)
    return table


def new_record(record: type[R]) -> R:
    """One alone is passed to a kernel as a pointer, where an array takes seven words."""
    return new_records(record, 1)[0]


def packed_record(record: type[R], /, **figures: Any) -> R:
    return packed_records(record, 1, **figures)[0]


def pack_into(row: Any, /, **figures: Any) -> None:
    """A field left out would read as 0, which for most limits is a rule that nobody asked for."""
    if missing := [name for name in row.dtype.names if name not in figures]:
        raise NotImplementedError(f"never packed for the kernel: {', '.join(missing)}")
    for name, figure in figures.items():
        row[name] = figure


def padded(values: Sequence[float], length: int) -> list[float]:
    """For an array field, of which only the start is read."""
    return [*values, *[0] * (length - len(values))]
