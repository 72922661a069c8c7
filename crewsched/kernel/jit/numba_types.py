"""Records, arrays and bundles as numba sees them."""

from collections.abc import Iterator
from functools import cache
from itertools import count
from typing import Any

from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.extending import lower_builtin, lower_getattr_generic, models, register_model, type_callable

from crewsched.kernel.data.records import ArrayKind, BundleKind, Kind, RecordKind, copy_record
from crewsched.kernel.jit.numba_internals import NUMBA, AttributeTemplate

SCALARS: dict[object, Any] = {int: types.int64, float: types.float64, bool: types.boolean, None: types.none}
WORD = ir.IntType(64)
_NUMBERS = count()


@cache
def numba_type(kind: Kind) -> Any:
    match kind:
        case ArrayKind():
            return types.Array(_element_type(kind.dtype), kind.dimensions, "C")
        case RecordKind():
            return _element_type(kind.dtype)
        case BundleKind():
            return _BundleType(kind)
    return SCALARS[kind.scalar]


@cache
def _element_type(dtype: Any) -> Any:
    element = from_dtype(dtype)
    if dtype.names:
        for name in (name for name in dtype.names if dtype[name].names):
            element.fields[name] = element.fields[name]._replace(type=_element_type(dtype[name]))
        # numba's name for the type lists every field, and would swamp error messages.
        element.name = f"Record{next(_NUMBERS)}({', '.join(dtype.names[:3])}, ...)"
    return element


class _BundleType(types.Type):  # type: ignore[misc]
    """A pointer to the words of a `Bundle`."""

    def __init__(self, kind: BundleKind) -> None:
        super().__init__(kind.name)
        self.fields = dict(_fields_with_places(kind))


def _fields_with_places(bundle: BundleKind) -> Iterator[tuple[str, tuple[Any, int]]]:
    place = 0
    for name, kind in bundle.fields:
        yield name, (numba_type(kind), place)
        place += len(kind.c_types)


register_model(_BundleType)(models.OpaqueModel)


@NUMBA["infer_getattr"]
class _BundleFields(AttributeTemplate):  # type: ignore[misc]
    key = _BundleType

    def generic_resolve(self, bundle: _BundleType, name: str) -> Any:
        return bundle.fields[name][0] if name in bundle.fields else None


@lower_getattr_generic(_BundleType)  # type: ignore[untyped-decorator]
def _load_field(context: Any, builder: Any, bundle: _BundleType, pointer: Any, name: str) -> Any:
    field, place = bundle.fields[name]
    address = builder.gep(builder.bitcast(pointer, WORD.as_pointer()), [WORD(place)])
    value = builder.load(builder.bitcast(address, context.get_value_type(field).as_pointer()))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))  # a bundle is frozen
    return value


@cache
def make_local(record: Any) -> None:
    """Let a kernel make such a record on its own stack."""
    element = _element_type(record.dtype)

    def allocate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once(builder, context.get_data_type(element), zfill=True)

    type_callable(record)(lambda context: lambda: element)
    lower_builtin(record)(allocate)


@type_callable(copy_record)  # type: ignore[untyped-decorator]
def _type_of_copy(context: Any) -> Any:
    return lambda target, source, size=None: types.none if target == source else None


@lower_builtin(copy_record, types.VarArg(types.Any))  # type: ignore[untyped-decorator]
def _copy(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    target, source, *size = arguments
    cgutils.raw_memmove(builder, target, source, size[0] if size else WORD(signature.args[0].size), 1)
    return context.get_dummy_value()
