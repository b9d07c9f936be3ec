"""`satswarm verify`."""

import sys

import click

from satswarm.cli import options
from satswarm.errors import InputError

_MOST_SHOWN = 20


@click.command()
@click.argument("file")
@click.argument("model_file")
@options.lenient
def verify(file: str, model_file: str, lenient: bool) -> None:
    """Check any solver's output in MODEL_FILE against FILE. Either may be - (standard input).

    Exits 0 if it is a model, and otherwise 1.
    """
    from satswarm.cnf.answers import parse_answer
    from satswarm.solving.verify import accepted, values_of
    from satswarm.support import textfile

    if file == model_file == "-":
        raise click.UsageError("only one of the two files can be standard input")
    formula = options.read_formula(file, lenient)
    name = textfile.source_name(model_file)
    answer = parse_answer(textfile.read_text(model_file, name), name)
    if answer.literals is None or answer.status in ("unsat", "unknown"):
        said = f"it says {answer.status}" if answer.status else "it has no 'v' lines"
        raise InputError(f"{name}: there is no model to check: {said}")
    try:
        values = values_of(answer.literals, formula.num_variables)
    except InputError as error:
        click.echo(f"NOT A MODEL: {error}")
        sys.exit(1)
    if accepted(formula, values):
        click.echo(f"VERIFIED: all {formula.num_clauses} clauses are true")
        return
    false = formula.false_clauses(values).tolist()
    click.echo(f"NOT A MODEL: false clauses: {len(false)} of {formula.num_clauses}")
    for index in false[:_MOST_SHOWN]:
        click.echo(f"clause {index + 1}: {' '.join(map(str, [*formula.clause(index), 0]))}")
    if len(false) > _MOST_SHOWN:
        click.echo(f"and {len(false) - _MOST_SHOWN} more")
    sys.exit(1)
