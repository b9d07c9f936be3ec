"""Measure satswarm beside its peers. docs/benchmarks.md has the results and the commands."""

import importlib
import tempfile
from pathlib import Path

import click
from benchmarks.bench import Bench
from publishing import DOCS, publish

from satswarm.cli.options import named_values
from satswarm.experiments.environment import environment

# Each is a module in benchmarks/, and the page that takes its tables, if any.
BENCHMARKS = {
    **dict.fromkeys(("peers", "large", "hard", "ablation", "engines"), "benchmarks"),
    **dict.fromkeys(("start", "sizes"), "benchmarks"),
    **dict.fromkeys(("kernels", "batches"), None),
    **dict.fromkeys(("modes", "swarms", "tuned", "pairs", "pairs_race"), "swarms-compared"),
    **dict.fromkeys(("complete", "complete_on_two", "cdcl_choice"), "any-formula"),
    "incremental": "solver",
    **dict.fromkeys(("sampling", "sampling_bias", "sampling_large"), "sampling"),
    "backbone": "names",
    **dict.fromkeys(("covering", "covering_peer", "covering_threads"), "covering"),
    **dict.fromkeys(("covering_untuned", "covering_tables"), "covering"),
    **dict.fromkeys(("baselines", "sight"), "studies"),
    "constraints": "constraints",
    "steering": "steering",
    "colouring": "colouring",
    "maxsat": "maxsat",
}


@click.command(help=__doc__)
@click.argument("names", nargs=-1, type=click.Choice(list(BENCHMARKS)))
@click.option("--data", type=Path, default="../shared/data", help="A folder of families.")
@click.option(
    "--external",
    multiple=True,
    metavar="NAME='COMMAND {}'",
    callback=named_values,
    help="A peer, as for `satswarm batch`, under the name that the docs give it.",
)
@click.option("--mealpy", type=Path, help="The Python of an environment that has mealpy.")
@click.option("--baseline", type=Path, help="Another checkout, to print SAT times beside ours.")
@click.option("--campactor", type=Path, help="A checkout of CAmpactor, for its feature models.")
@click.option("--runs", default=3, help="Seeds for each instance, against the peers.")
@click.option("--out", type=Path, help="Keep the batches here, so that they can resume.")
@click.option("--write", is_flag=True, help="Put the tables and the plot into the docs.")
def main(
    names: tuple[str, ...],
    data: Path,
    external: dict[str, str],
    mealpy: Path | None,
    baseline: Path | None,
    campactor: Path | None,
    runs: int,
    out: Path | None,
    write: bool,
) -> None:
    print(environment(), end="\n\n")
    with tempfile.TemporaryDirectory() as scratch:
        plots = DOCS / "plots" if write else Path("runs/plots")
        (out := out or Path(scratch)).mkdir(parents=True, exist_ok=True)
        folders = Path(scratch), out.resolve(), plots, baseline, campactor
        bench = Bench(data, external, mealpy, runs, *folders)
        for name in names or BENCHMARKS:
            page = DOCS / f"{BENCHMARKS[name]}.md" if write and BENCHMARKS[name] else None
            for title, table in importlib.import_module(f"benchmarks.{name}").measure(bench):
                publish(page if title else None, title, table)


if __name__ == "__main__":
    main()
