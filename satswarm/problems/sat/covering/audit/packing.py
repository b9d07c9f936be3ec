"""Settle open tuples in turn: refute one by propagation, or find a model that has it and more.

The compiled solver only supplies models. Where it finds none, the tuple is *doubted*, not refuted.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.simplify.propagation import Propagation, assume, undo
from satswarm.engines.bounded_cdcl.propagation import propagate
from satswarm.engines.bounded_cdcl.search import ASSUMPTIONS_FAIL, FULL, MODEL, Call, decided
from satswarm.engines.bounded_cdcl.state import (
    ASSIGNED,
    ASSUMED,
    LEVEL,
    WORK,
    Solver,
    backtrack,
    decide,
)
from satswarm.problems.sat.covering.audit.open_tuples import END, HEAD, OpenTuples
from satswarm.support.arrays import Bools, Bytes, Indices, Longs, Rows, Words
from satswarm.support.bitsets import BLOCK, ONE, any_place, bit, toggle
from satswarm.support.draws import STRIDE, below, scramble
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import load, nonzero_lanes, store

_CONFLICTS, _VISITS, _RESTART_INTERVAL = 300, 10_000_000, 50
# A row is packed no further once so many tuples have led to a conflict.
_MOST_MISFITS = 300
# Rows that all take whole bundles are too much alike, and twice as many are needed.
_ENDS_PER_BUNDLE, _PER_STRIDE = 8, 20


class Packing(NamedTuple):
    """`places` leads from a literal's code to its bit, or is -1."""

    places: Longs
    noise: Words
    # The row in hand: the literals decided, and as bits those that are true and those not false.
    first: Indices
    true: Rows[Words]
    allowed: Rows[Words]
    phases: Bytes
    # What a call gives back.
    models: Rows[Bools]
    doubted: Rows[Indices]
    # Scratch, of one vector.
    ends: Rows[Words]


@helper
def _next_bits(packing: Packing) -> np.uint64:
    packing.noise[0] += STRIDE
    return scramble(packing.noise[0])


@helper
def _take_end(tuples: OpenTuples, packing: Packing, ends: Words, block: int) -> int:
    """Take one at random out of a vector. Returns its code, or -1 if there is none."""
    place = any_place(ends, _next_bits(packing))
    if place < 0:
        return -1
    toggle(ends, place)
    return signed(tuples.codes[BLOCK * block + place])


@helper
def _next_unrefuted(
    tuples: OpenTuples, packing: Packing, prover: Propagation, fixed: int
) -> tuple[int, int]:
    """Take the head bundle's ends, up to one that stands. Returns its code or -1, and the work."""
    head = tuples.counts[HEAD]
    stem, ends = tuples.stems[head], tuples.ends[head : head + 1]
    found, size, work, is_consistent = -1, fixed, 0, True
    for code in stem[:2]:
        if is_consistent:
            is_consistent, size, visited = assume(prover, size, signed(code))
            work += visited
    while is_consistent and found < 0:
        last = _take_end(tuples, packing, ends, signed(stem[2]))
        if last < 0:
            break
        stands, end, visited = assume(prover, size, last)
        undo(prover, size, end)
        found, work = last if stands else -1, work + 1 + visited
    undo(prover, fixed, size)
    return found, work


