"""Measure the manual's figures: those that are named, or all. docs/benchmarks.md has the method."""

import importlib
import tempfile
from pathlib import Path

import click
from benchmarks.bench import PEERS, Bench
from publishing import DOCS, HEADLINE, publish, publish_headline

from satswarm.cli.options import named_values

# Each is a module in benchmarks/. Then come the page that takes its tables, if any, and its peers.
BENCHMARKS = {
    "machine": ("benchmarks",),
    "start": ("benchmarks", "probSAT"),
    **dict.fromkeys(("peers", "large"), ("benchmarks", *PEERS)),
    **dict.fromkeys(("engines", "sizes", "time_limits"), ("benchmarks",)),
    "complete": ("any-formula", "Kissat", "TaSSAT"),
    "steering": ("steering",),
    "maxsat": ("maxsat", "Aperture", "SPB-MaxSAT"),
    "colouring": ("colouring", "HEAD"),
    **dict.fromkeys(("sampling", "sampling_bias", "sampling_large"), ("sampling",)),
    **dict.fromkeys(("covering", "covering_threads"), ("covering",)),
    "covering_untuned": ("covering", "--campactor"),
    "covering_peer": ("covering", "CAmpactor"),
    "covering_tables": ("covering", "PICT"),
    "backbone": ("names",),
    "incremental": ("solver",),
    "constraints": ("constraints",),
    "baselines": ("studies", "probSAT"),
    **dict.fromkeys(("study", "sight"), ("studies",)),
    "beside_mealpy": ("swarms-compared", "--mealpy"),
    **dict.fromkeys(("pairs", "reweighed", "tuned"), ("swarms-compared",)),
    "papers": ("reproduction",),
    **dict.fromkeys(("kernels", "batches"), (None,)),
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
@click.option("--write", is_flag=True, help="Put the tables and the plots into the docs.")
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
    names = names or tuple(BENCHMARKS)
    given = external | {"--mealpy": mealpy, "--campactor": campactor}
    if missing := {peer for name in names for peer in BENCHMARKS[name][1:] if not given.get(peer)}:
        raise click.UsageError(f"these peers are not given: {', '.join(sorted(missing))}")
    with tempfile.TemporaryDirectory() as scratch:
        plots, out = DOCS / "plots" if write else Path("runs/plots"), out or Path(scratch)
        for folder in (plots, out):
            folder.mkdir(parents=True, exist_ok=True)
        folders = Path(scratch), out.resolve(), plots, baseline, campactor
        bench = Bench(data, external, mealpy, runs, *folders)
        for name in names:
            page = DOCS / f"{BENCHMARKS[name][0]}.md" if write and BENCHMARKS[name][0] else None
            for title, table in importlib.import_module(f"benchmarks.{name}").measure(bench):
                if title == HEADLINE:
                    publish_headline(DOCS.parent / "README.md" if write else None, table)
                else:
                    publish(page if title else None, title, table)


if __name__ == "__main__":
    main()
