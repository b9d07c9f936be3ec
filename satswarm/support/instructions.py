"""CPU instructions that Numba lacks, for use in compiled code only."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def instruction(define: Callable[..., Any]) -> Callable[..., Any]:
    """`define` takes argument types, and returns the signature and a function that emits IR."""
    compiled: Callable[..., Any] = intrinsic(define)
    return compiled


def call_llvm(builder: Any, name: str, result: Any, *args: Any) -> Any:
    kind = ir.FunctionType(result, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)


@instruction
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Ask the CPU to bring `array[index]`, a number or a row, into its cache."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        held = context.make_array(array)(context, builder, args[0])
        place = context.cast(builder, args[1], index, types.intp)
        offset = builder.mul(place, builder.extract_value(held.strides, 0))
        address = cgutils.pointer_add(builder, held.data, offset, cgutils.voidptr_t)
        # For reading, kept close, and data rather than code.
        call_llvm(
            builder, "llvm.prefetch.p0", ir.VoidType(), address, *map(ir.IntType(32), (0, 3, 1))
        )

    return types.void(array, index), emit
