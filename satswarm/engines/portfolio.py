"""The engines that run on one formula: their rounds, their turns and their threads.

Everything here is decided by counted work, never by the clock or by which thread ends first, so a
seed gives the same result at any thread count.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from satswarm.engines.catalogue import ENGINES
from satswarm.engines.clauses import Clauses
from satswarm.engines.engine import Engine, RuleMaker, Steered
from satswarm.engines.learning import LearnedShares
from satswarm.engines.shares import schedule
from satswarm.support.arrays import Bytes, Floats
from satswarm.support.threads import Threads

# Work is in nominal nanoseconds. A round is long enough to dwarf the swarm's step.
_FIRST_ROUND = 4_000_000
_LONGEST_ROUND = 80_000_000
_ROUND_GROWTH = 1.7
_FIRST_ROUND_PER_LITERAL = 400
# Shorter turns would go mostly to setting an engine up.
_SHORTEST_TURN_PER_LITERAL = 100
# An engine looks for a reason to stop this often.
_WORK_BETWEEN_CHECKS = 5_000_000
# After this much work a second core joins in. A method whose share is too large for one core
# then runs two engines; splitting the others would only slow a long descent.
_WORK_BEFORE_PAIRS = 20_000_000
_SHARE_FOR_A_PAIR = 0.45
# Engines double after this much work for each literal: by then, starting one costs little.
_DOUBLINGS = (400_000, 1_500_000)
# An engine has stalled when its last low is this many times as old as the work that led to it.
_PATIENCE = 2
_LEAST_PATIENCE_PER_LITERAL = 6000


class Find(NamedTuple):
    false_clauses: int
    values: Bytes


@dataclass
class _Slot:
    """One engine, and how long it has gone without a new low."""

    method: str
    seed: int
    engine: Engine | None = None
    record: float = np.inf
    work: int = 0
    work_at_record: int = 0


@dataclass
class _Turn:
    slot: _Slot
    work: int
    points: Floats | None
    steps: int = 0
    find: Find | None = None


class Portfolio:
    """Call `close` when done, to end the threads."""

    def __init__(
        self,
        clauses: Clauses,
        refiner: str,
        rng: np.random.Generator,
        threads: int,
        steering: RuleMaker | None = None,
    ) -> None:
        self.steered = Steered(0, (), {})
        self.steps: Counter[str] = Counter()
        self.work = 0.0
        (_, shares), *self._later_stages = schedule(clauses, refiner, bool(steering))
        self.learned = LearnedShares(shares)
        self._clauses = clauses
        self._rng, self._steering = rng, steering
        self._threads = Threads(threads)
        self._slots: defaultdict[str, list[_Slot]] = defaultdict(list)
        self._credit: defaultdict[str, float] = defaultdict(float)
        self._round = 0

    def run_round(
        self, starts: Callable[[int], Floats], should_stop: Callable[[], bool]
    ) -> list[Find]:
        """Each engine's best assignment of the round, best first.

        `starts(count)` gives points for an engine that is new or has stalled.
        """
        side_by_side = self.work >= _WORK_BEFORE_PAIRS
        turns = self._plan(starts)
        winners = [len(turns)]

        def take(place: int) -> None:
            turn = turns[place]
            # Only later turns give way to a winner, so the winner is that of a single thread.
            self._take(turn, lambda: min(winners) < place or should_stop())
            if turn.find and not turn.find.false_clauses:
                winners.append(place)

        list((self._threads.map if side_by_side else map)(take, range(len(turns))))
        self._round += 1
        return self._learn(turns[: min(winners) + 1])

    def close(self) -> None:
        self._threads.close()

    def _copies(self, share: float) -> int:
        if self.work < _WORK_BEFORE_PAIRS:
            return 1
        first = 2 if share > _SHARE_FOR_A_PAIR else 1
        return first << sum(self.work > work * self._clauses.literals for work in _DOUBLINGS)

    def _plan(self, starts: Callable[[int], Floats]) -> list[_Turn]:
        first_round = max(_FIRST_ROUND, _FIRST_ROUND_PER_LITERAL * self._clauses.literals)
        longest = max(_LONGEST_ROUND, 4 * first_round)
        total = min(first_round * _ROUND_GROWTH ** min(self._round, 99), longest)
        while self._later_stages and self.work >= self._later_stages[0][0]:
            self.learned = LearnedShares(self._later_stages.pop(0)[1])
        self.work += total
        turns: list[_Turn] = []
        for method, share in self.learned.shares().items():
            copies = self._copies(share) if ENGINES[method].copied else 1
            self._credit[method] += share * total
            work = int(self._credit[method] / copies)
            if turns and work < _SHORTEST_TURN_PER_LITERAL * self._clauses.literals:
                continue
            self._credit[method] = 0
            slots = self._slots[method]
            while len(slots) < copies:
                slots.append(_Slot(method, self._rng.bit_generator.random_raw() >> 1))
            for slot in slots[:copies]:
                points = None
                if slot.engine is None or self._has_stalled(slot, slot.engine):
                    points = starts(ENGINES[method].points)
                turns.append(_Turn(slot, work, points))
        return turns

    def _has_stalled(self, slot: _Slot, engine: Engine) -> bool:
        patience = max(
            _PATIENCE * slot.work_at_record, _LEAST_PATIENCE_PER_LITERAL * self._clauses.literals
        )
        return not engine.own_schedule and slot.work - slot.work_at_record > patience

    def _take(self, turn: _Turn, should_stop: Callable[[], bool]) -> None:
        if should_stop():
            return
        slot = turn.slot
        if (engine := slot.engine) is None:
            engine = slot.engine = ENGINES[slot.method].make(self._clauses, slot.seed)
            if self._steering:
                engine.steer_by(self._steering)
        if turn.points is not None:
            engine.restart(turn.points)
            slot.record, slot.work, slot.work_at_record = np.inf, 0, 0
        engine.forget_best()
        for spent in range(0, turn.work, _WORK_BETWEEN_CHECKS):
            turn.steps += engine.run(min(turn.work - spent, _WORK_BETWEEN_CHECKS))
            if engine.has_model or should_stop():
                break
        turn.find = Find(engine.fewest, engine.best_values())
        slot.work += turn.work
        if engine.fewest < slot.record:
            slot.record, slot.work_at_record = engine.fewest, slot.work

    def _learn(self, turns: list[_Turn]) -> list[Find]:
        finds = []
        lows: dict[str, int] = {}
        for turn in turns:
            if turn.find and (engine := turn.slot.engine):
                self.steps[engine.step_name] += turn.steps
                self.steered = engine.steered() or self.steered
                finds.append(turn.find)
                if not engine.own_schedule:
                    low = lows.get(turn.slot.method, turn.find.false_clauses)
                    lows[turn.slot.method] = min(low, turn.find.false_clauses)
        self.learned.learn(lows)
        return sorted(finds, key=lambda find: find.false_clauses)
