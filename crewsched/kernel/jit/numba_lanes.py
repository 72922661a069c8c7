"""`Lanes` as numba sees them: LLVM's vectors, which it maps to whatever instructions the processor has."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from crewsched.kernel.data.lanes import LANES, every_lane, greatest, in_any_lane, load, store, where

NUMBERS = ir.VectorType(ir.DoubleType(), LANES)
INDEX = ir.IntType(32)
FIELD_ALIGNMENT = 8  # bytes


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, element: Any) -> None:
        super().__init__(name)
        self.vector = ir.VectorType(element, LANES)


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _VectorType) -> None:
        super().__init__(manager, kind, kind.vector)


LANES_TYPE = _VectorType("Lanes", ir.DoubleType())
FLAGS_TYPE = _VectorType("LaneFlags", ir.IntType(1))


def _define(function: Any, typer: Callable[..., Any], code: Callable[..., Any], *takes: Any) -> None:
    """`code` gets the builder and the arguments: each number in every lane, and each field as a pointer."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = [_as_vector(context, builder, *each) for each in zip(signature.args, arguments)]
        result = code(builder, *values)
        return context.get_dummy_value() if signature.return_type == types.none else result

    type_callable(function)(lambda context: typer)
    lower_builtin(function, *takes)(lower)


def _as_vector(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, _VectorType):
        return value
    if isinstance(kind, types.Array):
        return builder.bitcast(context.make_array(kind)(context, builder, value).data, NUMBERS.as_pointer())
    first = builder.insert_element(NUMBERS(ir.Undefined), context.cast(builder, value, kind, types.float64), INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(INDEX, LANES)([0] * LANES))


def _define_operator(function: Any, result: _VectorType, code: Callable[..., Any]) -> None:
    _define(function, lambda left, right: result if left == LANES_TYPE else None, code, _VectorType, types.Any)


def _is_any_set(builder: Any, flags: Any) -> Any:
    bits = ir.IntType(LANES)
    return builder.icmp_unsigned("!=", builder.bitcast(flags, bits), bits(0))


def _greatest(builder: Any, lanes: Any) -> Any:
    most, *others = (builder.extract_element(lanes, INDEX(lane)) for lane in range(LANES))
    for each in others:
        most = builder.select(builder.fcmp_ordered(">", each, most), each, most)
    return most


_define_operator(operator.add, LANES_TYPE, ir.IRBuilder.fadd)
_define_operator(operator.mul, LANES_TYPE, ir.IRBuilder.fmul)
_define_operator(operator.lt, FLAGS_TYPE, lambda builder, left, right: builder.fcmp_ordered("<", left, right))
_define(every_lane, lambda number: LANES_TYPE, lambda builder, lanes: lanes, types.Any)
_define(load, lambda field: LANES_TYPE, lambda builder, field: builder.load(field, align=FIELD_ALIGNMENT), types.Array)
_define(
    store,
    lambda field, lanes: types.none,
    lambda builder, field, lanes: builder.store(lanes, field, align=FIELD_ALIGNMENT),
    types.Array,
    _VectorType,
)
_define(where, lambda flags, chosen, others: LANES_TYPE, ir.IRBuilder.select, _VectorType, types.Any, types.Any)
_define(greatest, lambda lanes: types.float64, _greatest, _VectorType)
_define(in_any_lane, lambda flags: types.boolean, _is_any_set, _VectorType)
