"""CaDiCaL's side of a complete run. It runs in a child process, as it cannot be interrupted."""

import ctypes
import os
from pathlib import Path

import pysolvers
from pysat.solvers import Cadical195

from satswarm.cnf.formula import Formula, signed_literals
from satswarm.cnf.incremental import values_in
from satswarm.problems.sat.result import Verdict
from satswarm.support.arrays import Bools

# PySAT's phases are forced for good. They pay only near a model, so they get a short first try.
_SEEDED_CONFLICTS = 2000
_MOST_LITERALS_LOADED_TWICE = 1_000_000


def prepare() -> None:
    """Calling this makes the child import the module, so that the phases sent next are fresh."""


def decide(formula: Formula, phases: Bools, proof: Path | None) -> Verdict:
    small = len(formula.literals) <= _MOST_LITERALS_LOADED_TWICE
    # What has gone into a pipe cannot be taken back, so a proof comes from one attempt.
    seeded = _attempt(formula, phases, None) if small and not proof else None
    verdict = seeded or _attempt(formula, None, proof)
    assert verdict, "with no budget there is always an answer"
    return verdict


def _attempt(formula: Formula, phases: Bools | None, proof: Path | None) -> Verdict | None:
    with Cadical195() as solver:
        if proof:
            # PySAT's own `with_proof` holds the whole proof in memory, and in binary form.
            solver.configure({"binary": 0})
            solver.prfile = proof.open("w+b", 0)  # PySAT crashes on a write-only file.
            solver.prfp = pysolvers.cadical195_tracepr(solver.cadical, solver.prfile)
        for block in formula.blocks():
            solver.append_formula(block)
        if phases is None:
            satisfiable = solver.solve()
        else:
            solver.set_phases(signed_literals(phases))
            solver.conf_budget(_SEEDED_CONFLICTS)
            satisfiable = solver.solve_limited()
        if satisfiable is None:
            return None
        if not satisfiable:
            return Verdict(None, _finish_proof(solver) if proof else None)
        return Verdict(values_in(solver.get_model(), formula.num_variables))


def _finish_proof(solver: Cadical195) -> str | None:
    """CaDiCaL and PySAT both ignore a failed write, but the C stream remembers any."""
    pysolvers.flushpr(solver.prfp)
    unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    stream = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(solver.prfp, None)
    if not ctypes.CDLL("ucrtbase" if os.name == "nt" else None).ferror(ctypes.c_void_p(stream)):
        return None
    try:  # The stream does not keep the cause, so meet it again.
        os.write(solver.prfile.fileno(), b"\n")
    except OSError as error:
        return error.strerror or str(error)
    return "a part of it was lost"
