"""`satswarm verify`."""

import sys
from typing import TYPE_CHECKING

import click

from satswarm.cli import options
from satswarm.errors import InputError

if TYPE_CHECKING:
    from satswarm import Formula

_MOST_SHOWN = 20


@click.command()
@click.argument("file")
@click.argument("model_file")
@options.lenient
def verify(file: str, model_file: str, lenient: bool) -> None:
    """Check any solver's output in MODEL_FILE against FILE. Either may be - (standard input).

    Exits 0 if every clause holds a literal of the model, or of each of several, and otherwise 1.
    """
    from satswarm.cnf.answers import parse_models
    from satswarm.support import textfile

    if file == model_file == "-":
        raise click.UsageError("only one of the two files can be standard input")
    formula = options.read_formula(file, lenient)
    name = textfile.source_name(model_file)
    status, models = parse_models(textfile.read_text(model_file, name), name, formula.num_variables)
    if not models or status in ("unsat", "unknown"):
        said = f"it says {status}" if status in ("unsat", "unknown") else "it has no 'v' lines"
        raise InputError(f"{name}: there is no model to check: {said}")
    several = len(models) > 1
    if several:
        click.echo(f"the output holds {len(models)} models; each is checked")
    sound = [
        _check_model(formula, model, f"model {number}: " * several)
        for number, model in enumerate(models, 1)
    ]
    sys.exit(0 if all(sound) else 1)


def _check_model(formula: "Formula", model: list[int], label: str) -> bool:
    from satswarm.solving.verify import check_partial

    try:
        _, known, unmet = check_partial(formula, model)
    except InputError as error:
        click.echo(f"{label}NOT A MODEL: {error}")
        return False
    left_out = len(known) - int(known.sum())
    note = f"; the model is partial, with no value for {left_out} of {len(known)} variables"
    note *= left_out > 0
    if not unmet.size:
        click.echo(f"{label}VERIFIED: all {formula.num_clauses} clauses are true{note}")
        return True
    fault = "clauses with no true literal" if left_out else "false clauses"
    click.echo(f"{label}NOT A MODEL: {fault}: {len(unmet)} of {formula.num_clauses}{note}")
    _show_clauses(formula, unmet.tolist())
    return False


def _show_clauses(formula: "Formula", indices: list[int]) -> None:
    for index in indices[:_MOST_SHOWN]:
        click.echo(f"clause {index + 1}: {' '.join(map(str, [*formula.clause(index), 0]))}")
    if len(indices) > _MOST_SHOWN:
        click.echo(f"and {len(indices) - _MOST_SHOWN} more")
