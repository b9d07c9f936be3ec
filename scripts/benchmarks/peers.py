"""The default solver against other solvers, and against itself with parts taken away."""

from typing import Any

import click
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables
from satswarm.tables import number

LIMIT = 10
CDCL = ["pysat:kissat404", "pysat:cadical195"]
# The most that PAR-2 may be, as a share of the better local-search peer's.
RATIOS = {
    "uf250-1065": 0.5,
    "flat200-479": 0.8,
    **dict.fromkeys(["sat09-k3", "sat09-k5", "sat09-k7", "lran"], 1.25),
    "planted2000": 0.1,
}
ALL_SOLVED = ("uf250-1065", "flat200-479", "planted2000")
ABLATED = ("uf250-1065", "flat200-479", "structured")

Row = dict[str, Any]


def race(bench: Bench) -> Tables:
    if not bench.external:
        raise click.UsageError("name the local-search peers with --external")
    paths = [bench.data / family for family in (*RATIOS, "structured", "table11")]
    local = satswarm.batch(
        paths, external=bench.external, runs=bench.runs, time_limit=LIMIT, out=bench.out / "local"
    )
    # PySAT's solvers take no seed, so further runs would only repeat the first.
    complete = satswarm.batch(paths, solver=CDCL, time_limit=LIMIT, out=bench.out / "cdcl")
    bench.plots.mkdir(parents=True, exist_ok=True)
    local.save_plot(bench.plots / "cactus.png", "cactus")

    rows = []
    for family, (ours, *peers) in _by_family(local.rates).items():
        others = _by_family(complete.rates)[family]
        ratio = ours["par2"] / min(peer["par2"] for peer in peers)
        target, met = _judge(family, ours, max(peer["sat"] for peer in peers), ratio)
        cells = map(_cell, [ours, *peers, *others])
        rows.append([family, *cells, number(ratio), target, "yes" if met else "NO"])
    names = ["icala + auto", *bench.external, "Kissat", "CaDiCaL"]
    yield "peers", table_of(["family", *names, "ratio", "target", "met"], rows)


def ablation(bench: Bench) -> Tables:
    paths = [bench.data / family for family in ABLATED]
    for part, runs, options in (
        ("swarm", 4 * bench.runs, {"solver": "icala,ica,restart"}),
        ("refiner", min(2, bench.runs), {"refine": "auto,flow,walk"}),
    ):
        report = satswarm.batch(paths, runs=runs, time_limit=LIMIT, out=bench.out / part, **options)
        families = _by_family(report.rates)
        names = [f"{row['solver']} + {row['refine']}" for row in families[ABLATED[0]]]
        rows = [[family, *map(_cell, found)] for family, found in families.items()]
        yield f"{part} ablation", table_of(["family", *names], rows)
        if part == "swarm":
            rows = [
                [row["family"], number(row["ratio"]), number(row["p_holm"]), row["better"] or "-"]
                for row in report.tests
                if (row["first"], row["second"]) == ("icala+auto", "restart+auto")
            ]
            headings = ["family", "PAR-2, icala over restart", "Holm p", "better"]
            yield "swarm test", table_of(headings, rows)


def _judge(family: str, ours: Row, their_solved: int, ratio: float) -> tuple[str, bool]:
    if family in RATIOS:
        needed = ours["runs"] if family in ALL_SOLVED else their_solved
        target = f"{'all' if family in ALL_SOLVED else 'as many'}, ≤ {RATIOS[family]}"
        return target, ours["sat"] >= needed and ratio <= RATIOS[family]
    if family == "structured":
        return "more solved", ours["sat"] > their_solved
    return "90% solved", ours["rate"] >= 0.9


def _by_family(rates: list[Row]) -> dict[str, list[Row]]:
    families: dict[str, list[Row]] = {}
    for row in rates:
        families.setdefault(row["family"], []).append(row)
    return families


def _cell(row: Row) -> str:
    faults = f" ({row['wrong']} wrong, {row['error']} errors)" * bool(row["wrong"] + row["error"])
    return f"{row['sat']}/{row['runs']}, {number(1000 * row['par2'])} ms{faults}"
