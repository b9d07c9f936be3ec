"""TabuCol on a matrix of bits, 32 nodes to an instruction.

A move changes two columns of the table that counts each node's neighbours by colour, so one pass
over the nodes keeps it. Each node's best move is known only as a lower bound, which that pass can
lower but not raise. The bound is put right when its node is drawn and fails to deliver.
"""

from typing import Any, NamedTuple

import numpy as np

from satswarm.problems.coloring.engines.tabu_list import (
    TabuList,
    Tenure,
    draw_tenure,
    make_tabu,
    new_tabu_list,
)
from satswarm.support.arrays import Bytes, Indices, Ints, Rows, Words
from satswarm.support.blocks import (
    BLOCK,
    bits_of,
    block_array,
    block_of,
    capped_sum,
    equal_mask,
    least_byte,
    lesser_bytes,
    load_block,
    mask_of,
    store_block,
    sum_bytes,
)
from satswarm.support.draws import STRIDE, below, scramble
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import lowest_bit

# A count shares its byte with this flag, which marks a node's own colour and its tabu ones.
_FORBIDDEN = 128
MOST_COUNTED = _FORBIDDEN - 1
MOST_COLORS = 255
MOST_NODES = 255 * BLOCK


class DenseTables(NamedTuple):
    """Each array of blocks has a byte for each node; `counts` has a row for a block and colour."""

    counts: Rows[Bytes]
    colors: Rows[Bytes]
    best: Rows[Bytes]
    clashes: Rows[Bytes]
    bounds: Rows[Bytes]
    scores: Rows[Bytes]
    ties: Words
    sizes: Ints
    tabu_list: TabuList


