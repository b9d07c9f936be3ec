"""Each engine at each of its settings, by name. Its module is imported only when it first runs."""

import functools
import importlib
from collections.abc import Callable
from typing import NamedTuple

from satswarm.engines.clauses import Clauses
from satswarm.engines.engine import Engine
from satswarm.support.jit.waiting import counted_as_preparing
from satswarm.support.lanes import LANES


class Entry(NamedTuple):
    """`maker` is a module in this package and a name in it, called with the clauses, a seed and
    the `settings`. `restart` takes so many `points`. An engine that is not `copied` never runs
    twice over, as each copy would only take twice as long.
    """

    maker: str
    settings: tuple[object, ...] = ()
    points: int = 1
    copied: bool = True

    def make(self, clauses: Clauses, seed: int) -> Engine:
        return _imported(self.maker)(clauses, seed, *self.settings)


ENGINES = {
    "ants": Entry("ants.ants:social_ants", points=LANES, copied=False),
    "lone ants": Entry("ants.ants:lone_ants", points=LANES, copied=False),
    "walk": Entry("walks.focused:focused_walk"),
    **{f"weighted {period}": Entry("walks.paws:Paws", (period,)) for period in (9, 10, 30, 1000)},
    **{
        f"transfer {rule}": Entry("walks.transfer:Transfer", (rule,)) for rule in ("bold", "gentle")
    },
    **{f"choice {power}": Entry("walks.choice:ChoiceWalk", (power,)) for power in (3, 5, 8)},
    "one weighted": Entry("walks.paws:Paws", (10,), copied=False),
    "conflict walk": Entry("walks.conflicts:ConflictWalk"),
    "decoding": Entry("decoding:Decoding", copied=False),
    "unit walk": Entry("walks.unit:UnitWalk"),
    "symmetric walk": Entry("walks.symmetric:SymmetricWalk"),
    "circuit walk": Entry("walks.circuit:CircuitWalk", copied=False),
    **{
        f"flow {pace}": Entry("flow.flow:Flow", (pace,), LANES)
        for pace in ("bold", "gliding", "careful")
    },
    "beliefs": Entry("messages.beliefs:Beliefs", copied=False),
    "surveys": Entry("messages.surveys:Surveys", copied=False),
    "annealing": Entry("annealing.annealing:Annealing", copied=False),
}


@functools.cache
def _imported(maker: str) -> Callable[..., Engine]:
    module, _, name = maker.partition(":")
    with counted_as_preparing():
        found: Callable[..., Engine] = getattr(
            importlib.import_module(f".{module}", __package__), name
        )
    return found
