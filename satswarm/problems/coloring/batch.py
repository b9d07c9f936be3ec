"""A colouring batch's runs, in a worker process. Every colouring is checked on every edge."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from satswarm.errors import InputError, InputWarning
from satswarm.problems.batch import (
    GRACE_SECONDS,
    Curve,
    Outcome,
    Runs,
    effort_loss,
    fewest_false,
    fields_of,
    improvement_curve,
    progress_curve,
    tie_break,
)
from satswarm.problems.coloring.answers import claimed_status, colorings
from satswarm.problems.coloring.formats.reader import read_network
from satswarm.problems.coloring.tuning import for_coloring
from satswarm.search.plan import Progress
from satswarm.support.arrays import Ints
from satswarm.support.programs import Transcript
from satswarm.swarms.registry import SolverLike, SwarmChoice, choose_swarm


class ColoringRuns(Runs):
    """A record's variables are nodes, its clauses edges, and its cost the colours used."""

    def __init__(self, data: bytes, name: str, options: Mapping[str, Any]) -> None:
        with warnings.catch_warnings(record=True, action="always", category=InputWarning) as told:
            network = read_network(data, name=name)
        self.remarks = [str(each.message) for each in told if each.category is InputWarning]
        if options["drop_loops"]:
            network = network.without_loops()
        elif (network.edges[:, 0] == network.edges[:, 1]).any():
            self.remarks.append(f"{name}: a self-loop rules out any colouring; see --drop-loops")
        self.size = len(network.nodes), len(network.edges)
        self._network = network
        self._colors: int | None = options["colors"]
        self._complete: bool = options["complete"]
        self.grace = 0 if self._colors else GRACE_SECONDS

    @staticmethod
    def choose_swarm(solver: SolverLike, params: Mapping[str, Any], refine: str) -> SwarmChoice:
        choice = choose_swarm(solver, params, refine)
        return for_coloring(choice) if refine == "auto" else choice

    @staticmethod
    def loss(record: Outcome, settings: Mapping[str, Any]) -> float:
        """For the fewest colours: their number, and a fraction for the clashes with one fewer."""
        if settings["options"]["colors"]:
            return effort_loss(record, settings)
        if record["cost"] is None:
            return 0
        clashes = 0 if record["status"] == "optimum" else fewest_false(record)
        return float(record["cost"] + clashes / (1 + clashes) + tie_break(record))

    def run_swarm(self, swarm: SolverLike, keywords: dict[str, Any]) -> Outcome:
        from satswarm.problems.coloring.color import search_coloring

        attempt: list[Progress] = []
        found: Curve = []

        def improved(colors: int, seconds: float) -> None:
            # Each attempt through the CNF counts its own evaluations from 0.
            before = found[-1][1] if found else 0
            now = attempt[-1].evaluations if attempt else 0
            found.append(
                [
                    seconds,
                    max(now, before) if keywords["refine"] == "auto" else before + now,
                    colors,
                ]
            )
            attempt.clear()

        result = search_coloring(
            self._network,
            self._colors,
            solver=swarm,
            callback=attempt.append,
            on_improvement=improved,
            complete=self._complete,
            **keywords,
        )
        outcome = fields_of(result) | {"cost": result.colors_used}
        outcome["false_clauses"] = attempt[-1].false_clauses if attempt else None
        if self._colors:
            outcome["curve"] = progress_curve(attempt)
        if result.coloring is None:
            return outcome
        outcome["model"] = list(result.coloring.values())
        if self._colors:
            return outcome | {"false_clauses": 0}
        end = [result.seconds, result.evaluations, result.colors_used]
        outcome["curve"] = improvement_curve(found, end)
        return outcome | ({"status": "optimum", "false_clauses": None} if result.optimal else {})

    def fill_slots(self, command: Sequence[str], folder: Path) -> dict[str, object]:
        with (copy := folder / "graph.col").open("w", newline="\n") as stream:
            stream.write("p edge {} {}\n".format(*self.size))
            stream.writelines(f"e {a} {b}\n" for a, b in (self._network.edges + 1).tolist())
        return {"{}": copy, "{colors}": self._colors}

    def judge_program(self, ran: Transcript, limit: float) -> Outcome:
        if self._colors and ran.seconds >= limit:
            return {"status": "unknown"}
        text = ran.output.text()
        status = claimed_status(text)
        claims: Curve = []
        best, fault = None, None
        try:
            for end, colors in colorings(text, self.size[0]):
                self._check(colors)
                claims.append([ran.output.arrival(end), None, int(colors.max()) + 1])
                best = colors if best is None or colors.max() < best.max() else best
        except InputError as error:
            fault = str(error)
        # A program that had to be killed may have been cut off while it printed.
        killed = ran.seconds >= limit + self.grace
        if best is None and status in ("sat", "optimum"):
            fault = fault or "it claims a colouring, and gives none"
        if fault and not killed and (status != "unknown" or best is not None):
            return {"status": "wrong", "message": fault}
        if best is None:
            if status is None and ran.returncode and ran.seconds < limit:
                raise ran.failure()
            return {"status": "unsat" if status == "unsat" else "unknown"}
        used = int(best.max()) + 1
        if self._colors and used > self._colors:
            return {"status": "unsat" if status == "unsat" else "unknown"}
        outcome = {"status": "sat", "cost": used, "model": best.tolist()}
        if self._colors:
            return outcome | {"false_clauses": 0}
        outcome["curve"] = improvement_curve(claims, [ran.seconds, None, used])
        return outcome | ({"status": status} if status == "optimum" and not fault else {})

    def _check(self, colors: Ints) -> None:
        edges = self._network.edges
        if len(clashes := edges[colors[edges[:, 0]] == colors[edges[:, 1]]]):
            one, other = clashes[0] + 1
            raise InputError(f"its colouring gives the neighbours {one} and {other} one colour")


RUNS = ColoringRuns