def dense_tables(nodes: int, colors: int) -> DenseTables:
    blocks = -(-nodes // BLOCK)
    return DenseTables(
        counts=block_array(blocks * colors),
        colors=block_array(blocks),
        best=block_array(blocks),
        clashes=block_array(blocks),
        bounds=block_array(blocks),
        scores=block_array(blocks),
        ties=np.empty(blocks + 1, np.uint64),
        sizes=np.empty(colors, np.int32),
        tabu_list=new_tabu_list(nodes),
    )


@kernel
def dense_tabu(
    matrix: Rows[Indices],
    tables: DenseTables,
    current: Ints,
    best: Ints,
    steps: int,
    tenure: Tenure,
    largest_class: int,
    seed: int,
) -> tuple[int, int]:
    """Search on from `current`. Returns the clashes of `best`, and the steps taken.

    `best` becomes the last colouring with the fewest clashes. No class of `current` may be larger
    than `largest_class`, and the search ends rather than make one so.
    """
    counts, colors, _, clashes, bounds, scores, _, sizes, tabu_list = tables
    blocks, palette, wheel = len(colors), len(sizes), len(tabu_list.first) - 1
    fewest = total = _start(matrix, tables, current)
    random = np.uint64(seed)
    step = 0
    lowest = _rescore(tables)
    while total and step < steps:
        step += 1
        node = new = -1
        while lowest < 255:
            random += STRIDE
            bits = scramble(random)
            node = _draw_node(tables, lowest, bits)
            if bounds[np.uint64(node >> 5), np.uint64(node & 31)] >= _FORBIDDEN:
                break
            new = _find_color(tables, node, int(np.int64(below(bits << np.uint64(16), palette))))
            if new >= 0:
                break
            _tighten(tables, node >> 5)
            lowest = _rescore(tables)

        entry = tabu_list.first[step & wheel]
        tabu_list.first[step & wheel] = -1
        while entry >= 0:
            block, lane = (
                np.uint64(tabu_list.nodes[entry] >> 5),
                np.uint64(tabu_list.nodes[entry] & 31),
            )
            row = block * np.uint64(palette) + np.uint64(tabu_list.colors[entry])
            counts[row, lane] -= _FORBIDDEN
            bounds[block, lane] = min(bounds[block, lane], counts[row, lane])
            entry = tabu_list.following[entry]
        if new < 0:
            lowest = _rescore(tables)
            continue
        if sizes[new] == largest_class:
            break

        block, lane = np.uint64(node >> 5), np.uint64(node & 31)
        old, row = int(np.int64(colors[block, lane])), np.uint64((node >> 5) * palette + new)
        total += int(np.int64(counts[row, lane]) - np.int64(clashes[block, lane]))
        colors[block, lane], clashes[block, lane] = new, counts[row, lane]
        counts[row, lane] += _FORBIDDEN
        sizes[old] -= 1
        sizes[new] += 1

        row_of_bits = matrix[np.uint64(node)]
        least, clash_free = block_of(255), block_of(0)
        for at in range(blocks):
            near = mask_of(row_of_bits[np.uint64(at)])
            left = load_block(counts, at * palette + old) + near
            store_block(counts, at * palette + old, left)
            store_block(counts, at * palette + new, load_block(counts, at * palette + new) - near)
            bound = lesser_bytes(load_block(bounds, at), left)
            store_block(bounds, at, bound)
            own = load_block(colors, at)
            change = equal_mask(own, block_of(old)) - equal_mask(own, block_of(new))
            clash = load_block(clashes, at) + (change & near)
            store_block(clashes, at, clash)
            score = _score(bound, clash)
            store_block(scores, at, score)
            least = lesser_bytes(least, score)
            clash_free = clash_free - equal_mask(clash, block_of(0))
        clashing = blocks * BLOCK - sum_bytes(clash_free)
        lowest = least_byte(least)
        make_tabu(tabu_list, step, draw_tenure(tenure, clashing, bits), node, old)
        if total <= fewest:
            fewest = total
            for at in range(blocks):
                store_block(tables.best, at, load_block(colors, at))
    for node in range(len(current)):
        current[node], best[node] = colors[node >> 5, node & 31], tables.best[node >> 5, node & 31]
    return fewest, step


@helper
def _start(matrix: Indices, tables: DenseTables, current: Ints) -> int:
    """Fill the tables, and return the number of clashing edges."""
    counts, colors, palette = tables.counts, tables.colors, len(tables.sizes)
    for row in range(len(counts)):
        store_block(counts, row, block_of(0))
    tables.sizes[:] = 0
    tables.tabu_list.first[:] = -1
    for node in range(len(current)):
        tables.sizes[current[node]] += 1
        for at in range(len(colors)):
            row = at * palette + current[node]
            store_block(counts, row, load_block(counts, row) - mask_of(matrix[node, at]))
    ends = 0
    for node in range(len(current)):
        block, lane = node >> 5, node & 31
        row = block * palette + current[node]
        colors[block, lane] = tables.best[block, lane] = current[node]
        tables.clashes[block, lane] = counts[row, lane]
        ends += counts[row, lane]
        counts[row, lane] += _FORBIDDEN
    for block in range(len(colors)):
        _tighten(tables, block)
    return ends // 2


@helper
def _score(bound: Any, clash: Any) -> Any:
    """128 plus the change in clashes that a node's bound promises, or 255 if it has none."""
    return capped_sum(bound, block_of(_FORBIDDEN) - clash) | equal_mask(clash, block_of(0))


@helper
def _rescore(tables: DenseTables) -> int:
    least = block_of(255)
    for at in range(len(tables.scores)):
        score = _score(load_block(tables.bounds, at), load_block(tables.clashes, at))
        store_block(tables.scores, at, score)
        least = lesser_bytes(least, score)
    return int(least_byte(least))


@helper
def _tighten(tables: DenseTables, block: int) -> None:
    """Make the bounds of one block exact."""
    palette, least = len(tables.sizes), block_of(255)
    for row in range(block * palette, (block + 1) * palette):
        least = lesser_bytes(least, load_block(tables.counts, row))
    store_block(tables.bounds, block, least)


@helper
def _draw_node(tables: DenseTables, lowest: int, bits: np.uint64) -> int:
    """A random one of the blocks that hold the lowest score, and in it a node that has it."""
    count = np.uint64(0)
    for at in range(len(tables.scores)):
        tied = bits_of(equal_mask(load_block(tables.scores, at), block_of(lowest)))
        tables.ties[count] = np.uint64(at << 32) | tied
        count += np.uint64(tied != 0)
    tie = tables.ties[below(bits, int(count))]
    tied, turn = tie & np.uint64(0xFFFFFFFF), bits & np.uint64(31)
    lane = (lowest_bit((tied | tied << np.uint64(32)) >> turn) + turn) & np.uint64(31)
    return int(np.int64((tie >> np.uint64(32)) << np.uint64(5) | lane))


@helper
def _find_color(tables: DenseTables, node: int, first: int) -> int:
    """A colour that meets the node's bound, looking round from `first`; -1 if there is none."""
    palette, lane = len(tables.sizes), np.uint64(node & 31)
    base, bound = (node >> 5) * palette, tables.bounds[np.uint64(node >> 5), lane]
    for color in range(first, palette):
        if tables.counts[np.uint64(base + color), lane] == bound:
            return color
    for color in range(first):
        if tables.counts[np.uint64(base + color), lane] == bound:
            return color
    return -1
