"""What a run asks of each of SAT's modes."""

from abc import ABC, abstractmethod
from collections import Counter

from satswarm.cnf.packed import Packed
from satswarm.engines.engine import Steered
from satswarm.problems.sat.incumbent import SatIncumbent
from satswarm.problems.sat.result import History
from satswarm.search.loop import Meter
from satswarm.search.plan import Plan
from satswarm.search.run import Mode, Run
from satswarm.support.arrays import Bytes
from satswarm.support.lanes import LANES
from satswarm.support.resources import require_memory
from satswarm.swarms.problem import Problem

# Each batch of evaluations takes some tens of milliseconds, so that limits are met promptly.
_LITERALS_PER_BATCH = 50_000_000


class SatMode(Mode, ABC):
    """`packed` is the formula that is searched, and `steps` counts the engines' work."""

    # Whether `follow` searches too, so that the history needs a point before it.
    refines = False

    def __init__(self, packed: Packed, plan: Plan, incumbent: SatIncumbent) -> None:
        self.packed, self.plan, self.incumbent = packed, plan, incumbent
        self.steps: Counter[str] = Counter()
        self.steered = Steered(0, (), {})

    @abstractmethod
    def problem(self) -> Problem:
        """What the swarm sees. Asked once, and only if `packed` has clauses."""

    def search(self, run: Run, history: History) -> None:
        """Until the `run` should stop."""
        literals, variables = len(self.packed.codes), self.packed.num_variables
        coordinates = self.plan.swarm.individuals * variables
        require_memory(len(self.incumbent.assignment), literals, coordinates)
        batch = LANES * max(1, _LITERALS_PER_BATCH // (LANES * (literals + variables)))
        history.add(run.run_swarm(self.problem(), self, batch))

    @property
    def flips(self) -> int:
        return self.steps["flips"]

    def recent(self) -> Bytes:
        """A good assignment of the formula as it was read, from where the search now is."""
        return self.incumbent.assignment

    def lowest_cost(self, meter: Meter) -> float:
        return meter.best_cost
