"""Cardinality and parity constraints as clauses. `helpers(count)` gives new variables."""

import itertools
from collections.abc import Callable, Iterator, Sequence

from satswarm.cnf.containers import require_whole
from satswarm.errors import InputError

Helpers = Callable[[int], range]

# The sequential counter propagates well, but its size is the literals times the bound.
_LARGEST_COUNTER = 100_000
# A weight is met by repeating its literal.
_MOST_WEIGHT = 100_000
_WIDEST_PARITY = 4


def at_most(
    literals: Sequence[int], bound: int, weights: Sequence[int], helpers: Helpers
) -> list[list[int]]:
    """By PySAT's encodings. A literal that stands twice counts twice."""
    from pysat.card import CardEnc, EncType

    require_whole([bound, *weights], "a bound and its weights")
    if len(weights):
        literals, bound = _unweighted(literals, int(bound), list(map(int, weights)))
    if bound >= (count := len(literals)):
        return []
    if bound <= 0:
        return [[-literal] for literal in literals] if bound == 0 else [[]]
    is_small = count * bound <= _LARGEST_COUNTER
    encoding = EncType.seqcounter if is_small else EncType.kmtotalizer
    made = CardEnc.atmost(list(range(1, count + 1)), int(bound), count, encoding=encoding).clauses
    last = max(abs(literal) for clause in made for literal in clause)
    names = [0, *literals, *helpers(max(0, last - count))]
    return [[names[x] if x > 0 else -names[-x] for x in clause] for clause in made]


def parity(literals: Sequence[int], is_odd: bool, helpers: Helpers) -> Iterator[list[int]]:
    """A long one is cut into short ones, each of which hands its sum on to the next."""
    rest = list(literals)
    while len(rest) > _WIDEST_PARITY:
        (total,) = helpers(1)
        yield from parity([*rest[1 - _WIDEST_PARITY :], total], False, helpers)
        rest[1 - _WIDEST_PARITY :] = [total]
    for signs in itertools.product((1, -1), repeat=len(rest)):
        # The clause rules out the one assignment in which just the negated literals are true.
        if signs.count(-1) % 2 != is_odd:
            yield [sign * literal for sign, literal in zip(signs, rest, strict=True)]


def _unweighted(literals: Sequence[int], bound: int, weights: list[int]) -> tuple[list[int], int]:
    if len(weights) != len(literals):
        raise InputError("there must be one weight for each literal")
    if sum(map(abs, weights)) > _MOST_WEIGHT:
        raise InputError(f"the weights may sum to {_MOST_WEIGHT:,}; use pysat.pb for larger ones")
    pairs = zip(literals, weights, strict=True)
    repeated = [x if weight > 0 else -x for x, weight in pairs for _ in range(abs(weight))]
    return repeated, bound - sum(weight for weight in weights if weight < 0)
