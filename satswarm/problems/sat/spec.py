"""SAT, as batches see it."""

from satswarm.problems.sat.modes import REFINERS
from satswarm.problems.spec import WITH_CDCL, FileType, Option, ProblemSpec

SPEC = ProblemSpec(
    name="sat",
    title="SAT",
    keyword="",
    help="",
    files=FileType("CNF", "cnf|dimacs", rb"p\s+p?cnf(?:\s+\d|[ \t]*\n)"),
    refiners=REFINERS,
    search="solve",
    options={"complete": Option("let CDCL work with each swarm.", mark=WITH_CDCL)},
    takes_pysat=True,
)
