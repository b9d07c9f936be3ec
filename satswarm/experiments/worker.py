"""What a worker process does. It holds one formula at a time, between calls from its runner."""

import gc
import importlib
import math
import pickle
import re
import subprocess
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pysat.solvers import Solver

from satswarm.cnf.answers import Answer, parse_answer
from satswarm.cnf.dimacs import parse_dimacs, write_dimacs
from satswarm.cnf.formula import Formula
from satswarm.errors import InputError, SatswarmError
from satswarm.solving.result import Progress
from satswarm.solving.verify import accepted, values_of
from satswarm.support import textfile
from satswarm.support.child import die_with_parent
from satswarm.support.resources import MemoryShortage, memory_share

_CURVE_GROWTH = 1.3

_held: list[Formula] = []


def prepare(kind: str) -> None:
    if kind != "external":  # That kind must outlive its parent long enough to end its program.
        die_with_parent()
    if kind == "swarm":  # Baselines restart often, and need none of the search's code.
        importlib.import_module("satswarm.solving.solve")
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
    fillers = {"{}": str(cnf), "{seed}": str(seed)}
    words = [re.sub(r"\{(seed)?\}", lambda slot: fillers[slot[0]], word) for word in command]
    output, errors = cnf.with_name("output"), cnf.with_name("errors")
    with output.open("wb") as out, errors.open("wb") as err:
        start = time.perf_counter()
        process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=out, stderr=err)
        # `wait(timeout)` polls, which would add up to 50 ms to the program's time.
        timer = threading.Timer(limit, process.kill)
        timer.start()
        process.wait()
        seconds = time.perf_counter() - start
        timer.cancel()
    if seconds >= limit:
        return Answer("unknown", None), seconds
    text = textfile.read_bytes(output, "the output")
    try:
        answer = parse_answer(text, "the output", bare_lists=False)
    except InputError as error:
        return str(error), seconds
    if answer == (None, None) and process.returncode:
        said = errors.read_bytes()[-200:].decode(errors="replace").strip()
        raise SatswarmError(f"exit status {process.returncode} and no 's' line. {said}".strip())
    return answer, seconds


def judge(answer: Answer | str) -> dict[str, Any]:
    """A baseline's model gets the same check as a swarm's."""
    if isinstance(answer, str):
        return {"status": "wrong", "message": answer}
    if answer.status in ("unsat", "unknown") or answer == (None, None):
        return {"status": answer.status or "unknown"}
    if answer.literals is None:
        return {"status": "wrong", "message": "it claims satisfiability, and gives no model"}
    formula = _held[0]
    # Solvers leave out the variables that no clause holds.
    idle = set(formula.unused_variables()) - set(map(abs, answer.literals))
    model = sorted([*answer.literals, *(-variable for variable in idle)], key=abs)
    try:
        values = values_of(model, formula.num_variables)
    except InputError as error:
        return {"status": "wrong", "message": f"its model is faulty: {error}"}
    if accepted(formula, values):
        return {"status": "sat", "false_clauses": 0, "model": model}
    false = len(formula.false_clauses(values))
    return {"status": "wrong", "false_clauses": false, "message": f"{false} clauses are false"}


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
