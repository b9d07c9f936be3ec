"""Find a swarm from its name, a `module:Class` reference, an entry point or the class itself."""

import contextlib
import dataclasses
import functools
import importlib
import inspect
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from satswarm.errors import SettingsError
from satswarm.swarms.parameters import Parameters, build_parameters, parameter
from satswarm.swarms.steering import Steering
from satswarm.swarms.swarm import Algorithm

SolverLike = str | type[Algorithm]

# Each is imported only when it is chosen.
BUILT_IN = {
    "icala": "satswarm.swarms.icala:Icala",
    "ica": "satswarm.swarms.ica:Ica",
    "ica-la-angle": "satswarm.swarms.icala:IcaLaAngle",
    "ica-la-radius": "satswarm.swarms.icala:IcaLaRadius",
    "abc": "satswarm.swarms.bees:BeeColony",
    "sfl": "satswarm.swarms.frogs:Sfl",
    "isfl": "satswarm.swarms.frogs:Isfl",
    "gcaco": "satswarm.swarms.gcaco:Gcaco",
    "tsia": "satswarm.swarms.tsia:Tsia",
    "ga": "satswarm.swarms.genetic:Genetic",
    "pso": "satswarm.swarms.particles:ParticleSwarm",
    "es": "satswarm.swarms.evolution:EvolutionStrategy",
    "ep": "satswarm.swarms.evolution:EvolutionaryProgramming",
    "restart": "satswarm.swarms.restart:Restart",
    "climb": "satswarm.swarms.climb:Climb",
    "pairs": "satswarm.swarms.pairs:Pairs",
}
# These need a formula to look at, so `all` leaves them out.
SAT_ONLY = {
    "icala-aimed": "satswarm.swarms.aimed:AimedIcala",
    "walksat": "satswarm.problems.sat.baselines:WalkSat",
    "probsat": "satswarm.problems.sat.baselines:ProbSat",
}
# The values of `--refine` under which the ants can run.
_STEERED_REFINERS = ("auto", "ants", "lone-ants")


@dataclasses.dataclass(frozen=True)
class Pacing:
    """How the landscape moves under reweighing. These join the parameters of any swarm."""

    pace: int = parameter(
        0, "evaluations between moves of the weights; 0 is 3 * dimensions", low=0, tune=(0, 500)
    )
    fade: float = parameter(
        0.1, "share of its rise that a weight loses then", low=0, high=1, tune=(0.005, 0.3)
    )

    def interval(self, dimensions: int) -> int:
        """By default, long enough for a swarm to try nearly every single flip."""
        return self.pace or 3 * dimensions


class SwarmChoice(NamedTuple):
    """A swarm with its parameters checked for its `mode`, or a baseline, which has none."""

    name: str
    kind: type[Algorithm]
    params: Parameters
    mode: str | None
    pacing: Pacing = Pacing()
    # What the caller set, for searches that have defaults of their own.
    given: Mapping[str, Any] = {}

    @property
    def individuals(self) -> int:
        """About how many points the swarm holds at once."""
        return self.params.population + int(getattr(self.params, "offspring", 0))

    @property
    def rule_maker(self) -> Callable[[Any, np.random.Generator], Steering] | None:
        """What `Search` takes as its `steering`."""
        if not (steering := steering_of(self.kind)):
            return None
        return lambda searches, rng: steering(searches, self.params, rng)


def solver_names() -> list[str]:
    return list(BUILT_IN | _plugins())


def full_name(solver: SolverLike) -> str:
    """The same for a built-in swarm's name and its class."""
    if isinstance(solver, type):
        return f"{solver.__module__}:{solver.__qualname__}"
    return (BUILT_IN | SAT_ONLY).get(str(solver), str(solver))


def swarm_class(solver: SolverLike) -> type[Algorithm]:
    kind = _load(solver) if isinstance(solver, str) else solver
    if not (isinstance(kind, type) and issubclass(kind, Algorithm)) or inspect.isabstract(kind):
        raise SettingsError(f"{solver!r} is not a subclass of satswarm.Swarm with a step method")
    return kind


