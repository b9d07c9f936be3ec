"""`satswarm backbone`."""

import json
import sys
from typing import TYPE_CHECKING, Any

import click

import satswarm
from satswarm.cli import options
from satswarm.cli.console import ENDINGS, comment, explain_clash, set_quiet
from satswarm.support.printable import printable
from satswarm.support.wording import counted

if TYPE_CHECKING:
    from satswarm.cnf.names import Names


@click.command()
@options.input_file()
@options.variables("Those to look at; all when left out.")
@options.assume
@options.drawn_seed
@options.time_limit
@options.threads
@options.lenient
@options.as_json
@options.quiet
def backbone(file: str, lenient: bool, as_json: bool, quiet: bool, **settings: Any) -> None:
    """List the variables of a DIMACS CNF FILE that are true in every model, or false in every one.

    Exits 10 if the list is complete, 20 if there is no model, and otherwise 0.
    """
    from satswarm.cnf import answers

    set_quiet(quiet)
    try:
        formula = options.read_formula(file, lenient)
        names, found = formula.names, satswarm.backbone(formula, **settings)
    except KeyboardInterrupt:
        unstarted = {"status": "unknown", "stopped_by": "interrupt"}
        click.echo(json.dumps(unstarted) if as_json else answers.status_line("unknown"))
        sys.exit(answers.EXIT_CODES["unknown"])
    outcome = found.status if found.stopped_by == "answer" else "unknown"
    if as_json:
        fields = "status", "literals", "undecided", "clash", "stopped_by", "seed", "seconds"
        shown = {name: getattr(found, name) for name in fields} | {"by_name": found.by_name()}
        click.echo(json.dumps(shown))
    else:
        if not quiet:
            comment(f"{file}: {counted(formula.num_variables, 'variable')}, seed {found.seed}")
            comment(_summary(found))
            explain_clash(found.clash)
        if found.status == "sat":
            _list(found.literals, names, quiet)
        if outcome == "sat":
            click.echo("b 0")
        click.echo(answers.status_line(outcome))
    sys.exit(answers.EXIT_CODES[outcome])


def _summary(found: "satswarm.Backbone") -> str:
    if found.stopped_by == "answer":
        return f"{found.seconds:.3f} s"
    undecided = counted(len(found.undecided), "variable", "is")
    return f"{found.seconds:.3f} s: {ENDINGS[found.stopped_by]}, and {undecided} undecided"


def _list(literals: list[int], names: "Names", quiet: bool) -> None:
    for value in (True, False):
        own = [literal for literal in literals if names.holds(literal) == value]
        if not quiet:
            comment(f"{str(value).lower()} in every model: {counted(len(own), 'variable')}")
        lines = (f"b {x} {printable(names.get(abs(x), ''))}".rstrip() + "\n" for x in own)
        click.echo("".join(lines), nl=False)
