"""`satswarm compile`."""

import click

from satswarm.cli.console import progress_bar


@click.command()
@click.option("--jobs", type=click.IntRange(1), metavar="N", help="All cores when left out.")
def compile(jobs: int | None) -> None:
    """Compile every kernel now, so that no later command waits for the compiler."""
    from satswarm.support.jit import ahead, cache

    with progress_bar("kernels") as progress:
        compiled, total = ahead.compile_all(jobs, progress)
    folders = " and ".join(map(str, cache.folders()))
    click.echo(f"all {total} kernels are in {folders}; {compiled} had to be compiled")
