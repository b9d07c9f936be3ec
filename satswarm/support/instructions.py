"""Operations that Numba lacks, for use in compiled code only."""

from typing import Any

from satswarm.support.jit import instruction


@instruction
def prefetch(array: Any, index: int) -> None:
    """Ask the CPU to bring `array[index]`, a number or a row, into its cache."""


@instruction
def next_uniform(stream: tuple[int, int]) -> Any:
    """What `rng.random()` would give, for the `stream` that `draws.stream_of(rng)` returns."""
