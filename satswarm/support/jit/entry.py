"""The machine code between Python and a kernel. It checks each argument before using its address.

Doing that in Python would cost a microsecond an array, which is more than some kernels take. Only
Python's stable C interface is used.
"""

import itertools
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from satswarm.support.jit.linking import numba_type
from satswarm.support.jit.marks import ArrayForm, Form, TupleForm

_BYTE, _INT, _LONG, _DOUBLE = ir.IntType(8), ir.IntType(32), ir.IntType(64), ir.DoubleType()
_FLAG, _POINTER = ir.IntType(1), _BYTE.as_pointer()
# Python's Py_buffer, the fields that are read from it, and what is asked of an array.
_BUFFER = ir.LiteralStructType([_POINTER] * 2 + [_LONG] * 2 + [_INT] * 2 + [_POINTER] * 5)
_DATA, _DIMENSIONS, _FORMAT, _SHAPE = 0, 5, 6, 7
_WRITABLE_CONTIGUOUS_WITH_FORMAT = 0x3D


def entry_module(symbol: str, kernel: Any, form: Form) -> Any:
    """A module in which `symbol(arguments, exception)` calls what Numba made of a kernel.

    It returns `arguments` itself if they are not of `form`, and raises `exception` on a fault.
    Python's own objects are passed in because Numba, once imported, rebinds their symbols.
    """
    entry = _Entry(symbol, kernel.target_context)
    arguments = entry.unboxed(entry.builder.function.args[0], form)
    entry.call_kernel(kernel.fndesc, cgutils.unpack_tuple(entry.builder, arguments))
    return entry.builder.module


class _Entry:
    def __init__(self, symbol: str, context: Any) -> None:
        function = ir.Function(ir.Module(), ir.FunctionType(_POINTER, [_POINTER] * 2), symbol)
        self.builder = ir.IRBuilder(function.append_basic_block())
        self._context = context
        self._buffers: list[Any] = []
        # Where a misfit goes. Each new buffer adds a block in front, which releases it.
        self._misfit = function.append_basic_block()
        with self.builder.goto_block(self._misfit):
            self._call("PyErr_Clear", ir.VoidType())
            self.builder.ret(self._built("O", function.args[0]))

    def unboxed(self, item: Any, form: Form) -> Any:
        if isinstance(form, TupleForm):
            self._require(self._call("PyTuple_Size", _LONG, item), _LONG(len(form.items)))
            items = [
                self.unboxed(self._call("PyTuple_GetItem", _POINTER, item, _LONG(at)), part)
                for at, part in enumerate(form.items)
            ]
            return self._context.make_tuple(self.builder, numba_type(form), items)
        if isinstance(form, ArrayForm):
            return self._unboxed_array(item, form)
        if form is float:
            number = self._call("PyFloat_AsDouble", _DOUBLE, item)
        elif form is int:
            number = self._call("PyLong_AsLongLong", _LONG, item)
        else:
            number = self.builder.trunc(self._call("PyObject_IsTrue", _INT, item), _FLAG)
        self._require(self._call("PyErr_Occurred", _POINTER), _POINTER(None))
        return number

    def call_kernel(self, kernel: Any, values: list[Any]) -> None:
        builder, context = self.builder, self._context
        callee = context.declare_function(builder.module, kernel)
        thread = self._call("PyEval_SaveThread", _POINTER)
        status, result = context.call_conv.call_function(
            builder, callee, kernel.restype, kernel.argtypes, values
        )
        self._call("PyEval_RestoreThread", ir.VoidType(), thread)
        for buffer in self._buffers:
            self._call("PyBuffer_Release", ir.VoidType(), buffer)
        with builder.if_then(status.is_error):
            error = builder.function.args[1]
            message = f"{builder.function.name} raised an exception, such as an index out of bounds"
            self._call("PyErr_SetString", ir.VoidType(), error, self._text(message))
            builder.ret(_POINTER(None))
        builder.ret(self._boxed(result))

    def _boxed(self, value: Any) -> Any:
        if value.type == _FLAG:
            return self._call("PyBool_FromLong", _POINTER, self.builder.zext(value, _LONG))
        if isinstance(value.type, ir.Aggregate):
            items = cgutils.unpack_tuple(self.builder, value)
            return self._built("N" * len(items), *map(self._boxed, items))
        # With no letter, Python builds None.
        return self._built({_LONG: "L", _DOUBLE: "d"}.get(value.type, ""), value)

    def _unboxed_array(self, item: Any, form: ArrayForm) -> Any:
        builder, buffer = self.builder, cgutils.alloca_once(self.builder, _BUFFER)
        wanted = _INT(_WRITABLE_CONTIGUOUS_WITH_FORMAT)
        self._require(self._call("PyObject_GetBuffer", _INT, item, buffer, wanted), _INT(0))
        self._buffers.append(buffer)
        earlier, self._misfit = self._misfit, builder.append_basic_block()
        with builder.goto_block(self._misfit):
            self._call("PyBuffer_Release", ir.VoidType(), buffer)
            builder.branch(earlier)

        def field(place: int) -> Any:
            return builder.load(builder.gep(buffer, [_INT(0), _INT(place)]))

        self._require(field(_DIMENSIONS), _INT(form.dimensions))
        # One letter and no prefix: the machine's own byte order, size and alignment.
        example = np.empty(0, form.dtype)
        for place, byte in enumerate(example.data.format.encode() + b"\0"):
            self._require(builder.load(builder.gep(field(_FORMAT), [_INT(place)])), _BYTE(byte))
        extents = builder.bitcast(field(_SHAPE), _LONG.as_pointer())
        shape = [builder.load(builder.gep(extents, [_INT(at)])) for at in range(form.dimensions)]
        strides = list(itertools.accumulate([_LONG(example.itemsize), *shape[:0:-1]], builder.mul))
        array = self._context.make_array(numba_type(form))(self._context, builder)
        data = builder.bitcast(field(_DATA), array.data.type)
        layout = {"shape": shape, "strides": strides[::-1], "itemsize": strides[0]}
        return self._context.populate_array(array, data=data, meminfo=None, **layout)._getvalue()

    def _require(self, value: Any, wanted: Any) -> None:
        fits = self.builder.append_basic_block()
        self.builder.cbranch(self.builder.icmp_signed("==", value, wanted), fits, self._misfit)
        self.builder.position_at_end(fits)

    def _call(self, name: str, result: Any, *arguments: Any, fixed: int | None = None) -> Any:
        module = self.builder.module
        kinds = [argument.type for argument in arguments[:fixed]]
        signature = ir.FunctionType(result, kinds, var_arg=fixed is not None)
        function = module.globals.get(name) or ir.Function(module, signature, name)
        return self.builder.call(function, arguments)

    def _built(self, letters: str, *values: Any) -> Any:
        return self._call("Py_BuildValue", _POINTER, self._text(letters), *values, fixed=1)

    def _text(self, text: str) -> Any:
        content = bytearray(text.encode() + b"\0")
        kind = ir.ArrayType(_BYTE, len(content))
        module = self.builder.module
        constant = ir.GlobalVariable(module, kind, module.get_unique_name("text"))
        constant.initializer, constant.global_constant = kind(content), True
        return constant.bitcast(_POINTER)
