"""The messages of survey propagation, from clauses to literals.

A message is the chance that a clause needs a literal to be true. `slack` holds 1 - message for each
literal of each clause, and `products[code]` the product of a literal's slacks: the chance that no
clause needs it. Scaling `products[code]` is an outside pull on that literal.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.support.arrays import Bytes, Floats, Indices, Rows, Singles
from satswarm.support.jit import helper, kernel

WORK_PER_LITERAL = 6

# A slack must be divided out of its product again, so it never reaches 0.
_LEAST_SLACK = 1e-7
_TINY = 1e-300


class Messages(NamedTuple):
    slack: Singles
    products: Floats
    scratch: Rows[Floats]

    def values(self) -> Bytes:
        """Each variable's likelier value."""
        return (self.products[0::2] < self.products[1::2]).view(np.uint8)


def random_messages(packed: Packed, rng: np.random.Generator) -> Messages:
    slack = rng.uniform(0.5, 1, len(packed.codes)).astype(np.float32)
    logarithms = np.log(slack, dtype=np.float64)
    products = np.exp(np.bincount(packed.codes, logarithms, 2 * packed.num_variables))
    return Messages(slack, products, np.empty((packed.lengths.max(), 2)))


@helper
def _forced_false(products: Floats, code: np.uint32, slack: float) -> float:
    """The chance that the literal's other clauses leave it no way to be true."""
    opposite = products[code ^ np.uint32(1)]
    forced = (1 - min(opposite, 1.0)) * products[code]
    return float(forced / (forced + opposite * slack + _TINY))


@helper
def _send(products: Floats, slack: Singles, at: int, code: np.uint32, message: float) -> float:
    """Returns how far the message moved."""
    old = np.float64(slack[at])
    new = np.float32(max(1 - message, _LEAST_SLACK))
    slack[at] = new
    products[code] *= new / old
    return float(abs(new - old))


@kernel
def sweep(packed: Packed, chosen: Indices, messages: Messages) -> tuple[float, float]:
    """Update the `chosen` clauses in place. Returns the sums of the moves, and of the messages."""
    codes, starts, (slack, products, scratch) = packed.codes, packed.starts, messages
    moved = total = 0.0
    for clause in chosen:
        first, end = starts[clause], starts[clause + np.uint32(1)]
        if end - first == 3:
            second, third = first + np.uint32(1), first + np.uint32(2)
            a, b, c = codes[first], codes[second], codes[third]
            fa = _forced_false(products, a, slack[first])
            fb = _forced_false(products, b, slack[second])
            fc = _forced_false(products, c, slack[third])
            moved += (
                _send(products, slack, first, a, fb * fc)
                + _send(products, slack, second, b, fa * fc)
                + _send(products, slack, third, c, fa * fb)
            )
            total += fb * fc + fa * fc + fa * fb
            continue
        before = after = 1.0
        for at in range(first, end):
            scratch[at - first, 0] = before
            scratch[at - first, 1] = forced = _forced_false(products, codes[at], slack[at])
            before *= forced
        for place in range(np.int64(end - first) - 1, -1, -1):
            message = scratch[place, 0] * after
            moved += _send(products, slack, first + place, codes[first + place], message)
            total += message
            after *= scratch[place, 1]
    return moved, total
