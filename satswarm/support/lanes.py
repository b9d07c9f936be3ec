"""An explicit eight-lane vector type for Numba, which LLVM lowers for the CPU at hand.

Arrays are `[row][8]` in C order. Inside compiled code a row loads as one value with elementwise
`+ - * /` (floats) or `& | ^ + << >>` (words). The instructions work in compiled code only.
"""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from satswarm.support.jit import helper, instruction
from satswarm.support.jit.marks import LANES as LANES

_CACHE_LINE = 64


def lane_array(*shape: int, dtype: DTypeLike) -> NDArray[Any]:
    """Zeros of shape `(*shape, LANES)`, placed so that no row straddles two cache lines."""
    size = np.dtype(dtype).itemsize * LANES
    for extent in shape:
        size *= extent
    raw = np.zeros(size + _CACHE_LINE, np.uint8)
    skip = -raw.__array_interface__["data"][0] % _CACHE_LINE
    return raw[skip : skip + size].view(dtype).reshape(*shape, LANES)


@instruction
def load(array: Any, row: int) -> Any:
    """One row of `array`."""


@instruction
def store(array: Any, row: int, value: Any) -> None:
    """Put `value` into one row of `array`."""


@instruction
def spread(array: Any, number: float) -> Any:
    """`number` in every lane, with the element type of `array`."""


@instruction
def where_less(left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """In each lane of floats, `then` if `left < right`, or else `otherwise`."""


@helper
def least(left: Any, right: Any) -> Any:
    """The smaller in each lane, and `right` where `left` is NaN."""
    return where_less(left, right, left, right)


@helper
def where(mask: Any, then: Any, otherwise: Any) -> Any:
    """Of words: the bits of `then` where `mask` is set, and elsewhere those of `otherwise`."""
    return otherwise ^ (mask & (then ^ otherwise))


@helper
def next_noise(noise: Any, array: Any) -> Any:
    """Marsaglia's xorshift, in each lane of words like those of `array`. No lane may be 0."""
    noise = noise ^ (noise << spread(array, 13))
    noise = noise ^ (noise >> spread(array, 7))
    return noise ^ (noise << spread(array, 17))


@helper
def transpose_bits(words: Any, first: int) -> None:
    """Each lane's 64 by 64 bits from row `first` on, by swapping ever smaller corners."""
    width, low = 32, np.uint64(0xFFFFFFFF)
    while width:
        shift, mask = spread(words, width), spread(words, low)
        for pair in range(32):
            row = first + pair + (pair & -width)
            upper, lower = load(words, row), load(words, row + width)
            swapped = ((upper >> shift) ^ lower) & mask
            store(words, row, upper ^ (swapped << shift))
            store(words, row + width, lower ^ swapped)
        width >>= 1
        low ^= low << np.uint64(width)


@instruction
def nonzero_lanes(value: Any) -> Any:
    """A number whose bit `i` says that lane `i` is not zero."""


@instruction
def count_bits(words: Any) -> Any:
    """The set bits of each lane."""


@instruction
def sum_words(words: Any) -> Any:
    """The sum of the lanes."""


@instruction
def lowest_bit(word: Any) -> Any:
    """The place of the lowest set bit of one 64-bit word."""
