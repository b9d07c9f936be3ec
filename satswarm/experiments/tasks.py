"""The runs of a batch, and the record that each leaves."""

import dataclasses
import hashlib
import pickle
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import cloudpickle

from satswarm.errors import InputError
from satswarm.experiments.contenders import Contender
from satswarm.instances.finding import Instance, contents
from satswarm.problems import problem_spec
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
    settings: dict[str, Any]

    @property
    def time_limit(self) -> float:
        return float(self.settings["time_limit"])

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
            **dict.fromkeys(("flips", "steering_steps", "found_by")),
            "message": None,
            "model": None,
            "curve": [],
        } | outcome


def tasks_to_do(
    instances: Sequence[Instance],
    contenders: Sequence[Contender],
    settings: dict[str, Any],
    done: bytearray,
) -> Iterator[Task | Record]:
    """Contenders take turns, so a drift in the machine's speed falls on all of them alike.

    A file that cannot be read gives its records at once.
    """
    portable = [
        (dataclasses.replace(each, swarm=None, tuned_on=()), _pickled(each.swarm))
        for each in contenders
    ]
    share = len(contenders) * settings["runs"]
    starts = [first for first in range(0, len(done), share) if 0 in done[first : first + share]]
    files = problem_spec(settings["problem"]).files
    pending = contents((instances[first // share] for first in starts), files)
    for first, (instance, data) in zip(starts, pending, strict=True):
        content = b"" if isinstance(data, InputError) else data
        for number in range(first, first + share):
            if done[number]:
                continue
            run, place = divmod(number - first, len(contenders))
            seed = _run_seed(settings["seed"], instance.sha256, run)
            task = Task(number, instance, content, *portable[place], run, seed, settings)
            yield task.record("error", message=str(data)) if isinstance(data, InputError) else task


def _run_seed(base: int, sha256: str | None, run: int) -> int:
    """31 bits, which any program accepts."""
    digest = hashlib.sha256(f"{base}:{sha256}:{run}".encode()).digest()
    return int.from_bytes(digest[:4]) >> 1


def _pickled(swarm: type | None) -> bytes:
    """A class from the user's own file travels whole, as another machine may not have the file."""
    module = sys.modules.get(swarm.__module__) if swarm else None
    file = getattr(module, "__file__", None) or "site-packages"
    if not module or module.__name__.startswith("satswarm.") or "site-packages" in file:
        return bytes(cloudpickle.dumps(swarm))
    cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(swarm))
    except Exception:  # It holds something that cannot be pickled, so workers must import it.
        return pickle.dumps(swarm)
    finally:
        cloudpickle.unregister_pickle_by_value(module)
