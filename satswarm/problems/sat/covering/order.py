"""Order a suite so that each row adds as many tuples as any that is left."""

import numpy as np

from satswarm.problems.sat.covering.audit import missing
from satswarm.problems.sat.covering.audit.open_tuples import END, OpenTuples
from satswarm.problems.sat.covering.audit.table import Table, table_of
from satswarm.support.arrays import Bools, Longs
from satswarm.support.bitsets import BLOCK, bit
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import count_bits, load, nonzero_lanes, store, sum_words

# By strength. A visit is one row's look at one stem, or for pairs at one bundle.
_SECONDS_PER_VISIT = {1: 0, 2: 5e-8, 3: 4e-8}
# The time allowed is a share of the run's limit, within bounds that are by strength too.
_SHARE_OF_LIMIT, _FEWEST_SECONDS, _MOST_SECONDS = 0.25, 0.3, {1: 1.0, 2: 2.0, 3: 0.6}


def seconds_for(rows: int, literals: int, strength: int, limit: float) -> float:
    """About how long `best_first` takes."""
    allowed = min(max(_SHARE_OF_LIMIT * limit, _FEWEST_SECONDS), _MOST_SECONDS[strength])
    return min(_seconds_for_all(rows, literals, strength), allowed)


def _seconds_for_all(rows: int, literals: int, strength: int) -> float:
    per_literal = literals / 2 if strength == 3 else literals / (2 * BLOCK) + 1
    return _SECONDS_PER_VISIT[strength] * rows * literals * per_literal


def best_first(
    holds: Bools, kept: int, strength: int, limit: float, rng: np.random.Generator
) -> Longs:
    """The rows' places. The first `kept` stay where they are.

    Where it would take too much of the `limit`, only the tuples on some of the literals count.
    """
    if len(holds) <= kept + 1:
        return np.arange(len(holds))
    columns = np.flatnonzero(holds.any(axis=0))
    size = len(holds), len(columns), strength
    if (allowed := seconds_for(*size, limit)) < (needed := _seconds_for_all(*size)):
        columns = rng.permutation(columns)[: 1 + int(len(columns) * (allowed / needed) ** 0.5)]
    # With the rare literals first, most bundles are soon empty.
    holds = holds.take(columns[np.argsort(holds.sum(axis=0)[columns])], axis=1)
    tuples = missing.bundled(holds[:kept], holds[kept:], strength)
    order = np.arange(len(holds) - kept)
    gains = np.full(len(order), np.iinfo(np.int64).max)
    _sort(tuples, table_of(holds[kept:]), strength == 1, order, gains)
    return np.append(np.arange(kept), kept + order)


@helper
def _gain(tuples: OpenTuples, table: Table, is_single: bool, row: int, is_taken: bool) -> int:
    """Of the tuples that are left. If it `is_taken`, they go."""
    stems, word, gain, kept = tuples.stems, row >> 6, 0, 0
    for bundle in range(tuples.counts[END]):
        ends = load(tuples.ends, bundle)
        holders = (
            table.by_literal[stems[bundle, 0], word] & table.by_literal[stems[bundle, 1], word]
        )
        if is_single or holders & bit(row):
            new = ends & load(table.by_row[stems[bundle, 2]], row)
            gain, ends = gain + signed(sum_words(count_bits(new))), ends ^ new
        if is_taken and nonzero_lanes(ends):
            for column in range(3):
                stems[kept, column] = stems[bundle, column]
            store(tuples.ends, kept, ends)
            kept += 1
    if is_taken:
        tuples.counts[END] = kept
    return gain


@kernel
def _sort(tuples: OpenTuples, table: Table, is_single: bool, order: Longs, gains: Longs) -> None:
    """Gains only fall, so a row is counted again only while its last count is the highest."""
    for place in range(len(order)):
        best, most = place, -1
        while True:
            top = place
            for at in range(place, len(order)):
                top = at if gains[at] > gains[top] else top
            if gains[top] <= most:
                break
            gains[top] = _gain(tuples, table, is_single, order[top], False)
            if gains[top] > most:
                best, most = top, gains[top]
        order[place], order[best], gains[best] = order[best], order[place], gains[place]
        _gain(tuples, table, is_single, order[place], True)
