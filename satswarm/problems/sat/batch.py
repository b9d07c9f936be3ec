"""A SAT batch's runs, in a worker process."""

import contextlib
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pysat.solvers import Solver

from satswarm.cnf.annotations import Annotations
from satswarm.cnf.answers import Answer, parse_answer
from satswarm.cnf.dimacs import parse_dimacs, write_dimacs
from satswarm.cnf.formula import annotated, signed_literals
from satswarm.cnf.verify import check_partial
from satswarm.errors import InputError
from satswarm.problems.batch import Outcome, Runs, effort_loss, fields_of, progress_curve
from satswarm.support.programs import Transcript
from satswarm.support.textfile import plain_text
from satswarm.support.wording import counted
from satswarm.swarms.registry import SolverLike, SwarmChoice, choose_swarm, mode_of


class SatRuns(Runs):
    loss = staticmethod(effort_loss)

    def __init__(self, data: bytes, name: str, options: Mapping[str, Any]) -> None:
        self._formula, self.remarks = parse_dimacs(data, name, lenient=False)
        self._complete: bool = options["complete"]
        self.size = self._formula.num_variables, self._formula.num_clauses

    def run_swarm(self, swarm: SolverLike, keywords: dict[str, Any]) -> Outcome:
        from satswarm.problems.sat.solve import solve

        result = solve(self._formula, solver=swarm, complete=self._complete, **keywords)
        outcome = fields_of(result, "false_clauses", "cost", "model", "found_by")
        mode = mode_of(swarm, result.refine)
        if has_flips := mode not in ("none", "reweigh"):
            outcome["flips"] = result.flips
        if mode is None:
            outcome["evaluations"] = None
        elif has_flips:
            outcome["steering_steps"] = result.steering_steps
        return outcome | {"curve": progress_curve(result.history, has_flips)}

    @staticmethod
    def choose_swarm(solver: SolverLike, params: Mapping[str, Any], refine: str) -> SwarmChoice:
        return choose_swarm(solver, params, refine, on_sat=True)

    def run_pysat(self, name: str) -> tuple[Answer, float]:
        """The time includes handing the clauses over."""
        start = time.perf_counter()
        with Solver(name) as solver:
            for block in self._formula.blocks():
                solver.append_formula(block)
            model = solver.get_model() if solver.solve() else None
            seconds = time.perf_counter() - start
        return Answer("unsat" if model is None else "sat", model), seconds

    def fill_slots(self, command: Sequence[str], folder: Path) -> dict[str, object]:
        # Some solvers would answer on the sampling set alone.
        write_dimacs(annotated(self._formula, Annotations((), 0)), copy := folder / "formula.cnf")
        return {"{}": copy}

    def judge_program(self, ran: Transcript, limit: float) -> Outcome:
        if ran.seconds >= limit:
            return {"status": "unknown"}
        try:
            text = plain_text(ran.output.text(), "the output")
            answer = parse_answer(text, "the output", bare_lists=False)
        except InputError as error:
            return {"status": "wrong", "message": str(error)}
        if answer.literals is None and answer.status in ("sat", None):
            # Unless it claims a model, bare numbers that are none may be statistics.
            with contextlib.suppress(InputError):
                bare = parse_answer(text, "the output", self._formula.num_variables)
                outcome = self.judge(bare)
                if bare != (None, None) and (answer.status or outcome["status"] != "wrong"):
                    return outcome
        if answer == (None, None) and ran.returncode:
            raise ran.failure()
        return self.judge(answer)

    def judge(self, answer: Answer) -> Outcome:
        """A baseline's model gets the same check as a swarm's, but may be partial."""
        if answer.status in ("unsat", "unknown") or answer == (None, None):
            return {"status": answer.status or "unknown"}
        if answer.literals is None:
            return {"status": "wrong", "message": "it claims satisfiability, and gives no model"}
        try:
            checked = check_partial(self._formula, answer.literals)
        except InputError as error:
            return {"status": "wrong", "message": f"its model is faulty: {error}"}
        if false := len(checked.unmet):
            message = f"{counted(false, 'clause', 'holds')} no literal of its model"
            return {"status": "wrong", "false_clauses": false, "message": message}
        return {"status": "sat", "false_clauses": 0, "model": signed_literals(checked.values)}


RUNS = SatRuns
