"""`satswarm cover` on the rest of CAmpactor's collection, beside the sizes published with it."""

import csv
import statistics
from functools import partial

import numpy as np
from publishing import table_of

from benchmarks.bench import Bench, Tables, duration, headline, side_by_side
from benchmarks.covering import SEED, copy_of, covered

_LIMIT = 1
_RESULTS = "experimental_results/Results_of_CAmpactor_and_its_SOTA_competitors.csv"


def measure(bench: Bench) -> Tables:
    seen = {file.name.partition(".")[0] for file in bench.data.glob("*/*")}
    with (bench.campactor / _RESULTS).open() as stream:
        # Two lines of headings come first, and the averages last.
        published = [row for row in list(csv.reader(stream))[2:-1] if row[0] not in seen]
    sources = (bench.campactor / "cnf_benchmarks" / f"{row[0]}.cnf" for row in published)
    files = [copy_of(bench, source, SEED, scrambles=True) for source in sources]
    outcomes = side_by_side(partial(covered, file, 2, _LIMIT, SEED) for file in files)

    ours, best = (
        np.array([each.rows for each in outcomes]),
        np.array([int(r[2]) for r in published]),
    )
    counts = (str(np.sum(np.sign(ours - best) == side)) for side in (-1, 0, 1))
    shares = f"{statistics.geometric_mean(ours / best):.3f}", f"{(ours / best).max():.2f}"
    times = [each.seconds for each in outcomes], [float(row[4]) for row in published]
    row = [len(files), " / ".join(counts), *shares, *(duration(np.mean(each)) for each in times)]
    headings = ["files", "smaller / same / larger", "ours / theirs", "at worst", "mean time"]
    yield "pairs, untuned", table_of([*headings, "CAmpactor's"], [row], 0)
    cells = f"{ours.mean():.1f}", f"CAmpactor's published best, {best.mean():.1f}"
    task = f"cover: {len(files)} feature models, mostly eCos"
    yield headline(task, "mean rows", *cells, ours.mean() < best.mean())
