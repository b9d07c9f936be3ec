"""Prove literals true by refuting their opposites. It shares no code with the CDCL solver."""

from satswarm.cnf.packed import Packed
from satswarm.cnf.simplify.propagation import (
    Propagation,
    assume,
    assume_units,
    new_propagation,
    undo,
)
from satswarm.support.arrays import Bools, Indices
from satswarm.support.jit import helper, kernel

# The later rounds probe too, for about as long as loading CaDiCaL would take.
_ROUNDS, _PROBED_PER_LITERAL = 3, 20


def forced_among(packed: Packed, candidates: Indices) -> Bools:
    """Which of the literals have opposites that propagation and probing refute.

    `packed` must have a model.
    """
    _refute_opposites(state := new_propagation(packed), candidates)
    is_forced: Bools = state.true[candidates] > 0
    return is_forced


@helper
def _probe_near(state: Propagation, head: int, size: int, budget: int) -> tuple[bool, int, int]:
    """Probe the literals of the clauses that the trail has shortened from `head` on.

    Returns: no conflict, the trail's new size, and the visits that are left.
    """
    codes, starts, occurs, occurs_starts, true, trail = state
    while head < size and budget > 0:
        falsified, head = trail[head] ^ 1, head + 1
        for clause in occurs[occurs_starts[falsified] : occurs_starts[falsified + 1]]:
            members, is_true = codes[starts[clause] : starts[clause + 1]], 0
            for code in members:
                is_true |= true[code]
            budget -= 1
            for code in members:
                if is_true or true[code] or true[code ^ 1] or budget <= 0:
                    continue
                consistent, end, visited = assume(state, size, code + 0)
                budget -= 1 + visited
                undo(state, size, end)
                if not consistent:
                    consistent, size, _ = assume(state, size, (code ^ 1) + 0)
                    if not consistent:
                        return False, size, budget
    return True, size, budget


@kernel
def _refute_opposites(state: Propagation, candidates: Indices) -> None:
    _, fixed = assume_units(state)
    budget = _PROBED_PER_LITERAL * len(state.codes)
    for round_ in range(_ROUNDS):
        for literal in candidates:
            consistent, size, _visited = assume(state, fixed, (literal ^ 1) + 0)
            if consistent and round_ and size > fixed:
                consistent, size, budget = _probe_near(state, fixed, size, budget)
            undo(state, fixed, size)
            if not consistent:
                _, fixed, _visited = assume(state, fixed, literal + 0)
