"""`satswarm inspect`."""

import json
from typing import Any

import click

from satswarm.cli import options
from satswarm.support.wording import counted

_MOST_LENGTHS = 12


@click.command()
@options.input_file()
@options.lenient
@options.as_json
def inspect(file: str, lenient: bool, as_json: bool) -> None:
    """Show a formula's sizes, what simplification removes, and its variable graph."""
    formula = options.read_formula(file, lenient)
    from satswarm.cnf.summary import summarize
    from satswarm.support.resources import require_memory

    require_memory(formula.num_variables, len(formula.literals), 0)
    facts = summarize(formula)
    if as_json:
        click.echo(json.dumps(facts))
        return
    degrees = facts["degrees"]
    largest = counted(facts["largest_component"], "variable")
    lines = {
        "variables": "{variables} ({unused_variables} unused)".format(**facts),
        "clauses": "{clauses} ({duplicates_and_tautologies} duplicate or always true)".format(
            **facts
        ),
        "literals": facts["literals"],
        "clause ratio": "-" if facts["ratio"] is None else f"{facts['ratio']:.2f} per variable",
        "clause lengths": _lengths(facts["lengths"]),
        "simplification": _removed(facts),
        "components": f"{facts['components']} (the largest has {largest})",
        "degrees": "min {min}, mean {mean:.1f}, max {max}".format(**degrees)
        if degrees
        else "not counted",
    }
    for name, text in lines.items():
        click.echo(f"{name:16}{text}")


def _lengths(counts: dict[int, int]) -> str:
    shown = [f"{count} of length {length}" for length, count in counts.items()][:_MOST_LENGTHS]
    if rest := sum(list(counts.values())[_MOST_LENGTHS:]):
        shown.append(f"{rest} longer, up to {max(counts)}")
    return ", ".join(shown) or "-"


def _removed(facts: dict[str, Any]) -> str:
    if facts["refuted_by_propagation"]:
        return "unit propagation shows the formula unsatisfiable"
    left = facts["simplified"]
    removed = ", ".join(counted(facts[name] - count, name[:-1]) for name, count in left.items())
    kept = ", ".join(counted(left[f"{noun}s"], noun) for noun in ("variable", "clause"))
    return f"removes {removed}; leaves {kept}"
