"""CPU instructions that Numba lacks, for use in compiled code only."""

from typing import Any

from satswarm.support.jit import instruction


@instruction
def prefetch(array: Any, index: int) -> None:
    """Ask the CPU to bring `array[index]`, a number or a row, into its cache."""
