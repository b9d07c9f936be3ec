"""The instructions of `support/instructions.py`."""

from typing import Any

from llvmlite import ir
from numba import types

from satswarm.support.jit.lowering import call_llvm, definition

_POINTER = ir.IntType(8).as_pointer()


@definition
def prefetch(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        held = context.make_array(array)(context, builder, args[0])
        place = context.cast(builder, args[1], index, types.intp)
        offset = builder.mul(place, builder.extract_value(held.strides, 0))
        address = builder.add(builder.ptrtoint(held.data, offset.type), offset)
        # For reading, kept close, and data rather than code.
        hints = map(ir.IntType(32), (0, 3, 1))
        pointer = builder.inttoptr(address, _POINTER)
        call_llvm(builder, "llvm.prefetch.p0", ir.VoidType(), pointer, *hints)

    return types.void(array, index), emit


@definition
def next_uniform(_: Any, stream: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        function, state = (builder.extract_value(args[0], place) for place in range(2))
        kind = ir.FunctionType(ir.DoubleType(), [_POINTER])
        callee = builder.inttoptr(function, kind.as_pointer())
        return builder.call(callee, [builder.inttoptr(state, _POINTER)])

    return types.float64(stream), emit


@definition
def read_shared(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(array)(context, builder, args[0]).data
        return builder.load_atomic(builder.gep(data, [args[1]]), "acquire", 8)

    return types.int64(array, types.intp), emit


@definition
def compare_and_swap(_: Any, array: Any, index: Any, old: Any, new: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(array)(context, builder, args[0]).data
        outcome = builder.cmpxchg(builder.gep(data, [args[1]]), args[2], args[3], "seq_cst")
        return builder.extract_value(outcome, 1)

    return types.boolean(array, types.intp, types.int64, types.int64), emit
