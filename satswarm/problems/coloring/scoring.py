"""A colouring batch is scored by the fewest colours, or by its rate at a given number of them."""

from typing import Any

from satswarm.scoring.base import Scoring, Words
from satswarm.scoring.by_cost import ByCost
from satswarm.scoring.by_rate import ByRate
from satswarm.support.wording import counted

_WORDS = Words("colouring", "nodes", "edges", "clashes", "colours")
_KEY = """A run's score is (1 + fewest known colours) / (1 + its colours), or 0 without a colouring.
The fewest known are the fewest in this report, and every colouring is checked against the graph."""


def scoring(settings: dict[str, Any]) -> Scoring:
    if (colors := settings["options"]["colors"]) is None:
        return ByCost("Fewest colours", _WORDS, _KEY)
    by_rate = ByRate(f"Rates at {counted(colors, 'colour')}", _WORDS)
    del by_rate.columns["mean colours"]  # Their number was given.
    return by_rate
