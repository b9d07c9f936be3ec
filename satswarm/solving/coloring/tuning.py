"""The tuned numbers of the search for a colouring, and the swarms' defaults in it."""

import contextlib
from collections.abc import Mapping
from typing import Any

from satswarm.errors import SettingsError
from satswarm.swarms.registry import BUILT_IN, SolverLike, SwarmChoice, choose_swarm, swarm_class

# Tabu steps for each new point in the first era. Short polishes let many classes be tried.
STEPS_PER_NODE = 4
FEWEST_STEPS = 1000
# Steps of tenure for each clashing node, drawn for each polish, as graphs differ in what suits.
PATIENCE = 0.3, 0.8
# The share of a child's classes that come from the target, at the longest move.
WHOLE_WAY = 0.5
STRAY = 2.0
# The first descent ends after this many polishes with no gain.
IDLE_DESCENTS = 10
# A swarm has closed up when its children leave this share of nodes outside their parents' classes.
CLOSED_UP = 0.01
# An era ends when it has gained nothing for this share of its polishes: closed up, or not.
IDLE_WHEN_CLOSED = 0.1
IDLE_WHEN_OPEN = 0.5
FEWEST_IDLE_POLISHES = 30
# Each era polishes this much longer than the last.
GROWTH = 1.5

# A point costs a tabu search here, so swarms are small, and a rebel has far to catch up.
_DEFAULTS = {
    "population": 10,
    "imperialists": 3,
    "memeplexes": 2,
    "revolution_rate": 0.0,
}


def choose_coloring_swarm(solver: SolverLike, params: Mapping[str, Any] | None) -> SwarmChoice:
    """A user's swarm keeps its own defaults, as does one whose `params` rule ours out."""
    kind = swarm_class(solver)
    if kind in BUILT_IN.values():
        ours = {name: value for name, value in _DEFAULTS.items() if hasattr(kind.Params, name)}
        with contextlib.suppress(SettingsError):
            return choose_swarm(solver, {**ours, **(params or {})})
    return choose_swarm(solver, params)
