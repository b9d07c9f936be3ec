"""Information-set decoding (Prange, 1962; Lee and Brickell, 1988), for formulas full of parities.

The parity constraints are linear equations, and the other clauses make some values likelier than
others. Give the likeliest values to as many variables as the equations leave free, and solve for
the rest. The solution that departs least from those values is tried on the other clauses.

A vector is one Python integer: a bit for each variable, and above those a bit for each equation.
"""

import itertools
from collections.abc import Generator, Iterator

import numpy as np

from satswarm.engines.bounded_cdcl import search
from satswarm.engines.bounded_cdcl.clauses import reduce
from satswarm.engines.bounded_cdcl.state import WORK, new_solver
from satswarm.engines.staged import Staged
from satswarm.support.arrays import Bools, Bytes, Floats, Longs

# So many models of the other clauses show which values are likely, to within about 0.04.
_SAMPLES = 150
_LEAST_BIAS = 0.15
# Every two of so many free variables are tried with their other values.
_MOST_PAIRED = 40
_CONFLICTS, _RESTART_INTERVAL, _MOST_VISITS = 100, 50, 2_000_000
_WORK_PER_SUM, _WORK_PER_VISIT, _WORK_PER_CALL = 100, 6, 30_000
_PATIENCE = 10_000
_IDLE = 1 << 50


class Decoding(Staged):
    def stages(self) -> Iterator[int]:
        (constraints, implied), count = self.clauses.parities, self.clauses.variables
        rest = self.clauses.packed.select(~implied)
        self._solver = new_solver(rest, np.zeros(2 * count, np.int64), self.rng)
        reduce(self._solver, _PATIENCE)
        self._columns = [1 << variable for variable in range(count)]
        self._wanted = 0
        for row, codes in enumerate(np.split(constraints.codes, constraints.starts[1:-1]), count):
            self._wanted |= int(1 + (codes & 1).sum() & 1) << row
            for variable in (codes >> 1).tolist():
                self._columns[variable] |= 1 << row
        in_rest, in_sums = (np.bincount(p.codes >> 1, None, count) > 0 for p in (rest, constraints))
        self._in_rest, self._shared = in_rest, np.flatnonzero(in_rest & in_sums)
        yield from self._eliminate(np.flatnonzero(~in_rest))
        chances = yield from self._chances()
        while (yield from self._attempt(chances)):
            pass
        while True:  # The equations contradict each other.
            yield _IDLE

    def _eliminate(self, private: Longs) -> Iterator[int]:
        """A variable that stands in no other clause can always mend one equation."""
        basis: dict[int, int] = {}
        for variable in private.tolist():
            yield _WORK_PER_SUM * self._insert(self._columns[variable], basis)[1]
        pivots = sorted(basis, reverse=True)

        def cleared(vector: int) -> int:
            for pivot in pivots:
                if vector >> pivot - 1 & 1:
                    vector ^= basis[pivot]
            return vector

        self._wanted = cleared(self._wanted)
        for variable in self._shared.tolist():
            self._columns[variable] = cleared(self._columns[variable])
            yield _WORK_PER_SUM * len(pivots)

    def _chances(self) -> Generator[int, None, Floats]:
        """How often each shared variable is true in random models of the other clauses."""
        true, total = np.full(len(self._shared), 0.5), 1
        for _ in range(_SAMPLES if len(self._shared) else 0):
            literals = 2 * self.rng.permutation(self._shared) + self.rng.integers(2, size=len(true))
            if (model := (yield from self._model(literals, 0))) is not None:
                true, total = true + model[self._shared], total + 1
        chances: Floats = true / total
        return chances

    def _attempt(self, chances: Floats) -> Generator[int, None, bool]:
        """Whether the equations have a solution."""
        shared, bias = self._shared, abs(chances - 0.5)
        is_biased = bias > _LEAST_BIAS
        is_likely = np.where(is_biased, chances, self.rng.random(len(shared))) > 0.5
        basis: dict[int, int] = {}
        target, free, sums = self._wanted, [], len(shared)
        for variable in shared[is_likely].tolist():
            target ^= self._columns[variable]
        # The least sure variables come first, and so are solved for.
        for variable in shared[np.argsort(bias * self.rng.random(len(shared)))].tolist():
            change, steps = self._insert(self._columns[variable], basis)
            free += [change] * bool(change)
            sums += steps
        pivots = len(basis)
        solution, _ = self._insert(target, basis)
        if len(basis) > pivots:
            return False
        likely, biased = (
            sum(1 << v for v in shared[own].tolist()) for own in (is_likely, is_biased)
        )
        pairs = (one ^ other for one, other in itertools.combinations(free[:_MOST_PAIRED], 2))
        changes, departure = [0, *free, *pairs], solution ^ likely
        solution ^= min(changes, key=lambda change: ((departure ^ change) & biased).bit_count())
        yield _WORK_PER_SUM * (sums + len(changes))
        values = self._unpacked(solution)
        model = yield from self._model(2 * shared + ~values[shared], len(shared))
        if model is not None:
            self.note(np.where(self._in_rest, model, values).astype(np.uint8))
            yield _WORK_PER_CALL
        return True

    def _insert(self, vector: int, basis: dict[int, int]) -> tuple[int, int]:
        """Add it to the basis and give 0, or give the variables of a sum that changes no equation.

        Also counts the steps.
        """
        steps = 1
        while (pivot := vector.bit_length()) > len(self._columns):
            if pivot not in basis:
                basis[pivot] = vector
                return 0, steps
            vector, steps = vector ^ basis[pivot], steps + 1
        return vector, steps

    def _unpacked(self, vector: int) -> Bools:
        packed = np.frombuffer(vector.to_bytes(len(self._columns) // 8 + 1, "little"), np.uint8)
        return np.unpackbits(packed, count=len(self._columns), bitorder="little").view(bool)

    def _model(self, first: Longs, required: int) -> Generator[int, None, Bytes | None]:
        """Of the other clauses. `search.Call` explains the arguments."""
        before, model = int(self._solver.counts[WORK]), np.empty_like(self.values)
        limits = _CONFLICTS, _MOST_VISITS, _RESTART_INTERVAL
        call = search.Call(first.astype(np.uint32), required, self.values, False, *limits)
        if (outcome := search.solve(self._solver, call, model)) == search.FULL:
            reduce(self._solver, _PATIENCE)
        yield _WORK_PER_CALL + _WORK_PER_VISIT * (int(self._solver.counts[WORK]) - before)
        return model if outcome == search.MODEL else None
