"""The instructions of `support/blocks.py`."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from satswarm.support.jit.lowering import call_llvm, row_pointer, splat

_WIDTH = 32
_BYTE, _INDEX, _LONG = ir.IntType(8), ir.IntType(32), ir.IntType(64)
_VECTOR = ir.VectorType(_BYTE, _WIDTH)
_FLAGS = ir.VectorType(ir.IntType(1), _WIDTH)


class _Block(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Block")


_BLOCK = _Block()
register_model(_Block)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _unary(signature: Any, emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, value: (signature, _with_values(emit)))


def _binary(emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, left, right: (_BLOCK(_BLOCK, _BLOCK), _with_values(emit)))


def _with_values(emit: Callable[..., Any]) -> Callable[..., Any]:
    return lambda context, builder, signature, args: emit(builder, *args)


def _llvm(name: str, result: Any) -> Callable[..., Any]:
    return lambda builder, *args: call_llvm(builder, name, result, *args)


def _load(_: Any, array: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(row_pointer(context, builder, signature, args, _VECTOR), align=1)

    return _BLOCK(array, types.int64), emit


def _store(_: Any, array: Any, row: Any, block: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], row_pointer(context, builder, signature, args, _VECTOR), align=1)

    return types.void(array, types.int64, _BLOCK), emit


def _store_at(_: Any, array: Any, index: Any, block: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = row_pointer(context, builder, signature, args, _BYTE)
        builder.store(args[2], builder.bitcast(pointer, _VECTOR.as_pointer()), align=1)

    return types.void(array, types.int64, _BLOCK), emit


def _spread(builder: Any, number: Any) -> Any:
    return splat(builder, builder.trunc(number, _BYTE), _WIDTH)


def _bits(builder: Any, mask: Any) -> Any:
    flags = builder.icmp_signed("<", mask, _VECTOR(None))
    return builder.zext(builder.bitcast(flags, _INDEX), _LONG)


def _least(builder: Any, block: Any) -> Any:
    return builder.zext(_llvm(f"llvm.vector.reduce.umin.v{_WIDTH}i8", _BYTE)(builder, block), _LONG)


def _sum(builder: Any, block: Any) -> Any:
    wide = builder.zext(block, ir.VectorType(_INDEX, _WIDTH))
    return builder.zext(_llvm(f"llvm.vector.reduce.add.v{_WIDTH}i32", _INDEX)(builder, wide), _LONG)


load_block = intrinsic(_load)
store_block = intrinsic(_store)
store_block_at = intrinsic(_store_at)
block_of = _unary(_BLOCK(types.int64), _spread)
lesser_bytes = _binary(_llvm(f"llvm.umin.v{_WIDTH}i8", _VECTOR))
capped_sum = _binary(_llvm(f"llvm.uadd.sat.v{_WIDTH}i8", _VECTOR))
equal_mask = _binary(lambda b, left, right: b.sext(b.icmp_unsigned("==", left, right), _VECTOR))
mask_of = _unary(_BLOCK(types.uint32), lambda b, bits: b.sext(b.bitcast(bits, _FLAGS), _VECTOR))
bits_of = _unary(types.uint64(_BLOCK), _bits)
least_byte = _unary(types.int64(_BLOCK), _least)
sum_bytes = _unary(types.int64(_BLOCK), _sum)


def _define_operator(symbol: Any, name: str) -> None:
    type_callable(symbol)(lambda _: lambda left, right: left if left == right == _BLOCK else None)
    emit = _with_values(lambda builder, left, right: getattr(builder, name)(left, right))
    lower_builtin(symbol, _BLOCK, _BLOCK)(emit)


_define_operator(operator.add, "add")
_define_operator(operator.sub, "sub")
_define_operator(operator.and_, "and_")
_define_operator(operator.or_, "or_")
