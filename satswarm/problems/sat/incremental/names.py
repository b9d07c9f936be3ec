"""What a program may expect of the PySAT solver that it names. With no name, that is MiniSat."""

import functools


def has_native_atmost(name: str | None) -> bool:
    return _is_among(name, "minicard", "gluecard3", "gluecard4")


def takes_native_card(name: str | None) -> bool:
    return _is_among(name, "cadical195", "cadical300", "minisatep", "ergo")


def takes_a_pool(name: str | None) -> bool:
    return name is None or _is_among(name, "cadical300")


def propagates_on_adding(name: str | None) -> bool:
    """Only then can `add_clause` tell that there is no model."""
    silent = "cadical103", "cadical153", "cadical195", "cadical300", "kissat404", "lingeling"
    return not _is_among(name, *silent)


@functools.cache
def _is_among(name: str | None, *solvers: str) -> bool:
    if name is None:
        return False
    from pysat.solvers import SolverNames  # Slow to import.

    return any(name.lower() in getattr(SolverNames, solver) for solver in solvers)
