"""A MaxSAT batch's runs, in a worker process. Every cost is recomputed from the formula."""

import functools
import math
import re
import warnings
from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from satswarm.cnf.dimacs import dimacs_text
from satswarm.cnf.formula import signed_literals
from satswarm.errors import InputError, InputWarning
from satswarm.problems.batch import (
    GRACE_SECONDS,
    Curve,
    Outcome,
    Runs,
    fields_of,
    improvement_curve,
    tie_break,
)
from satswarm.problems.maxsat.formats.answers import check_answer, cost_claims, parse_answer
from satswarm.problems.maxsat.formats.wcnf import parse_wcnf, write_wcnf
from satswarm.problems.maxsat.options import choose_maxsat_swarm
from satswarm.problems.maxsat.scaling import Scaling
from satswarm.support import exact
from satswarm.support.programs import Transcript
from satswarm.swarms.registry import SolverLike

_HEADER = re.compile(rb"^[ \t]*p\s", re.MULTILINE | re.IGNORECASE)
# Above the logarithm of any cost.
_LOSS_WITHOUT_MODEL = 100.0


class MaxsatRuns(Runs):
    grace = GRACE_SECONDS
    choose_swarm = staticmethod(choose_maxsat_swarm)

    def __init__(self, data: bytes, name: str, options: Mapping[str, Any]) -> None:
        text = dimacs_text(data, name)
        self._formula, self.remarks = parse_wcnf(text, name, lenient=False)
        self.size = self._formula.num_variables, self._formula.num_clauses
        self._has_header = bool(_HEADER.search(text))
        self._options = options

    @staticmethod
    def loss(record: Outcome, settings: Mapping[str, Any]) -> float:
        """A difference in it is the logarithm of a ratio of the Evaluation's scores."""
        if record["cost"] is None:
            return _LOSS_WITHOUT_MODEL
        return math.log1p(exact.from_json(record["cost"])) + tie_break(record)

    def run_swarm(self, swarm: SolverLike, keywords: dict[str, Any]) -> Outcome:
        from satswarm.problems.maxsat.maxsat import maxsat

        result = maxsat(self._formula, solver=swarm, **keywords, **self._options)
        outcome = fields_of(result, "model")
        if result.cost is not None:
            found = [[each.seconds, each.evaluations, each.cost] for each in result.history]
            outcome |= _costs(found, [result.seconds, result.evaluations, result.cost])
        return outcome

    @functools.cached_property
    def _scaling(self) -> Scaling:
        """Most programs read only whole weights, and some read 0.5 as 0."""
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return Scaling(self._formula)

    def fill_slots(self, command: Sequence[str], folder: Path) -> dict[str, object]:
        slots: dict[str, object] = {}
        for slot, header in (("{}", self._has_header), ("{old}", True), ("{new}", False)):
            if any(slot in word for word in command):
                slots[slot] = copy = folder / ("old.wcnf" if header else "new.wcnf")
                write_wcnf(self._scaling.whole, copy, header=header)
        return slots

    def judge_program(self, ran: Transcript, limit: float) -> Outcome:
        text = ran.output.text()
        killed = ran.seconds >= limit + self.grace
        try:
            answer = parse_answer(text, "the output", self._formula.num_variables)
        except InputError as error:
            return {"status": "wrong", "message": str(error)}
        if answer.literals is None:
            if answer.status in ("sat", "optimum") and not killed:
                return {"status": "wrong", "message": "it claims an answer, and gives no model"}
            if answer.status is None and ran.returncode and ran.seconds < limit:
                raise ran.failure()
            if answer.costs and answer.status != "unsat":
                claim = exact.text(answer.costs[-1])
                message = f"it claims cost {claim}, which without a model does not count"
                return {"status": "unknown", "message": message}
            return {"status": "unsat" if answer.status == "unsat" else "unknown"}
        scaling = self._scaling
        (fault, cost, values, _), unit = check_answer(scaling.whole, answer), scaling.unit
        if scaling.whole is not self._formula:
            # A program may also know the file's own weights, and claim its costs in those.
            own = check_answer(self._formula, answer if fault else answer._replace(costs=[]))
            if not own.fault:
                fault, cost, unit = None, own.cost, Fraction(1) if fault else unit
        if fault or cost is None or values is None:
            if answer.status == "unknown" and not answer.costs:  # Its last try, and no claim.
                return {"status": "unknown"}
            if killed:
                return {"status": "unknown", "message": f"it ignored SIGTERM, and {fault}"}
            return {"status": "wrong", "message": fault}
        claims = [
            [ran.output.arrival(end), None, exact.simplest(claim * unit)]
            for end, claim in cost_claims(text)
        ]
        status = "optimum" if answer.status == "optimum" and not scaling.is_rounded else "sat"
        outcome = {"status": status, "model": signed_literals(values)}
        return outcome | _costs(claims, [ran.seconds, None, cost])


def _costs(claims: Curve, end: list[Any]) -> Outcome:
    """The cost and its curve, in a form that JSON keeps exact."""
    curve = [[*at[:2], exact.to_json(at[2]), None] for at in improvement_curve(claims, end)]
    return {"cost": curve[-1][2], "curve": curve}


RUNS = MaxsatRuns
