"""`satswarm maxsat`."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import satswarm
from satswarm.cli import options
from satswarm.cli.console import (
    ENDINGS,
    answer_despite_failure,
    comment,
    effort,
    exit_with,
    set_quiet,
    status_line,
)
from satswarm.problems.maxsat.options import FINDERS, REFINERS, choose_maxsat_swarm
from satswarm.support import checks, exact
from satswarm.support.wording import counted


@click.command()
@options.input_file()
@options.search_with(REFINERS)
@click.option("--complete/--no-complete", default=True, help="Run PySAT beside the swarm.")
@click.option("--simplify/--no-simplify", default=True, help="Simplify before the engines search.")
@click.option("--show-false", is_flag=True, help="List the soft clauses that are left false.")
def maxsat(
    file: str, lenient: bool, as_json: bool, quiet: bool, show_false: bool, **settings: Any
) -> None:
    """Find the cheapest assignment of a WCNF FILE, or of a CNF one (or standard input).

    Exits 30 with a proven optimum, 10 with any other assignment, 20 if the hard clauses are
    unsatisfiable and 0 if unknown. SIGTERM prints the best so far.
    """
    set_quiet(quiet)
    checks.seconds_limit(settings["time_limit"])
    settings["seed"] = checks.seed_or_draw(settings["seed"])
    chatty = not (quiet or as_json)
    try:
        choose_maxsat_swarm(settings["solver"], settings["params"], settings["refine"])
        formula = satswarm.read_wcnf(file if file == "-" else Path(file), lenient=lenient)
        if chatty:
            _introduce(file, formula, settings)
        # On a terminal the `o` lines are the progress.
        wanted = not quiet and (as_json or not sys.stdout.isatty())
        with status_line(wanted, "cost {cost:.15g}") as show:
            result, failure = answer_despite_failure(
                lambda: satswarm.maxsat(
                    formula,
                    callback=show,
                    on_improvement=None if as_json else _printing(sys.stdout),
                    **settings,
                )
            )
    except KeyboardInterrupt:
        given = {name: settings[name] for name in ("seed", "solver", "refine")}
        result, failure = satswarm.MaxsatResult("unknown", stopped_by="interrupt", **given), None
    from satswarm.cnf import answers
    from satswarm.problems.maxsat.formats.answers import value_line
    from satswarm.problems.maxsat.result import json_text

    if as_json:
        click.echo(json_text(result))
    else:
        if chatty:
            _explain(result)
        for index in (result.false_soft or ()) if show_false else ():
            weight, literals = exact.text(formula.weights.item(index)), formula.soft.clause(index)
            clause = " ".join(map(str, [*literals, 0]))
            comment(f"false soft clause {index + 1}, weight {weight}: {clause}")
        click.echo(answers.status_line(result.status))
        if result.model is not None:
            click.echo(value_line(result.model))
    exit_with(answers.EXIT_CODES[result.status], failure)


def _introduce(file: str, formula: "satswarm.WeightedFormula", settings: dict[str, Any]) -> None:
    clauses = (
        f"{formula.hard.num_clauses} hard and {counted(formula.soft.num_clauses, 'soft clause')}"
    )
    comment(f"{file}: {counted(formula.num_variables, 'variable')}, {clauses}")
    comment("solver {solver}, refine {refine}, seed {seed}".format(**settings))


def _printing(stream: Any) -> Callable[[Any], None]:
    """The stream is taken beforehand, as a status line sends standard output to its own."""
    return lambda better: click.echo(f"o {exact.text(better.cost)}", stream)


def _explain(result: "satswarm.MaxsatResult") -> None:
    counts = {"generation": result.generations, "evaluation": result.evaluations}
    effort(result.seconds, **counts, flip=result.flips)
    if result.found_by:
        comment(f"found by {FINDERS[result.found_by]}; checked against the file")
    if result.status == "unsat":
        comment(f"the hard clauses are refuted by {FINDERS[str(result.proved_by)]}")
    elif result.status == "optimum":
        proof = FINDERS[str(result.proved_by)]
        comment(f"proved optimal by {proof}" if result.cost else "no cost can be below 0")
    elif result.stopped_by == "answer":
        comment(
            f"optimal for the rounded weights; no cost is below {exact.text(result.lower_bound)}"
        )
    else:
        comment(ENDINGS[result.stopped_by])
        if result.status == "unknown":
            comment("no assignment was found that satisfies the hard clauses")