def mode_of(solver: SolverLike, refine: str) -> str | None:
    return None if swarm_class(solver).is_baseline else refine


def choose_swarm(
    solver: SolverLike,
    params: Mapping[str, Any] | None = None,
    refine: str = "none",
    on_sat: bool = False,
) -> SwarmChoice:
    kind = swarm_class(solver)
    name = solver if isinstance(solver, str) else full_name(kind)
    if not on_sat and full_name(kind) in SAT_ONLY.values():
        raise SettingsError(
            f"{name} looks at the clauses of a SAT formula, and solves nothing else"
        )
    mode = mode_of(kind, refine)
    defaults = kind.reweigh_defaults if mode == "reweigh" else {}
    given = {**defaults, **(params or {})}
    chosen = build_parameters(parameter_class(kind, refine, on_sat), given, name)
    pacing = _joining_fields(kind, Pacing) if mode == "reweigh" else ()
    paced = {key: getattr(chosen, key) for key in pacing}
    return SwarmChoice(name, kind, chosen, mode, Pacing(**paced), dict(params or {}))


def choose_small_swarm(
    solver: SolverLike, params: Mapping[str, Any] | None, refine: str, defaults: Mapping[str, float]
) -> SwarmChoice:
    """`choose_swarm` where a point costs a whole local search: `defaults` lower the swarm's own.

    A user's swarm keeps its own defaults, as does one whose `params` rule these out.
    """
    kind, given = swarm_class(solver), dict(params or {})
    if full_name(kind) in BUILT_IN.values():
        own = dataclasses.asdict(kind.Params())
        lowered = {name: min(value, own[name]) for name, value in defaults.items() if name in own}
        with contextlib.suppress(SettingsError):
            return choose_swarm(solver, lowered | given, refine)._replace(given=given)
    return choose_swarm(solver, given, refine)


@functools.cache
def parameter_class(kind: type[Algorithm], refine: str, on_sat: bool = False) -> type[Parameters]:
    """All that can be set for a swarm in one mode."""
    fields = {}
    if mode_of(kind, refine) == "reweigh":
        fields = _joining_fields(kind, Pacing)
    elif on_sat and refine in _STEERED_REFINERS and (steering := steering_of(kind)):
        fields = _joining_fields(kind, steering.Params)
    if not fields:
        return kind.Params
    added = [
        (name, field.type, dataclasses.field(default=field.default, metadata=field.metadata))
        for name, field in fields.items()
    ]
    return dataclasses.make_dataclass(
        kind.Params.__name__, added, bases=(kind.Params,), frozen=True
    )


def steering_of(kind: type[Algorithm]) -> type[Steering] | None:
    """A swarm may use that name for something of its own, and then does not steer."""
    named = kind.steering
    return named if isinstance(named, type) and issubclass(named, Steering) else None


def _joining_fields(kind: type[Algorithm], more: type) -> dict[str, dataclasses.Field[Any]]:
    """A swarm's own parameter of the same name keeps its meaning."""
    own = {field.name for field in dataclasses.fields(kind.Params)}
    return {field.name: field for field in dataclasses.fields(more) if field.name not in own}


@functools.cache
def _plugins() -> dict[str, str]:
    from importlib.metadata import entry_points  # Slow to import, and seldom needed.

    return {point.name: point.value for point in entry_points(group="satswarm.swarms")}


def _load(name: str) -> object:
    home = BUILT_IN.get(name) or _plugins().get(name) or SAT_ONLY.get(name, name)
    module, colon, path = home.partition(":")
    if not colon:
        choices = ", ".join([*solver_names(), *SAT_ONLY])
        raise SettingsError(f"unknown solver {name!r}; choose from {choices}, or module:Class")
    try:
        return functools.reduce(getattr, path.split("."), importlib.import_module(module))
    except Exception as error:  # Importing runs the user's code, which may fail in any way.
        raise SettingsError(f"cannot load solver {name!r}: {error}") from error
