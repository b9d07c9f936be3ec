"""`satswarm solve`."""

import json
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
    explain_clash,
    hinting,
    set_quiet,
    status_line,
)
from satswarm.errors import SettingsError
from satswarm.problems.sat.modes import FINDERS, implies_complete
from satswarm.support import checks, figures
from satswarm.support.outfile import STANDARD_OUTPUT, is_stream
from satswarm.support.resources import core_count
from satswarm.support.wording import counted

_SECONDS_TO_HINT = 3
_HINT = "no model yet. If the file may have none, or is industrial, --complete can settle it"
_STANDING = "false clauses {false_clauses}"


@click.command()
@options.input_file()
@options.search
@options.max_flips
@options.assume
@click.option("--names", "by_name", is_flag=True, help="Give the model by name too.")
@click.option("--complete", is_flag=True, help="Run CDCL too, which settles any formula in time.")
@click.option(
    "--proof", metavar="FILE", help="For a DRAT proof: a file, a pipe or -. Implies --complete."
)
@click.option("--plot", metavar="FILE", help="Draw the run as .png, .svg or .pdf.")
@click.option("--simplify/--no-simplify", default=True, help="Simplify before a refiner searches.")
@click.option("--normalized", is_flag=True, help="A false clause costs 1, not 2**length.")
def solve(
    file: str,
    lenient: bool,
    as_json: bool,
    quiet: bool,
    by_name: bool,
    plot: str | None,
    **settings: Any,
) -> None:
    """Search for a model of a DIMACS CNF FILE (or of standard input).

    Exits 10 if satisfiable, 20 if unsatisfiable and 0 if unknown.
    """
    if settings["complete"] and core_count() > 1:
        from satswarm.cdcl.prover import child_started_ahead

        click.get_current_context().with_resource(child_started_ahead())
    from satswarm.cnf import answers
    from satswarm.swarms.registry import choose_swarm

    set_quiet(quiet)
    chosen = choose_swarm(settings["solver"], settings["params"], settings["refine"], on_sat=True)
    settings["refine"] = chosen.mode or "none"
    checks.seconds_limit(settings["time_limit"])
    if plot:
        figures.format_of(plot)
    proof = settings["proof"]
    options.check_outputs(file, plot, None if proof and is_stream(proof) else proof)
    if as_json and proof in STANDARD_OUTPUT:
        raise SettingsError("--json and the proof cannot share standard output")
    settings["seed"] = checks.seed_or_draw(settings["seed"])
    is_complete = implies_complete(
        settings["complete"], proof, settings["assumptions"], chosen.mode
    )
    chatty = not (quiet or as_json)
    try:
        formula = options.read_formula(file, lenient, for_proof=proof is not None)
        if chatty:
            _introduce(file, formula, settings)
        with (
            status_line(not quiet and proof not in STANDARD_OUTPUT, _STANDING) as show,
            hinting(not (quiet or is_complete), _SECONDS_TO_HINT, _HINT),
        ):
            result, failure = answer_despite_failure(
                lambda: satswarm.solve(formula, callback=show, **settings)
            )
    except KeyboardInterrupt:
        from satswarm.problems.sat.result import unstarted

        result = unstarted(*(settings[name] for name in ("seed", "solver", "refine")))
        failure = None

    if as_json:
        named = {"by_name": result.by_name()} if by_name else {}
        click.echo(json.dumps(result.to_dict() | named, default=repr))
    else:
        if chatty:
            _explain(result, is_complete, proof)
            explain_clash(result.clash)
        for name, value in ((by_name and result.by_name()) or {}).items():
            comment(f"{name} = {str(value).lower()}")
        click.echo(answers.status_line(result.status))
        if result.model is not None:
            click.echo(answers.value_lines(result.model))
    if plot:
        from satswarm.problems.sat.chart import run_chart

        figures.save_figure(run_chart(result, Path(file).name), plot)
    exit_with(answers.EXIT_CODES[result.status], failure)


def _introduce(file: str, formula: "satswarm.Formula", settings: dict[str, Any]) -> None:
    sizes = counted(formula.num_variables, "variable"), counted(formula.num_clauses, "clause")
    comment(f"{file}: {', '.join(sizes)}")
    comment("solver {solver}, refine {refine}, seed {seed}".format(**settings))


def _explain(result: "satswarm.Result", complete: bool, proof: str | None) -> None:
    steps = {"flip": result.flips, "flow step": result.flow_steps}
    if result.steering_steps:
        steps["steering step"] = result.steering_steps
    effort(result.seconds, generation=result.generations, evaluation=result.evaluations, **steps)
    if result.found_by:
        checked = "; the model is verified by PySAT" if result.status == "sat" else ""
        comment(f"found by {FINDERS[result.found_by]}{checked}")
        if proof and result.status == "unsat":
            comment(f"the DRAT proof is {'above' if proof in STANDARD_OUTPUT else f'in {proof}'}")
        return
    comment(ENDINGS[result.stopped_by])
    if result.false_clauses is not None:
        comment(f"fewest false clauses: {result.false_clauses}")
    if not complete:
        comment("that does not show that there is no model; --complete can settle it either way")
