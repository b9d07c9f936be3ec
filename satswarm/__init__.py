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
    from satswarm.cnf.generators import flat_formula, planted_formula, uniform_formula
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
    from satswarm.graphs.coloring import ColoringResult, color, search_coloring
    from satswarm.graphs.reader import read_graph
    from satswarm.optimum.maxsat import maxsat
    from satswarm.optimum.result import MaxsatResult
    from satswarm.optimum.wcnf import read_wcnf, write_wcnf
    from satswarm.optimum.weighted import WeightedFormula
    from satswarm.problem import Problem
    from satswarm.relaxation.unisat import UniSAT
    from satswarm.reports.report import Report, report
    from satswarm.solving.minimize import minimize
    from satswarm.solving.result import Progress, Result
    from satswarm.solving.solve import solve
    from satswarm.solving.verify import verify
    from satswarm.swarms.parameters import Parameters, parameter
    from satswarm.swarms.swarm import Swarm

__version__ = "0.1.0"

__all__ = [
    "ColoringResult",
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
    "SatswarmError",
    "SettingsError",
    "Swarm",
    "UniSAT",
    "VerificationError",
    "WeightedFormula",
    "batch",
    "color",
    "flat_formula",
    "maxsat",
    "minimize",
    "parameter",
    "planted_formula",
    "read_dimacs",
    "read_graph",
    "read_wcnf",
    "report",
    "search_coloring",
    "solve",
    "uniform_formula",
    "verify",
    "write_dimacs",
    "write_wcnf",
]

# Each name is imported on first use, so that `satswarm --help` does not wait for Numba.
_HOMES = {
    "cnf.dimacs": ("read_dimacs", "write_dimacs"),
    "cnf.formula": ("Formula",),
    "cnf.generators": ("flat_formula", "planted_formula", "uniform_formula"),
    "errors": tuple(name for name in __all__ if name.endswith(("Error", "Warning"))),
    "experiments.batch": ("batch",),
    "reports.report": ("Report", "report"),
    "graphs.coloring": ("ColoringResult", "color", "search_coloring"),
    "graphs.reader": ("read_graph",),
    "optimum.maxsat": ("maxsat",),
    "optimum.result": ("MaxsatResult",),
    "optimum.wcnf": ("read_wcnf", "write_wcnf"),
    "optimum.weighted": ("WeightedFormula",),
    "problem": ("Problem",),
    "relaxation.unisat": ("UniSAT",),
    "solving.minimize": ("minimize",),
    "solving.result": ("Progress", "Result"),
    "solving.solve": ("solve",),
    "solving.verify": ("verify",),
    "swarms.parameters": ("Parameters", "parameter"),
    "swarms.swarm": ("Swarm",),
}

if not TYPE_CHECKING:  # Type checkers would take any misspelt name for a lazy one.

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"satswarm.{home}"), name)
        raise AttributeError(f"module 'satswarm' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
