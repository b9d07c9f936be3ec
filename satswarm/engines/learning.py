"""Each engine's share of the work: first as the table says, then as an automaton moves it."""

from collections.abc import Mapping

from satswarm.support.automaton import Automaton

# The most that the automaton can move. The rest stays, as few false clauses can be a false trail.
LEARNED_SHARE = 0.75


class LearnedShares:
    """The automaton has an action for each engine, and a last one that keeps the first shares.

    An engine is rewarded while it alone has reached the fewest false clauses, however small its
    share. When several have, that says nothing, and the last action is rewarded.
    """

    def __init__(self, shares: Mapping[str, float]) -> None:
        total = sum(shares.values())
        self._first = {name: share / total for name, share in shares.items()}
        self._automaton = Automaton([0.0] * len(shares) + [1.0], "lri")
        self._records: dict[str, int] = {}

    def shares(self) -> dict[str, float]:
        """They sum to 1. Engines that have never been judged keep their first share."""
        if not self._records:
            return dict(self._first)
        *won, unmoved = self._automaton.probabilities
        contested = sum(self._first[name] for name in self._records)
        kept = 1 - LEARNED_SHARE * (1 - unmoved)
        return {
            name: first * kept + LEARNED_SHARE * contested * own if name in self._records else first
            for (name, first), own in zip(self._first.items(), won, strict=True)
        }

    def learn(self, lows: Mapping[str, int]) -> None:
        """`lows` has the fewest false clauses of each engine that is judged by them and has run."""
        if not (lows or self._records):
            return
        for name, low in lows.items():
            self._records[name] = min(low, self._records.get(name, low))
        lowest = min(self._records.values(), default=0)
        leaders = [at for at, name in enumerate(self._first) if self._records.get(name) == lowest]
        self._automaton.reward(leaders[0] if len(leaders) == 1 else len(self._first))
