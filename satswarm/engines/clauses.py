"""A formula as the engines see it: the tables that they share and its measures."""

import functools
import math
from typing import TYPE_CHECKING

import numpy as np

from satswarm.cnf.exactly_one import Choices, find_choices
from satswarm.cnf.packed import (
    Occurrences,
    Packed,
    digests,
    literal_counts,
    occurrences,
    sorted_by_length,
)
from satswarm.cnf.threshold import threshold_ratio
from satswarm.support.arrays import Longs, Words
from satswarm.support.blocks import BLOCK
from satswarm.support.lanes import LANES, lane_array

if TYPE_CHECKING:
    from satswarm.cnf.definitions import Parities
    from satswarm.cnf.symmetry import Symmetries

CLAUSES_PER_ROW = 64 * LANES

# A 3-colouring stays below this mean number of options, even after simplification.
_FEW_OPTIONS = 3.5
_MOST_CHOICES = 255
# A few units, as break a symmetry, leave no more than this.
_ASYMMETRY = 0.05
# A symmetry is of use if it moves most variables. Refining for longer would hold up the time limit.
_LEAST_MOVED, _MOST_VISITS, _MOST_ROUNDS = 0.8, 30_000_000, 200


class Clauses:
    """Made from a clean formula that has clauses, none of them empty. It sorts them by length."""

    def __init__(self, packed: Packed) -> None:
        self.packed = sorted_by_length(packed)
        self.variables, self.literals = packed.num_variables, len(packed.codes)
        self.lengths = self.packed.lengths
        self.usual_length: int = self.lengths.item(len(self.lengths) // 2)

    @functools.cached_property
    def occurs(self) -> Occurrences:
        return occurrences(self.packed)

    @functools.cached_property
    def choices(self) -> Choices | None:
        return find_choices(self.packed) if self.lengths[0] <= 2 else None

    @functools.cached_property
    def counts(self) -> Longs:
        """Each literal's occurrences."""
        return literal_counts(self.packed)

    @functools.cached_property
    def parities(self) -> "Parities":
        from satswarm.cnf.definitions import find_parities

        return find_parities(self.packed)

    @property
    def is_binary_csp(self) -> bool:
        """Whether every variable is an option, and every other clause joins two choices.

        A choice's options must fit a block, and the other choices be few enough to count in a byte.
        """
        if not self.choices:
            return False
        options, rest = self.choices
        fits = options.num_clauses < _MOST_CHOICES and options.lengths.max() <= BLOCK
        if not fits or len(options.codes) < self.variables or (rest.lengths != 2).any():
            return False
        choice_of = np.empty(self.variables, np.int64)
        choice_of[options.codes >> 1] = np.repeat(np.arange(options.num_clauses), options.lengths)
        return bool((choice_of[rest.codes[0::2] >> 1] != choice_of[rest.codes[1::2] >> 1]).all())

    @functools.cached_property
    def is_mirrored(self) -> bool:
        """Whether nearly every clause also stands with its signs turned, as in a 2-colouring."""
        if abs(self.counts[0::2] - self.counts[1::2]).sum() > _ASYMMETRY * self.literals:
            return False
        own, turned = (digests(self.packed.codes ^ turn, self.packed.starts) for turn in (0, 1))
        return bool(np.isin(own, turned).mean() >= 1 - _ASYMMETRY)

    @property
    def mask_rows(self) -> int:
        return -(-self.packed.num_clauses // CLAUSES_PER_ROW)

    @functools.cached_property
    def masks(self) -> Words:
        """For each literal, `mask_rows` rows of words with a bit set for each of its clauses."""
        masks = lane_array(2 * self.packed.num_variables * self.mask_rows, dtype=np.uint64)
        clauses = np.repeat(np.arange(self.packed.num_clauses, dtype=np.uint64), self.lengths)
        words = masks.reshape(2 * self.packed.num_variables, -1)
        np.bitwise_or.at(words, (self.packed.codes, clauses >> 6), np.uint64(1) << (clauses & 63))
        return masks

    @property
    def density(self) -> float:
        """Clauses per variable, as a share of the threshold for random formulas."""
        ratio = self.packed.num_clauses / self.packed.num_variables
        return ratio / threshold_ratio(self.usual_length)

    @property
    def has_few_options(self) -> bool:
        return bool(self.choices and self.choices.options.lengths.mean() < _FEW_OPTIONS)

    @functools.cached_property
    def squared_bias(self) -> tuple[float, float]:
        """An estimate, and its standard error. The bias is the share of the literals that a planted
        model makes true, less the share that it makes false. Two occurrences of a variable agree
        in sign more often than not, by its square.
        """
        counts = self.counts
        degrees, excess = counts[0::2] + counts[1::2], counts[0::2] - counts[1::2]
        pairs = max(int(degrees @ degrees) - self.literals, 1)
        return (int(excess @ excess) - self.literals) / pairs, math.sqrt(2 / pairs)

    @functools.cached_property
    def symmetries(self) -> "Symmetries":
        from satswarm.cnf.symmetry import Symmetries

        rounds = min(_MOST_VISITS // self.literals, _MOST_ROUNDS)
        return Symmetries(self.packed, _LEAST_MOVED, rounds)
