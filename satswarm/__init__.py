"""Solve SAT with swarms.

>>> import satswarm
>>> satswarm.solve([[1, 2], [-1, 2], [-2, 1]], seed=1).model
[1, 2]

The names in `__all__`, and the module `satswarm.functions`, are the public interface.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from satswarm.cnf.dimacs import read_dimacs, write_dimacs
    from satswarm.cnf.formula import Formula
    from satswarm.engines.ants.searches import Searches
    from satswarm.errors import (
        DimacsError,
        InputError,
        InputWarning,
        NoColoringError,
        SatswarmError,
        SettingsError,
        VerificationError,
    )
    from satswarm.experiments.batch import batch
    from satswarm.experiments.tune import tune
    from satswarm.instances.generators import flat_formula, planted_formula, uniform_formula
    from satswarm.problems.coloring.color import ColoringResult, color, search_coloring
    from satswarm.problems.coloring.formats.reader import read_graph
    from satswarm.problems.maxsat.formats.wcnf import read_wcnf, write_wcnf
    from satswarm.problems.maxsat.formula import WeightedFormula
    from satswarm.problems.maxsat.maxsat import maxsat
    from satswarm.problems.maxsat.result import MaxsatResult
    from satswarm.problems.sat.backbone.backbone import Backbone, backbone
    from satswarm.problems.sat.covering.cover import cover
    from satswarm.problems.sat.covering.coverage import coverage
    from satswarm.problems.sat.covering.results import Cases, Coverage, Suite
    from satswarm.problems.sat.incremental.solver import Solver
    from satswarm.problems.sat.result import Result
    from satswarm.problems.sat.sampling.sample import sample
    from satswarm.problems.sat.sampling.samples import Samples
    from satswarm.problems.sat.solve import solve
    from satswarm.problems.sat.unisat import UniSAT
    from satswarm.problems.sat.verification import verify
    from satswarm.reports.report import Report, report
    from satswarm.search.minimize import minimize
    from satswarm.search.plan import Progress
    from satswarm.search.tuned import Tuning, read_tuning
    from satswarm.swarms.parameters import Parameters, parameter
    from satswarm.swarms.problem import Problem
    from satswarm.swarms.steering import Steering
    from satswarm.swarms.swarm import Swarm

__version__ = "0.2.0"

__all__ = [
    "Backbone",
    "Cases",
    "ColoringResult",
    "Coverage",
    "DimacsError",
    "Formula",
    "InputError",
    "InputWarning",
    "MaxsatResult",
    "NoColoringError",
    "Parameters",
    "Problem",
    "Progress",
    "Report",
    "Result",
    "Samples",
    "SatswarmError",
    "Searches",
    "SettingsError",
    "Solver",
    "Steering",
    "Suite",
    "Swarm",
    "Tuning",
    "UniSAT",
    "VerificationError",
    "WeightedFormula",
    "backbone",
    "batch",
    "color",
    "cover",
    "coverage",
    "flat_formula",
    "maxsat",
    "minimize",
    "parameter",
    "planted_formula",
    "read_dimacs",
    "read_graph",
    "read_tuning",
    "read_wcnf",
    "report",
    "sample",
    "search_coloring",
    "solve",
    "tune",
    "uniform_formula",
    "verify",
    "write_dimacs",
    "write_wcnf",
]

# Each name is imported on first use, so that `satswarm --help` does not wait for Numba.
_HOMES = {
    "cnf.dimacs": ("read_dimacs", "write_dimacs"),
    "cnf.formula": ("Formula",),
    "instances.generators": ("flat_formula", "planted_formula", "uniform_formula"),
    "errors": tuple(name for name in __all__ if name.endswith(("Error", "Warning"))),
    "experiments.batch": ("batch",),
    "experiments.tune": ("tune",),
    "search.tuned": ("Tuning", "read_tuning"),
    "reports.report": ("Report", "report"),
    "problems.coloring.color": ("ColoringResult", "color", "search_coloring"),
    "problems.coloring.formats.reader": ("read_graph",),
    "problems.maxsat.maxsat": ("maxsat",),
    "problems.maxsat.result": ("MaxsatResult",),
    "problems.maxsat.formats.wcnf": ("read_wcnf", "write_wcnf"),
    "problems.maxsat.formula": ("WeightedFormula",),
    "swarms.problem": ("Problem",),
    "problems.sat.unisat": ("UniSAT",),
    "search.minimize": ("minimize",),
    "problems.sat.result": ("Result",),
    "search.plan": ("Progress",),
    "problems.sat.backbone.backbone": ("Backbone", "backbone"),
    "problems.sat.covering.cover": ("cover",),
    "problems.sat.covering.coverage": ("coverage",),
    "problems.sat.covering.results": ("Cases", "Coverage", "Suite"),
    "problems.sat.incremental.solver": ("Solver",),
    "problems.sat.sampling.sample": ("sample",),
    "problems.sat.sampling.samples": ("Samples",),
    "problems.sat.solve": ("solve",),
    "problems.sat.verification": ("verify",),
    "swarms.parameters": ("Parameters", "parameter"),
    "swarms.swarm": ("Swarm",),
    "swarms.steering": ("Steering",),
    "engines.ants.searches": ("Searches",),
}

if not TYPE_CHECKING:  # Type checkers would take any misspelt name for a lazy one.

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"satswarm.{home}"), name)
        raise AttributeError(f"module 'satswarm' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
