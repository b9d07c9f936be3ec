"""The focused walk over choices: a move drops one option and takes another.

A plain walk needs two lucky flips in a row to recolour a node. Here that is one move, and the
clauses that only say "exactly one" need no counts at all.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Occurrences, Packed, occurrences
from satswarm.engines.clauses import Clauses
from satswarm.engines.walks.base import (
    Walker,
    WalkState,
    chance_of,
    keep_best,
    pick_weighted,
    polynomial_chances,
)
from satswarm.engines.walks.scores import Scores, make_true, new_scores, recount
from satswarm.support.arrays import Floats, Indices
from satswarm.support.draws import STRIDE, below, fraction, scramble
from satswarm.support.jit import kernel

_WORK_PER_MOVE = 50
_WORK_PER_VISIT = 3


class _Options(NamedTuple):
    """Choice `c` offers `codes[starts[c]:starts[c + 1]]`, and `taken[c]` is the true one.

    A variable outside every choice is a choice of its own, between its two literals.
    """

    codes: Indices
    starts: Indices
    choice_of: Indices
    taken: Indices


class ChoiceWalk(Walker):
    def __init__(self, clauses: Clauses, seed: int, exponent: float) -> None:
        """A move's chance is (1 + the clauses that it breaks) to the power of minus `exponent`."""
        super().__init__(clauses, seed)
        assert clauses.choices
        found, self._rest = clauses.choices
        covered = np.bincount(found.codes >> 1, minlength=found.num_variables)
        loose = np.flatnonzero(covered == 0).astype(np.uint32)
        codes = np.concatenate([found.codes, np.stack([2 * loose, 2 * loose + 1], 1).ravel()])
        sizes = np.concatenate([found.lengths, np.full(len(loose), 2)])
        choice_of = np.empty(found.num_variables, np.uint32)
        choice_of[codes >> 1] = np.repeat(np.arange(len(sizes)), sizes)
        starts = np.concatenate([[0], np.cumsum(sizes)]).astype(np.uint32)
        self._options = _Options(codes, starts, choice_of, np.empty(len(sizes), np.uint32))
        self._occurs = occurrences(self._rest)
        self._scores = new_scores(self._rest)
        self._chances = polynomial_chances(exponent)
        most_moves = int(sizes.max() * clauses.lengths[-1])
        self._scratch = np.empty(most_moves), np.empty(most_moves, np.uint32)

    def restart(self, points: Floats) -> None:
        """Each choice takes the option that is nearest to true."""
        codes, starts, choice_of, taken = self._options
        distances = points[0, codes >> 1] * (2.0 * (codes & 1) - 1)
        taken[:] = codes[np.lexsort((distances, choice_of[codes >> 1]))[starts[:-1]]]
        self.track.values[codes >> 1] = codes & 1
        self.track.values[taken >> 1] = ~taken & 1
        recount(*self._rest[:2], self.track.values, self._scores)

    def run(self, work: int) -> int:
        state = self._options, self.track, self._scores, *self._scratch
        return _walk(self._rest, self._occurs, self._chances, *state, work)


@kernel
def _walk(
    packed: Packed,
    occurs: Occurrences,
    chances: Floats,
    options: _Options,
    track: WalkState,
    scores: Scores,
    sums: Floats,
    moves: Indices,
    work: int,
) -> int:
    size = fewest = scores.size[0]
    random = track.random[0]
    flips = best_at = 0
    while size and work > 0 and flips + 1 < len(track.log):
        random += STRIDE
        bits = scramble(random)
        chosen = scores.false[below(bits, size)]
        count, total = 0, 0.0
        for wanted in packed.codes[packed.starts[chosen] : packed.starts[chosen + 1]]:
            choice = options.choice_of[wanted >> 1]
            held = options.taken[choice]
            for code in options.codes[options.starts[choice] : options.starts[choice + 1]]:
                # A false literal is either an option to take, or the opposite of the one held.
                satisfies = (code == wanted) | ((held ^ 1 == wanted) & (code != held))
                breaks = scores.breaks[held >> 1] + (code ^ 1 != held) * scores.breaks[code >> 1]
                total += satisfies * chance_of(chances, breaks)
                sums[np.uint64(count)], moves[np.uint64(count)] = total, code
                count += satisfies
        code = moves[pick_weighted(sums, count, fraction(bits))]
        choice = options.choice_of[code >> 1]
        dropped, options.taken[choice] = options.taken[choice] ^ 1, code
        work -= _WORK_PER_MOVE + _WORK_PER_VISIT * count
        for turn in range(1 + (dropped != code)):
            literal = np.uint32(code if turn else dropped)
            track.values[literal >> 1] ^= 1
            track.log[flips] = literal >> 1
            flips += 1
            size, visited = make_true(occurs, scores, literal, size)
            work -= _WORK_PER_VISIT * visited
        if size < fewest:
            fewest, best_at = size, flips
    scores.size[0], track.random[0] = size, random
    keep_best(track, fewest, best_at, flips)
    return flips