@helper
def _note_assigned(solver: Solver, packing: Packing, start: int) -> int:
    """Returns the number of the tuples' literals that the trail has made true from `start` on."""
    count = 0
    for code in solver.trail[start : solver.counts[ASSIGNED]]:
        place = packing.places[code]
        if place >= 0:
            packing.true[place // BLOCK, place % BLOCK >> 6] |= bit(place)
        place = packing.places[code ^ 1]
        if place >= 0:
            toggle(packing.allowed, signed(place))
        count += packing.places[code] >= 0 or place >= 0
    return count


@helper
def _try(solver: Solver, first: Indices, size: int) -> bool:
    """Decide `first[size:size + 3]`, or on a conflict none of them."""
    level = solver.counts[LEVEL]
    for code in first[size : size + 3]:
        is_false = solver.truth[code] < 0
        if not solver.truth[code]:
            decide(solver, code)
            is_false = propagate(solver) != 0
        if is_false:
            backtrack(solver, level)
            return False
    return True


@helper
def _pack(tuples: OpenTuples, solver: Solver, packing: Packing, variables: int) -> int:
    """Decide the tuple in `first`, and then each one that still fits. Returns `first`'s size."""
    first, truth, size, misfits = packing.first, solver.truth, 3, 0
    packing.true[:], packing.allowed[:] = 0, ~np.uint64(0)
    solver.counts[ASSUMED] = 0
    _try(solver, first, 0)
    left = variables - _note_assigned(solver, packing, 0)
    head, end = tuples.counts[HEAD], tuples.counts[END]
    # On the first round the strides grow, so that the hardest tuples do not take the whole row.
    for is_thorough in range(2):
        bundle = head
        while bundle < end and left > 0 and misfits < _MOST_MISFITS:
            stem, ends = tuples.stems[bundle], load(tuples.ends, bundle)
            bundle += 1
            if not is_thorough:
                bundle += signed(below(_next_bits(packing), 1 + (bundle - head) // _PER_STRIDE))
            for _ in range(_ENDS_PER_BUNDLE):
                if truth[stem[0]] < 0 or truth[stem[1]] < 0:
                    break
                ends = ends & load(packing.allowed, stem[2])
                if truth[stem[0]] > 0 and truth[stem[1]] > 0:
                    ends = ends ^ (ends & load(packing.true, stem[2]))
                if not nonzero_lanes(ends):
                    break
                store(packing.ends, 0, ends)
                first[size], first[size + 1] = stem[0], stem[1]
                first[size + 2] = _take_end(tuples, packing, packing.ends, signed(stem[2]))
                ends, start = load(packing.ends, 0), solver.counts[ASSIGNED]
                if _try(solver, first, size):
                    left, size = left - _note_assigned(solver, packing, start), size + 3
                else:
                    misfits += 1
    return size


@helper
def _strike(tuples: OpenTuples, packing: Packing, model: Bools) -> int:
    """Drop the tuples that the model has, and the bundles that are left empty."""
    packing.true[:] = 0
    for place, code in enumerate(tuples.codes):
        is_true = np.uint64(model[code >> 1] ^ (code & 1))
        packing.true[place // BLOCK, place % BLOCK >> 6] |= is_true << np.uint64(place & 63)
    stems, head, end, emptied = tuples.stems, tuples.counts[HEAD], tuples.counts[END], 0
    for bundle in range(np.uint64(head), np.uint64(end)):
        first, second = stems[bundle, 0], stems[bundle, 1]
        if (model[first >> 1] ^ first) & (model[second >> 1] ^ second) & 1:
            ends = load(tuples.ends, bundle)
            ends = ends ^ (ends & load(packing.true, stems[bundle, 2]))
            store(tuples.ends, bundle, ends)
            if not nonzero_lanes(ends):
                # With two opposite literals, it is passed over at once.
                stems[bundle, 1] = first ^ 1
        emptied += first == second ^ 1
    if 8 * emptied > end - head:
        kept = head
        for bundle in range(head, end):
            if stems[bundle, 0] != stems[bundle, 1] ^ 1:
                for column in range(3):
                    stems[kept, column] = stems[bundle, column]
                store(tuples.ends, kept, load(tuples.ends, bundle))
                kept += 1
        tuples.counts[END] = kept
    return signed(end - head)


@kernel
def strike(tuples: OpenTuples, packing: Packing, model: Bools) -> None:
    _strike(tuples, packing, model)


@helper
def _draw_phases(packing: Packing) -> None:
    for start in range(0, len(packing.phases), 64):
        bits = _next_bits(packing)
        for at in range(min(64, len(packing.phases) - start)):
            packing.phases[start + at] = bits >> np.uint64(at) & ONE


@kernel
def settle(
    tuples: OpenTuples,
    prover: Propagation,
    fixed: int,
    solver: Solver,
    packing: Packing,
    variables: int,
    most_work: int,
) -> tuple[int, int, bool]:
    """Returns the numbers of models and of doubted tuples, and whether the last of those is hard.

    Pre: `reduce` has been called since the last hard one, and the tuples are on `variables`.
    """
    counts, first, models, doubted = solver.counts, packing.first, 0, 0
    end = counts[WORK] + most_work
    while tuples.counts[HEAD] < tuples.counts[END] and counts[WORK] < end:
        if models == len(packing.models) or doubted == len(packing.doubted):
            break
        last, work = _next_unrefuted(tuples, packing, prover, fixed)
        counts[WORK] += work
        if last < 0:
            tuples.counts[HEAD] += 1
            continue
        stem, model = tuples.stems[tuples.counts[HEAD]], packing.models[models]
        first[0], first[1], first[2] = stem[0], stem[1], last
        _draw_phases(packing)
        # The tuple comes alone at first, as packing is in vain if it has no model.
        for is_packed in range(2):
            size = _pack(tuples, solver, packing, variables) if is_packed else 3
            limits = _CONFLICTS, _VISITS, _RESTART_INTERVAL
            outcome = decided(solver, Call(first[:size], 3, packing.phases, False, *limits))
            if outcome == MODEL:
                for variable in range(len(model)):
                    model[variable] = solver.truth[2 * variable] > 0
            backtrack(solver, 0)
            if is_packed:
                counts[WORK] += _strike(tuples, packing, model) + 10 * len(model)
                models += 1
                if outcome == FULL:
                    return models, doubted, False
            elif outcome != MODEL:
                for column in range(3):
                    packing.doubted[doubted, column] = first[column]
                doubted += 1
                if outcome != ASSUMPTIONS_FAIL:
                    return models, doubted, True
                break
    return models, doubted, False


@kernel
def first_unrefuted(prover: Propagation, fixed: int, doubted: Rows[Indices]) -> int:
    """The place of the first tuple that propagation does not refute, or else their number."""
    for at in range(len(doubted)):
        size, is_consistent = fixed, True
        for code in doubted[at]:
            if is_consistent:
                is_consistent, size, _ = assume(prover, size, signed(code))
        undo(prover, fixed, size)
        if is_consistent:
            return at
    return len(doubted)
