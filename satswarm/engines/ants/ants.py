"""The ants: 512 local searches that run in the bits of a vector, and share clause weights.

All ants visit the variables in the same order, and each flips a variable with a chance that depends
on its own make and break. They lay a trail on the clauses that they leave false, as in ant colony
optimisation, and a clause with a strong trail weighs more for every ant. Lone ants lay no trails.
Between sweeps a swarm's rule may steer the ants, through `searches.py`.
"""

import functools
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from satswarm.engines.ants.colony import SWEEPS, Colony, TrailRule, advance, count_costs, start
from satswarm.engines.ants.sweep import FlipRule, chance_masks
from satswarm.engines.ants.tour import empty_tour
from satswarm.engines.clauses import Clauses
from satswarm.engines.engine import Engine, Rule, RuleMaker, Steered
from satswarm.support.arrays import Bytes, Floats
from satswarm.support.lanes import LANES, lane_array

if TYPE_CHECKING:
    from satswarm.engines.ants.searches import Searches

_NO_TRAILS = TrailRule(period=0, evaporation=0.0, step=1.0, heaviest=1)


class Setting(NamedTuple):
    """A swarm steps when the sweeps have passed `literals_per_step`, or never if that is 0.

    A step takes a fifth of a millisecond, which would otherwise be much on a small formula.
    """

    flips: FlipRule
    trails: TrailRule = _NO_TRAILS
    literals_per_step: int = 1_400_000


# Each was tuned on counted sweeps. Heavier clauses act like a lower temperature, so lone ants want
# less noise. Where a setting has no trails, they saved no time.
_THREE = Setting(FlipRule(0.98, 0.985, 0.14, 0.03, 0.75, 0.04), TrailRule(96, 0.2, 3.5, 4))
_LONE_THREE = Setting(FlipRule(0.99, 0.975, 0.12, 0.02, 0.75, 0.04))
# From this size on steering pays to be frequent. It then cools the ants, and a group of copies lays
# a strong trail by itself.
_STEERED_THREE_FROM = 1200
_STEERED_THREE = Setting(
    FlipRule(0.98, 0.985, 0.15, 0.035, 0.75, 0.04), TrailRule(96, 0.12, 5.0, 4), 700_000
)
_CHOICES = Setting(FlipRule(0.8, 1.0, 0.25, 0.02, 0.46, 0.025))
# Where three or more choices make a conflict, trails decide between seconds and minutes. Steering
# loses the hardest of these formulas.
_HYPERGRAPH = Setting(_CHOICES.flips, TrailRule(96, 0.2, 10.0, 4), 0)
_SMALL_FIVE = Setting(FlipRule(0.91, 0.97, 0.24, 0.03, 0.92, 0.32))
_SMALL_SEVEN = Setting(FlipRule(0.91, 0.97, 0.44, 0.015, 0.95, 0.8))
# By clause length, the variables from which a formula is not small, and its lower noise.
_LARGER = {
    4: (200, Setting(FlipRule(0.95, 0.97, 0.21, 0.02, 0.9, 0.25), _STEERED_THREE.trails)),
    5: (160, Setting(FlipRule(0.95, 0.97, 0.16, 0.02, 0.9, 0.25))),
    6: (130, Setting(FlipRule(0.95, 0.97, 0.18, 0.02, 0.9, 0.25))),
    7: (110, Setting(FlipRule(0.95, 0.97, 0.22, 0.02, 0.9, 0.25))),
}
# With long clauses and fewer variables, costs do not tell ants apart and copies only lose variety.
_LONG_CLAUSES_STEERED_FROM = 280

# The numbers of the tour that are read in a nominal nanosecond.
_READS_PER_WORK = 1.6
# A swarm waits for this many sweeps at least, and its step costs so many reads for each literal.
_LEAST_STEERING_PERIOD, _STEERING_READS = 32, 6
# Enough binary digits for any count of clauses.
_DIGITS = 33

_masks_of = functools.cache(chance_masks)


def social_ants(clauses: Clauses, seed: int) -> "Ants":
    return Ants(clauses, seed, settings(clauses)[0])


def lone_ants(clauses: Clauses, seed: int) -> "Ants":
    return Ants(clauses, seed, settings(clauses)[1])


