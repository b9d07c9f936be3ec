"""A tabu search for tuples of which no two fit in one model. Each needs a row of its own.

Two tuples *clash* if propagation gives some variable opposite values from them. A set of tuples
is one bit for each, in vectors.
"""

from typing import Any, NamedTuple

import numpy as np

from satswarm.engines.bounded_cdcl.state import ASSIGNED, BINARY, WORK, backtrack
from satswarm.problems.sat.covering.search.grid import as_vectors
from satswarm.problems.sat.covering.search.repair import Repair, force, next_below, next_bits
from satswarm.support.arrays import Bools, Floats, Indices, Ints, Longs, Rows, Words
from satswarm.support.bitsets import BLOCK, any_place, bit, toggle
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import lane_array, load, spread, store

# The places in `Clique.counts`.
_SIZE, _LARGEST, _STEPS, _PLACES = range(4)
# The rows of `Clique.sets`. The last is scratch.
_EVERY, _MEMBERS, _BEST, _TABU, _CHOICE, _SETS = range(6)
_LONGEST_TABU = 16
# Once in so many steps for each member, a tuple joins at the cost of two.
_STEPS_PER_JOLT = 10


class Clique(NamedTuple):
    """`digits[block, d]` has binary digit `d` of each tuple's number of members that it fits."""

    tuples: Rows[Indices]
    # For its propagation, its random numbers and its count of the work.
    repair: Repair
    counts: Longs
    sets: Rows[Rows[Words]]
    digits: Rows[Rows[Words]]
    # By literal, the tuples that imply it. By tuple, those that it clashes with, once `is_known`.
    implying: Rows[Rows[Words]]
    clashing: Rows[Rows[Words]]
    is_known: Bools
    recent: Ints

    @property
    def best(self) -> Longs:
        """The places of the largest clique's tuples, since `seat` was called."""
        return np.flatnonzero(np.unpackbits(self.sets[_BEST].view(np.uint8), bitorder="little"))


def new_clique(repair: Repair, tuples: Indices, most: int) -> Clique:
    """None among the `tuples` can have over `most` members. Post: `seat` must be called first."""
    blocks = len(tuples) // BLOCK + 1
    clique = Clique(
        np.ascontiguousarray(tuples),
        repair,
        np.zeros(_PLACES, np.int64),
        lane_array(_SETS, blocks, dtype=np.uint64),
        lane_array(blocks, max(2, (most + 1).bit_length()), dtype=np.uint64),
        lane_array(len(repair.solver.truth), blocks, dtype=np.uint64),
        lane_array(len(tuples), blocks, dtype=np.uint64),
        np.zeros(len(tuples), bool),
        np.full(_LONGEST_TABU, -1, np.int32),
    )
    clique.sets[_EVERY] = as_vectors(np.ones((1, len(tuples)), bool))[:, 0]
    _note_implied(clique)
    return clique


@helper
def _spend(clique: Clique, work: int) -> None:
    clique.repair.solver.counts[WORK] += work


@helper
def _find_clashing(clique: Clique, member: int) -> None:
    if clique.is_known[member]:
        return
    clique.is_known[member], clashing, solver = True, clique.clashing[member], clique.repair.solver
    force(clique.repair, clique.tuples[member])
    for code in solver.trail[: solver.counts[ASSIGNED]]:
        # What opposes a literal also opposes the one that implied it by a binary clause.
        if solver.reasons[code >> 1] & 3 != BINARY:
            _spend(clique, 2 * len(clashing))
            opposed = clique.implying[code ^ 1]
            for block in range(len(clashing)):
                store(clashing, block, load(clashing, block) | load(opposed, block))
    backtrack(solver, 0)


@helper
def _move(clique: Clique, member: int, is_joining: bool) -> None:
    """Let a tuple join or leave."""
    clashing = clique.clashing[member]
    every, borrows = clique.sets[_EVERY], spread(clashing, 0 if is_joining else -1)
    for block in range(len(clashing)):
        carry, digits = load(every, block) ^ load(clashing, block), clique.digits[block]
        for digit in range(len(digits)):
            old = load(digits, digit)
            store(digits, digit, old ^ carry)
            carry = carry & (old ^ borrows)
    toggle(clique.sets[_MEMBERS], member)
    clique.counts[_SIZE] += 1 if is_joining else -1
    _spend(clique, 10 + clique.digits.shape[1] * len(clashing))


