"""Whether a set of chains should keep to its seeds' neighbourhoods.

Bold chains can all drain into one region, and then give only known models. Homing chains flip
little, and one that gives a known model goes on from a seed or from another chain's new model.
That is slower where the known models are simply most of them, so each way is tried in turn.
"""

# A trial is due when this share of the chains' models is new, or less.
_STALE = 0.25
_TURNS_PER_TRIAL, _WAIT_GROWTH = 8, 3
# Homing must give so many times as many models for its work.
_ADVANTAGE = 2


class Homing:
    def __init__(self) -> None:
        self.is_on = False
        self._turns = self._offered = self._new = self._work = 0
        self._before_trial: float | None = None
        self._wait, self._waited = 1, 0

    def after_turn(self, offered: int, new: int, work: int) -> None:
        self._turns, self._offered = self._turns + 1, self._offered + offered
        self._new, self._work = self._new + new, self._work + work
        if self._turns == _TURNS_PER_TRIAL:
            self._judge(self._new / self._work, self._new < _STALE * self._offered)
            self._turns = self._offered = self._new = self._work = 0

    def _judge(self, fruitfulness: float, is_stale: bool) -> None:
        if (before := self._before_trial) is None:
            self._waited += is_stale
            if self._waited >= self._wait:
                self._before_trial, self._waited, self.is_on = fruitfulness, 0, not self.is_on
            return
        homing, bold = (fruitfulness, before) if self.is_on else (before, fruitfulness)
        self._before_trial, self._wait = None, self._wait * _WAIT_GROWTH
        self.is_on = homing > _ADVANTAGE * bold
