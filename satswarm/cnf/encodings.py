"""At-most and parity constraints as clauses. `helpers(count)` gives new variables."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from satswarm.cnf.at_most import AtMost

Helpers = Callable[[int], range]
Clauses = list[list[int]]

_MOST_PAIRED = 6
# A counter and a decision diagram propagate fully, but their size is the literals times the bound.
_LARGEST_COUNTER, _MOST_ALWAYS_COUNTED, _LARGEST_DIAGRAM = 100_000, 8, 1000
# Of all the weights, in binary. Adders are small, but so little propagates that searches fail.
_MOST_DIGITS_MERGED = 20_000
# PySAT's encoders count in 64 bits, so weights of a greater sum are cut into digits.
_GREATEST_SUM, _BASE = 1 << 60, 1 << 30
_WIDEST_PARITY = 4


def at_most(constraint: AtMost, helpers: Helpers) -> Clauses:
    """By PySAT's encoders, which get positive weights on distinct variables."""
    terms, bound = _merged(constraint)
    if bound < 0:
        return [[]]
    units = [[-literal] for literal, weight in terms.items() if weight > bound]
    terms = {literal: weight for literal, weight in terms.items() if weight <= bound}
    if (excess := sum(terms.values()) - bound) <= 0:
        return units
    # One false literal that weighs the whole excess is enough, however much more it weighs.
    weights = [min(weight, excess) for weight in terms.values()]
    divisor = math.gcd(*weights)
    bound = (sum(weights) - excess) // divisor
    reduced = AtMost(list(terms), [weight // divisor for weight in weights], bound)
    return units + (_by_digits if sum(reduced.weights) > _GREATEST_SUM else _encoded)(
        reduced, helpers
    )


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


def _merged(constraint: AtMost) -> tuple[dict[int, int], int]:
    """Each variable's literal with its positive weight, and the bound that goes with them."""
    net, bound = Counter[int](), constraint.bound
    for literal, weight in zip(constraint.literals, constraint.weights, strict=True):
        net[abs(literal)] += weight if literal > 0 else -weight
        bound -= weight * (literal < 0)
    bound -= sum(weight for weight in net.values() if weight < 0)
    return {v if weight > 0 else -v: abs(weight) for v, weight in net.items() if weight}, bound


def encoding_for(constraint: AtMost) -> str:
    """A name in `pysat.card` or, with weights, in `pysat.pb`. docs/constraints.md lists them."""
    _, weights, bound = constraint
    reach = min(bound, sum(weights) - bound)
    if max(weights) == 1:
        is_small = len(weights) * reach <= _LARGEST_COUNTER or reach <= _MOST_ALWAYS_COUNTED
        return "seqcounter" if is_small else "cardnetwrk"
    if len(weights) * reach <= _LARGEST_DIAGRAM:
        return "bdd"
    return "binmerge" if sum(map(int.bit_length, weights)) <= _MOST_DIGITS_MERGED else "adder"


def _encoded(constraint: AtMost, helpers: Helpers) -> Clauses:
    literals, weights, bound = constraint
    count, is_weighted = len(literals), max(weights) > 1
    if not is_weighted and (bound == count - 1 or (bound == 1 and count <= _MOST_PAIRED)):
        return [[-x for x in too_many] for too_many in itertools.combinations(literals, bound + 1)]
    variables, name = list(range(1, count + 1)), encoding_for(constraint)
    if is_weighted:
        from pysat import pb

        made = pb.PBEnc.leq(variables, weights, bound, encoding=getattr(pb.EncType, name)).clauses
    else:
        from pysat import card

        made = card.CardEnc.atmost(variables, bound, encoding=getattr(card.EncType, name)).clauses
    last = max(map(abs, itertools.chain(variables, *made)))
    names = [0, *literals, *helpers(last - count)]
    return [[names[x] if x > 0 else -names[-x] for x in clause] for clause in made]


def _by_digits(constraint: AtMost, helpers: Helpers) -> Clauses:
    """The weights' lowest digits may pass the bound's by a carry, which counts among the rest."""
    literals, weights, bound = constraint
    carry = helpers(len(literals).bit_length())
    literals, places = [*literals, *carry], [1 << place for place in range(len(carry))]
    lows = [weight % _BASE for weight in weights] + [-_BASE * place for place in places]
    highs = [weight // _BASE for weight in weights] + places
    lowest = at_most(AtMost(literals, lows, bound % _BASE), helpers)
    return lowest + at_most(AtMost(literals, highs, bound // _BASE), helpers)
