"""`satswarm cover` on the rest of CAmpactor's collection, beside the sizes published with it."""

import csv
import statistics

import click
import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables, duration
from benchmarks.covering import SEED, SHORT, covered
from satswarm.cnf.scramble import scramble

LIMITS = 1, SHORT
_RESULTS = "experimental_results/Results_of_CAmpactor_and_its_SOTA_competitors.csv"


def measure(bench: Bench) -> Tables:
    if not bench.campactor:
        raise click.UsageError("name a checkout of chuanluocs/CAmpactor with --campactor")
    seen = {file.name.partition(".")[0] for file in bench.data.glob("*/*")}
    with (bench.campactor / _RESULTS).open() as stream:
        # Two lines of headings come first, and the averages last.
        published = [row for row in list(csv.reader(stream))[2:-1] if row[0] not in seen]
    best = np.array([int(row[2]) for row in published])
    their_time = duration(statistics.mean(float(row[4]) for row in published))
    file, outcomes = bench.scratch / "scrambled.cnf", []
    for name, *_ in published:
        formula = satswarm.read_dimacs(bench.campactor / "cnf_benchmarks" / f"{name}.cnf")
        satswarm.write_dimacs(scramble(formula, np.random.default_rng(SEED)), file)
        outcomes.append([covered(bench, file, 2, limit, SEED) for limit in LIMITS])
    rows = []
    for limit, own in zip(LIMITS, zip(*outcomes, strict=True), strict=True):
        ratios = np.array([each.rows for each in own]) / best
        counts = (str(np.sum(np.sign(ratios - 1) == side)) for side in (-1, 0, 1))
        shares = f"{statistics.geometric_mean(ratios):.3f}", f"{ratios.max():.2f}"
        proved = sum(each.rows == each.bound for each in own)
        seconds = duration(statistics.mean(each.seconds for each in own))
        rows.append([f"{limit} s", len(own), " / ".join(counts), *shares, proved, seconds])
    headings = ["limit", "files", "smaller / same / larger", "ours / theirs", "at worst"]
    headings += ["proved smallest", "mean time", "CAmpactor's"]
    yield "pairs, untuned", table_of(headings, [[*row, their_time] for row in rows])
