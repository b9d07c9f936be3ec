"""MaxSAT, as batches see it."""

from satswarm.problems.maxsat.options import REFINERS
from satswarm.problems.spec import FileType, Option, ProblemSpec

SPEC = ProblemSpec(
    name="maxsat",
    title="MaxSAT",
    keyword="maxsat",
    help="Read WCNF too, and compare by cost. A program may take {old} or {new} WCNF.",
    files=FileType("WCNF", "w?cnf|dimacs", rb"p\s+[pw]?cnf(?:\s+\d|[ \t]*\n)|h[ \t]+-?\d"),
    refiners=REFINERS,
    search="maxsat",
    slots=("{}", "{old}", "{new}"),
    options={"complete": Option("let PySAT work with each swarm.")},
)
