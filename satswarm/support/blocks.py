"""A vector of 32 bytes for compiled code, beside the wider numbers of `lanes.py`.

Arrays are `[row][32]` of `uint8`. A block has elementwise `+ - & |`, which wrap around. A mask
is a block whose bytes are 0 or 255, so subtracting one counts.
"""

from typing import Any

import numpy as np

from satswarm.support.arrays import Bytes
from satswarm.support.jit import instruction
from satswarm.support.lanes import LANES, lane_array

BLOCK = 32


def block_array(rows: int) -> Bytes:
    """Zeros of shape `(rows, BLOCK)`, placed so that no row straddles two cache lines."""
    return lane_array(rows * BLOCK // LANES, dtype=np.uint8).reshape(rows, BLOCK)


@instruction
def load_block(array: Any, row: int) -> Any:
    """One row of `array`."""


@instruction
def store_block(array: Any, row: int, block: Any) -> None:
    """Put `block` into one row of `array`."""


@instruction
def store_block_at(array: Any, index: int, block: Any) -> None:
    """Put `block` into a flat array, from `index` on."""


@instruction
def block_of(number: int) -> Any:
    """`number` in every byte."""


@instruction
def lesser_bytes(left: Any, right: Any) -> Any:
    """The smaller of each two bytes."""


@instruction
def capped_sum(left: Any, right: Any) -> Any:
    """The sum of each two bytes, or 255 if it is more."""


@instruction
def equal_mask(left: Any, right: Any) -> Any:
    """The mask of the bytes that are equal."""


@instruction
def mask_of(bits: int) -> Any:
    """The mask whose byte `i` is set where bit `i` is."""


@instruction
def bits_of(mask: Any) -> Any:
    """A number whose bit `i` is set where byte `i` is."""


@instruction
def least_byte(block: Any) -> Any:
    """The smallest byte."""


@instruction
def sum_bytes(block: Any) -> Any:
    """The sum of the bytes."""
