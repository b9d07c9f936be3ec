"""Share counted work among several methods, by what each has gained lately."""

from collections.abc import Mapping

from satswarm.problems.maxsat.packed import Score

# What happened when the work so far was half as much counts 2 ** -_FORGETTING as much.
_FORGETTING = 4
# Each method is credited with a little gain, which sets the shares once none has gained for long.
_CREDIT, _CREDIT_OF_LAST_TO_GAIN = 1e-4, 5e-4


class GainShares:
    """Each method has at least its share in `least`, and the rest goes by gain for its work."""

    def __init__(self, least: Mapping[str, float]) -> None:
        self.total_work = 0
        self._least = dict(least)
        self._last_to_gain: str | None = None
        self._gains = dict.fromkeys(least, 0.0)
        self._work = dict.fromkeys(least, 1.0)
        self._owed = dict.fromkeys(least, 0.0)

    def next(self) -> str:
        """The method that is furthest behind its share."""
        return max(self._owed, key=self._owed.__getitem__)

    def note(self, method: str, work: int, gain: float) -> None:
        memory = (self.total_work / (self.total_work + work + 1)) ** _FORGETTING
        self.total_work += work
        if gain:
            self._last_to_gain = method
        for name in self._least:
            self._gains[name] = memory * self._gains[name] + gain * (name == method)
            self._work[name] = memory * self._work[name] + work * (name == method)
        for name, share in self.shares().items():
            self._owed[name] += work * (share - (name == method))

    def shares(self) -> dict[str, float]:
        rates, recent = {}, sum(self._work.values())
        for name, work in self._work.items():
            credit = _CREDIT_OF_LAST_TO_GAIN if name == self._last_to_gain else _CREDIT
            rates[name] = self._gains[name] / (1 + work) + credit / recent
        spare = (1 - sum(self._least.values())) / sum(rates.values())
        return {name: least + spare * rates[name] for name, least in self._least.items()}


def gain(before: Score, after: Score) -> float:
    """The share of the cost that is saved; all of it for a step toward a first model."""
    if after >= before:
        return 0.0
    return 1.0 if before.false_hard else (before.cost - after.cost) / before.cost
