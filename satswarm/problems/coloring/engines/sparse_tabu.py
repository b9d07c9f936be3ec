"""TabuCol on lists of neighbours. A step costs the moved node's degree, whatever the graph's size.

Clashing nodes are kept in buckets by the change that their best move promises. As in
`dense_tabu.py`, that is a lower bound, put right when its node is drawn and fails to deliver.
"""

from typing import NamedTuple

import numpy as np

from satswarm.problems.coloring.engines.neighbours import Neighbours
from satswarm.problems.coloring.engines.tabu_list import (
    TabuList,
    Tenure,
    draw_tenure,
    make_tabu,
    new_tabu_list,
)
from satswarm.support.arrays import Ints, Longs, Rows
from satswarm.support.draws import STRIDE, below, scramble
from satswarm.support.jit import helper, kernel

# Added to the count of a node's own colour and of its tabu ones.
_FORBIDDEN = 1 << 30
# Changes from -_REACH to _REACH have a bucket each; the rare larger ones share the outer two.
_REACH = 3
_STUCK = 2 * _REACH + 1
_BUCKETS = _STUCK + 1
# A node's row of the table begins with these, so that a visit touches one part of memory.
_COLOR, _CLASHES, _BOUND, _BUCKET, _PLACE, _COUNTS = range(6)


class SparseTables(NamedTuple):
    """`changed` lists the nodes that may differ from the best colouring, as `is_changed` marks.

    `scores` carries the clashes, their fewest, the step and the length of that list between calls.
    """

    rows: Rows[Ints]
    buckets: Rows[Ints]
    sizes: Ints
    changed: Ints
    is_changed: Ints
    tabu_list: TabuList
    scores: Longs


def sparse_tables(nodes: int, colors: int) -> SparseTables:
    shapes = (nodes, _COUNTS + colors), (_BUCKETS, nodes), _BUCKETS, nodes, nodes
    rows, buckets, sizes, changed, is_changed = (np.empty(shape, np.int32) for shape in shapes)
    return SparseTables(
        rows, buckets, sizes, changed, is_changed, new_tabu_list(nodes), np.empty(4, np.int64)
    )


@kernel
def sparse_tabu(
    graph: Neighbours,
    tables: SparseTables,
    current: Ints,
    best: Ints,
    last_step: int,
    tenure: Tenure,
    seed: int,
) -> tuple[int, int]:
    """Search on from `start_sparse`, or from the last call. Returns the clashes and the step.

    `best` becomes the last colouring with the fewest clashes.
    """
    rows, _, sizes, changed, is_changed, tabu_list, scores = tables
    wheel = len(tabu_list.first) - 1
    total, fewest, step, changes = scores[0], scores[1], scores[2], scores[3]
    random = np.uint64(seed)
    while total and step < last_step:
        step += 1
        bucket = node = 0
        new = -1
        while new < 0 and bucket < _STUCK:
            if not sizes[bucket]:
                bucket += 1
                continue
            random += STRIDE
            bits = scramble(random)
            node = tables.buckets[bucket, below(bits, sizes[bucket])]
            new = _best_color(rows[node], bits)
            _rebucket(tables, node)
            if rows[node, _BUCKET] != bucket:
                new = -1

        entry = tabu_list.first[step & wheel]
        tabu_list.first[step & wheel] = -1
        while entry >= 0:
            freed, column = tabu_list.nodes[entry], _COUNTS + tabu_list.colors[entry]
            rows[freed, column] -= _FORBIDDEN
            rows[freed, _BOUND] = min(rows[freed, _BOUND], rows[freed, column])
            _rebucket(tables, freed)
            entry = tabu_list.following[entry]
        if new < 0:
            continue

        old = current[node]
        total += rows[node, _COUNTS + new] - rows[node, _CLASHES]
        current[node] = rows[node, _COLOR] = new
        rows[node, _CLASHES] = rows[node, _COUNTS + new]
        rows[node, _COUNTS + new] += _FORBIDDEN
        _rebucket(tables, node)
        for other in graph.others[graph.starts[node] : graph.starts[node + 1]]:
            row = rows[other]
            row[np.uint64(_COUNTS + old)] -= 1
            row[np.uint64(_COUNTS + new)] += 1
            row[_BOUND] = min(row[_BOUND], row[np.uint64(_COUNTS + old)])
            before = row[_CLASHES]
            row[_CLASHES] += np.int32(row[_COLOR] == new) - np.int32(row[_COLOR] == old)
            if before | row[_CLASHES]:
                _rebucket(tables, other)
        make_tabu(tabu_list, step, draw_tenure(tenure, sizes.sum(), bits), node, old)

        if not is_changed[node]:
            is_changed[node], changed[changes] = 1, node
            changes += 1
        if total <= fewest:
            for moved in changed[:changes]:
                best[moved], is_changed[moved] = current[moved], 0
            fewest, changes = total, 0
    scores[0], scores[1], scores[2], scores[3] = total, fewest, step, changes
    return fewest, step


@kernel
def start_sparse(graph: Neighbours, tables: SparseTables, current: Ints, best: Ints) -> None:
    tables.sizes[:] = 0
    tables.is_changed[:] = 0
    tables.tabu_list.first[:] = -1
    ends = 0
    for node in range(len(current)):
        row = tables.rows[node]
        row[:] = 0
        for other in graph.others[graph.starts[node] : graph.starts[node + 1]]:
            row[_COUNTS + current[other]] += 1
        best[node] = row[_COLOR] = current[node]
        row[_CLASHES], row[_BUCKET] = row[_COUNTS + current[node]], -1
        row[_COUNTS + current[node]] += _FORBIDDEN
        ends += row[_CLASHES]
        _rebucket(tables, node)
    tables.scores[:2], tables.scores[2:] = ends // 2, 0


@helper
def _best_color(row: Ints, bits: np.uint64) -> int:
    """Makes the bound exact. Of equal colours, the first after a random one wins."""
    palette = len(row) - _COUNTS
    first = np.int64(below(bits << np.uint64(16), palette))
    least = 1 << 62
    for color in range(palette):
        count = np.int64(row[np.uint64(_COUNTS + color)])
        least = min(least, int(count << 31 | np.int64(color < first) << 30 | color))
    row[_BOUND] = least >> 31
    return least & (1 << 30) - 1


@helper
def _rebucket(tables: SparseTables, node: int) -> None:
    rows, buckets, sizes = tables.rows, tables.buckets, tables.sizes
    row = rows[np.uint64(node)]
    bucket = _REACH + min(max(row[_BOUND] - row[_CLASHES], -_REACH), _REACH)
    bucket = -1 if not row[_CLASHES] else _STUCK if row[_BOUND] >= _FORBIDDEN else bucket
    if bucket != row[_BUCKET]:
        if row[_BUCKET] >= 0:
            former = np.uint64(row[_BUCKET])
            sizes[former] -= 1
            last = buckets[former, np.uint64(sizes[former])]
            buckets[former, np.uint64(row[_PLACE])] = last
            rows[np.uint64(last), _PLACE] = row[_PLACE]
        if bucket >= 0:
            buckets[np.uint64(bucket), np.uint64(sizes[np.uint64(bucket)])] = node
            row[_PLACE] = sizes[np.uint64(bucket)]
            sizes[np.uint64(bucket)] += 1
        row[_BUCKET] = bucket
