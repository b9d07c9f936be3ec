"""Who takes part in a batch: swarms at each refiner and setting, PySAT solvers and programs."""

import contextlib
import dataclasses
import itertools
import shutil
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

from pysat.solvers import Solver, SolverNames

from satswarm.errors import SettingsError
from satswarm.problems import PROBLEMS, problem_spec
from satswarm.problems.spec import ProblemSpec
from satswarm.search.tuned import ParamsLike, Tuning, split_params
from satswarm.support import checks, programs
from satswarm.swarms.registry import (
    SolverLike,
    parameter_class,
    solver_names,
    swarm_class,
)
from satswarm.swarms.swarm import Algorithm

PYSAT = "pysat:"


@dataclasses.dataclass(frozen=True)
class Contender:
    """`variant` names the compared settings. A baseline's `refine` is None.

    `tuned_on` holds the digests of the files that `params` were tuned on.
    """

    kind: Literal["swarm", "pysat", "external"]
    solver: str
    refine: str | None = None
    variant: str = ""
    params: dict[str, Any] = dataclasses.field(default_factory=dict)
    command: tuple[str, ...] = ()
    tuned_on: tuple[str, ...] = ()
    swarm: type[Algorithm] | None = None

    def described(self) -> dict[str, Any]:
        """What the store keeps."""
        return {name: value for name, value in vars(self).items() if name != "swarm"}

    def marked(self, marks: Sequence[str]) -> "Contender":
        variant = ",".join(filter(None, [self.variant, *marks]))
        return dataclasses.replace(self, variant=variant) if self.swarm else self

    def defaults(self, problem: ProblemSpec) -> dict[str, Any]:
        if not self.swarm:
            return {}
        return dict(vars(problem.runs.choose_swarm(self.swarm, {}, self.refine).params))


def list_contenders(
    solver: SolverLike | Sequence[SolverLike],
    refine: str | Sequence[str],
    params: ParamsLike,
    external: Mapping[str, str | Sequence[str]],
    problem: ProblemSpec | None = None,
) -> list[Contender]:
    """A parameter goes to each swarm that has it. Several values make a contender of each."""
    problem = problem or problem_spec(PROBLEMS[0])
    tuning, params = split_params(params)
    if tuning:
        tuning.warn_unless_for(problem.name)
    refiners = [checks.one_of("refiner", name, problem.refiners) for name in listed(refine)]
    solvers = [
        each for name in listed(solver) for each in (solver_names() if name == "all" else [name])
    ]
    contenders: list[Contender] = []
    for each in solvers:
        if isinstance(each, str) and each.lower().startswith(PYSAT):
            if not problem.takes_pysat:
                raise SettingsError(f"{each} is no {problem.title} solver; --external runs one")
            contenders.append(_pysat(each))
        else:
            for mode in refiners:
                contenders += _swarms(each, mode, tuning, params, problem)
    if tuning and not any(each.tuned_on for each in contenders):
        for each in (contender for contender in contenders if contender.swarm):
            tuning.params_for(each.solver, each.refine or tuning.refine)  # Says what is amiss.
    known = dict.fromkeys(name for contender in contenders for name in contender.params)
    for name in params:
        if name not in known:
            if any(c.swarm and name in _parameter_names(c.swarm, "reweigh") for c in contenders):
                raise SettingsError(f"the parameter {name!r} exists only under --refine reweigh")
            names = ", ".join(known) or "none, as no swarm takes part"
            raise SettingsError(f"no solver here has a parameter {name!r}; choose from {names}")
    for name, command in external.items():
        if not name or any(name == contender.solver for contender in contenders):
            raise SettingsError(f"an external program needs a name of its own, not {name!r}")
        contenders.append(Contender("external", name, command=_command(name, command, problem)))
    if not contenders:
        raise SettingsError("a batch needs at least one solver and one refiner")
    return list({(each.solver, each.refine, each.variant): each for each in contenders}.values())


def listed(value: Any) -> list[Any]:
    if isinstance(value, str):
        return [part.strip() for part in value.split(",") if part.strip()]
    return list(value) if isinstance(value, Sequence) else [value]


def _swarms(
    solver: SolverLike,
    refine: str,
    tuning: Tuning | None,
    params: Mapping[str, Any],
    problem: ProblemSpec,
) -> Iterator[Contender]:
    """A swarm's parameters and their defaults depend on the mode."""
    own = _parameter_names(solver, refine, problem.name == "sat")
    tuned: dict[str, Any] = {}
    digests: tuple[str, ...] = ()
    if tuning:
        with contextlib.suppress(SettingsError):  # It then runs at its defaults.
            tuned, digests = tuning.params_for(solver, refine), tuning.digests
    values = {name: listed(params[name]) or [params[name]] for name in params if name in own}
    for combination in itertools.product(*values.values()):
        given = tuned | dict(zip(values, combination, strict=True))
        choice = problem.runs.choose_swarm(solver, given, refine)
        chosen = vars(choice.params)
        variant = ",".join(f"{name}={chosen[name]}" for name in values if len(values[name]) > 1)
        yield Contender(
            "swarm", choice.name, choice.mode, variant, dict(chosen), (), digests, choice.kind
        )


def _parameter_names(solver: SolverLike, refine: str, on_sat: bool = False) -> list[str]:
    kind = parameter_class(swarm_class(solver), refine, on_sat)
    return [each.name for each in dataclasses.fields(kind)]


def _pysat(solver: str) -> Contender:
    aliases = {name: known for name, known in vars(SolverNames).items() if name[0] != "_"}
    name = solver[len(PYSAT) :]
    if not any(name.lower() in known for known in aliases.values()):
        names = ", ".join(key if key in known else known[-1] for key, known in aliases.items())
        raise SettingsError(f"unknown PySAT solver {name!r}; choose from {names}")
    if fault := _fault_of(name):
        raise SettingsError(f"{solver} cannot be used: {fault}")
    return Contender("pysat", solver.lower())


def _fault_of(name: str) -> str | None:
    """Some of PySAT's solvers need a package of their own, and say so in their own way."""
    # A solver left half made then fails in its destructor, and Python would print that.
    hook, sys.unraisablehook = sys.unraisablehook, lambda _: None
    try:
        Solver(name).delete()
    except Exception as error:
        return str(error)
    finally:
        sys.unraisablehook = hook
    return None


def _command(name: str, command: str | Sequence[str], problem: ProblemSpec) -> tuple[str, ...]:
    try:
        words = programs.split(command) if isinstance(command, str) else list(map(str, command))
    except ValueError as error:
        raise SettingsError(f"the command of {name} cannot be split: {error}") from None
    slots = problem.slots
    if not any(slot in word for word in words for slot in slots):
        raise SettingsError(f"the command of {name} needs {' or '.join(slots)} where the file goes")
    return tuple(words)


def require_programs(
    contenders: Sequence[Contender], options: Mapping[str, Any], here: bool
) -> None:
    """A command may name a problem's option as a slot. Only a program `here` can be looked for."""
    for each in (contender for contender in contenders if contender.command):
        for name, value in options.items():
            if value is None and any(f"{{{name}}}" in word for word in each.command):
                raise SettingsError(f"the command of {each.solver} has {{{name}}}; give --{name}")
        if here and not shutil.which(each.command[0]):
            raise SettingsError(f"{each.solver}: no program {each.command[0]!r} to run")
