"""Belief propagation for a planted model, under eight guesses at the generator's odds at once.

A guess gives a clause with `t > 0` true literals the odds `per_true ** t`, times `if_even` when `t`
is even. For three literals, any odds can be written so. Each guess is a lane of one vector.
"""

from typing import Any, NamedTuple

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.support.arrays import Bytes, Floats, Rows, Singles
from satswarm.support.instructions import prefetch
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import lane_array, least, load, spread, store, where_less

WORK_PER_LITERAL = 6

# A message moves this share of the way to its new value. Undamped, messages swing for ever.
_RATE = 0.7
# These keep every number within the normal range of single precision.
_LEAST_MESSAGE, _LEAST_CHANCE, _MOST_PRODUCT = 1e-4, 1e-6, 1e30
_LITERALS_AHEAD = 24


class Guesses(NamedTuple):
    """`messages` has, for each literal of each clause, how the clause rates the literal's being
    false against its being true. `products[code]` multiplies a literal's messages, each divided by
    `per_true`. `scratch` has a row for each literal of the longest clause.
    """

    if_even: Rows[Singles]
    messages: Rows[Singles]
    products: Rows[Singles]
    scratch: Rows[Singles]

    @classmethod
    def empty(cls, packed: Packed) -> "Guesses":
        rows = 1, len(packed.codes), 2 * packed.num_variables, int(packed.lengths.max())
        return cls(*(lane_array(count, dtype=np.float32) for count in rows))

    def reset(self, packed: Packed, per_true: Floats, if_even: Floats, leanings: Floats) -> None:
        """Start afresh, from messages that each favour a variable by about its `leanings`."""
        self.if_even[0] = if_even
        tilts = np.exp(np.stack([-leanings, leanings], 1), dtype=np.float32)
        _reset(packed, self, per_true.astype(np.float32)[None], tilts.reshape(self.products.shape))

    def values(self) -> Bytes:
        """For each guess, a row with each variable's likelier value."""
        return np.ascontiguousarray((self.products[0::2] < self.products[1::2]).T).view(np.uint8)


@kernel
def _reset(packed: Packed, guesses: Guesses, per_true: Rows[Singles], tilts: Rows[Singles]) -> None:
    guesses.products[:] = 1
    for at, code in enumerate(packed.codes):
        store(guesses.messages, at, load(per_true, 0) * load(tilts, code))
        store(guesses.products, code, load(guesses.products, code) * load(tilts, code))


@helper
def _chance_false(guesses: Guesses, at: int, code: np.uint32) -> Any:
    """The chance that a literal is false, by all its variable's other clauses."""
    own = load(guesses.products, code)
    opposite = load(guesses.products, code ^ np.uint32(1)) * load(guesses.messages, at)
    return own / (own + opposite) + spread(guesses.products, _LEAST_CHANCE)


@helper
def _send(guesses: Guesses, at: int, code: np.uint32, none: Any, odd: Any) -> None:
    """`none` and `odd` are the chances that so many of the clause's other literals are true."""
    products, if_even = guesses.products, load(guesses.if_even, 0)
    even, old = spread(products, 1) - odd, load(guesses.messages, at)
    message = (odd + if_even * (even - none)) / (even + if_even * odd)
    new = _at_least(
        old + spread(products, _RATE) * (message - old), spread(products, _LEAST_MESSAGE)
    )
    store(guesses.messages, at, new)
    product = least(load(products, code) * (new / old), spread(products, _MOST_PRODUCT))
    store(products, code, _at_least(product, spread(products, 1 / _MOST_PRODUCT)))


@helper
def _at_least(value: Any, floor: Any) -> Any:
    return where_less(floor, value, value, floor)


@kernel
def sweep(packed: Packed, guesses: Guesses) -> None:
    """Update every clause's messages in turn."""
    codes, starts, chances = packed.codes, packed.starts, guesses.scratch
    zero, one = spread(chances, 0), spread(chances, 1)
    for clause in range(len(starts) - 1):
        first, end = starts[clause], starts[clause + 1]
        if end - first == 3:
            second, third = first + np.uint32(1), first + np.uint32(2)
            if end + _LITERALS_AHEAD < len(codes):
                for at in range(first, end):
                    prefetch(guesses.products, codes[at + np.uint32(_LITERALS_AHEAD)])
            a, b, c = codes[first], codes[second], codes[third]
            fa = _chance_false(guesses, first, a)
            fb = _chance_false(guesses, second, b)
            fc = _chance_false(guesses, third, c)
            bc, ac, ab = fb * fc, fa * fc, fa * fb
            _send(guesses, first, a, bc, fb + fc - bc - bc)
            _send(guesses, second, b, ac, fa + fc - ac - ac)
            _send(guesses, third, c, ab, fa + fb - ab - ab)
            continue
        for at in range(first, end):
            store(chances, at - first, _chance_false(guesses, at, codes[at]))
        for at in range(first, end):
            none, odd = one, zero
            for other in range(first, end):
                if other != at:
                    false = load(chances, other - first)
                    none, odd = none * false, odd * false + (one - odd) * (one - false)
            _send(guesses, at, codes[at], none, odd)
