"""Find a swarm from its name, a `module:Class` reference, an entry point or the class itself."""

import functools
import importlib
import inspect
from collections.abc import Mapping
from typing import Any, NamedTuple

from satswarm.errors import SettingsError
from satswarm.swarms.bees import BeeColony
from satswarm.swarms.evolution import EvolutionaryProgramming, EvolutionStrategy
from satswarm.swarms.frogs import Isfl, Sfl
from satswarm.swarms.gcaco import Gcaco
from satswarm.swarms.genetic import Genetic
from satswarm.swarms.ica import Ica
from satswarm.swarms.icala import Icala, IcaLaAngle, IcaLaRadius
from satswarm.swarms.parameters import Parameters, build_parameters
from satswarm.swarms.particles import ParticleSwarm
from satswarm.swarms.restart import Restart
from satswarm.swarms.swarm import Swarm
from satswarm.swarms.tsia import Tsia

SolverLike = str | type[Swarm]

BUILT_IN: dict[str, type[Swarm]] = {
    "icala": Icala,
    "ica": Ica,
    "ica-la-angle": IcaLaAngle,
    "ica-la-radius": IcaLaRadius,
    "abc": BeeColony,
    "sfl": Sfl,
    "isfl": Isfl,
    "gcaco": Gcaco,
    "tsia": Tsia,
    "ga": Genetic,
    "pso": ParticleSwarm,
    "es": EvolutionStrategy,
    "ep": EvolutionaryProgramming,
    "restart": Restart,
}


class SwarmChoice(NamedTuple):
    """A swarm with its parameters checked."""

    name: str
    kind: type[Swarm]
    params: Parameters

    @property
    def individuals(self) -> int:
        """About how many points the swarm holds at once."""
        return self.params.population + int(getattr(self.params, "offspring", 0))


def solver_names() -> list[str]:
    return list(BUILT_IN | _plugins())


def swarm_class(solver: SolverLike) -> type[Swarm]:
    kind = _load(solver) if isinstance(solver, str) else solver
    if not (isinstance(kind, type) and issubclass(kind, Swarm)) or inspect.isabstract(kind):
        raise SettingsError(f"{solver!r} is not a subclass of satswarm.Swarm with a step method")
    return kind


def choose_swarm(solver: SolverLike, params: Mapping[str, Any] | None = None) -> SwarmChoice:
    kind = swarm_class(solver)
    name = solver if isinstance(solver, str) else f"{kind.__module__}:{kind.__qualname__}"
    return SwarmChoice(name, kind, build_parameters(kind.Params, params or {}, name))


@functools.cache
def _plugins() -> dict[str, str]:
    from importlib.metadata import entry_points  # Slow to import, and seldom needed.

    return {point.name: point.value for point in entry_points(group="satswarm.swarms")}


def _load(name: str) -> object:
    if name in BUILT_IN:
        return BUILT_IN[name]
    module, colon, path = _plugins().get(name, name).partition(":")
    if not colon:
        choices = ", ".join(solver_names())
        raise SettingsError(f"unknown solver {name!r}; choose from {choices}, or module:Class")
    try:
        return functools.reduce(getattr, path.split("."), importlib.import_module(module))
    except Exception as error:  # Importing runs the user's code, which may fail in any way.
        raise SettingsError(f"cannot load solver {name!r}: {error}") from error
