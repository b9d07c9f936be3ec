"""Options that several commands share."""

import functools
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar, cast

import click
from click.core import ParameterSource

import satswarm
from satswarm.errors import SettingsError
from satswarm.problems import PROBLEMS, problem_spec
from satswarm.problems.sat.modes import REFINERS
from satswarm.support.outfile import Draft

Command = TypeVar("Command", bound=Callable[..., Any])


def named_values(_: click.Context, option: click.Parameter, given: tuple[str, ...]) -> Any:
    pairs: dict[str, str] = {}
    for text in given:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not equals:
            raise click.BadParameter(f"expected {option.metavar}, not {text!r}")
        if name in pairs:
            raise click.BadParameter(f"{name!r} is given twice")
        pairs[name] = value
    return pairs


def _importable(_: object, __: object, given: str | tuple[str, ...]) -> str:
    """Let `module:Class` name a file in the working folder."""
    names = given if isinstance(given, str) else ",".join(given)
    if ":" in names.replace("pysat:", ""):
        sys.path.append(str(Path.cwd()))
    return names


def solver_list(help: str) -> Callable[[Command], Command]:
    return click.option(
        "--solver",
        multiple=True,
        default=["icala"],
        metavar="A,B|all",
        callback=_importable,
        help=help,
    )


def settings(help: str) -> Callable[[Command], Command]:
    return click.option(
        "--set", "params", multiple=True, metavar="KEY=VALUE", callback=named_values, help=help
    )


def tuned_params(several: bool) -> Callable[[Command], Command]:
    """`--params`, which reaches the command as part of `params`, under the values of `--set`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_file(tuned: str | None, **given: Any) -> Any:
            return command(**(given if tuned is None else _with_tuning(tuned, given, several)))

        help = "Parameters from `satswarm tune`; its swarms and mode too, unless you name them."
        option = click.option("--params", "tuned", metavar="FILE", help=help)
        return cast(Command, option(with_file))

    return decorate


def _with_tuning(file: str, given: dict[str, Any], several: bool) -> dict[str, Any]:
    from satswarm.search.tuned import read_tuning, swarm_params

    tuning, context = read_tuning(file) | given["params"], click.get_current_context()
    if context.get_parameter_source("refine") is ParameterSource.DEFAULT:
        given["refine"] = tuning.refine
    swarms_are_plain = several or len(tuning.solvers) == 1
    if swarms_are_plain and context.get_parameter_source("solver") is ParameterSource.DEFAULT:
        given["solver"] = _importable(None, None, tuple(tuning.solvers))
    if several:
        return given | {"params": tuning}
    specs = map(problem_spec, PROBLEMS)  # A problem's keyword is the name of its command too.
    problem = next((spec.name for spec in specs if spec.keyword == context.command.name), "sat")
    return given | {"params": swarm_params(tuning, given["solver"], given["refine"], problem)}


time_limit = click.option("--time-limit", default=60.0, metavar="S", help="Seconds for a run.")
max_generations = click.option(
    "--max-generations", type=click.IntRange(0), metavar="N", help="Generations for a run."
)
max_evaluations = click.option(
    "--max-evaluations", type=click.IntRange(1), metavar="N", help="Points scored in a run; exact."
)
max_flips = click.option(
    "--max-flips", type=click.IntRange(1), metavar="N", help="Exact for walksat and probsat."
)
lenient = click.option("--lenient", is_flag=True, help="Read a file that seems cut short.")
threads = click.option(
    "--threads", type=click.IntRange(1), metavar="N", help="All cores when left out."
)
quiet = click.option("--quiet", "-q", is_flag=True, help="No comment lines and no progress.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
drawn_seed = click.option(
    "--seed", type=click.IntRange(0), metavar="N", help="Drawn and printed when left out."
)
assume = click.option(
    "--assume", "assumptions", multiple=True, metavar="A,-7", help="Names or literals that hold."
)


def variables(help: str) -> Callable[[Command], Command]:
    def as_argument(_: object, __: object, given: tuple[str, ...]) -> str | tuple[str, ...] | None:
        # Alone, it may be a word such as "named".
        return given[0] if len(given) == 1 else given or None

    return click.option(
        "--variables", multiple=True, metavar="A,7|named|all", callback=as_argument, help=help
    )


strength = click.option(
    "--strength", type=click.IntRange(1, 3), default=2, help="Literals, pairs or triples."
)
coverage_plot = click.option("--plot", metavar="FILE", help="Draw the coverage against the rows.")
covered_variables = variables("Those to cover; else the sampling set, the named ones, or all.")


def modes_help() -> str:
    first, *others = map(problem_spec, PROBLEMS)
    unlike = (spec for spec in others if spec.refiners != first.refiners)
    notes = (f"; with --{spec.keyword}, of {', '.join(spec.refiners)}" for spec in unlike)
    return f"Of {', '.join(first.refiners)}{''.join(notes)}."


def experiment(command: Command) -> Command:
    """The options that `batch` and `tune` share, each problem's own among them."""
    count = functools.partial(click.option, type=click.IntRange(1), metavar="N")
    specs = [problem_spec(name) for name in PROBLEMS]
    shared = [
        count("--runs", default=1, help="Runs per instance."),
        count("--seed", type=click.IntRange(0), default=0, help="The base seed."),
        time_limit,
        max_generations,
        max_evaluations,
        max_flips,
        count("--jobs", help="All cores when left out."),
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
        *(click.option(f"--{s.keyword}", is_flag=True, help=s.help) for s in specs if s.keyword),
    ]
    for name, own in {name: own for spec in specs for name, own in spec.options.items()}.items():
        flag = f"--{name.replace('_', '-')}"
        takers = [f"--{spec.keyword}" for spec in specs if name in spec.options]
        help = f"With {' or '.join(takers)}: {own.help}"
        if len(takers) == len(specs):
            help = own.help[0].upper() + own.help[1:]
        if own.metavar:
            shared.append(count(flag, metavar=own.metavar, help=help))
        else:
            shared.append(click.option(f"{flag}/--no-{flag[2:]}", help=help))
    for option in reversed(shared):
        command = option(command)
    return command


