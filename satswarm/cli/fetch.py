"""`satswarm fetch`."""

from pathlib import Path

import click

from satswarm.cli.console import progress_bar
from satswarm.support import checks
from satswarm.support.printable import printable
from satswarm.support.wording import counted


@click.command()
@click.argument("families", nargs=-1, metavar="FAMILY...")
@click.option("--list", "only_list", is_flag=True, help="List the families.")
@click.option("--out", default=".", metavar="DIR", help="Each family becomes a folder in here.")
@click.option("--base-url", metavar="URL", help="A mirror that holds RND3SAT/ and GCP/.")
@click.option(
    "--timeout",
    type=click.FloatRange(0, 86_400, min_open=True),
    default=30.0,
    metavar="S",
    help="Give up after this long without data.",
)
def fetch(
    families: tuple[str, ...], only_list: bool, out: str, base_url: str | None, timeout: float
) -> None:
    """Download SATLIB families, such as uf250-1065."""
    from satswarm.instances.download import FAMILIES, SATLIB, fetch_family

    if only_list:
        click.echo("\n".join(FAMILIES))
        return
    if not families:
        raise click.UsageError("name a family; --list shows them")
    for family in [checks.one_of("family", name, FAMILIES) for name in families]:
        target = Path(out, family)
        if target.exists() and any(target.iterdir()):
            click.echo(f"{printable(target)} is already there; remove it to fetch it again")
            continue
        with progress_bar(f"{family}, bytes") as progress:
            count = fetch_family(family, target, base_url or SATLIB, timeout, progress)
        click.echo(f"{counted(count, 'file')} in {printable(target)}")
