"""The manual's study, run from the commands as they stand in its page."""

import contextlib
import re
import shlex
import shutil

from publishing import DOCS, table_of

import satswarm
from benchmarks.bench import SATSWARM, Bench, Tables, duration, execute
from satswarm.reports.scaling import scaling_table

_RATIO_SHOWN = "3.80"


def measure(bench: Bench) -> Tables:
    commands = re.search(r"```text\n(.*?)```", (DOCS / "studies.md").read_text(), re.DOTALL)[1]
    (folder := bench.scratch / "study").mkdir()
    with contextlib.chdir(folder):
        done = [execute(*SATSWARM, *shlex.split(line)[1:]) for line in commands.splitlines()]
        if any(each.code for each in done):
            raise RuntimeError("a command of the study failed")
        fits = satswarm.report("runs/sweep", effort="evaluations").scaling
    for picture in folder.glob("*.png"):
        shutil.copy(picture, bench.plots)
    shown = scaling_table([row for row in fits if row["ratio"] == _RATIO_SHOWN])
    yield "scaling", shown._replace(title="")
    yield "", table_of(["the study takes"], [[duration(sum(each.seconds for each in done))]])