def search_with(refiners: Sequence[str]) -> Callable[[Command], Command]:
    return lambda command: search(command, refiners)


def search(command: Command, refiners: Sequence[str] = REFINERS) -> Command:
    """The options of one run. All but the last three are named as `solve` names them."""
    for option in reversed(
        (
            click.option(
                "--solver",
                default="icala",
                metavar="NAME",
                callback=_importable,
                help="A name from `satswarm solvers`, or module:Class.",
            ),
            click.option(
                "--refine",
                type=click.Choice(refiners),
                default="auto",
                help="none: the swarm as published. reweigh: the swarm on moving weights.",
            ),
            drawn_seed,
            time_limit,
            max_generations,
            max_evaluations,
            settings("A parameter of the swarm."),
            tuned_params(several=False),
            threads,
            lenient,
            as_json,
            quiet,
        )
    ):
        command = option(command)
    return command


def input_file(metavar: str = "FILE") -> Callable[[Command], Command]:
    """Standard input stands in for it, unless that is a terminal or holds nothing."""

    def or_standard_input(context: click.Context, _: object, given: str | None) -> str:
        if given is None and not (context.resilient_parsing or _has_standard_input()):
            raise click.UsageError(f"Missing argument '{metavar}', and standard input is empty.")
        return "-" if given is None else given

    return click.argument(
        "file", metavar=f"[{metavar}]", required=False, callback=or_standard_input
    )


def _has_standard_input() -> bool:
    if sys.stdin is None or sys.stdin.isatty():
        return False
    peek = getattr(sys.stdin.buffer, "peek", None)
    return peek is None or bool(peek(1))


def read_formula(file: str, lenient: bool, for_proof: bool = False) -> "satswarm.Formula":
    """As a `Path`, since some strings are taken for DIMACS text."""
    from satswarm.cnf import dimacs

    parse = dimacs.parse_for_proof if for_proof else dimacs.parse_dimacs
    return dimacs.read_with(parse, file if file == "-" else Path(file), lenient)


def check_outputs(source: str, *outputs: str | None) -> None:
    """Fail before the work, not after it, and never write over the input or another output."""
    taken = {Path(source).resolve()}
    for output in filter(None, outputs):
        if Path(output).resolve() in taken:
            raise SettingsError(f"{output} is named twice; it would be overwritten")
        taken.add(Path(output).resolve())
        Draft(output).discard()
