"""Add models to some rows until every tuple that none of them holds is proved impossible."""

from collections.abc import Callable, Iterator

import numpy as np

from satswarm.cnf.packed import Packed, literals_of, unpack
from satswarm.cnf.simplify.condensing import Condensed, values_of
from satswarm.cnf.simplify.propagation import Propagation, assume_units, new_propagation
from satswarm.engines.bounded_cdcl.clauses import reduce
from satswarm.engines.bounded_cdcl.state import CONFLICTS, new_solver
from satswarm.errors import VerificationError
from satswarm.problems.sat.covering.audit import open_tuples
from satswarm.problems.sat.covering.audit.open_tuples import END, HEAD, OpenTuples
from satswarm.problems.sat.covering.audit.packing import Packing, first_unrefuted, settle, strike
from satswarm.problems.sat.covering.audit.table import every_literal, partners, table_of
from satswarm.problems.sat.questions import Questions
from satswarm.search.clock import Clock
from satswarm.support.arrays import Bools, Indices, Longs
from satswarm.support.bitsets import BLOCK
from satswarm.support.jit import kernel
from satswarm.support.lanes import lane_array
from satswarm.support.patience import OutOfPatience

_TURN, _MODELS_PER_TURN, _DOUBTED_PER_TURN = 3_000_000, 256, 4096
_CONFLICTS_BETWEEN_REDUCTIONS, _PATIENCE, _ROOM_TO_LEARN = 2000, 50_000, 200_000
_STEMS_PER_TURN, _VISITS_PER_TURN, _MOST_VISITS_FOR_ORDER = 100_000, 30_000_000, 2_000_000_000
_FEWEST_NEW_LEMMAS = 8


