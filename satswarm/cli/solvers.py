"""`satswarm solvers`."""

import dataclasses

import click

from satswarm.cli.console import complain
from satswarm.errors import SettingsError


@click.command()
@click.argument("names", nargs=-1)
def solvers(names: tuple[str, ...]) -> None:
    """List the swarms, with their parameters and defaults."""
    from satswarm.swarms.parameters import describe_range
    from satswarm.swarms.registry import solver_names, swarm_class

    for name in names or solver_names():
        try:
            kind = swarm_class(name)
        except SettingsError as error:
            if names:
                raise
            complain("warning", error)  # One broken plug-in must not hide the rest.
            continue
        summary = (kind.__doc__ or "").strip().partition("\n")[0]
        click.echo(f"{name}: {summary}")
        for field in dataclasses.fields(kind.Params):
            default = f"{field.default:.4g}" if isinstance(field.default, float) else field.default
            setting = f"{field.name}={default}"
            click.echo(f"  {setting:22} {field.metadata.get('help', '')} ({describe_range(field)})")
        click.echo()
