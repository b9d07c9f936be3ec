"""What a worker process does. It holds one formula at a time, between calls from its runner."""

import gc
import importlib
import math
import pickle
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pysat.solvers import Solver

from satswarm.cnf.answers import Answer, parse_answer
from satswarm.cnf.dimacs import parse_dimacs, write_dimacs
from satswarm.cnf.formula import Formula, signed_literals
from satswarm.errors import InputError
from satswarm.experiments import programs
from satswarm.solving.result import Progress
from satswarm.solving.verify import check_partial
from satswarm.support.child import die_with_parent, excuse
from satswarm.support.resources import MemoryShortage, memory_share

_CURVE_GROWTH = 1.3

_held: list[Formula] = []


def prepare(kind: str) -> None:
    if kind != "external":  # That kind must outlive its parent long enough to end its program.
        die_with_parent()
    if kind == "swarm":  # Baselines restart often, and need none of the search's code.
        importlib.import_module("satswarm.solving.solve")
        # A run's clock stands still while kernels compile, and so must the runner's patience.
        excuse(importlib.import_module("satswarm.support.jit").seconds_preparing)
    # Otherwise a collection among the libraries' objects lands in some run's time.
    gc.freeze()


def load(data: bytes, name: str, clean_copy: Path | None) -> dict[str, Any]:
    _held.clear()
    formula, remarks = parse_dimacs(data, name, lenient=False)
    _held.append(formula)
    if clean_copy:
        write_dimacs(formula, clean_copy)
    sizes = {"variables": formula.num_variables, "clauses": formula.num_clauses}
    return sizes | {"message": "; ".join(remarks) or None}


def run_swarm(swarm: bytes, options: dict[str, Any], memory: float) -> dict[str, Any]:
    """Nothing, if the search needs more than its share of `memory` bytes."""
    from satswarm.solving.solve import solve

    try:
        with memory_share(memory):
            result = solve(_held[0], solver=pickle.loads(swarm), threads=1, **options)
    except MemoryShortage:
        if memory == math.inf:
            raise
        return {}
    kept = ("status", "seconds", "false_clauses", "evaluations", "cost", "model")
    return {name: getattr(result, name) for name in kept} | {"curve": _thinned(result.history)}


def run_pysat(name: str) -> tuple[Answer, float]:
    """The time includes handing the clauses over."""
    start = time.perf_counter()
    with Solver(name) as solver:
        for block in _held[0].blocks():
            solver.append_formula(block)
        model = solver.get_model() if solver.solve() else None
        seconds = time.perf_counter() - start
    return Answer("unsat" if model is None else "sat", model), seconds


def run_program(
    command: Sequence[str], cnf: Path, seed: int, limit: float
) -> tuple[Answer | str, float]:
    """The answer, or what is wrong with the form of its model, and the time from start to exit."""
    ran = programs.run(programs.filled(command, {"{}": cnf, "{seed}": seed}), limit)
    if ran.seconds >= limit:
        return Answer("unknown", None), ran.seconds
    text = ran.output.text()
    try:
        answer = parse_answer(text, "the output", bare_lists=False)
    except InputError as error:
        return str(error), ran.seconds
    if answer == (None, None) and ran.returncode:
        raise ran.failure()
    return answer, ran.seconds


def judge(answer: Answer | str) -> dict[str, Any]:
    """A baseline's model gets the same check as a swarm's, but may be partial."""
    if isinstance(answer, str):
        return {"status": "wrong", "message": answer}
    if answer.status in ("unsat", "unknown") or answer == (None, None):
        return {"status": answer.status or "unknown"}
    if answer.literals is None:
        return {"status": "wrong", "message": "it claims satisfiability, and gives no model"}
    try:
        verdict = check_partial(_held[0], answer.literals)
    except InputError as error:
        return {"status": "wrong", "message": f"its model is faulty: {error}"}
    if false := len(verdict.unmet):
        message = f"{false} clauses hold no literal of its model"
        return {"status": "wrong", "false_clauses": false, "message": message}
    return {"status": "sat", "false_clauses": 0, "model": signed_literals(verdict.values)}


def _thinned(history: list[Progress]) -> list[list[float]]:
    """Points at geometrically growing generations, and the last."""
    kept: list[Progress] = []
    for point in history:
        if (
            not kept
            or point is history[-1]
            or point.generation >= _CURVE_GROWTH * kept[-1].generation
        ):
            kept.append(point)
    return [
        [round(point.seconds, 6), point.evaluations, point.cost, point.false_clauses]
        for point in kept
    ]
