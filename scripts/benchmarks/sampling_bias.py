"""How far from uniform the samples are, on formulas whose models can be listed."""

from collections import Counter

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables
from satswarm.support.figures import new_figure, save_figure

# Each call asks for this share of the models, and the calls take each model so often on average.
_SHARE, _TIMES = 0.1, 10
_FILES = "blasted_case110", "s1488_15_7"


def measure(bench: Bench) -> Tables:
    import pycmsgen

    def by_cmsgen(formula, variables, count, seed):
        solver, found = pycmsgen.Solver(seed=seed), set()
        solver.add_clauses(list(formula))
        while len(found) < count:
            found.add(bytes(map(solver.solve()[1].__getitem__, variables)))
        return found

    def by_us(formula, variables, count, seed):
        found = satswarm.sample(formula, count, variables=variables, seed=seed, threads=1)
        return list(map(bytes, np.asarray(found)[:, np.array(variables) - 1]))

    cases = {name: satswarm.read_dimacs(bench.data / f"sampling/{name}.cnf.xz") for name in _FILES}
    cases["random 3-SAT"] = satswarm.uniform_formula(50, 180, seed=9003)
    figure, rows = new_figure(4 * len(cases), 3.2), []
    for place, (name, formula) in enumerate(cases.items(), 1):
        variables = formula.sampling_set or list(range(1, formula.num_variables + 1))
        every = by_us(formula, variables, None, 0)

        def uniformly(_, __, count, seed, every=every):
            return [every[at] for at in np.random.default_rng(seed).permutation(len(every))[:count]]

        axes = figure.add_subplot(1, len(cases), place, title=f"{name}: {len(every):,} models")
        row = [name, f"{len(every):,}"]
        for label, draw in (("satswarm", by_us), ("CMSGen", by_cmsgen), ("uniform", uniformly)):
            calls = range(round(_TIMES / _SHARE))
            size = round(_SHARE * len(every))
            taken = Counter(
                model for seed in calls for model in draw(formula, variables, size, seed)
            )
            counts = np.sort([taken[model] for model in every])
            axes.plot(np.linspace(0, 100, len(counts)), counts, label=label)
            row.append(f"{abs(counts / counts.sum() - 1 / len(counts)).sum() / 2:.2f}")
        axes.set(xlabel="per cent of the models, rarest first", ylabel="times taken in 100 calls")
        axes.grid(alpha=0.25)
        rows.append(row)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    save_figure(figure, bench.plots / "sampling-bias.png")
    yield "sampling bias", table_of(["formula", "models", "satswarm", "CMSGen", "uniform"], rows)
