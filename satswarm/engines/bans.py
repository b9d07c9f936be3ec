"""The tabu list: which colours a node may not take again, and until which step."""

from typing import NamedTuple

import numpy as np

from satswarm.support.arrays import Ints
from satswarm.support.jit import helper

# Galinier and Hao's tenure is a random number below this, plus 0.6 of the clashing nodes.
_SPREAD = 10
_LONGEST = 1 << 14


class Bans(NamedTuple):
    """A wheel: `first[step % length]` begins the list of the bans that end at that step."""

    first: Ints
    following: Ints
    nodes: Ints
    colors: Ints


def new_bans(nodes: int) -> Bans:
    length = min(_LONGEST, 1 << (2 * nodes + 4 * _SPREAD).bit_length())
    return Bans(*np.empty((4, length), np.int32))


@helper
def tenure_of(bits: np.uint64, clashing: int, patience: float) -> int:
    """`patience` is the number of steps for each clashing node."""
    drawn = (np.int64(bits >> np.uint64(5)) & 1023) * _SPREAD >> 10
    return int(1 + drawn + int(patience * clashing))


@helper
def ban(bans: Bans, step: int, tenure: int, node: int, color: int) -> None:
    """A step makes at most one ban, so the step names its entry."""
    wheel = len(bans.first) - 1
    entry, end = np.uint64(step & wheel), np.uint64((step + min(tenure, wheel)) & wheel)
    bans.nodes[entry], bans.colors[entry] = node, color
    bans.following[entry], bans.first[end] = bans.first[end], entry
