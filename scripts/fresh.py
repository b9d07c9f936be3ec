"""Families of formulas on which nothing was tuned: their seeds are used nowhere else."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import satswarm


def family(
    folder: Path, draw: Callable[..., satswarm.Formula], count: int, first_seed: int = 8000
) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for seed in range(first_seed, first_seed + count):
        satswarm.write_dimacs(draw(seed=seed), folder / f"{seed}.cnf")
    return folder


def uniform_family(parent: Path, variables: int, clauses: int, count: int) -> Path:
    """Drawn as SATLIB's uf families were."""
    draw = partial(satswarm.uniform_formula, variables, clauses, satisfiable=True)
    return family(parent / f"uf{variables}", draw, count)
