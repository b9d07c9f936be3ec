"""Operations that Numba lacks, for use in compiled code only."""

from typing import Any

import numpy as np

from satswarm.support.jit import helper, instruction


@instruction
def prefetch(array: Any, index: int) -> None:
    """Ask the CPU to bring `array[index]`, a number or a row, into its cache."""


@instruction
def next_uniform(stream: tuple[int, int]) -> Any:
    """What `rng.random()` would give, for the `stream` that `draws.stream_of(rng)` returns."""


@instruction
def read_shared(array: Any, index: int) -> Any:
    """An atomic read of a 64-bit integer. What its writer wrote before it is then seen too."""


@instruction
def compare_and_swap(array: Any, index: int, old: int, new: int) -> Any:
    """Atomically, write `new` if `old` stands there. Returns whether it did."""


@helper
def signed(number: Any) -> int:
    """Numba makes a float of a signed and an unsigned 64-bit number, and `int` keeps the kind."""
    return np.int64(number)  # type: ignore[return-value]


@helper
def rotated(word: np.uint64, places: np.uint64) -> np.uint64:
    """To the left, by fewer than 64 places."""
    return word << places | word >> (-places & np.uint64(63))


@helper
def root_of(parents: Any, member: int) -> int:
    """The name of a member's set in a union-find forest, whose path is halved on the way."""
    while parents[member] != member:
        parents[member] = parents[parents[member]]
        member = parents[member]
    return member
