"""Part of the way from one colouring to another: the crossover of Galinier and Hao (1999).

Colours are interchangeable, so only whole classes can be handed on.
"""

import numpy as np

from satswarm.support.arrays import Ints, Rows
from satswarm.support.draws import STRIDE, below, fraction, scramble
from satswarm.support.jit import kernel


def cross(
    own: Ints, target: Ints, colors: int, share: float, stray: float, seed: int
) -> tuple[Ints, int]:
    """The child, and how many of its nodes got a random colour as no class held them.

    Each class of the child is the largest that remains in a parent. `share` of them come from
    `target`, and `stray` of them are drawn at random, whatever their size.
    """
    child = np.empty_like(own)
    first, sizes = np.empty((2, 2, colors), np.int32)
    parents = np.stack([own, target])
    return child, _cross(parents, share, stray, seed, np.empty_like(parents), first, sizes, child)


@kernel
def _cross(
    parents: Rows[Ints],
    share: float,
    stray: float,
    seed: int,
    following: Rows[Ints],
    first: Rows[Ints],
    sizes: Rows[Ints],
    child: Ints,
) -> int:
    palette = sizes.shape[1]
    sizes[:], first[:], child[:] = 0, -1, -1
    for side in range(2):
        for node in range(len(child)):
            color = parents[side, node]
            following[side, node], first[side, color] = first[side, color], node
            sizes[side, color] += 1
    random = np.uint64(seed)
    # The target's turns are evenly spaced, from a random start.
    owed = fraction(scramble(random))
    for color in range(palette):
        side = int(owed + share >= 1)
        owed += share - side
        random += STRIDE
        bits = scramble(random)
        chosen = start = np.int64(below(bits, palette))
        if fraction(bits) >= stray:
            for turn in range(start, start + palette):
                other = turn - palette * (turn >= palette)
                chosen = other if sizes[side, other] > sizes[side, chosen] else chosen
        node = first[side, chosen]
        while node >= 0:
            if child[node] < 0:
                child[node] = color
                sizes[0, parents[0, node]] -= 1
                sizes[1, parents[1, node]] -= 1
            node = following[side, node]
    left = 0
    for node in range(len(child)):
        if child[node] < 0:
            random += STRIDE
            child[node] = below(scramble(random), palette)
            left += 1
    return left
