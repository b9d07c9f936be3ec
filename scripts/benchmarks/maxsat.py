"""MaxSAT beside Aperture and SPB-MaxSAT, and beside the single-incumbent control."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables, at_most, headline, span, targets
from benchmarks.maxsat_commands import Case, Outcome, Runs
from benchmarks.maxsat_families import LARGE, MILLION

_OURS, _CONTROL, _RIVAL, _LOCAL = "satswarm", "climb", "Aperture", "SPB-MaxSAT"
_AS_GIVEN, _SCRAMBLED = (_OURS, _RIVAL, _LOCAL), (_OURS, _CONTROL, _RIVAL)
_LIMIT = 10
# No seed from here on was used in tuning.
_FIRST_SEED = 1000

Outcomes = dict[Case, Outcome]


def measure(bench: Bench) -> Tables:
    warnings.simplefilter("ignore", satswarm.InputWarning)
    sources: dict[str, Callable[[], satswarm.WeightedFormula]] = {
        file.name.partition(".wcnf")[0]: partial(satswarm.read_wcnf, file)
        for file in bench.files("applications")
    }
    files, seeds = list(sources), range(_FIRST_SEED, _FIRST_SEED + bench.runs)
    for seed, (name, draw) in enumerate((LARGE | MILLION).items(), _FIRST_SEED):
        sources[name] = partial(draw, seed)
    runs = Runs(bench.out / "maxsat", sources, bench.peers(_RIVAL, _LOCAL))

    # The peers take no seed, so they meet each file as it is given only once.
    given = runs.make(_grid(files, _AS_GIVEN, seeds[:1]))
    untied = _untied(files, given)
    mixed = runs.make(_grid(untied, _SCRAMBLED, seeds, scrambled=True))
    scores = _scores(given | mixed)

    def mean(outcomes: Outcomes, solver: str) -> str:
        own = [scores[case] for case in outcomes if case.solver == solver]
        return f"{np.mean(own):.3f}" if own else ""

    solvers = _OURS, _CONTROL, _RIVAL, _LOCAL
    rows = [
        [name, *(mean(own, solver) for solver in solvers)]
        for name, own in (
            (f"all {len(files)}, as given", given),
            (f"{len(untied)}, scrambled", mixed),
        )
    ]
    yield "maxsat scores", table_of(["files", *solvers], rows)
    ours, (theirs, name) = mean(given, _OURS), max((mean(given, x), x) for x in (_RIVAL, _LOCAL))
    cells = ours, f"{name}, {theirs}", ours > theirs
    yield headline(f"maxsat: {len(files)} applications †", f"score in {_LIMIT} s", *cells)
    proofs = [[x, sum(o.is_proved for c, o in given.items() if c.solver == x)] for x in _AS_GIVEN]
    yield "", table_of(["solver", "optima proved"], proofs)

    rows = [[f[:21], *_costs(given, f, _AS_GIVEN), *_costs(mixed, f, _SCRAMBLED)] for f in untied]
    headings = ["file", *_AS_GIVEN, *(f"{solver}, scrambled" for solver in _SCRAMBLED)]
    yield "maxsat costs", table_of(headings, rows)
    drawn = runs.make(_grid(LARGE, _AS_GIVEN, seeds[:1]))
    rows = [[name, *_costs(drawn, name, _AS_GIVEN)] for name in LARGE]
    yield "maxsat random", table_of(["formula", *_AS_GIVEN], rows)
    huge = runs.make(Case(name, _OURS, 2 * _LIMIT, _FIRST_SEED) for name in MILLION)
    yield "", targets([at_most(f"{c.formula}: MB", run.megabytes, 2000) for c, run in huge.items()])


def _grid(
    formulas: Iterable[str], solvers: Sequence[str], seeds: range, scrambled: bool = False
) -> list[Case]:
    return [
        Case(formula, solver, _LIMIT, seed, scrambled)
        for seed in seeds
        for formula in formulas
        for solver in solvers
    ]


def _untied(files: list[str], outcomes: Outcomes) -> list[str]:
    """Those on which the first runs do not all agree, unless ours has proved the optimum."""
    untied = []
    for file in files:
        first = [outcomes[Case(file, each, _LIMIT, _FIRST_SEED)] for each in _AS_GIVEN]
        if len({run.cost for run in first}) > 1 and not first[0].is_proved:
            untied.append(file)
    return untied


def _scores(outcomes: Outcomes) -> dict[Case, float]:
    """The Evaluation's score. The best is the least cost of any run."""
    best: dict[str, int] = {}
    for case, (cost, *_) in outcomes.items():
        if cost is not None:
            best[case.formula] = min(cost, best.get(case.formula, cost))
    return {
        case: 0.0 if cost is None else (1 + best[case.formula]) / (1 + cost)
        for case, (cost, *_) in outcomes.items()
    }


def _costs(outcomes: Outcomes, formula: str, solvers: Sequence[str]) -> list[str]:
    cells = []
    for solver in solvers:
        costs = [run.cost for case, run in outcomes.items() if case[:2] == (formula, solver)]
        found = [cost for cost in costs if cost is not None]
        cells.append(span(found) + ", or none" * (None in costs) if found else "none")
    return cells
