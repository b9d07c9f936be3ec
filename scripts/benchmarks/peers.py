"""The fast mode beside other solvers on the small families, and beside another checkout."""

import math

import numpy as np
from publishing import table_of

from benchmarks.bench import PEERS, Bench, Tables, duration, headline
from benchmarks.race import OURS, Times, against_peers, baseline_table
from benchmarks.sat_families import scrambled
from satswarm.support.figures import new_figure, save_figure

_LIMIT, _LONGER_LIMITS = 3, {"industrial": 5, "crafted": 10}
_WITH_PEERS = (
    *("fresh-uf250", "fresh-3sat", "sat09-k3", "sat09-k5", "sat09-k7", "flat200-479"),
    *("planted2000", "fresh-balanced2000", "hidden", "structured", *_LONGER_LIMITS),
)
_BASELINE_ONLY = ("uf250-1065", "table11", "lran", "fresh-odds2000")
_BASELINE_ONLY += ("fresh-flat200", "fresh-5sat", "fresh-7sat")
# Runs of milliseconds vary widely, and more seeds cost little.
_QUICK = ("fresh-uf250", "uf250-1065", "flat200-479", "fresh-flat200", "sat09-k5", "structured")
_HEADLINES = {
    "fresh-3sat": "random 3-SAT, 400 to 1,000 variables",
    "sat09-k7": "random 7-SAT †",
    "flat200-479": "SATLIB's flat200 †",
    "industrial": "industrial formulas †",
}


def measure(bench: Bench) -> Tables:
    results = {}
    for family in (*_WITH_PEERS, *(_BASELINE_ONLY if bench.baseline else ())):
        seeds, limit = (
            bench.runs * (3 if family in _QUICK else 1),
            _LONGER_LIMITS.get(family, _LIMIT),
        )
        files, peer_seeds = scrambled(bench, family), int(family in _WITH_PEERS)
        results[family] = against_peers(bench, files, limit, seeds, peer_seeds)
    published = {family: results[family] for family in _WITH_PEERS}
    names = [OURS, *PEERS]
    rows = [
        [family, len(times[OURS].seconds), *(times[name] for name in names)]
        for family, times in published.items()
    ]
    yield "peers", table_of(["family", "files", *names], rows)
    for family, task in _HEADLINES.items():
        ours = results[family][OURS].par2
        theirs, name = min((results[family][name].par2, name) for name in PEERS)
        yield headline(task, "PAR-2", duration(ours), f"{name}, {duration(theirs)}", ours < theirs)
    yield from baseline_table(results)
    _draw_cactus(bench, published, names)


def _draw_cactus(bench: Bench, results: dict[str, dict[str, Times]], names: list[str]) -> None:
    """By share of runs, since the solvers differ in their number of seeds."""
    rows = math.ceil(len(results) / 4)
    figure = new_figure(11, 2.6 * rows)
    for place, (family, times) in enumerate(results.items(), 1):
        axes = figure.add_subplot(rows, 4, place, title=family, yscale="log")
        for name in names:
            seconds = np.sort(times[name].seconds, axis=None)
            shares = 100 * np.arange(1, len(seconds) + 1) / len(seconds)
            axes.plot(shares, seconds, ".-", markersize=3, label=name)
        axes.set(xlim=(0, 102), ylim=(3e-4, times[OURS].limit))
        axes.grid(alpha=0.25)
    figure.supxlabel("per cent of runs solved")
    figure.supylabel("seconds")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=len(names))
    save_figure(figure, bench.plots / "cactus.png")
