"""Kernels: plain Python functions that Numba compiles once, and that later runs load without it.

Importing Numba and loading one cached function takes most of a second, which is far longer than
most searches. So the cache holds finished machine code, which needs only to be linked.

A kernel allocates nothing. It takes C-contiguous arrays, numbers and tuples of those, returns what
its annotation says (None, int, float, bool or a tuple of them), and runs free of the interpreter
lock. It is compiled when it is first called, for the types that its annotations declare.
"""

from satswarm.support.jit.kernels import helper, instruction, kernel

__all__ = ["helper", "instruction", "kernel"]
