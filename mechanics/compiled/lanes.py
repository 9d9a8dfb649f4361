"""Eight floats as one value inside kernels, in whatever vector registers the processor has.

The compiler's own vectoriser gains little on the two or three dozen slices of a circle. Lanes take
`+ - * /` with each other and with numbers. The order of every operation is fixed, so the result
does not depend on the width of the registers. Indices are not checked.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

LANES = 8
Lanes = Any

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="lanes")


_TYPE = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, LANES), order))


def _vector(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if kind == _TYPE:
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(ir.Constant(_VECTOR, None), number, _INDEX(0))
    return _shuffled(builder, first, [0] * LANES)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = signature.args[0]
    table = context.make_array(kind)(context, builder, arguments[0])
    at = [context.cast(builder, arguments[i], signature.args[i], types.intp) for i in (1, 2)]
    pointer = cgutils.get_item_pointer(context, builder, kind, table, at)
    vector = ir.VectorType(context.get_value_type(kind.dtype), LANES)
    return builder.bitcast(pointer, vector.as_pointer())


def _is_table(kind: Any, *narrower: Any) -> bool:
    return kind.ndim == 2 and kind.layout == "C" and kind.dtype in (types.float64, *narrower)


@intrinsic
def load(typing: Any, table: Any, row: Any, column: Any) -> Any:
    """Return `table[row, column : column + LANES]`, widened if it is in single precision."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        vector = builder.load(address, align=table.dtype.bitwidth // 8)
        return vector if table.dtype == types.float64 else builder.fpext(vector, _VECTOR)

    return (_TYPE(table, row, column), emit) if _is_table(table, types.float32) else None


@intrinsic
def store(typing: Any, table: Any, row: Any, column: Any, value: Any) -> Any:
    """Set `table[row, column : column + LANES]` to lanes or to a number."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = _vector(context, builder, signature.args[3], arguments[3])
        builder.store(vector, _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return (types.none(table, row, column, value), emit) if _is_table(table) else None


@intrinsic
def spread(typing: Any, number: Any) -> Any:
    """Return lanes that all hold `number`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _vector(context, builder, signature.args[0], arguments[0])

    return _TYPE(number), emit


def _lanewise(combine: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def lanewise(typing: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            pairs = zip(signature.args, arguments, strict=True)
            return combine(builder, *(_vector(context, builder, *pair) for pair in pairs))

        return _TYPE(left, right), emit

    return lanewise


def _folded(combine: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def folded(typing: Any, lanes: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            vector = arguments[0]
            for step in (4, 2, 1):
                partners = _shuffled(builder, vector, [lane ^ step for lane in range(LANES)])
                vector = combine(builder, vector, partners)
            return builder.extract_element(vector, _INDEX(0))

        return types.float64(lanes), emit

    return folded


def _larger(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _smaller(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)


def _define(operators: tuple[Any, ...], combine: Callable[[Any, Any, Any], Any]) -> None:
    lanewise = _lanewise(combine)

    def choose(left: Any, right: Any) -> Any:
        return (lambda left, right: lanewise(left, right)) if _TYPE in (left, right) else None

    for symbol in operators:
        overload(symbol, strict=False)(choose)


_define((operator.add, operator.iadd), ir.IRBuilder.fadd)
_define((operator.sub, operator.isub), ir.IRBuilder.fsub)
_define((operator.mul, operator.imul), ir.IRBuilder.fmul)
_define((operator.truediv, operator.itruediv), ir.IRBuilder.fdiv)

larger = _lanewise(_larger)
smaller = _lanewise(_smaller)
total = _folded(ir.IRBuilder.fadd)
highest = _folded(_larger)
lowest = _folded(_smaller)
