"""Random numbers for kernels. The state is one word that the caller keeps."""

import ctypes

import numpy as np

from satswarm.support.jit import helper

STRIDE = np.uint64(0x9E3779B97F4A7C15)
# Knuth's generator for MMIX. Only its top bits are good, and they cost two operations.
MULTIPLIER, INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)


def stream_of(rng: np.random.Generator) -> tuple[int, int]:
    """Lets a kernel draw from `rng` itself, by `next_uniform`, for as long as `rng` lives."""
    interface = rng.bit_generator.ctypes
    return ctypes.cast(interface.next_double, ctypes.c_void_p).value or 0, interface.state_address


@helper
def scramble(state: np.uint64) -> np.uint64:
    """SplitMix64's output for `state`. Add `STRIDE` to the state before each call."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@helper
def below(bits: np.uint64, count: int) -> np.uint64:
    """A number in `range(count)`, from the high half of `bits`."""
    return ((bits >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32)


@helper
def fraction(bits: np.uint64) -> float:
    """A number in [0, 1), from the low half of `bits`."""
    return np.uint32(bits) * 2.0**-32
