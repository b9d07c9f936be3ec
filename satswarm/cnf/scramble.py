"""The same formula under other numbers, to check that a result owes nothing to a file's layout."""

from typing import NamedTuple, Self

import numpy as np

from satswarm.cnf.formula import Formula, annotated, annotations_of
from satswarm.support.arrays import Bools, Longs


class Renaming(NamedTuple):
    """Variable `v` becomes the signed literal `images[v - 1]`.

    Formulas over the same variables, such as hard and soft clauses, can share one renaming.
    """

    images: Longs

    @classmethod
    def draw(cls, num_variables: int, rng: np.random.Generator) -> Self:
        return cls((rng.permutation(num_variables) + 1) * rng.choice([-1, 1], num_variables))

    def apply(self, formula: Formula) -> Formula:
        """The renamed clauses, in their order. A name keeps its meaning, whatever the new sign."""
        literals = self.images[np.abs(formula.literals) - 1] * np.sign(formula.literals)
        renamed = Formula(literals, formula.offsets, len(self.images))
        return annotated(renamed, annotations_of(formula).renamed(self.images))

    def restore(self, values: Bools) -> Bools:
        """The original variables' values, given those of the renamed ones."""
        restored: Bools = values[np.abs(self.images) - 1] ^ (self.images < 0)
        return restored


def shuffle(formula: Formula, rng: np.random.Generator) -> tuple[Formula, Longs]:
    """Shuffle the clauses and each one's literals. New clause `i` is old clause `order[i]`."""
    order = rng.permutation(formula.num_clauses)
    new_clauses = np.repeat(np.argsort(order), formula.clause_lengths)
    mixed = rng.permutation(len(new_clauses))
    literals = formula.literals[mixed[np.argsort(new_clauses[mixed], kind="stable")]]
    offsets = np.concatenate(([0], np.cumsum(formula.clause_lengths[order])))
    shuffled = Formula(literals, offsets, formula.num_variables)
    return annotated(shuffled, annotations_of(formula)), order


def scramble(formula: Formula, rng: np.random.Generator) -> Formula:
    """Renumber the variables, redraw their signs, and shuffle the clauses and their literals."""
    return shuffle(Renaming.draw(formula.num_variables, rng).apply(formula), rng)[0]
