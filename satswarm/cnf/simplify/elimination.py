"""Bounded variable elimination (Eén and Biere, 2005). A pure literal is the simplest case."""

import numpy as np

from satswarm.cnf.packed import Packed, literal_counts, occurrences
from satswarm.support.arrays import Bytes, Indices, Longs
from satswarm.support.jit import helper, kernel


def eliminate(packed: Packed, max_pairs: int) -> tuple[Packed, Packed]:
    """Replace a variable's clauses by their resolvents wherever the formula does not grow.

    Only variables with at most `max_pairs` pairs to resolve are tried, so 0 means pure literals
    alone. Returns the new formula, and the removed clauses with the eliminated literal first.
    """
    counts = literal_counts(packed)
    positive, negative = counts[0::2], counts[1::2]
    pairs = positive * negative
    candidates = np.flatnonzero((pairs <= max_pairs) & (positive + negative > 0))
    if not len(candidates):
        return packed, Packed(packed.codes[:0], packed.starts[:1], packed.num_variables)
    candidates = candidates[np.argsort(pairs[candidates], kind="stable")]
    # Twice the size, because a resolvent is written down before it is known to be wanted.
    codes = np.empty(2 * len(packed.codes) + 1, np.uint32)
    starts = np.zeros(packed.num_clauses + 2, np.uint32)
    old_codes, old_starts = np.empty_like(packed.codes), np.zeros_like(packed.starts)
    kept, removed = _eliminate(
        packed.codes,
        packed.starts,
        *occurrences(packed),
        candidates,
        np.zeros(packed.num_variables, np.uint8),
        np.zeros(2 * packed.num_variables, np.uint8),
        np.zeros(packed.num_clauses, np.uint8),
        codes,
        starts,
        old_codes,
        old_starts,
    )
    return (
        Packed(codes[: starts[kept]], starts[: kept + 1], packed.num_variables),
        Packed(
            old_codes[: old_starts[removed]].copy(),
            old_starts[: removed + 1].copy(),
            packed.num_variables,
        ),
    )


@helper
def _copy_without(source: Indices, variable: int, target: Indices, size: int) -> int:
    for code in source:
        if code >> 1 != variable:
            target[size] = code
            size += 1
    return size


@kernel
def _eliminate(
    codes: Indices,
    starts: Indices,
    occurs: Indices,
    occurs_starts: Indices,
    candidates: Longs,
    touched: Bytes,
    marks: Bytes,
    gone: Bytes,
    new_codes: Indices,
    new_starts: Indices,
    old_codes: Indices,
    old_starts: Indices,
) -> tuple[int, int]:
    """A variable in a new resolvent is passed over, as `occurs` does not list those."""
    kept, removed = 0, 0
    for variable in candidates:
        if touched[variable]:
            continue
        first, middle = occurs_starts[2 * variable], occurs_starts[2 * variable + 1]
        last = occurs_starts[2 * variable + 2]
        clause_room, code_room = kept + 0, new_starts[kept] + 0
        for clause in occurs[first:last]:
            if not gone[clause]:
                clause_room += 1
                code_room += starts[clause + 1] - np.int64(starts[clause])

        count, fits = kept, True
        for left in occurs[first:middle]:
            if gone[left] or not fits:
                continue
            left_codes = codes[starts[left] : starts[left + 1]]
            for code in left_codes:
                marks[code] = code >> 1 != variable
            for right in occurs[middle:last]:
                if gone[right] or not fits:
                    continue
                size = _copy_without(left_codes, variable, new_codes, new_starts[count] + 0)
                tautology = False
                for code in codes[starts[right] : starts[right + 1]]:
                    tautology |= marks[code ^ 1] != 0
                    if not marks[code] and code >> 1 != variable:
                        new_codes[size] = code
                        size += 1
                if not tautology:
                    count += 1
                    new_starts[count] = size
                    fits = count <= clause_room and size <= code_room
            for code in left_codes:
                marks[code] = 0
        if not fits:
            continue

        for code in new_codes[new_starts[kept] : new_starts[count]]:
            touched[code >> 1] = 1
        kept = count
        for place in range(first, last):
            clause = occurs[place]
            if not gone[clause]:
                gone[clause] = 1
                old_codes[old_starts[removed]] = 2 * variable + (place >= middle)
                source = codes[starts[clause] : starts[clause + 1]]
                end = _copy_without(source, variable, old_codes, old_starts[removed] + 1)
                removed += 1
                old_starts[removed] = end
    for clause in range(len(gone)):
        if not gone[clause]:
            source = codes[starts[clause] : starts[clause + 1]]
            new_starts[kept + 1] = _copy_without(source, -1, new_codes, new_starts[kept] + 0)
            kept += 1
    return kept, removed
