"""What the benchmarks share."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from publishing import HEADLINE, table_of

from satswarm.support.resources import core_count
from satswarm.support.tables import Table, number

Tables = Iterator[tuple[str, Table]]
Row = dict[str, Any]

SATSWARM = (sys.executable, "-m", "satswarm")
PEERS = ("probSAT", "YalSAT", "TaSSAT", "Kissat")


@dataclass
class Bench:
    data: Path
    external: dict[str, str]
    mealpy: Path | None
    runs: int
    scratch: Path
    out: Path
    plots: Path
    baseline: Path | None = None
    campactor: Path | None = None

    def files(self, family: str) -> list[Path]:
        return sorted(file for file in (self.data / family).iterdir() if file.suffix != ".tsv")

    def peers(self, *names: str) -> dict[str, str]:
        return {name: self.external[name] for name in names}


class Finished(NamedTuple):
    seconds: float
    code: int
    output: str


def verdict(*met: bool) -> str:
    return " / ".join("yes" if each else "NO" for each in met)


def at_most(what: str, value: float, most: float, detail: str = "") -> list[str]:
    return [what, detail, number(value), f"≤ {most:g}", verdict(value <= most)]


def at_least(what: str, value: float, least: float, detail: str = "") -> list[str]:
    return [what, detail, number(value), f"≥ {least:g}", verdict(value >= least)]


def targets(rows: Sequence[Sequence[str]]) -> Table:
    return table_of(["what", "detail", "measured", "target", "met"], rows, 2)


def duration(seconds: float) -> str:
    return f"{number(1000 * seconds)} ms" if seconds < 1 else f"{number(seconds)} s"


def span(counts: Iterable[int]) -> str:
    """A count that varies with the seed."""
    own = sorted(counts)
    return " to ".join(f"{count:,}" for count in dict.fromkeys((own[0], own[-1])))


def headline(task: str, measure: str, ours: str, rival: str, wins: bool) -> tuple[str, Table]:
    """A row of the README's table."""
    row = [task, measure, ours, rival, "win" if wins else "LOSS"]
    return HEADLINE, table_of(["Task", "Measure", "satswarm", "Best rival", ""], [row], 5)


def side_by_side(runs: Iterable[Callable[[], Any]]) -> list[Any]:
    """One on each core."""
    with ThreadPoolExecutor(core_count()) as pool:
        return list(pool.map(lambda run: run(), runs))


def fastest(*actions: Callable[[], object], repeats: int = 5) -> list[float]:
    """Each action's shortest time. They take turns, so that all meet the same conditions."""
    times: list[list[float]] = [[] for _ in actions]
    for _ in range(repeats):
        for action, own in zip(actions, times, strict=True):
            start = time.perf_counter()
            action()
            own.append(time.perf_counter() - start)
    return list(map(min, times))


def execute(*command: object) -> Finished:
    start = time.perf_counter()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        code = process.wait()
    return Finished(time.perf_counter() - start, code, output)


def python(statements: str) -> tuple[list[float], float]:
    """The numbers that a fresh Python prints, and its peak memory in MB (Linux only)."""
    peak = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    *printed, kilobytes = execute(sys.executable, "-c", f"{statements}\n{peak}").output.split()
    return list(map(float, printed)), int(kilobytes) * 1024 / 1e6
