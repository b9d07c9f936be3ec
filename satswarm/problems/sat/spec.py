"""SAT, as batches see it."""

from satswarm.problems.sat.modes import REFINERS
from satswarm.problems.spec import FileType, ProblemSpec

SPEC = ProblemSpec(
    name="sat",
    title="SAT",
    keyword="",
    help="",
    files=FileType("CNF", "cnf|dimacs", rb"p\s+p?cnf(?:\s+\d|[ \t]*\n)"),
    refiners=REFINERS,
    search="solve",
    takes_pysat=True,
)
