"""The field's standard local searches, as published, under `--solver` beside the swarms."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from satswarm.engines.clauses import Clauses
from satswarm.engines.walks import walksat
from satswarm.engines.walks.base import BASES, exponential_chances, polynomial_chances
from satswarm.engines.walks.focused import FocusedWalk, focused_walk
from satswarm.errors import SettingsError
from satswarm.swarms.parameters import parameter
from satswarm.swarms.swarm import Algorithm

# Those of the authors' program, for clauses of up to three literals.
_CB_FOR_THREE = 2.06


class Baseline(Algorithm):
    is_baseline = True

    @staticmethod
    @abstractmethod
    def walker(clauses: Clauses, seed: int, params: Any) -> FocusedWalk: ...


@dataclass(frozen=True)
class WalkSatParameters:
    noise: float = parameter(
        0.5, "chance of a random flip when each breaks a clause", low=0, high=1, tune=(0.05, 0.8)
    )


class WalkSat(Baseline):
    """Baseline: WalkSAT (Selman, Kautz and Cohen), counted in flips."""

    Params: ClassVar[Any] = WalkSatParameters

    @staticmethod
    def walker(clauses: Clauses, seed: int, params: WalkSatParameters) -> FocusedWalk:
        return walksat.WalkSat(clauses, seed, params.noise)


@dataclass(frozen=True)
class ProbSatParameters:
    cb: float = parameter(
        0.0,
        "how steeply breaks are shunned; 0 goes by the clauses. Given cb, the probSAT program "
        "sets eps to 1, and this keeps 0.9",
        low=0,
        high=100,
        tune=(1.5, 6),
    )
    eps: float = parameter(0.9, "added to the breaks by poly", low=0.01, high=100, tune=(0.5, 1.5))
    fct: str = parameter(
        "auto",
        "(eps + breaks) ** -cb, or cb ** -breaks; auto is poly up to 3-SAT",
        choices=("auto", "poly", "exp"),
        tune=(),
    )


class ProbSat(Baseline):
    """Baseline: probSAT (Balint and Schöning), counted in flips."""

    Params: ClassVar[Any] = ProbSatParameters

    @staticmethod
    def walker(clauses: Clauses, seed: int, params: ProbSatParameters) -> FocusedWalk:
        longest = min(clauses.lengths.item(-1), max(BASES))
        cb = params.cb or BASES.get(longest, _CB_FOR_THREE)
        if params.fct == "poly" or (params.fct == "auto" and longest not in BASES):
            return focused_walk(clauses, seed, polynomial_chances(cb, params.eps))
        if cb < 1:
            raise SettingsError(f"under the exponential rule cb must be at least 1, not {cb}")
        return focused_walk(clauses, seed, exponential_chances(cb))
