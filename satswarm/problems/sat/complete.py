"""Run CaDiCaL beside the swarm."""

from collections.abc import Callable, Iterator

from satswarm.cnf.formula import Formula
from satswarm.problems.sat import cadical
from satswarm.problems.sat.proof import ProofOutput
from satswarm.search.prover import Prover
from satswarm.support.arrays import Bytes
from satswarm.support.child import Child
from satswarm.support.outfile import writing


class Cadical(Prover[cadical.Verdict]):
    """`phases` gives the assignment to try first. `proof` is put in place if there is no model."""

    def __init__(
        self, formula: Formula, phases: Callable[[], Bytes], proof: ProofOutput | None = None
    ) -> None:
        def job(child: Child) -> Iterator[cadical.Verdict]:
            child.call(cadical.prepare, timeout=None)
            asked = formula, phases().view(bool), proof and proof.path
            yield child.call(cadical.decide, *asked, timeout=None)

        super().__init__("CaDiCaL", job)
        self._proof = proof

    def verdict(self) -> cadical.Verdict | None:
        verdict = next(self.findings(), None)
        if verdict and verdict.model is None and self._proof:
            with writing(self._proof.name):
                if verdict.proof_fault:
                    raise OSError(verdict.proof_fault)
            self._proof.keep()
        return verdict
