"""The tuples that some rows hold and the rows before them do not."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from satswarm.problems.sat.covering.audit.open_tuples import (
    END,
    OpenTuples,
    add_bundle,
    most_bundles,
    no_tuples,
)
from satswarm.problems.sat.covering.audit.table import Table, after, table_of, unheld
from satswarm.support.arrays import Bools, Longs
from satswarm.support.bitsets import BLOCK
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import load, nonzero_lanes


def bundled(earlier: Bools, later: Bools, size: int) -> OpenTuples:
    """A literal's code is its column. The stem of a single literal has 0."""
    tuples = no_tuples(np.arange(count := later.shape[1]), most_bundles(count, size))
    _add_missing(tuples, table_of(earlier), table_of(later), size, 0, count if size > 1 else 1)
    return tuples


def listed(earlier: Bools, later: Bools, size: int) -> Iterator[Longs]:
    """In rising order, and a few at a time, as rows of `size` columns."""
    count, tables = later.shape[1], (table_of(earlier), table_of(later))
    tuples = no_tuples(np.arange(count), (count if size == 3 else 1) * (count // BLOCK + 1))
    for first in range(count if size > 1 else 1):
        tuples.counts[END] = 0
        _add_missing(tuples, *tables, size, first, first + 1)
        ends = tuples.ends[: tuples.counts[END]].view(np.uint8)
        bundles, bits = np.nonzero(np.unpackbits(ends, 1, bitorder="little"))
        found = tuples.stems[bundles].astype(np.int64)
        found[:, 2] = BLOCK * found[:, 2] + bits
        yield found[:, 3 - size :]


@kernel
def _add_missing(
    tuples: OpenTuples, earlier: Table, later: Table, size: int, begin: int, end: int
) -> None:
    literals = len(later.by_literal)
    for first in range(begin, end):
        for second in range(first + 1, literals) if size == 3 else range(first, first + 1):
            last = second if size > 1 else -1
            for block in range((last + 1) // BLOCK, len(later.by_row)):
                ends = after(later, block, last)
                if size == 1:
                    ends = _in_none(earlier, block, ends)
                    ends = ends ^ _in_none(later, block, ends)
                else:
                    ends = unheld(earlier, first, second, block, ends)
                    if nonzero_lanes(ends):
                        ends = ends ^ unheld(later, first, second, block, ends)
                add_bundle(tuples, first, second, block, ends)


@helper
def _in_none(table: Table, block: int, ends: Any) -> Any:
    for row in range(table.by_row.shape[1]):
        ends = ends ^ (ends & load(table.by_row[block], row))
    return ends
