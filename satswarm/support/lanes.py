"""An explicit eight-lane vector type for Numba, which LLVM lowers for the CPU at hand.

Arrays are `[row][8]` in C order. Inside compiled code a row loads as one value with elementwise
`+ - *` (floats) or `& | ^ +` (words). The functions here work in compiled code only.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

from satswarm.support.instructions import call_llvm, instruction
from satswarm.support.jit import helper

LANES = 8

_CACHE_LINE = 64
_INDEX = ir.IntType(32)


def lane_array(*shape: int, dtype: DTypeLike) -> NDArray[Any]:
    """Zeros of shape `(*shape, LANES)`, placed so that no row straddles two cache lines."""
    size = np.dtype(dtype).itemsize * LANES
    for extent in shape:
        size *= extent
    raw = np.zeros(size + _CACHE_LINE, np.uint8)
    skip = -raw.__array_interface__["data"][0] % _CACHE_LINE
    return raw[skip : skip + size].view(dtype).reshape(*shape, LANES)


class Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, LANES))


def _row_pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array_type, row_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, args[0])
    row = context.cast(builder, args[1], row_type, types.intp)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, row, builder.extract_value(array.shape, 0), 0)
    vector = context.get_value_type(Lanes(array_type.dtype))
    return builder.gep(builder.bitcast(array.data, vector.as_pointer()), [row])


@instruction
def load(_: Any, array: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, args), align=4)

    return Lanes(array.dtype)(array, row), emit


@instruction
def store(_: Any, array: Any, row: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _row_pointer(context, builder, signature, args), align=4)

    return types.void(array, row, Lanes(array.dtype)), emit


@instruction
def spread(_: Any, array: Any, number: Any) -> Any:
    """`number` in every lane, with the element type of `array`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.Constant(context.get_value_type(signature.return_type), ir.Undefined)
        element = context.cast(builder, args[1], number, array.dtype)
        first = builder.insert_element(vector, element, _INDEX(0))
        return builder.shuffle_vector(first, vector, ir.VectorType(_INDEX, LANES)(None))

    return Lanes(array.dtype)(array, number), emit


@instruction
def where_less(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", args[0], args[1]), args[2], args[3])

    return then(left, right, then, otherwise), emit


@helper
def least(left: Any, right: Any) -> Any:
    """The smaller in each lane, and `right` where `left` is NaN."""
    return where_less(left, right, left, right)


@instruction
def nonzero_lanes(_: Any, value: Any) -> Any:
    """A number whose bit `i` says that lane `i` is not zero."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        is_float = isinstance(value.dtype, types.Float)
        compare = builder.fcmp_ordered if is_float else builder.icmp_unsigned
        flags = compare("!=", args[0], args[0].type(None))
        return builder.zext(builder.bitcast(flags, ir.IntType(LANES)), ir.IntType(64))

    return types.uint64(value), emit


@instruction
def count_bits(_: Any, words: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return call_llvm(builder, f"llvm.ctpop.v{LANES}i64", args[0].type, args[0])

    return words(words), emit


@instruction
def sum_words(_: Any, words: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return call_llvm(builder, f"llvm.vector.reduce.add.v{LANES}i64", ir.IntType(64), args[0])

    return types.uint64(words), emit


@instruction
def lowest_bit(_: Any, word: Any) -> Any:
    """The place of the lowest set bit of one 64-bit word."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(0))

    return types.uint64(types.uint64), emit


def _define_operator(symbol: Any, on_words: str, on_floats: str = "") -> None:
    def result_type(_: Any) -> Any:
        return lambda left, right: left if isinstance(left, Lanes) and left == right else None

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        is_float = isinstance(signature.return_type.dtype, types.Float)
        return getattr(builder, on_floats if is_float else on_words)(*args)

    type_callable(symbol)(result_type)
    lower_builtin(symbol, Lanes, Lanes)(emit)


_define_operator(operator.add, "add", "fadd")
_define_operator(operator.sub, "sub", "fsub")
_define_operator(operator.mul, "mul", "fmul")
_define_operator(operator.and_, "and_")
_define_operator(operator.or_, "or_")
_define_operator(operator.xor, "xor")
