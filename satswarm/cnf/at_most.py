"""A cardinality or pseudo-Boolean constraint."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np

from satswarm.cnf.containers import listed, require_whole
from satswarm.cnf.literals import checked_literals
from satswarm.errors import InputError
from satswarm.support.arrays import Bools
from satswarm.support.wording import counted


class AtMost(NamedTuple):
    """The `weights` of the true `literals` sum to no more than the `bound`."""

    literals: list[int]
    weights: list[int]
    bound: int

    @classmethod
    def read(cls, lits: Any, k: Any, weights: Any = ()) -> Self:
        """`weights` go by place, or map literals to theirs. Without them, each literal weighs 1."""
        if isinstance(weights, Mapping) and weights:
            literals, _ = checked_literals(lits)
            for lacking in (literal for literal in literals if literal not in weights):
                raise InputError(f"the weights have none for the literal {lacking}")
            weights = [weights[literal] for literal in literals]
        else:
            literals, _ = checked_literals(listed(lits, "a constraint's literals come in a list"))
            is_unordered = isinstance(weights, set | frozenset)
            no_weights = weights is None or isinstance(weights, Mapping)
            weights = [] if no_weights else listed(weights, "weights come in a list or a mapping")
            if len(set(weights)) > 1 and (is_unordered or isinstance(lits, set | frozenset)):
                raise InputError("a set has no order to pair weights by; give lists or a mapping")
            weights = weights or [1] * len(literals)
        require_whole([k, *weights], "a bound and its weights")
        if len(weights) != len(literals):
            given = f"{counted(len(weights), 'weight')} for {counted(len(literals), 'literal')}"
            raise InputError(f"there must be one weight for each literal, not {given}")
        return cls(literals, list(map(int, weights)), int(k))

    def holds(self, values: Bools, known: Bools | None = None) -> bool:
        """In one assignment, or in each row. A variable that is not `known` may do its worst."""
        literals = np.array(self.literals, np.int64)
        is_exact = sum(map(abs, [self.bound, *self.weights])) < 1 << 63
        weights = np.array(self.weights, np.int64 if is_exact else object)
        true = values[..., abs(literals) - 1] == (literals > 0)
        if known is not None:
            true = np.where(known[abs(literals) - 1], true, weights > 0)
        return bool(np.all(true @ weights <= self.bound))
