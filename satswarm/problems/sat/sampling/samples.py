"""What `sample` gives back."""

import operator
from collections.abc import Iterator
from typing import Any, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from satswarm.cnf.annotations import Annotations
from satswarm.cnf.answers import Status
from satswarm.problems.sat.bit_rows import unpacked_rows
from satswarm.problems.sat.clash import Clash
from satswarm.support.arrays import Words
from satswarm.support.wording import counted

_LITERALS_AT_ONCE = 1 << 16


class ModelRows:
    """Checked models, each a list of signed integers.

    `np.asarray` gives booleans, with a row for each model and a column for each variable.
    """

    def __init__(self, rows: Words, num_variables: int, annotations: Annotations | None) -> None:
        self._rows, self.num_variables = rows, num_variables
        self._annotations = annotations or Annotations((), num_variables)

    def by_name(self, index: int) -> dict[str, bool]:
        """That model, with each variable under its name, or else under its number."""
        return self._annotations.names.values_in(self[operator.index(index)])

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, index: int) -> list[int]: ...
    @overload
    def __getitem__(self, index: slice) -> list[list[int]]: ...
    def __getitem__(self, index: int | slice) -> Any:
        rows = self._rows[index if isinstance(index, slice) else operator.index(index)]
        names = np.arange(1, self.num_variables + 1)
        values = unpacked_rows(np.ascontiguousarray(rows), self.num_variables)
        return np.where(values, names, -names).tolist()

    def __iter__(self) -> Iterator[list[int]]:
        step = 1 + _LITERALS_AT_ONCE // (self.num_variables + 1)
        for first in range(0, len(self), step):
            yield from self[first : first + step]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("the models are kept as bits, so an array of them is always a copy")
        return unpacked_rows(self._rows, self.num_variables).astype(dtype or bool, copy=False)


class Samples(ModelRows):
    """Checked models, distinct on `variables`. Each is a list of signed integers.

    `np.asarray` gives booleans, with a row for each model and a column for each variable.
    `stopped_by` is "count", "exhausted", "time", "interrupt" or "memory". `clash` is set if the
    assumptions leave no model.
    """

    def __init__(
        self,
        rows: Words,
        num_variables: int,
        variables: list[int],
        stopped_by: str,
        seed: int,
        seconds: float,
        annotations: Annotations | None = None,
        clash: Clash | None = None,
    ) -> None:
        super().__init__(rows, num_variables, annotations)
        self.variables, self.clash = variables, clash
        self.stopped_by, self.seed, self.seconds = stopped_by, seed, seconds

    @property
    def exhausted(self) -> bool:
        """Whether it is proved that there is no other model."""
        return self.stopped_by == "exhausted"

    @property
    def status(self) -> Status:
        return "sat" if len(self) else "unsat" if self.exhausted else "unknown"

    def __repr__(self) -> str:
        sizes = f"{counted(len(self), 'model')} of {counted(self.num_variables, 'variable')}"
        return f"<Samples: {sizes}, stopped by {self.stopped_by}>"
