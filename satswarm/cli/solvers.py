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
    from satswarm.swarms.registry import SAT_ONLY, parameter_class, solver_names, swarm_class

    for name in names or dict.fromkeys([*solver_names(), *SAT_ONLY]):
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
        tuned = kind.reweigh_defaults
        for field in dataclasses.fields(parameter_class(kind, "reweigh")):
            about = f"{field.metadata.get('help', '')} ({describe_range(field)})"
            default = field.default
            if field.name not in published:
                about, default = f"under reweigh: {about}", tuned.get(field.name, default)
            click.echo(f"  {_setting(field.name, default):22} {about}")
        if changed := [_setting(key, tuned[key]) for key in tuned if key in published]:
            click.echo(f"  with --refine reweigh: {' '.join(changed)}")
        for field in dataclasses.fields(parameter_class(kind, "auto", on_sat=True)):
            if field.name not in published:
                about = f"{field.metadata.get('help', '')} ({describe_range(field)})"
                click.echo(f"  {_setting(field.name, field.default):22} when it steers: {about}")
        click.echo()


def _setting(name: str, value: object) -> str:
    return f"{name}={value:.4g}" if isinstance(value, float) else f"{name}={value}"
