"""The variable-structure learning automaton."""

from collections.abc import Sequence

# Each scheme's reward rate a and penalty rate b.
SCHEMES = {"lrp": (0.01, 0.01), "lrep": (0.1, 0.001), "lri": (0.1, 0.0), "lip": (0.0, 0.01)}


class Automaton:
    """Holds a probability for each action, and shifts them as actions succeed and fail."""

    def __init__(self, probabilities: Sequence[float], scheme: str = "lrp") -> None:
        self.probabilities = list(probabilities)
        self._reward_rate, self._penalty_rate = SCHEMES[scheme]

    def choose(self, draw: float) -> int:
        """The action picked by `draw`, a uniform random number in [0, 1)."""
        for action, probability in enumerate(self.probabilities):
            draw -= probability
            if draw < 0:
                return action
        return len(self.probabilities) - 1

    def reward(self, action: int) -> None:
        rate = self._reward_rate
        self.probabilities = [p * (1 - rate) for p in self.probabilities]
        self.probabilities[action] += rate

    def penalize(self, action: int) -> None:
        rate, others = self._penalty_rate, len(self.probabilities) - 1
        if others:
            self.probabilities = [
                p * (1 - rate) + (0 if other == action else rate / others)
                for other, p in enumerate(self.probabilities)
            ]
