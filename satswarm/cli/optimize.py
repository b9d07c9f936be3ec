"""`satswarm optimize`."""

import json
import statistics
from typing import Any

import click

import satswarm
from satswarm.cli import options
from satswarm.cli.console import progress_bar
from satswarm.support import checks
from satswarm.support.wording import counted


@click.command()
@click.argument("name", metavar="FUNCTION", required=False)
@click.option("--list", "only_list", is_flag=True, help="List the functions.")
@options.solver_list("Swarms, or module:Class.")
@click.option("--dim", type=click.IntRange(1), metavar="N", help="The paper's when left out.")
@click.option("--runs", type=click.IntRange(1), default=1, metavar="N")
@click.option("--shift", is_flag=True, help="Move the optimum off the centre and the diagonal.")
@options.drawn_seed
@click.option("--max-evaluations", type=click.IntRange(1), metavar="N", help="Exact, for a run.")
@options.max_generations
@options.settings("A parameter, for each swarm that has it. KEY=A,B compares the values.")
@options.as_json
def optimize(
    name: str | None,
    only_list: bool,
    solver: str,
    dim: int | None,
    runs: int,
    shift: bool,
    seed: int | None,
    params: dict[str, str],
    as_json: bool,
    **budget: Any,
) -> None:
    """Minimise a test function of the papers. A run has 30,000 evaluations unless limited."""
    from satswarm.experiments.contenders import list_contenders
    from satswarm.functions import NAMES, get_function
    from satswarm.support.tables import Table, as_text, number

    if only_list:
        for each in map(get_function, NAMES):
            low, high = each.bounds[0]
            box = f"{len(each.bounds)}-D, {'integers in ' * each.integer}[{low}, {high}]"
            click.echo(f"{each.name:12}{box}, minimum {each.minimum:.7g}")
        return
    if name is None:
        raise click.UsageError("name a function; --list shows them")
    function = get_function(name.lower(), dim, shift=shift)
    contenders = list_contenders(solver, "none", params, {})
    seed = checks.seed_or_draw(seed)
    if all(limit is None for limit in budget.values()):
        budget["max_evaluations"] = 30_000

    rows: list[dict[str, Any]] = []
    with progress_bar("runs") as progress:
        for contender in contenders:
            found = []
            for run in range(runs):
                progress(len(rows) * runs + run, len(contenders) * runs)
                found.append(
                    satswarm.minimize(
                        function,
                        function.bounds,
                        solver=contender.swarm or contender.solver,
                        params=contender.params,
                        seed=seed + run,
                        vectorized=True,
                        integrality=function.integer,
                        **budget,
                    )
                )
            rows.append(
                {"solver": f"{contender.solver} {contender.variant}".strip()} | _sum_up(found)
            )

    about = {"function": name, "dim": len(function.bounds), "shift": shift, "seed": seed}
    if as_json:
        click.echo(json.dumps(about | {"minimum": function.minimum, "results": rows}))
        return
    title = f"{name}, {about['dim']}-D{', shifted' * shift}; minimum {function.minimum:.7g}"
    costs = ["best", "median", "mean", "worst"]
    cells = [
        [row["solver"], *(f"{row[key]:.7g}" for key in costs), number(row["evaluations"])]
        for row in rows
    ]
    table = Table(
        f"{title}; {counted(runs, 'run')}, seed {seed}", ["solver", *costs, "evaluations"], cells
    )
    click.echo(as_text(table))


def _sum_up(found: list[Any]) -> dict[str, Any]:
    costs = [result.fun for result in found]
    return {
        "best": min(costs),
        "median": statistics.median(costs),
        "mean": statistics.fmean(costs),
        "worst": max(costs),
        "evaluations": statistics.fmean(result.nfev for result in found),
        "x": found[costs.index(min(costs))].x.tolist(),
    }
