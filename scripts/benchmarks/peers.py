"""The default solver against other solvers, on the small families."""

import math

from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Row, Tables, by_family, solved_and_par2, verdict
from satswarm.support.figures import new_figure, save_figure
from satswarm.support.tables import number

LIMIT = 10
CDCL = ["pysat:kissat404"]
# The most that PAR-2 may be, as a share of the better local-search peer's.
RATIOS = {
    "uf250-1065": 0.5,
    "flat200-479": 0.8,
    **dict.fromkeys(["sat09-k3", "sat09-k5", "sat09-k7", "lran"], 1.25),
    "planted2000": 0.1,
}
ALL_SOLVED = ("uf250-1065", "flat200-479", "planted2000")


def measure(bench: Bench) -> Tables:
    walkers = bench.peers("probSAT", "YalSAT")
    paths = [bench.data / family for family in (*RATIOS, "structured", "table11")]
    local = satswarm.batch(
        paths, external=walkers, runs=bench.runs, time_limit=LIMIT, out=bench.out / "local"
    )
    # PySAT's Kissat takes no seed, so further runs would only repeat the first.
    complete = satswarm.batch(paths, solver=CDCL, time_limit=LIMIT, out=bench.out / "cdcl")
    names = ["icala + auto", *walkers, "Kissat"]
    _draw_cactus(
        bench, [local, complete], dict(zip(["icala", *walkers, *CDCL], names, strict=True))
    )

    rows = []
    for family, (ours, *peers) in by_family(local.rates).items():
        others = by_family(complete.rates)[family]
        ratio = ours["par2"] / min(peer["par2"] for peer in peers)
        target, met = _judge(family, ours, max(peer["sat"] for peer in peers), ratio)
        cells = map(solved_and_par2, [ours, *peers, *others])
        rows.append([family, *cells, number(ratio), target, verdict(met)])
    yield "peers", table_of(["family", *names, "ratio", "target", "met"], rows)


def _draw_cactus(bench: Bench, reports: list[satswarm.Report], names: dict[str, str]) -> None:
    """By share of runs, since the two batches differ in their number."""
    times: dict[str, dict[str, list[float]]] = {}
    for run in (record for report in reports for record in report.records()):
        own = times.setdefault(run["family"], {name: [] for name in names})[run["solver"]]
        own.append(run["seconds"] if run["status"] == "sat" else math.inf)
    figure = new_figure(13, 2.9 * math.ceil(len(times) / 4))
    for place, (family, solvers) in enumerate(times.items(), 1):
        axes = figure.add_subplot(math.ceil(len(times) / 4), 4, place, title=family, yscale="log")
        for solver, seconds in solvers.items():
            shares = [100 * count / len(seconds) for count in range(1, len(seconds) + 1)]
            axes.plot(shares, sorted(seconds), ".-", markersize=3, label=names[solver])
        axes.set(xlim=(0, 102), ylim=(1e-3, LIMIT))
        axes.grid(alpha=0.25)
    figure.supxlabel("per cent of runs solved")
    figure.supylabel("seconds")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=len(names))
    bench.plots.mkdir(parents=True, exist_ok=True)
    save_figure(figure, bench.plots / "cactus.png")


def _judge(family: str, ours: Row, their_solved: int, ratio: float) -> tuple[str, bool]:
    if family in RATIOS:
        needed = ours["runs"] if family in ALL_SOLVED else their_solved
        target = f"{'all' if family in ALL_SOLVED else 'as many'}, ≤ {RATIOS[family]}"
        return target, ours["sat"] >= needed and ratio <= RATIOS[family]
    if family == "structured":
        return "more solved", ours["sat"] > their_solved
    return "90% solved", ours["rate"] >= 0.9
