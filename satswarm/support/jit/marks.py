"""What compiled code is made of: the marked functions, and the forms of their arguments."""

import functools
import hashlib
import operator
import types
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, cast, get_args

import numpy as np

# The attribute that says how a function is compiled, and its values.
ROLE = "compiled_as"
KERNEL, HELPER, INSTRUCTION = "kernel", "helper", "instruction"
# The width of the vectors that instructions work on.
LANES = 8


class ArrayForm(NamedTuple):
    dtype: str
    dimensions: int


class TupleForm(NamedTuple):
    kind: type
    items: tuple["Form", ...]


Form = ArrayForm | TupleForm | type
# A compiled kernel takes the arguments and what to raise on a fault. It hands the arguments back
# if they are not of its form.
Entry = Callable[[tuple[Any, ...], type[Exception]], Any]


def signature_of(kernel: Callable[..., Any]) -> tuple[TupleForm, Form | None]:
    """The forms of its arguments and its result, as its annotations declare them."""
    declared = dict(kernel.__annotations__)
    result = declared.pop("return")
    return TupleForm(tuple, tuple(map(_form_of, declared.values()))), result and _form_of(result)


def _form_of(annotation: Any) -> Form:
    if annotation in (bool, int, float):
        return cast(type, annotation)
    if hasattr(annotation, "_fields"):
        return TupleForm(annotation, tuple(map(_form_of, annotation.__annotations__.values())))
    if rows := getattr(annotation, "__metadata__", ()):
        annotation = annotation.__origin__
    if getattr(annotation, "__origin__", None) is tuple:
        return TupleForm(tuple, tuple(map(_form_of, get_args(annotation))))
    # An NDArray ends in its element type, which older versions of NumPy wrap in a dtype.
    last = get_args(annotation)[-1]
    return ArrayForm(np.dtype((get_args(last) or [last])[0]).char, 1 + len(rows))


def fitted(value: Any, form: Form, copies: dict[int, tuple[Any, Any]]) -> Any:
    """`value` in just this form. An array that is unaligned or read-only goes into `copies`."""
    if isinstance(form, TupleForm):
        items = (fitted(*pair, copies) for pair in zip(value, form.items, strict=True))
        return tuple.__new__(form.kind, items)
    if not isinstance(form, ArrayForm):
        if form is int and not -(1 << 63) <= operator.index(value) < 1 << 63:
            raise OverflowError("a kernel takes whole numbers of up to 64 bits")
        return form(value)
    is_like = isinstance(value, np.ndarray) and (value.dtype, value.ndim) == form
    if not (is_like and value.flags.c_contiguous):
        raise TypeError(f"a kernel wants a contiguous {form}, not {value!r:.80}")
    if value.flags.aligned and value.flags.writeable:
        return value.view(form.dtype)
    return copies.setdefault(id(value), (value, value.astype(form.dtype)))[1]


def lowering_of(instruction: Callable[..., Any]) -> str:
    """The name of the module in `lowering/` that defines `instruction`."""
    return instruction.__module__.rpartition(".")[2]


@functools.cache
def source_digest(name: str) -> str:
    """Of one of this package's modules."""
    return hashlib.sha256((Path(__file__).parent / name).read_bytes()).hexdigest()


def globals_used(function: Callable[..., Any]) -> dict[str, Any]:
    names = (name for code in _codes(function.__code__) for name in code.co_names)
    return {name: function.__globals__[name] for name in names if name in function.__globals__}


def fingerprint(value: Any) -> str:
    """Changes with a function's code, or with that of any helper or constant that it reaches.

    It is taken from the code in memory, as the file may have been edited since it was imported.
    """
    if hasattr(value, ROLE):
        return _fingerprint_of_marked(value)
    if isinstance(value, np.ndarray):
        return repr((value.dtype, value.shape, value.tobytes()))
    if isinstance(value, tuple):
        return repr([fingerprint(type(value)), *map(fingerprint, value)])
    if hasattr(value, "__name__"):  # Its repr might hold an address or a path.
        return repr((value.__name__, getattr(value, "_fields", None)))
    return repr(value)


@functools.cache
def _fingerprint_of_marked(value: Any) -> str:
    function = getattr(value, "__wrapped__", value)
    codes = list(_codes(function.__code__))
    parts = [getattr(value, ROLE), function.__name__, function.__defaults__]
    if getattr(value, ROLE) == INSTRUCTION:
        parts.append(source_digest(f"lowering/{lowering_of(value)}.py"))
    for code in codes:
        constants = [each for each in code.co_consts if not isinstance(each, types.CodeType)]
        parts += [code.co_code, code.co_argcount, code.co_names, constants]
    reached = [cell.cell_contents for cell in function.__closure__ or ()]
    for used in globals_used(function).values():
        reached.append(used)
        if isinstance(used, types.ModuleType):
            reached += [vars(used).get(name) for code in codes for name in code.co_names]
    return hashlib.sha256(repr([parts, *map(fingerprint, reached)]).encode()).hexdigest()


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _codes(constant)