@helper
def _note_best(clique: Clique) -> None:
    if clique.counts[_SIZE] >= clique.counts[_LARGEST]:
        clique.counts[_LARGEST] = clique.counts[_SIZE]
        for block in range(len(clique.digits)):
            store(clique.sets[_BEST], block, load(clique.sets[_MEMBERS], block))


@kernel
def _note_implied(clique: Clique) -> None:
    solver = clique.repair.solver
    for member in range(len(clique.tuples)):
        force(clique.repair, clique.tuples[member])
        for code in solver.trail[: solver.counts[ASSIGNED]]:
            toggle(clique.implying[code], member)
        backtrack(solver, 0)


@kernel
def gather(clique: Clique, ranks: Floats, pulls: Floats, pull: float, members: Longs) -> int:
    """Greedily, the lowest rank first. It falls by `pull` for each literal that a member has too.

    Returns how many of `members` are the clique. Pre: `pulls` has a 0 for each literal.
    """
    size, end = 0, len(members)
    for place in range(end):
        members[place] = place
    while size < end:
        best, lowest = size, np.inf
        for at in range(size, end):
            first, second, third = clique.tuples[np.uint64(members[at])]
            rank = ranks[np.uint64(members[at])] - pulls[first] - pulls[second] - pulls[third]
            if rank < lowest:
                best, lowest = at, rank
        _spend(clique, 2 * (end - size))
        joining, members[best] = members[best], members[size]
        members[size] = joining
        _find_clashing(clique, joining)
        for code in clique.tuples[joining]:
            pulls[code] = pull
        size, kept, clashing = size + 1, size + 1, clique.clashing[joining]
        for other in members[size:end]:
            members[kept] = other
            kept += clashing[other // BLOCK, other % BLOCK >> 6] & bit(other) != 0
        end = kept
    return size


@kernel
def seat(clique: Clique, members: Longs) -> None:
    """Start again, from a clique."""
    clique.sets[_MEMBERS], clique.digits[:] = 0, 0
    clique.counts[_SIZE] = clique.counts[_LARGEST] = 0
    for member in members:
        _find_clashing(clique, member)
        _move(clique, member, True)
    _note_best(clique)


@helper
def _fitting(clique: Clique, block: int, count: int) -> Any:
    """The tuples outside the clique, and not tabu, that fit so many members."""
    sets, digits = clique.sets, clique.digits[block]
    others = load(sets[_MEMBERS], block) | load(sets[_TABU], block)
    for digit in range(len(digits)):
        others = others | (load(digits, digit) ^ spread(digits, -(count >> digit & 1)))
    return load(sets[_EVERY], block) & (others ^ spread(digits, -1))


@kernel
def grow(clique: Clique, enough: int, most_work: int) -> None:
    """Add a tuple that fits no member, or else swap in one that fits as few as may be."""
    counts, choice, tabu = clique.counts, clique.sets[_CHOICE], clique.sets[_TABU]
    spent = clique.repair.solver.counts
    end = spent[WORK] + most_work
    while spent[WORK] < end and counts[_LARGEST] < enough:
        bits, joining = next_bits(clique.repair), -1
        is_jolted = not next_below(clique.repair, _STEPS_PER_JOLT * (1 + counts[_SIZE]))
        for count in range(4):
            if joining < 0 and not (count == 1 and is_jolted):
                for block in range(len(choice)):
                    store(choice, block, _fitting(clique, block, count))
                joining = any_place(choice, bits)
                spent[WORK] += 20 + len(choice) * clique.digits.shape[1]
        counts[_STEPS] += 1
        slot = counts[_STEPS] % _LONGEST_TABU
        if clique.recent[slot] >= 0:
            toggle(tabu, clique.recent[slot])
            clique.recent[slot] = -1
        if joining < 0:
            continue
        _find_clashing(clique, joining)
        for block in range(len(choice)):
            members = load(clique.sets[_MEMBERS], block)
            store(choice, block, members ^ (members & load(clique.clashing[joining], block)))
        _move(clique, joining, True)
        leaving = any_place(choice, bits)
        if leaving >= 0:
            clique.recent[slot] = leaving
            toggle(tabu, leaving)
        while leaving >= 0:
            toggle(choice, leaving)
            _move(clique, leaving, False)
            leaving = any_place(choice, bits)
        _note_best(clique)
