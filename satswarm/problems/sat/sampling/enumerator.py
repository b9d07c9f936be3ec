"""Find the models that are still missing, or show that there are none, by blocking clauses.

A solver slows down under many such clauses. So the sampling set is split into cubes that hold few
known models each, and a cube's clauses are dropped once it is done.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cdcl.asking import values_in
from satswarm.problems.sat.bit_rows import unpacked_rows
from satswarm.problems.sat.questions import Questions
from satswarm.problems.sat.sampling.model_set import ModelSet
from satswarm.support.arrays import Bools, Longs, Words

_MOST_BLOCKED = 300
_CONFLICTS = 1000
_WORK_PER_CALL, _WORK_PER_LITERAL = 150_000, 150


class _Cube(NamedTuple):
    """Of the first `seen` models, the `members` make its `literals` true."""

    literals: list[int]
    members: Longs
    seen: int


class Enumerator:
    """Its clauses hold only under a switch, so they change no other of the `questions`."""

    def __init__(self, questions: Questions, is_sampled: Bools, known: ModelSet) -> None:
        self._questions, self._solver, self._known = questions, questions.solver, known
        self._sampled, self._variables = np.flatnonzero(is_sampled), len(is_sampled)
        self._cubes = [_Cube([], np.zeros(0, np.int64), 0)]
        # While `_switch` is assumed, so many members of the last cube are blocked.
        self._switch, self._blocked = questions.new_switch(), 0
        self.work = 0

    @property
    def is_done(self) -> bool:
        return not self._cubes

    def draw(self) -> Bools | None:
        """Perhaps a new model. It must be added to the known ones before the next draw."""
        before = self._solver.work()
        if not self._questions.load():
            return None
        cube = self._updated(self._cubes.pop())
        while len(cube.members) > _MOST_BLOCKED:
            self._drop_clauses()
            cube, other = self._halves(cube)
            self._cubes.append(other)
        rows = unpacked_rows(self._known.rows[cube.members[self._blocked :]], self._variables)
        rest = self._sampled[~np.isin(self._sampled + 1, np.abs(cube.literals))]
        for clause in np.where(rows[:, rest], -1 - rest, 1 + rest).tolist():
            self._solver.add([*clause, -self._switch])
        self._blocked = len(cube.members)
        answer = self._questions.budget().solve([self._switch, *cube.literals], _CONFLICTS)
        literals = self._variables + len(rows) * len(rest)
        self.work += _WORK_PER_CALL + _WORK_PER_LITERAL * literals + self._solver.work() - before
        if answer is False:
            self._drop_clauses()
            return None
        self._cubes.append(cube)
        return values_in(self._solver.model(), self._variables) if answer else None

    def _drop_clauses(self) -> None:
        if self._blocked:
            self._solver.add([-self._switch])
            self._switch, self._blocked = self._questions.new_switch(), 0

    def _updated(self, cube: _Cube) -> _Cube:
        rows, members = self._known.rows, np.arange(cube.seen, self._known.count)
        for literal in cube.literals:
            members = members[_column(rows, members, abs(literal) - 1) == (literal > 0)]
        return _Cube(cube.literals, np.append(cube.members, members), len(rows))

    def _halves(self, cube: _Cube) -> tuple[_Cube, _Cube]:
        """By the variable that best halves some of the members. Being distinct, they have one."""
        rows, (literals, members, seen) = self._known.rows, cube
        some = unpacked_rows(rows[members[:: len(members) // 64]], self._variables)
        variable = int(self._sampled[abs(some[:, self._sampled].mean(axis=0) - 0.5).argmin()])
        is_true = _column(rows, members, variable)
        return (
            _Cube([*literals, variable + 1], members[is_true], seen),
            _Cube([*literals, -variable - 1], members[~is_true], seen),
        )


def _column(rows: Words, members: Longs, variable: int) -> Bools:
    is_true: Bools = rows[members, variable // 64] >> variable % 64 & 1 > 0
    return is_true
