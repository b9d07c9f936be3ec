"""The CDCL solvers that run in a child process, beside a search."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from satswarm.cnf.formula import Formula
from satswarm.cnf.incremental import values_in
from satswarm.problems.sat import kissat
from satswarm.problems.sat.result import Verdict
from satswarm.search.prover import Prover
from satswarm.support.arrays import Bytes
from satswarm.support.child import Child
from satswarm.support.outfile import writing

if TYPE_CHECKING:
    from satswarm.problems.sat.proof import ProofOutput


class Cdcl(Prover[Verdict]):
    finder: str

    def verdict(self) -> Verdict | None:
        return next(self.findings(), None)


class Kissat(Cdcl):
    """It takes no phases, and gives no proof."""

    finder = "kissat"

    def __init__(self, formula: Formula) -> None:
        def job(child: Child) -> Iterator[Verdict]:
            arrays = formula.literals.tobytes(), formula.offsets.tobytes()
            model = child.call(kissat.decide, *arrays, timeout=None)
            yield Verdict(None if model is None else values_in(model, formula.num_variables))

        super().__init__("Kissat", job)


class Cadical(Cdcl):
    """`phases` gives the assignment to try first. `proof` is put in place if there is no model."""

    finder = "cadical"

    def __init__(
        self, formula: Formula, phases: Callable[[], Bytes], proof: "ProofOutput | None" = None
    ) -> None:
        from satswarm.problems.sat import cadical

        def job(child: Child) -> Iterator[Verdict]:
            child.call(cadical.prepare, timeout=None)
            asked = formula, phases().view(bool), proof and proof.path
            yield child.call(cadical.decide, *asked, timeout=None)

        super().__init__("CaDiCaL", job)
        self._proof = proof

    def verdict(self) -> Verdict | None:
        verdict = super().verdict()
        if verdict and verdict.model is None and self._proof:
            with writing(self._proof.name):
                if verdict.proof_fault:
                    raise OSError(verdict.proof_fault)
            self._proof.keep()
        return verdict
