"""Run MaxSAT solvers as whole commands, pinned to cores, as the MaxSAT Evaluation does (Linux)."""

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
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

import satswarm
from satswarm import WeightedFormula
from satswarm.cnf.scramble import Renaming, shuffle
from satswarm.problems.maxsat.formats.answers import check_answer, parse_answer

_OURS = f"{shlex.quote(sys.executable)} -m satswarm maxsat {{new}} -q --seed {{seed}}"
_OURS += " --time-limit {limit} --threads {cores}"
OURS = {
    "satswarm": _OURS,
    "climb": f"{_OURS} --solver climb",
    "two empires": f"{_OURS} --set population=8 --set imperialists=2",
    "no-complete": f"{_OURS} --no-complete",
}
_GRACE_SECONDS, _SECONDS_BETWEEN_LOOKS = 5, 0.25


class Case(NamedTuple):
    """One run. A scrambled formula is drawn from the run's seed."""

    formula: str
    solver: str
    limit: int
    seed: int
    scrambled: bool = False
    cores: int = 1


class Outcome(NamedTuple):
    """`cost` is computed from the formula, and is None without a model that passes the check."""

    cost: int | None
    is_proved: bool
    seconds: float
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

    def make(self, cases: Iterable[Case]) -> None:
        """Runs on one core go side by side, and the others one at a time."""
        wanted = [case for case in dict.fromkeys(cases) if not self._record(case).exists()]
        self.prepare(wanted)
        cores = sorted(os.sched_getaffinity(0))
        free: queue.SimpleQueue[int] = queue.SimpleQueue()
        for core in cores:
            free.put(core)

        def on_a_free_core(case: Case) -> None:
            self._run(case, [core := free.get()])
            free.put(core)

        with ThreadPoolExecutor(len(cores)) as pool:
            list(pool.map(on_a_free_core, (case for case in wanted if case.cores == 1)))
        for case in wanted:
            if case.cores > 1:
                self._run(case, cores[: case.cores])

    def outcomes(self) -> dict[Case, Outcome]:
        records = (json.loads(path.read_text()) for path in self._folder.glob("*.json"))
        by_case = {Case(*record["case"]): record for record in records}
        order = sorted(by_case, key=lambda case: (case.formula, case.seed * case.scrambled, case))
        return {case: self._judge(case, **by_case[case]["run"]) for case in order}

    def _run(self, case: Case, cores: list[int]) -> None:
        slots = case._asdict() | {slot: self._file(case, slot) for slot in ("new", "old")}
        words = [word.format(**slots) for word in shlex.split(self._commands[case.solver])]
        words = ["taskset", "-c", ",".join(map(str, cores)), *words]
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
        run = {"seconds": time.perf_counter() - began, "megabytes": peak / 1e6}
        self._record(case).write_text(json.dumps({"case": case, "run": run}))

    def _judge(self, case: Case, seconds: float, megabytes: float) -> Outcome:
        formula = self._formula(case.formula, case.seed * case.scrambled)
        text = self._record(case).with_suffix(".out").read_bytes()
        answer = parse_answer(text, str(case), formula.num_variables)
        # A signal can catch a peer between an `o` line and its model, so only the model counts.
        cost = check_answer(formula, answer._replace(costs=[])).cost if answer.literals else None
        if cost is None and answer.costs:
            print(f"{case} claims {answer.costs[-1]}, and has no model that passes the check")
        return Outcome(cost, answer.status == "optimum", seconds, megabytes)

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
