"""`satswarm verify`."""

import sys
from typing import TYPE_CHECKING, TypeVar

import click

from satswarm.cli import options
from satswarm.cli.console import complain
from satswarm.errors import InputError
from satswarm.support import exact
from satswarm.support.printable import printable
from satswarm.support.wording import counted

if TYPE_CHECKING:
    from satswarm import Formula, WeightedFormula
    from satswarm.problems.sat.tables.table import ModelTable

Parsed = TypeVar("Parsed")

_MOST_SHOWN = 20


@click.command()
@click.argument("file")
@click.argument("model_file")
@click.option(
    "--maxsat", is_flag=True, help="A MaxSAT answer; the default if either file shows it."
)
@options.lenient
def verify(file: str, model_file: str, maxsat: bool, lenient: bool) -> None:
    """Check any solver's output in MODEL_FILE against a CNF or WCNF FILE. Either may be -.

    MODEL_FILE may also be a .csv or .npy table with a model in each row.
    Exits 0 if the answer stands, and otherwise 1.
    """
    from satswarm.cnf.dimacs import dimacs_text, parse_dimacs
    from satswarm.problems.maxsat.formats.answers import is_maxsat_output
    from satswarm.problems.maxsat.formats.wcnf import is_wcnf, parse_wcnf
    from satswarm.problems.sat.tables.reading import is_table, parse_table
    from satswarm.support import textfile

    if file == model_file == "-":
        raise click.UsageError("only one of the two files can be standard input")
    source, name = textfile.source_name(file), textfile.source_name(model_file)
    text, data = dimacs_text(file, source), textfile.read_unpacked(model_file, name)
    is_weighted = maxsat or is_wcnf(text, source)
    if is_table(data, name):
        if is_weighted:
            raise InputError(f"{name}: a table of models is checked against CNF, and not as MaxSAT")
        formula = _warned(*parse_dimacs(text, source, lenient))
        sys.exit(0 if _check_table(formula, _warned(*parse_table(data, name, formula))) else 1)
    output = textfile.plain_text(data, name)
    if is_weighted or is_maxsat_output(output):
        stands = _check_maxsat(_warned(*parse_wcnf(text, source, lenient)), output, name)
    else:
        stands = _check_sat(_warned(*parse_dimacs(text, source, lenient)), output, name)
    sys.exit(0 if stands else 1)


def _warned(formula: Parsed, remarks: list[str]) -> Parsed:
    for remark in remarks:
        complain("warning", remark)
    return formula


def _check_maxsat(formula: "WeightedFormula", output: bytes, name: str) -> bool:
    from satswarm.problems.maxsat.formats.answers import check_answer, parse_answer

    answer = parse_answer(output, name, formula.num_variables)
    if answer.literals is None:
        raise _nothing_to_check(name, answer.status)
    if answer.models > 1:
        click.echo(f"the output holds {answer.models} models; the last is checked")
    verdict = check_answer(formula, answer)
    if verdict.fault or verdict.cost is None:
        click.echo(f"{'NOT A MODEL' if verdict.cost is None else 'WRONG COST'}: {verdict.fault}")
        _show_clauses(
            formula.hard, [] if verdict.unmet is None else verdict.unmet.tolist(), "hard "
        )
        return False
    hard = formula.hard.num_clauses
    all_true = f"; {_all_true(hard, 'hard clause')}" * (hard > 0)
    click.echo(f"VERIFIED: cost {exact.text(verdict.cost)}{all_true}")
    if answer.costs and answer.costs[-1] != verdict.cost:
        click.echo(f"the output rounds that cost to {exact.text(answer.costs[-1])}")
    if len(answer.literals) > formula.num_variables:
        click.echo(f"values past the last variable, {formula.num_variables}, are passed over")
    if answer.status == "optimum" and verdict.cost:
        click.echo("the claim that no assignment costs less is not checked")
    return True


def _all_true(count: int, noun: str) -> str:
    return f"the one {noun} is true" if count == 1 else f"all {count} {noun}s are true"


def _nothing_to_check(name: str, status: str | None) -> InputError:
    said = f"it says {status}" if status in ("unsat", "unknown") else "it has no 'v' lines"
    return InputError(f"{name}: there is no model to check: {said}")


def _check_sat(formula: "Formula", output: bytes, name: str) -> bool:
    from satswarm.cnf.answers import PROJECTED, parse_models

    status, models = parse_models(output, name, formula.num_variables)
    if not models or status in ("unsat", "unknown"):
        raise _nothing_to_check(name, status)
    if f"\nc {PROJECTED}".encode() in output:
        from satswarm.problems.sat.tables.table import table_of_models

        return _check_table(formula, table_of_models(models, name, formula))
    several = len(models) > 1
    if several:
        click.echo(f"the output holds {len(models)} models; each is checked")
    sound = [
        _check_model(formula, model, f"model {number}: " * several)
        for number, model in enumerate(models, 1)
    ]
    return all(sound)


def _check_model(formula: "Formula", model: list[int], label: str) -> bool:
    from satswarm.cnf.verify import check_partial

    try:
        _, known, unmet = check_partial(formula, model)
    except InputError as error:
        click.echo(f"{label}NOT A MODEL: {error}")
        return False
    left_out = len(known) - int(known.sum())
    variables = counted(len(known), "variable")
    note = f"; the model is partial, with no value for {left_out} of {variables}"
    note *= left_out > 0
    if not unmet.size:
        click.echo(f"{label}VERIFIED: {_all_true(formula.num_clauses, 'clause')}{note}")
        return True
    fault = "clauses with no true literal" if left_out else "false clauses"
    click.echo(f"{label}NOT A MODEL: {fault}: {len(unmet)} of {formula.num_clauses}{note}")
    _show_clauses(formula, unmet.tolist())
    return False


def _check_table(formula: "Formula", table: "ModelTable") -> bool:
    from satswarm.problems.sat.tables.checking import first_fault

    rows, left_out = len(table.values), formula.num_variables - len(table.variables)
    if not (fault := first_fault(formula, table)):
        subject = "the one row is" if rows == 1 else f"each of the {rows} rows is"
        note = (
            f"; there is no column for {left_out} of {counted(formula.num_variables, 'variable')}"
        )
        click.echo(f"VERIFIED: {subject} {f'part of a model{note}' if left_out else 'a model'}")
        return True
    click.echo(printable(f"NOT A MODEL: {table.place(fault.row)}: {fault.cause(formula)}"))
    return False


def _show_clauses(formula: "Formula", indices: list[int], kind: str = "") -> None:
    for index in indices[:_MOST_SHOWN]:
        click.echo(f"{kind}clause {index + 1}: {' '.join(map(str, [*formula.clause(index), 0]))}")
    if len(indices) > _MOST_SHOWN:
        click.echo(f"and {len(indices) - _MOST_SHOWN} more")
