"""Whole families that must be answered, file by file."""

import satswarm
from benchmarks.bench import SATSWARM, Bench, Tables, at_most, execute, targets
from satswarm.swarms.registry import BUILT_IN


def measure(bench: Bench) -> Tables:
    rows = [
        *(
            _slowest(bench, family, ["icala"])
            for family in ("uf50-218", "uf200-860", "uf250-1065", "flat100-239")
        ),
        _slowest(bench, "uf100-430", list(BUILT_IN)),
        *(
            _complete(bench, *case)
            for case in (("uuf50-218", 20), ("structured", 10), ("planted2000", 10))
        ),
    ]
    yield "families", targets(rows)


def _slowest(bench: Bench, family: str, solvers: list[str]) -> list[str]:
    results = [
        satswarm.solve(file, solver=solver, seed=1)
        for solver in solvers
        for file in bench.files(family)
    ]
    who = solvers[0] if len(solvers) == 1 else f"each of {len(solvers)} swarms"
    solved = f"{sum(result.status == 'sat' for result in results)} of {len(results)} solved"
    slowest = max(result.seconds for result in results)
    return at_most(f"{family}, {who}: slowest seconds", slowest, 5, solved)


def _complete(bench: Bench, family: str, code: int) -> list[str]:
    runs = [execute(*SATSWARM, "solve", file, "--complete") for file in bench.files(family)]
    right = sum(run.code == code for run in runs)
    slowest = max(run.seconds if run.code == code else float("inf") for run in runs)
    detail = f"{right} of {len(runs)} exit {code}"
    return at_most(f"{family}, --complete: slowest whole command", slowest, 10, detail)
