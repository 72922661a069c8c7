"""The data that kernels work on: records, arrays, and bundles of those.

A *record* is declared as a class with a line for each field: its name, its type and, as a comment, its meaning. The
class gives numpy the layout, and lets mypy check every `flight.departure` in a kernel. Outside kernels numpy has only
`flight["departure"]`. In a kernel, `DutyState()` makes a record of zeros that lasts until that kernel returns.

A *bundle* is a frozen dataclass of arrays, records and other bundles. A kernel gets it as a single pointer.
"""

import ctypes
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    ClassVar,
    Generic,
    Self,
    TypeAlias,
    TypeVar,
    cast,
    dataclass_transform,
    get_args,
    get_origin,
    overload,
)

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


def _dtype_of(field: Any) -> Any:
    if get_origin(field) is Annotated:
        return field.__metadata__[0]
    return _PLAIN_TYPES.get(field) or field.dtype


class Record:
    dtype: ClassVar[np.dtype[Any]]

    def __init_subclass__(cls) -> None:
        cls.dtype = np.dtype([(name, _dtype_of(kind)) for name, kind in cls.__annotations__.items()], align=True)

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


@dataclass_transform(frozen_default=True)
class Bundle:
    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False, repr=False)(cls)

    @cached_property
    def words(self) -> Any:
        """The addresses and shapes of the fields, as the array of 64-bit words that kernels read."""
        words = [word for name, kind in _fields_of(cast(Any, type(self))) for word in kind.words(getattr(self, name))]
        return (ctypes.c_int64 * len(words))(*words)

    def __getstate__(self) -> dict[str, Any]:
        """Leave out `words`, since a copy's fields lie at other addresses."""
        return {name: field for name, field in vars(self).items() if name != "words"}


@dataclass(frozen=True)
class ScalarKind:
    scalar: type

    @property
    def c_types(self) -> list[Any]:
        return [{int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_bool}[self.scalar]]

    def words(self, value: Any) -> Sequence[Any]:
        return [value]


@dataclass(frozen=True)
class ArrayKind:
    dtype: np.dtype[Any]
    dimensions: int

    @property
    def c_types(self) -> list[Any]:
        return [ctypes.c_int64] * (5 + 2 * self.dimensions)

    def words(self, array: Array) -> Sequence[int]:
        """The array as numba's struct, with null for its two owner pointers."""
        if array.dtype != self.dtype or array.ndim != self.dimensions or not array.flags.carray:
            raise TypeError(f"a kernel needs a writable, contiguous {self}, not {array.dtype} {array.shape}")
        return [0, 0, array.size, array.itemsize, array.ctypes.data, *array.shape, *array.strides]


@dataclass(frozen=True)
class RecordKind:
    dtype: np.dtype[Any]
    c_types = (ctypes.c_int64,)

    def words(self, record: Any) -> Sequence[int]:
        if not isinstance(record, np.void) or record.dtype != self.dtype:
            raise TypeError(f"a kernel needs one {self}, not {record!r}")
        return [np.frombuffer(record, np.uint8).ctypes.data]


@dataclass(frozen=True)
class BundleKind:
    name: str
    fields: tuple[tuple[str, "Kind"], ...]
    c_types = (ctypes.c_int64,)

    def words(self, bundle: Bundle) -> Sequence[int]:
        if type(bundle).__name__ != self.name:
            raise TypeError(f"a kernel needs a {self.name}, not a {type(bundle).__name__}")
        return [ctypes.addressof(bundle.words)]


Kind = ScalarKind | ArrayKind | RecordKind | BundleKind  # of an entry's argument, or a bundle's field


def table(element: Any, dimensions: int = 2) -> ArrayKind:
    """Annotates an array in a bundle or an entry: `Annotated[Array, table(np.int8)]`. The element may be a record."""
    return ArrayKind(np.dtype(element.dtype if issubclass(element, Record) else element), dimensions)


Flags = Annotated[Array, table(np.bool_, 1)]
Bytes = Annotated[Array, table(np.int8, 1)]
Ints = Annotated[Array, table(np.int32, 1)]
Longs = Annotated[Array, table(np.int64, 1)]
Floats = Annotated[Array, table(np.float64, 1)]


def kind_of(annotation: Any) -> Kind:
    if get_origin(annotation) is Annotated:
        return annotation.__metadata__[0]
    if get_origin(annotation) is Records:
        return table(get_args(annotation)[0], 1)
    if annotation in _PLAIN_TYPES:
        return ScalarKind(annotation)
    if get_origin(annotation):
        raise TypeError("an array of a bundle or an entry must say what it holds: write Ints, Floats or the like")
    if issubclass(annotation, Record):
        return RecordKind(annotation.dtype)
    return BundleKind(annotation.__name__, _fields_of(annotation))


@cache
def _fields_of(bundle: Any) -> tuple[tuple[str, Kind], ...]:
    return tuple((name, kind_of(annotation)) for name, annotation in bundle.__annotations__.items())


def copy_record(target: R, source: R, size: int = -1) -> None:
    """Copy every field or, with a `size`, that many leading bytes. Only for kernels: the compiler supplies the code."""
    raise TypeError("only a kernel can call copy_record")


def new_records(record: type[R], rows: int) -> Records[R]:
    """An array of zeroed records, for a kernel to fill."""
    table: Any = np.zeros(rows, record.dtype)
    return table


def records_of(record: type[R], rows: Sequence[tuple[Any, ...]]) -> Records[R]:
    """An array of records from tuples, which hold the fields in their order."""
    table: Any = np.array([tuple(row) for row in rows], record.dtype)
    return table


def packed_records(record: type[R], rows: int, /, **columns: Any) -> Records[R]:
    """An array of records for a kernel to read, so every field must be given."""
    table = new_records(record, rows)
    pack_into(table, **columns)
    return table


def new_record(record: type[R]) -> R:
    """A single zeroed record. A kernel gets it as one pointer, where an array takes seven words."""
    return new_records(record, 1)[0]


def packed_record(record: type[R], /, **figures: Any) -> R:
    return packed_records(record, 1, **figures)[0]


def pack_into(row: Any, /, **figures: Any) -> None:
    """Set every field. One left out would read as 0, which for most limits would impose a rule by accident."""
    if missing := [name for name in row.dtype.names if name not in figures]:
        raise NotImplementedError(f"never packed for the kernel: {', '.join(missing)}")
    for name, figure in figures.items():
        row[name] = figure


def padded(values: Sequence[float], length: int) -> list[float]:
    """Pad with zeros to the length of an array field. Kernels never read the padding."""
    return [*values, *[0] * (length - len(values))]
