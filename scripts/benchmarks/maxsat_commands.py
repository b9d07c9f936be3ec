"""Run MaxSAT solvers as whole commands, a core each, as the MaxSAT Evaluation does (Linux)."""

import contextlib
import functools
import json
import os
import queue
import shlex
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

import satswarm
from benchmarks.bench import side_by_side
from satswarm import WeightedFormula
from satswarm.cnf.scramble import Renaming, shuffle
from satswarm.problems.maxsat.formats.answers import check_answer, parse_answer

_OURS = f"{shlex.quote(sys.executable)} -m satswarm maxsat {{new}} -q --seed {{seed}}"
_OURS += " --time-limit {limit} --threads 1"
OURS = {"satswarm": _OURS, "climb": f"{_OURS} --solver climb"}
_GRACE_SECONDS, _SECONDS_BETWEEN_LOOKS = 5, 0.25


class Case(NamedTuple):
    """One run. A scrambled formula is drawn from the run's seed."""

    formula: str
    solver: str
    limit: int
    seed: int
    scrambled: bool = False


class Outcome(NamedTuple):
    """`cost` is computed from the formula, and is None without a model that passes the check."""

    cost: int | None
    is_proved: bool
    megabytes: float


class Runs:
    """Each run's output is kept in `folder`, and a run that is there is not made again."""

    def __init__(
        self,
        folder: Path,
        sources: Mapping[str, Callable[[], WeightedFormula]],
        peers: Mapping[str, str],
    ) -> None:
        self._folder, self._sources, self._commands = folder, sources, OURS | dict(peers)
        folder.mkdir(parents=True, exist_ok=True)

    def prepare(self, cases: Iterable[Case]) -> None:
        """Write the formulas, which is no part of anybody's time."""
        for case in cases:
            for slot in ("new", "old"):
                path = self._file(case, slot)
                if f"{{{slot}}}" in self._commands[case.solver] and not path.exists():
                    formula = self._formula(case.formula, case.seed * case.scrambled)
                    satswarm.write_wcnf(formula, path, header=slot == "old")

    def make(self, cases: Iterable[Case]) -> dict[Case, Outcome]:
        cases = sorted(cases, key=lambda case: (case.formula, case.seed))
        wanted = [case for case in cases if not self._record(case).exists()]
        self.prepare(wanted)
        free: queue.SimpleQueue[int] = queue.SimpleQueue()
        for core in os.sched_getaffinity(0):
            free.put(core)

        def on_a_free_core(case: Case) -> None:
            self._run(case, core := free.get())
            free.put(core)

        side_by_side(functools.partial(on_a_free_core, case) for case in wanted)
        return {case: self._judge(case) for case in cases}

    def _run(self, case: Case, core: int) -> None:
        slots = case._asdict() | {slot: self._file(case, slot) for slot in ("new", "old")}
        words = [word.format(**slots) for word in shlex.split(self._commands[case.solver])]
        words = ["taskset", "-c", str(core), *words]
        output, peak, began = self._record(case).with_suffix(".out"), 0, time.perf_counter()
        with output.open("w") as out, psutil.Popen(words, stdout=out) as process:
            while process.poll() is None and (left := began + case.limit - time.perf_counter()) > 0:
                with contextlib.suppress(psutil.Error):
                    tree = [process, *process.children(recursive=True)]
                    peak = max(peak, sum(each.memory_info().rss for each in tree))
                    process.wait(min(left, _SECONDS_BETWEEN_LOOKS))
            with contextlib.suppress(psutil.NoSuchProcess):
                process.terminate()
                try:
                    process.wait(_GRACE_SECONDS)
                except (psutil.TimeoutExpired, subprocess.TimeoutExpired):
                    process.kill()
        self._record(case).write_text(json.dumps({"megabytes": peak / 1e6}))

    def _judge(self, case: Case) -> Outcome:
        formula = self._formula(case.formula, case.seed * case.scrambled)
        text = self._record(case).with_suffix(".out").read_bytes()
        answer = parse_answer(text, str(case), formula.num_variables)
        # A signal can catch a peer between an `o` line and its model, so only the model counts.
        cost = check_answer(formula, answer._replace(costs=[])).cost if answer.literals else None
        if cost is None and answer.costs:
            print(f"{case} claims {answer.costs[-1]}, and has no model that passes the check")
        megabytes = json.loads(self._record(case).read_text())["megabytes"]
        return Outcome(cost, answer.status == "optimum", megabytes)

    @functools.lru_cache(1)  # noqa: B019 (there is one such object)
    def _formula(self, name: str, scrambling: int) -> WeightedFormula:
        formula = self._sources[name]()
        if not scrambling:
            return formula
        rng = np.random.default_rng(scrambling)
        renaming = Renaming.draw(formula.num_variables, rng)
        hard, _ = shuffle(renaming.apply(formula.hard), rng)
        soft, order = shuffle(renaming.apply(formula.soft), rng)
        return WeightedFormula(hard, soft, formula.weights[order])

    def _file(self, case: Case, form: str) -> Path:
        return self._folder / f"{case.formula}.{case.seed * case.scrambled}.{form}.wcnf"

    def _record(self, case: Case) -> Path:
        return self._folder / f"{'.'.join(map(str, case))}.json"
