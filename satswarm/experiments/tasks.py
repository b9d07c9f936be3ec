"""One run of a batch, and the record that it leaves."""

import dataclasses
import hashlib
from typing import Any

from satswarm.experiments.contenders import Contender
from satswarm.instances.finding import Instance
from satswarm.store import Record


@dataclasses.dataclass(frozen=True)
class Task:
    """All that a worker needs, on this machine or another. `swarm` is the pickled class."""

    number: int
    instance: Instance
    data: bytes = dataclasses.field(repr=False)
    contender: Contender
    swarm: bytes = dataclasses.field(repr=False)
    run: int
    seed: int
    time_limit: float
    max_generations: int | None
    max_evaluations: int | None
    maxsat: bool

    def record(self, status: str, **outcome: Any) -> Record:
        return {
            "number": self.number,
            "instance": self.instance.name,
            "family": self.instance.family,
            "sha256": self.instance.sha256,
            "solver": self.contender.solver,
            "refine": self.contender.refine,
            "variant": self.contender.variant,
            "run": self.run,
            "seed": self.seed,
            "status": status,
            "seconds": 0.0,
            **dict.fromkeys(("variables", "clauses", "false_clauses", "evaluations", "cost")),
            "message": None,
            "model": None,
            "curve": [],
        } | outcome


def run_seed(base: int, sha256: str | None, run: int) -> int:
    """31 bits, which any program accepts."""
    digest = hashlib.sha256(f"{base}:{sha256}:{run}".encode()).digest()
    return int.from_bytes(digest[:4]) >> 1