def settings(clauses: Clauses) -> tuple[Setting, Setting]:
    """The best that is known for this kind of formula, with trails and without."""
    if clauses.has_few_options:
        social = _HYPERGRAPH if clauses.usual_length > 2 else _CHOICES
        return social, social._replace(trails=_NO_TRAILS)
    if clauses.usual_length <= 3:
        return _THREE, _LONE_THREE
    least, setting = _LARGER[min(clauses.usual_length, 7)]
    if clauses.variables < least:
        setting = _SMALL_FIVE if clauses.usual_length <= 5 else _SMALL_SEVEN
    if clauses.variables < _LONG_CLAUSES_STEERED_FROM:
        setting = setting._replace(literals_per_step=0)
    return setting, setting._replace(trails=_NO_TRAILS)


class Ants(Engine):
    # The trails do what a restart would, and a restart would wipe them.
    own_schedule = True

    def __init__(self, clauses: Clauses, seed: int, setting: Setting) -> None:
        packed = self._packed = clauses.packed
        self._occurs, self._setting, self._seed = clauses.occurs, setting, seed
        self._masks = _masks_of(setting.flips)
        rows = lane_array(2 * packed.num_variables + 2 + _DIGITS, dtype=np.uint64)
        self._planes = rows[:_DIGITS]
        self.colony = Colony(
            rows[_DIGITS + 1 :],
            rows[_DIGITS : _DIGITS + 1],
            np.empty(packed.num_variables, np.uint32),
            empty_tour(packed, clauses.lengths.item(-1)),
            np.empty(packed.num_clauses, np.float32),
            np.empty(packed.num_clauses, np.float32),
            np.empty(packed.num_clauses, np.uint8),
            np.array([seed, 0, 0, 0], np.uint64),
        )
        self._best: tuple[int, Bytes] | None = None
        self._solved = False
        self._steering: tuple[Searches, Rule] | None = None
        self._period = self._steps = 0

    def steer_by(self, make_rule: RuleMaker) -> None:
        if self._setting == _THREE and self._packed.num_variables >= _STEERED_THREE_FROM:
            self._setting, self._masks = _STEERED_THREE, _masks_of(_STEERED_THREE.flips)
        if literals := self._setting.literals_per_step:
            self._period = max(_LEAST_STEERING_PERIOD, literals // len(self._packed.codes))
            self._make_rule = make_rule

    def restart(self, points: Floats) -> None:
        start(self._packed, self._occurs, self.colony, points)
        self._best, self._solved, self._steering, self._steps = None, False, None, 0

    def run(self, work: int) -> int:
        state = self._packed, self._occurs, self.colony
        reads, flips = int(_READS_PER_WORK * work) + 1, 0
        self._best, self._solved = None, False
        while reads > 0 and not self._solved:
            pause = (self._steps + 1) * self._period or -1
            self._solved, made, reads = advance(
                *state, self._masks, self._setting.trails, reads, pause
            )
            flips += made
            if not self._solved and self.colony.counters.item(SWEEPS) == pause:
                self._steer()
                reads -= _STEERING_READS * len(self._packed.codes)
        return flips

    @property
    def has_model(self) -> bool:
        return self._solved

    @property
    def fewest(self) -> int:
        return self._ranked()[0]

    def best_values(self) -> Bytes:
        return self._ranked()[1]

    def steered(self) -> Steered | None:
        if not self._steering:
            return None
        searches, rule = self._steering
        group_costs = searches.costs[searches.groups].mean(axis=1)
        return Steered(self._steps, tuple(group_costs.tolist()), rule.probabilities())

    def _steer(self) -> None:
        costs = self._costs(self.colony.weights)
        self._solved = not costs.min()  # No move may lose a model that the sweep has yet to notice.
        if self._solved:
            return
        if not self._steering:
            from satswarm.engines.ants.searches import Searches

            self._masks = chance_masks(self._setting.flips)  # The cached ones are shared.
            searches = Searches(self.colony, self._setting.flips, self._masks)
            searches.costs = costs
            self._steering = searches, self._make_rule(searches, np.random.default_rng(self._seed))
        searches, rule = self._steering
        searches.costs = costs
        rule.step()
        searches._settle()
        self._steps += 1

    def _costs(self, weights: Bytes) -> Floats:
        costs = np.empty(64 * LANES)
        count_costs(self._packed, self.colony.false, weights, self._planes, costs)
        return costs

    def _ranked(self) -> tuple[int, Bytes]:
        if self._best is None:
            costs = self._costs(np.ones_like(self.colony.weights))
            lane, bit = divmod(int(costs.argmin()), 64)
            values = (self.colony.false[1::2, lane] >> bit & 1).astype(np.uint8)
            self._best = int(costs[64 * lane + bit]), values
        return self._best
