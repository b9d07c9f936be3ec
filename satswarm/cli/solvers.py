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
    from satswarm.swarms.registry import Pacing, parameter_class, solver_names, swarm_class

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
        published = {field.name for field in dataclasses.fields(kind.Params)}
        changed = dict(kind.reweigh_defaults)
        for field in dataclasses.fields(parameter_class(kind, "reweigh")):
            if field.name in published:
                about = f"{field.metadata.get('help', '')} ({describe_range(field)})"
                click.echo(f"  {_setting(field.name, field.default):22} {about}")
            else:
                changed.setdefault(field.name, field.default)
        click.echo(
            f"  with --refine reweigh: {' '.join(map(_setting, changed, changed.values()))}\n"
        )
    click.echo("With --refine reweigh, every swarm also has:")
    for field in dataclasses.fields(Pacing):
        click.echo(f"  {field.name:22} {field.metadata['help']} ({describe_range(field)})")


def _setting(name: str, value: object) -> str:
    return f"{name}={value:.4g}" if isinstance(value, float) else f"{name}={value}"
