"""The swarms beside `pairs`, by the fewest colours on G(1000, 0.5)."""

from fresh import random_graph
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables, span

# These graphs were not used in tuning.
_SEEDS = range(201, 204)
_SECONDS = 8
_SOLVERS = "pairs", "icala", "ica", "abc", "sfl", "gcaco", "tsia", "ga", "climb", "restart"


def measure(bench: Bench) -> Tables:
    graphs = [random_graph(bench.out / "pairs-graphs", 1000, seed) for seed in _SEEDS]
    options = {"color": True, "complete": False, "time_limit": _SECONDS, "jobs": 2}
    report = satswarm.batch(graphs, solver=_SOLVERS, out=bench.out / "pairs", **options)
    used: dict[str, list[int]] = {name: [] for name in _SOLVERS}
    for record in report.records():
        used[record["solver"]].append(record["cost"])
    order = sorted(used, key=lambda name: sum(used[name]))
    yield "beside pairs", table_of(order, [[span(used[name]) for name in order]], 0)