class Census:
    """Of the tuples on `core`'s marked variables. Its `models` begin with those that it is given.

    All tuples of up to `settled` literals are held or refuted. `on_models` gets each new batch.
    """

    def __init__(
        self,
        core: Condensed,
        models: Bools,
        rng: np.random.Generator,
        threads: int,
        clock: Clock,
        on_models: Callable[[Bools], None],
    ) -> None:
        self.settled, self.has_model = 0, True if len(models) else None
        self.packed, self._batches = core.packed, [models]
        self._marked, self._rng, self._on_models = core.num_marked, rng, on_models
        self._clock = clock
        self._questions = Questions(unpack(core.packed), rng, threads, clock)
        prices = np.zeros(2 * core.packed.num_variables, np.int64)
        room = _ROOM_TO_LEARN + len(core.packed.codes)
        self._solver, self._next_reduction = new_solver(core.packed, prices, rng, room), 0
        self._lemmas: list[list[int]] = []
        self._open: OpenTuples | None = None
        self._doubted: list[Indices] = []
        self._prove_with_lemmas()

    @property
    def models(self) -> Bools:
        self._batches = [np.concatenate(self._batches)]
        return self._batches[0]

    def settle_next(self) -> None:
        """The tuples of one more literal. Raises `OutOfPatience`."""
        size = self.settled + 1
        tuples, places = self._listed(size)
        self._open, count = tuples, self.packed.num_variables
        blocks = len(tuples.codes) // BLOCK + 1
        packing = Packing(
            places,
            self._rng.integers(1 << 63, size=1, dtype=np.uint64),
            np.empty(3 * count + 6, np.uint32),
            lane_array(blocks, dtype=np.uint64),
            lane_array(blocks, dtype=np.uint64),
            np.zeros(count, np.uint8),
            np.empty((min(_MODELS_PER_TURN, _TURN // count + 1), count), bool),
            np.empty((_DOUBTED_PER_TURN, 3), np.uint32),
            lane_array(1, dtype=np.uint64),
        )
        variables = len(np.unique(tuples.codes >> 1))
        while tuples.counts[HEAD] < tuples.counts[END] and self.has_model is not False:
            self._take_turn(tuples, packing, variables)
        self._refute_doubted()
        self._prove_with_lemmas()
        self.settled, self._open = size, None

    def count_open(self, copies: Longs) -> int | None:
        """The unsettled tuples of the size in hand, or None if they are not all listed yet."""
        if self._open is None:
            return None
        size = self.settled + 1
        doubted = sum(copies[batch[:, 3 - size :] >> 1].prod(1).sum() for batch in self._doubted)
        return int(open_tuples.weigh(self._open, size, copies) + doubted)

    def _listed(self, size: int) -> tuple[OpenTuples, Longs]:
        """Literals that imply most come first, as they are the hardest to fit into a row."""
        true, codes = 2 * self._marked, np.arange(2 * self._marked)
        is_held = values_of(codes, self.models).any(axis=0)
        if size == 1:
            codes = np.append(self._rng.permutation(codes[~is_held]), [true][len(self.models) :])
        else:
            codes = self._rng.permutation(codes[is_held.reshape(-1, 2).all(axis=1).repeat(2)])
        codes, implied = codes.astype(np.int64), np.zeros(len(codes), np.int64)
        per_turn = _VISITS_PER_TURN // (1 + len(self.packed.codes))
        # For single literals the order is not worth a long wait.
        if size > 1 or len(codes) * len(self.packed.codes) < _MOST_VISITS_FOR_ORDER:
            for part in self._parts(len(codes), per_turn):
                open_tuples.count_implied(*self._prover, codes[part], implied[part])
        codes = codes[np.argsort(-implied, kind="stable")]
        places = np.full(2 * self.packed.num_variables, -1)
        places[codes] = np.arange(len(codes))
        tuples = open_tuples.no_tuples(codes, open_tuples.most_bundles(len(codes), size))
        if size == 1:
            tuples.ends[:] = every_literal(len(codes), 1)[:, 0]
            tuples.counts[END] = len(tuples.ends)
            tuples.stems[:, :2], tuples.stems[:, 2] = true, np.arange(len(tuples.ends))
            return tuples, places
        table = table_of(values_of(codes, self.models))
        if size == 2:
            fits = every_literal(len(codes), len(codes))
            for part in self._parts(len(codes), per_turn):
                open_tuples.refute_pairs(*self._prover, codes[part], places, fits)
        else:
            fits = partners(table)
        stems = len(fits) * (len(codes) + 1) ** (size - 2)
        for part in self._parts(len(codes), _STEMS_PER_TURN // stems):
            open_tuples.add_open(tuples, table, fits, size, part.start, part.stop)
        return tuples, places

    def _parts(self, count: int, size: int) -> Iterator[slice]:
        """With a look at the clock before each."""
        for first in range(0, count, size + 1):
            self._mind_the_clock()
            yield slice(first, min(first + size + 1, count))

    def _take_turn(self, tuples: OpenTuples, packing: Packing, variables: int) -> None:
        self._mind_the_clock()
        if (conflicts := self._solver.counts.item(CONFLICTS)) >= self._next_reduction:
            reduce(self._solver, _PATIENCE)
            self._next_reduction = conflicts + _CONFLICTS_BETWEEN_REDUCTIONS
        found, doubted, is_hard = settle(
            tuples, *self._prover, self._solver, packing, variables, _TURN
        )
        self._keep(packing.models[:found].copy())
        self._doubted.append(packing.doubted[:doubted].copy())
        if is_hard or not doubted:
            self._next_reduction = 0
        if is_hard:
            if self._ask(packing.doubted[doubted - 1]):
                strike(tuples, packing, self._questions.model)
            self._doubted[-1] = self._doubted[-1][:-1]

    def _refute_doubted(self) -> None:
        """The last are the most general, and their lemmas let propagation refute many others."""
        self._doubted = [np.concatenate([np.empty((0, 3), np.uint32), *self._doubted])[::-1].copy()]
        while len(left := self._doubted[0]) and self.has_model is not False:
            self._mind_the_clock()
            skipped = first_unrefuted(*self._prover, left)
            if skipped < len(left) and self._ask(left[skipped]):
                raise VerificationError("CaDiCaL has a model where the compiled solver has none")
            self._doubted[0] = left[skipped + 1 :]

    def _ask(self, codes: Indices) -> bool:
        literals = literals_of(np.array([*set(codes.tolist())])).tolist()
        if (answer := self._questions.ask(literals)) is None:
            raise OutOfPatience
        if answer:
            self._keep(self._questions.model[None])
        elif not self._questions.core:
            self.has_model = False
        else:
            self._lemmas.append([2 * abs(x) - 2 + (x > 0) for x in self._questions.core])
            # Rebuilding takes about as long as a question for each thousand literals.
            if len(self._lemmas) > _FEWEST_NEW_LEMMAS + len(self.packed.codes) // 1000:
                self._prove_with_lemmas()
        return answer

    def _prove_with_lemmas(self) -> None:
        codes = np.array([code for lemma in self._lemmas for code in lemma], np.uint32)
        starts = np.cumsum([0, *map(len, self._lemmas)], dtype=np.uint32)
        self.packed, self._lemmas = self.packed.joined(Packed(codes, starts, 0)), []
        prover = new_propagation(self.packed)
        if (fixed := _fix_units(prover)) < 0:
            self.has_model = False
        self._prover = prover, max(fixed, 0)

    def _keep(self, models: Bools) -> None:
        if len(models):
            self._on_models(models)
            self._batches.append(models)
            self.has_model = True

    def _mind_the_clock(self) -> None:
        if self._clock.should_stop():
            raise OutOfPatience


@kernel
def _fix_units(prover: Propagation) -> int:
    is_consistent, fixed = assume_units(prover)
    return fixed if is_consistent else -1
