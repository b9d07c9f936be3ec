"""Large random formulas, near the threshold and with a hidden model."""

from functools import partial

from fresh import family
from publishing import table_of

import satswarm
from benchmarks.bench import PEERS, Bench, Tables, solved_and_par2, verdict

# The kind, the variables, the ratio, the time limit, and the share of our runs that should end.
_CASES = (
    ("uniform", 10_000, 4.2, 15, 1),
    ("uniform", 100_000, 4.2, 15, 1),
    ("uniform", 100_000, 4.24, 120, 0.51),
    ("planted", 100_000, 7, 15, 1),
    ("planted", 10_000, 5, 15, 0),
)
_DRAWS = {"uniform": satswarm.uniform_formula, "planted": satswarm.planted_formula}


def measure(bench: Bench) -> Tables:
    """Each peer gets the first formula of a kind only: it nearly always uses up its time."""
    rows = []
    for kind, variables, ratio, limit, wanted in _CASES:
        name = f"{kind}-{variables}-{ratio}"
        draw = partial(_DRAWS[kind], variables, round(ratio * variables))
        files = sorted(
            family(bench.scratch / name, draw, 2 * bench.runs, first_seed=7000).iterdir()
        )
        (ours,) = satswarm.batch(files, time_limit=limit, out=bench.out / f"{name}-ours").rates
        options = {"external": bench.peers(*PEERS), "out": bench.out / f"{name}-peers"}
        theirs = satswarm.batch(files[0], solver=[], time_limit=limit, **options).rates
        cells = map(solved_and_par2, [ours, *theirs])
        met = verdict(ours["rate"] >= wanted)
        rows.append([f"{kind}, {variables:,}, ratio {ratio}", limit, *cells, met])
    yield "large", table_of(["formulas", "limit, s", "icala + auto", *PEERS, "met"], rows)
